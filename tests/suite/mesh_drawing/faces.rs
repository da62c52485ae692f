//! Faces that cross themselves, and faces of very many corners.

use std::f64::consts::TAU;

use rastrum::glam::{DQuat, DVec2, DVec3};
use rastrum::{
    Backend, Camera, Color, Limit, Mesh, Mode, Primitive, Region, Renderer, Scene, Shape,
};

use super::{pixels, scene, warnings, warns_of};
use crate::support::draw;

/// Joins every `step`th of `count` points round a circle.
fn star(count: u32, step: u32) -> Vec<DVec2> {
    let corner = |index| DVec2::from_angle(0.3 + TAU * f64::from(index * step) / f64::from(count));
    (0..count).map(corner).collect()
}

fn face(outline: &[DVec2], turn: DQuat) -> Mesh {
    let positions = Vec::from_iter(outline.iter().map(|at| (turn * at.extend(0.0)).to_array()));
    Mesh::from_faces(&positions, [Vec::from_iter(0..outline.len() as u32)]).unwrap()
}

/// Looks straight at a turned face, from −1 to 1 along its own x and y.
fn facing(shape: Shape, turn: DQuat) -> Scene {
    let mut scene = scene(100, shape);
    let mut camera = Camera::look_at((turn * DVec3::Z * 5.0).into(), [0.0; 3]);
    (camera.up, camera.height) = (Some((turn * DVec3::Y).into()), Some(2.0));
    scene.camera = camera;
    scene
}

/// Whether the outline winds round a point, unless it passes too near to tell.
fn is_inside(outline: &[DVec2], point: DVec2) -> Option<bool> {
    let mut angle = 0.0;
    for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let along = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
        if point.distance(from.lerp(to, along)) < 1e-3 {
            return None;
        }
        angle += (from - point).angle_to(to - point);
    }
    Some(angle.abs() > 1.0)
}

#[test]
fn a_face_that_crosses_itself_is_filled_where_it_winds() {
    let bow = [[-0.8, -0.5], [0.8, 0.5], [0.8, -0.5], [-0.8, 0.5]].map(DVec2::from).to_vec();
    let scribble = (0..23).map(|at| DVec2::new(f64::from(at * at).sin(), f64::from(at * 5).cos()));
    for outline in [star(5, 2), star(7, 3), star(8, 3), bow, scribble.collect()] {
        for turn in
            [DQuat::IDENTITY, DQuat::from_rotation_x(0.7), DQuat::from_scaled_axis(DVec3::ONE)]
        {
            let mesh = face(&outline, turn);
            assert_eq!(mesh.triangles().len(), outline.len() - 2);
            let filled = pixels(&facing(Shape::mesh(mesh), turn));
            for [x, y] in (0..10_000).map(|index| [index % 100, index / 100]) {
                let point = DVec2::new(f64::from(x) - 49.5, 49.5 - f64::from(y)) / 50.0;
                let is_filled = filled.contains(&[x, y]);
                assert_ne!(is_inside(&outline, point), Some(!is_filled), "{x}, {y} of {outline:?}");
            }
        }
    }
}

#[test]
fn a_crossed_face_keeps_its_edges_colours_and_ids() {
    let mesh = face(&star(5, 2), DQuat::IDENTITY);
    let flat = |shape: Shape| facing(shape, DQuat::IDENTITY);
    // Ten triangles, each from the middle to a tip and a notch.
    let notch = (TAU / 5.0).cos() / (TAU / 10.0).cos();
    assert!((mesh.statistics().area - 5.0 * notch * (TAU / 10.0).sin()).abs() < 1e-12);
    let [wireframe, outline] = [Mode::Wireframe, Mode::Edges]
        .map(|mode| draw(&flat(Shape::mesh(mesh.clone()).mode(mode))));
    assert_eq!((mesh.edges().len(), wireframe), (5, outline));

    let red = Color::rgb(200, 0, 0);
    let expected = draw(&flat(Shape::mesh(mesh.clone()).color(red)));
    for own in [mesh.clone().with_face_colors([red]), mesh.clone().with_vertex_colors([red; 5])] {
        assert_eq!(draw(&flat(Shape::mesh(own.unwrap()))), expected);
    }

    let mut both = flat(Shape::mesh(mesh));
    let behind = [[-9.0, -9.0, -1.0], [9.0, -9.0, -1.0], [0.0, 9.0, -1.0]];
    both.add(Shape::mesh(Mesh::new(&behind, [[0, 1, 2]]).unwrap()));
    let renderer = Renderer::new(Backend::Reference).unwrap();
    let ids = renderer.surfaces(&both, Region::whole(both.size)).unwrap().ids.values;
    assert!(ids.iter().all(|id| [0, 3].contains(id)) && (ids[5050], ids[0]) == (0, 3));
    assert_eq!(renderer.prepare(&both).unwrap().primitive_at(0, 0), Some(Primitive::Triangle(3)));
}

#[test]
fn a_face_with_too_many_crossings_is_named() {
    let tangle = Shape::mesh(face(&star(1001, 500), DQuat::IDENTITY));
    warns_of(&scene(8, tangle.clone()), "faces that cross themselves too often");
    assert_eq!(warnings(&scene(8, tangle.mode(Mode::Wireframe))), [""; 0]);
}

#[test]
fn rounding_does_not_make_a_large_face_concave() {
    let read = |outline: &[DVec2], turn: DQuat| {
        let points = outline.iter().map(|at| turn * at.extend(0.0));
        let vertices: String =
            points.map(|at| format!("v {:.6} {:.6} {:.6}\n", at.x, at.y, at.z)).collect();
        let corners: String = (1..=outline.len()).map(|corner| format!(" {corner}")).collect();
        Mesh::read(format!("{vertices}f{corners}").as_bytes(), "disc").map(|it| it.value)
    };
    let circle = star(12_000, 1);
    let small = Vec::from_iter(circle.iter().map(|at| at * 0.01));
    let square = Vec::from_iter(circle.iter().map(|at| at / at.abs().max_element()));
    let tilt = DQuat::from_scaled_axis(DVec3::ONE);
    for (outline, area) in [(&circle, TAU / 2.0), (&small, TAU / 2e4), (&square, 4.0)] {
        for turn in [DQuat::IDENTITY, tilt] {
            let mesh = read(outline, turn).unwrap();
            assert_eq!(mesh.triangles().len(), 11_998);
            assert!((mesh.statistics().area / area - 1.0).abs() < 1e-3);
        }
    }
    let bean = Vec::from_iter(circle.iter().map(|at| at * (1.0 + 0.9 * at.x)));
    assert_eq!(read(&bean, tilt).unwrap_err().limit(), Some(Limit::FaceCorners));
}
