//! What a prepared scene says of itself.

use rastrum::glam::DVec3;
use rastrum::{
    Backend, Camera, Color, Coordinates, Mesh, Mode, Primitive, Region, Renderer, Scene, Shape,
};

use crate::support::lit;

fn renderer() -> Renderer {
    Renderer::new(Backend::Reference).unwrap()
}

fn pixels(scene: &Scene) -> impl Iterator<Item = (u32, u32)> + use<> {
    let [width, height] = scene.size;
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

fn icosahedron(mode: Mode) -> Scene {
    let mut scene = Scene::new(32, 24);
    scene.add(Shape::mesh(Mesh::open("builtin:icosahedron").unwrap().value).mode(mode));
    scene
}

#[test]
fn the_shape_at_a_pixel_is_the_one_whose_colour_shows() {
    let colors = [1, 2, 3].map(|red| Color::rgb(red, 0, 0));
    let mut scene = Scene::new(24, 16);
    scene.coordinates = Coordinates::BottomLeft;
    scene.add(Shape::rect([1.0, 1.0], [14.0, 9.0]).fill(colors[0]));
    let members = [Shape::circle([12.0, 8.0], 5.0), Shape::points([[2.0, 2.0]])];
    scene.add(Shape::group(members).stroke(colors[1]));
    scene.add(Shape::line([0.0, 3.0], [23.0, 12.0]).stroke(colors[2]));
    let mut prepared = renderer().prepare(&scene).unwrap();
    let image = prepared.render().unwrap();
    for (x, y) in pixels(&scene) {
        let shape = colors.iter().position(|&color| Some(color) == image.get_pixel(x, y));
        assert_eq!(prepared.primitive_at(x, y), shape.map(Primitive::Shape), "({x}, {y})");
    }
    assert_eq!(prepared.primitive_at(u32::MAX, 16), None);
}

#[test]
fn the_triangle_at_a_pixel_is_the_one_in_the_ids() {
    let mut scene = icosahedron(Mode::Shaded);
    scene.aa = 2;
    let ids = renderer().surfaces(&scene, Region::whole(scene.size)).unwrap().ids.values;
    let prepared = renderer().prepare(&scene).unwrap();
    assert_eq!(prepared.primitive_count(), 20);
    for ((x, y), id) in pixels(&scene).zip(ids) {
        assert_eq!(prepared.primitive_at(x, y), id.try_into().ok().map(Primitive::Triangle));
    }
}

#[test]
fn wires_are_found_just_where_they_show() {
    let scene = icosahedron(Mode::HiddenLine);
    let prepared = renderer().prepare(&scene).unwrap();
    let is_wire = |&(x, y): &_| matches!(prepared.primitive_at(x, y), Some(Primitive::Wire(..30)));
    let found: Vec<_> = pixels(&scene).filter(is_wire).map(|(x, y)| [x as i32, y as i32]).collect();
    assert_eq!(found, lit(&scene));
}

#[test]
fn the_matrix_takes_a_point_to_its_pixel() {
    let point = [0.31, 0.52, 0.0];
    let mut planar = Scene::new(64, 48);
    planar.coordinates = Coordinates::Window { x: [-1.0, 2.0], y: [-0.5, 1.0] };
    planar.add(Shape::points([[point[0], point[1]]]));
    let mut spatial = Scene::new(64, 48);
    spatial.camera = Camera::look_at([2.0, -4.0, 3.0], [0.0; 3]);
    spatial.add(Shape::mesh(Mesh::from_points(&[point]).unwrap()).point_size(1.0));
    for mut scene in [planar, spatial] {
        (scene.camera.zoom, scene.camera.pan) = (1.5, [3.0, -4.0]);
        let clip = renderer().prepare(&scene).unwrap().matrix() * DVec3::from(point).extend(1.0);
        assert_eq!(lit(&scene), [[clip.x, clip.y].map(|value| (value / clip.w).floor() as i32)]);
    }
}
