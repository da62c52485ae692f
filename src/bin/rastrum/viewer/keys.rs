//! What each key does.

use rastrum::View;
use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

#[derive(Clone, Copy)]
pub enum Action {
    Look(View),
    Orthographic,
    Reset,
    Mode,
    AntiAliasing,
    Spin,
    Previous,
    Next,
    Reload,
    Screenshot,
    Command,
    Loupe,
    Compare,
    Matrix,
    Overlay,
    Help,
    Quit,
}

pub const HELP: [[&str; 2]; 19] = [
    ["Drag", "orbit, or pan in 2D"],
    ["Right drag", "pan; also middle or Shift"],
    ["Wheel", "zoom at the cursor"],
    ["1  3  7  9", "front, right, top, isometric"],
    ["5", "orthographic or perspective"],
    ["Enter", "reset the camera"],
    ["M", "next mode"],
    ["A", "next anti-aliasing"],
    ["Space", "spin"],
    ["←  →", "previous or next file"],
    ["↑", "reload"],
    ["S", "save a screenshot"],
    ["P", "print the render command"],
    ["L", "pixel loupe"],
    ["C", "compare the GPU and the CPU"],
    ["X", "the 4×4 matrix"],
    ["O", "overlay"],
    ["H", "this list"],
    ["Q", "quit"],
];

pub fn action(event: &KeyEvent) -> Option<Action> {
    // Digits go by their place, so that they need neither Num Lock nor, on AZERTY, Shift.
    let by_place = match event.physical_key {
        PhysicalKey::Code(KeyCode::Digit1 | KeyCode::Numpad1) => Some(Action::Look(View::Front)),
        PhysicalKey::Code(KeyCode::Digit3 | KeyCode::Numpad3) => Some(Action::Look(View::Right)),
        PhysicalKey::Code(KeyCode::Digit5 | KeyCode::Numpad5) => Some(Action::Orthographic),
        PhysicalKey::Code(KeyCode::Digit7 | KeyCode::Numpad7) => Some(Action::Look(View::Top)),
        PhysicalKey::Code(KeyCode::Digit9 | KeyCode::Numpad9) => Some(Action::Look(View::Iso)),
        _ => None,
    };
    by_place.or_else(|| by_meaning(&event.logical_key))
}

fn by_meaning(key: &Key) -> Option<Action> {
    Some(match key {
        Key::Named(NamedKey::Enter) => Action::Reset,
        Key::Named(NamedKey::Space) => Action::Spin,
        Key::Named(NamedKey::ArrowLeft) => Action::Previous,
        Key::Named(NamedKey::ArrowRight) => Action::Next,
        Key::Named(NamedKey::ArrowUp) => Action::Reload,
        Key::Named(NamedKey::F12) => Action::Screenshot,
        Key::Named(NamedKey::Escape) => Action::Quit,
        Key::Character(text) => match &*text.to_lowercase() {
            "m" => Action::Mode,
            "a" => Action::AntiAliasing,
            "s" => Action::Screenshot,
            "p" => Action::Command,
            "l" => Action::Loupe,
            "c" => Action::Compare,
            "x" => Action::Matrix,
            "o" => Action::Overlay,
            "h" | "?" => Action::Help,
            "q" => Action::Quit,
            _ => return None,
        },
        _ => return None,
    })
}
