use rastrum::glam::{DVec2, DVec3};
use rastrum::{Camera, Hidden, Mesh, Mode, Scene, Shape, View};

use super::*;

fn drawing(shape: Shape) -> Shape {
    shape.mode(Mode::Drawing).width(2.0)
}

/// The ink at each pixel along a segment of the scene, but for its ends.
fn along(scene: &Scene, image: &Image, ends: [DVec3; 2]) -> Vec<f64> {
    let matrix = prepare(scene).matrix();
    let [from, to] = ends.map(|end| matrix.project_point3(end).truncate());
    let steps = from.distance(to) as u32;
    (4..steps - 4)
        .map(|step| from.lerp(to, f64::from(step) / f64::from(steps)))
        .map(|it| ink(image, it.x, it.y))
        .collect()
}

#[test]
fn a_cube_has_nine_solid_edges_and_three_dashed() {
    let cube = Mesh::open("builtin:cube").unwrap().value;
    let positions = Vec::from_iter(cube.positions().map(DVec3::from));
    for (eye, hidden, expected) in [
        ([5.0, -7.0, 4.0], None, [9, 3, 0]),
        ([5.0, -7.0, 4.0], Some(Hidden::None), [9, 0, 3]),
        // Two faces show from here, and one from there.
        ([5.0, -7.0, 0.3], None, [7, 5, 0]),
        ([0.2, -4.0, 0.3], None, [4, 8, 0]),
    ] {
        let mut scene = Scene::new(400, 400);
        (scene.camera, scene.inspection.hidden) = (Camera::look_at(eye, [0.0; 3]), hidden);
        scene.camera.fov = if eye[1] == -4.0 { 50.0 } else { 24.0 };
        scene.add(drawing(Shape::mesh(cube.clone())));
        let (image, mut counts) = (draw(&scene), [0; 3]);
        for ends in cube.edges() {
            let ink = along(&scene, &image, ends.map(|end| positions[end as usize]));
            let share = ink.iter().filter(|&&it| it > 0.25).count() as f64 / ink.len() as f64;
            let is_solid = ink.iter().all(|&it| it > 0.8);
            assert!(is_solid || !(0.15..0.55).contains(&share) && share < 0.9, "{share}");
            counts[if is_solid {
                0
            } else if share > 0.5 {
                1
            } else {
                2
            }] += 1;
        }
        assert_eq!(counts, expected, "{eye:?}");
    }
}

#[test]
fn hidden_edges_that_coincide_stay_dashed_and_thin() {
    let scene = seen(View::Front, 40.0, [drawing(Shape::mesh(tube(1.0125, 2.0)))]);
    let (image, bore) = (draw(&scene), [-1.0, 1.0].map(|z| DVec3::new(1.0125, 0.0, z)));
    let ink = along(&scene, &image, bore);
    assert!(
        (5..=7).contains(
            &ink.array_windows().filter(|[one, next]| *one < 0.5 && *next >= 0.5).count()
        ),
        "{ink:?}"
    );
    let widest =
        (85..155).map(|y| (155..166).map(|x| super::ink(&image, x.into(), y.into())).sum::<f64>());
    assert!((widest.fold(0.0, f64::max) - 1.0).abs() < 0.02);
}

#[test]
fn a_fillets_silhouette_is_unbroken_and_nothing_shows_through() {
    // A disc with a rounded rim, and a ring just below its skin.
    let rim = (0..=12).map(|step| {
        DVec2::from_angle((f64::from(step) * 15.0 - 90.0).to_radians()) * 0.5 + DVec2::X * 2.0
    });
    let outline =
        Vec::from_iter([[0.0, -0.5]].into_iter().chain(rim.map(Into::into)).chain([[0.0, 0.5]]));
    let (corners, faces) = turned(&outline, 72);
    let inner = Shape::mesh(tube(1.0, 1.9)).transform(Transform::scale_3d([1.0, 1.0, 0.499]));
    for view in [View::Iso, View::Front, View::Top] {
        let mut scene = seen(
            view,
            40.0,
            [Shape::mesh(Mesh::from_faces(&corners, &faces).unwrap()), inner.clone()].map(drawing),
        );
        scene.inspection.hidden = Some(Hidden::None);
        let (image, ids) = (draw(&scene), survey(&scene).ids.values);
        for (x, y) in (3..237).flat_map(|x| (3..237).map(move |y| (x, y))) {
            let round = |reach: usize| {
                (y - reach..=y + reach)
                    .flat_map(move |y| (x - reach..=x + reach).map(move |x| 240 * y + x))
            };
            let [is_rim, is_near] = [1, 3].map(|reach| {
                round(reach).any(|at| ids[at] < 0) && round(reach).any(|at| ids[at] >= 0)
            });
            let own = ink(&image, x as f64, y as f64);
            assert!(is_near || own == 0.0, "{view}: a speck at {x}, {y}");
            assert!(
                !is_rim || round(1).any(|at| image.pixels()[at].r < 60),
                "{view}: a gap at {x}, {y}"
            );
        }
    }
}

#[test]
fn a_line_shows_where_solids_meet() {
    let (plate, pin) = (block([2.0, 2.0, 0.2], [0.0; 3]), block([0.5, 0.5, 1.5], [0.0; 3]));
    for pin in [drawing(pin.clone()), pin] {
        let scene = seen(View::Iso, 40.0, [drawing(plate.clone()), pin]);
        let ink = along(&scene, &draw(&scene), [-0.5, 0.5].map(|x| DVec3::new(x, -0.5, 0.2)));
        assert!(ink.len() > 20 && ink.iter().all(|&it| it > 0.8), "{ink:?}");
    }
}

#[test]
fn a_crease_goes_on_past_a_sliver() {
    let corners =
        [[-2.0, 0.0, 0.0], [0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, -1.0, -2.0], [0.0, 2.0, 0.0]];
    for (height, expected) in [(-2.0, 1.0), (0.0, 0.0)] {
        let corners = corners.map(|[x, y, z]| [x, y, if z < 0.0 { height } else { z }]);
        let mesh = Mesh::new(&corners, [[0, 3, 1], [1, 3, 2], [0, 1, 2], [0, 2, 4]]).unwrap();
        let scene = seen(View::Top, 40.0, [drawing(Shape::mesh(mesh))]);
        let ink = along(&scene, &draw(&scene), [-1.8, 1.8].map(|x| DVec3::X * x));
        assert!(ink.iter().all(|it| (it - expected).abs() < 0.01), "{ink:?}");
    }
}

#[test]
fn lines_and_notes_follow_the_camera() {
    let label = Shape::label([1.0, -1.0, 1.0], "⌀°±", [30.0, -20.0]);
    let mut scene = seen(View::Iso, 40.0, [drawing(block([1.0; 3], [0.0; 3])), label]);
    let mut prepared = prepare(&scene);
    scene.camera = seen(View::Front, 40.0, []).camera;
    prepared.set_camera(&scene.camera).unwrap();
    let image = prepared.render().unwrap();
    assert_eq!((&image, prepared.warnings()), (&draw(&scene), Vec::new()));
    // The leader runs from the corner at (160, 80), and is the second shape's.
    assert!(ink(&image, 175.0, 69.0) > 0.1);
    let owners = [(175, 69), (159, 120)].map(|(x, y)| prepared.primitive_at(x, y));
    assert!(matches!(
        owners,
        [Some(rastrum::Primitive::Shape(1)), Some(rastrum::Primitive::Triangle(_))]
    ));
    scene.shapes.drain(..1);
    assert_eq!(
        rastrum::render(&scene).unwrap_err().to_string(),
        "shapes[0]: a label or a dimension needs a mesh, whose camera places it"
    );
}

#[test]
fn a_dimension_gives_the_distance_in_the_scene() {
    let with = |text: &str| {
        let note = Shape::dimension([-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], text, 20.0)
            .transform(Transform::scale_3d([1.25, 1.0, 1.0]));
        draw(&seen(View::Front, 40.0, [block([1.0; 3], [0.0; 3]), note]))
    };
    assert!(with("⌀{}") == with("⌀2.5") && with("⌀{}") != with("⌀2"));
    // Its line is above the cube, and as long as the distance.
    let row = |x| ink(&with(""), x, 60.0) > 0.1;
    assert_eq!([67.0, 120.0, 173.0].map(row), [false, true, false]);
}
