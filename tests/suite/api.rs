//! What programs that depend on the library may rely on, and no signature shows.

use std::fmt::Debug;

use rastrum::*;

#[test]
fn every_type_can_be_shown_and_shared_between_threads() {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn plain<T: Clone + Debug + Send + Sync + 'static>() {}
    shared::<Prepared>();
    plain::<(Scene, Shape, Mesh, Data, Plot, Font, Path, Turtle, Camera, Transform)>();
    plain::<(Renderer, Image, Difference, Surfaces, Array<f32>, Loaded<Mesh>, Error)>();
    plain::<(CsvOptions, LogoOptions, Limits)>();
    // A pointer, so that a `Result` costs its caller little.
    assert_eq!(size_of::<Result<()>>(), size_of::<usize>());
}

#[test]
fn groups_of_any_depth_can_be_cloned_restyled_and_dropped() {
    let point = Shape::points([[1.0, 2.0]]);
    let mut scene = Scene::new(4, 4);
    scene.add((0..100_000).fold(point, |inner, _| Shape::group([inner])));
    let black = scene.clone();
    scene.restyle(|shape| shape.color(Color::rgb(255, 0, 0)));
    let colors = [black, scene].map(|scene| crate::support::draw(&scene).get_pixel(1, 2));
    assert_eq!(colors, [Some(Color::BLACK), Some(Color::rgb(255, 0, 0))]);
}
