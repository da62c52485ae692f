//! Scenes past the real limits of a binding, a dispatch or a texture.

use rastrum::{Color, Mesh, Scene, Shape, Topology};

use crate::random::Random;
use crate::{Subject, Test};

pub const TESTS: &[Test] = &[
    ("list_over_128_mib", list_over_128_mib),
    ("million_primitives_on_one_pixel", million_primitives_on_one_pixel),
    ("triangle_over_an_8k_canvas", triangle_over_an_8k_canvas),
    ("more_pieces_than_one_row_of_workgroups", more_pieces_than_one_row_of_workgroups),
    ("mesh_of_several_chunks", mesh_of_several_chunks),
];

fn colored_points(count: usize, side: f64) -> Scene {
    let mut random = Random(6);
    let points: Vec<[f64; 2]> =
        (0..count).map(|_| [(); 2].map(|()| random.between(0.0, side))).collect();
    let colors: Vec<Color> = (0..count).map(|_| random.opaque()).collect();
    let mut scene = Scene::new(side.ceil() as u32, side.ceil() as u32);
    scene.add(Shape::points(points).colors(colors));
    scene
}

fn list_over_128_mib(subject: &Subject) {
    subject.check("17M points", &colored_points(17_000_000, 3000.0));
}

fn million_primitives_on_one_pixel(subject: &Subject) {
    subject.check("one pixel", &colored_points(1_000_000, 0.9));
}

fn triangle_over_an_8k_canvas(subject: &Subject) {
    let triangle =
        Shape::list(Topology::Triangles, [[-9000.0, -10.0], [9000.0, -500.0], [7000.0, 9000.0]]);
    subject.check("8K", Scene::new(7680, 4320).add(triangle.fill(Color::BLACK)));
}

/// 65,535 workgroups take 4.2 million pieces. These slivers make 250 each.
fn more_pieces_than_one_row_of_workgroups(subject: &Subject) {
    let mut random = Random(7);
    let mut sliver = || {
        let x = random.between(0.0, 900.0);
        [[x, 0.0], [x + 0.05, 0.0], [x + 9.0, 4000.0]]
    };
    let corners: Vec<[f64; 2]> = (0..18_000).flat_map(|_| sliver()).collect();
    subject.check("slivers", Scene::new(900, 4000).add(Shape::list(Topology::Triangles, corners)));
}

fn mesh_of_several_chunks(subject: &Subject) {
    let mut scene = Scene::new(1920, 1080);
    scene.aa = 2;
    subject.check("dense torus", scene.add(Shape::mesh(Mesh::torus(2.0, 1.0, 1000).unwrap())));
}
