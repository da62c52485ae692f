//! What each key does.

use rastrum::View;
use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

#[derive(Clone, Copy)]
pub enum Action {
    View(View),
    Look,
    Edges,
    Grid,
    Axes,
    Section,
    Hide,
    ShowAll,
    Facts,
    FullScreen,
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

pub const HELP: [[&str; 2]; 30] = [
    ["Drag", "orbit about the cursor, or pan in 2D"],
    ["Right drag", "pan; also middle or Shift"],
    ["Wheel", "zoom at the cursor"],
    ["Double click", "centre there"],
    ["Two clicks", "measure"],
    ["1  3  7  9", "front, right, top, isometric"],
    ["5", "orthographic or perspective"],
    ["Enter", "reset the camera"],
    ["M", "next mode"],
    ["T", "classic or studio look"],
    ["E", "next edges"],
    ["G  Z", "grid, axes"],
    ["K", "section across x, y, z or none"],
    ["Ctrl+drag", "move the section"],
    ["V", "hide the part at the cursor"],
    ["U", "show all parts"],
    ["I", "the file's facts"],
    ["F", "full screen"],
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
        PhysicalKey::Code(KeyCode::Digit1 | KeyCode::Numpad1) => Some(Action::View(View::Front)),
        PhysicalKey::Code(KeyCode::Digit3 | KeyCode::Numpad3) => Some(Action::View(View::Right)),
        PhysicalKey::Code(KeyCode::Digit5 | KeyCode::Numpad5) => Some(Action::Orthographic),
        PhysicalKey::Code(KeyCode::Digit7 | KeyCode::Numpad7) => Some(Action::View(View::Top)),
        PhysicalKey::Code(KeyCode::Digit9 | KeyCode::Numpad9) => Some(Action::View(View::Iso)),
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
        Key::Named(NamedKey::F11) => Action::FullScreen,
        Key::Named(NamedKey::F12) => Action::Screenshot,
        Key::Named(NamedKey::Escape) => Action::Quit,
        Key::Character(text) => match &*text.to_lowercase() {
            "m" => Action::Mode,
            "t" => Action::Look,
            "e" => Action::Edges,
            "g" => Action::Grid,
            "z" => Action::Axes,
            "k" => Action::Section,
            "v" => Action::Hide,
            "u" => Action::ShowAll,
            "i" => Action::Facts,
            "f" => Action::FullScreen,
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
