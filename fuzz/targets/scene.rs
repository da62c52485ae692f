#![no_main]

use rastrum::Scene;
use rastrum_fuzz::{NAME, SIZE, accepted, draw, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With no slash, a scene can name no file outside the empty folder that it runs in.
    if bytes.iter().any(|byte| b"/\\".contains(byte)) {
        return;
    }
    if let Some(mut scene) = accepted(Scene::read_within(bytes, NAME, limits())) {
        scene.size = [0, 1].map(|axis| scene.size[axis].min(SIZE[axis]));
        draw(&scene);
    }
});
