//! Checks a picture against a stored one, as a test would. One file serves every machine.
//!
//! Change the scene and run it again to see a failure; `RASTRUM_UPDATE_GOLDEN=1` accepts the change.

use rastrum::{Color, Scene, Shape};

fn main() -> rastrum::Result<()> {
    let mut scene = Scene::new(96, 64);
    scene.aa = 4;
    scene.add(Shape::circle([36.0, 32.0], 24.0).fill(Color::rgb(226, 168, 112)));
    scene.add(Shape::circle([60.0, 32.0], 24.0).fill(Color::rgba(40, 90, 200, 128)));
    let golden = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/golden.png");
    rastrum::render(&scene)?.check_golden(golden)
}
