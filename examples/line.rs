//! Draws a line and saves it as `line.png`.

use rastrum::{Scene, Shape};

fn main() -> rastrum::Result<()> {
    let mut scene = Scene::new(400, 200);
    scene.add(Shape::line([50.0, 50.0], [300.0, 150.0]));
    rastrum::render(&scene)?.save("line.png")
}
