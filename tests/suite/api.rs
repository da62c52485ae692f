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

#[test]
fn an_image_gives_up_its_bytes_and_is_drawn_over_in_place() {
    let mut image = rastrum::Image::new(3, 1, rastrum::Color::rgba(1, 2, 3, 4));
    let (place, mut scene) = (image.as_bytes().as_ptr(), rastrum::Scene::new(3, 1));
    scene.add(rastrum::Shape::points([[1.0, 0.0]]));
    rastrum::Renderer::new(rastrum::Backend::Cpu).unwrap().draw_over(&scene, &mut image).unwrap();
    let bytes = image.into_bytes();
    assert_eq!((bytes.as_ptr(), &bytes[..]), (place, &[1, 2, 3, 4, 0, 0, 0, 255, 1, 2, 3, 4][..]));
}

#[test]
fn a_mesh_comes_from_flat_lists_of_f32() {
    use rastrum::Mesh;
    let flat = [0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 0.0, 1.0, 0.0];
    let wide = [[0.0; 3], [0.1f32.into(), 0.0, 0.0], [0.0, 1.0, 0.0]];
    assert_eq!(Mesh::from_f32(&flat, &[0, 1, 2]), Mesh::new(&wide, [[0, 1, 2]]));
    assert_eq!(Mesh::from_f32(&flat, &[]), Mesh::from_points(&wide));
    let cause = |positions, indices| Mesh::from_f32(positions, indices).unwrap_err().to_string();
    assert_eq!(cause(&flat[..8], &[]), "coordinates come in threes, but there are 8");
    assert_eq!(cause(&flat, &[0, 1]), "indices come in threes, but there are 2");
    assert!(cause(&flat, &[0, 1, 3]).contains('3'));
}
