//! What meshes look like.

mod camera;
mod faces;

use std::collections::HashSet;
use std::f64::consts::PI;

use rastrum::{
    Backend, Camera, Color, Edges, Mesh, Mode, Region, Renderer, Scene, Shape, Transform, View,
};

use crate::support::{draw, lit};

fn builtin(name: &str) -> Mesh {
    Mesh::open(format!("builtin:{name}")).unwrap().value
}

fn scene(side: u32, shape: Shape) -> Scene {
    let mut scene = Scene::new(side, side);
    scene.add(shape);
    scene
}

fn pixels(scene: &Scene) -> HashSet<[i32; 2]> {
    lit(scene).into_iter().collect()
}

fn warnings(scene: &Scene) -> Vec<String> {
    Renderer::new(Backend::Reference).unwrap().prepare(scene).unwrap().warnings()
}

/// Requires one warning, which holds `text`.
#[track_caller]
fn warns_of(scene: &Scene, text: &str) {
    let found = warnings(scene);
    assert!(found.len() == 1 && found[0].contains(text), "{found:?}");
}

#[test]
fn a_spheres_silhouette_has_its_analytic_area() {
    let mut scene = scene(120, Shape::mesh(Mesh::sphere(1.0, 128).unwrap()));
    (scene.camera, scene.aa, scene.background) =
        (Camera::look_at([3.0, -4.0, 0.0], [0.0; 3]), 2, Color::TRANSPARENT);
    // From a distance of 5, the sphere fills a cone whose half angle has the tangent 1/√24.
    let in_perspective = 60.0 / 15f64.to_radians().tan() / 24f64.sqrt();
    for (height, radius) in [(None, in_perspective), (Some(2.4), 50.0)] {
        scene.camera.height = height;
        let area: f64 = draw(&scene).pixels().iter().map(|pixel| f64::from(pixel.a) / 255.0).sum();
        assert!((area / (PI * radius * radius) - 1.0).abs() < 0.002, "{area} for radius {radius}");
    }
}

#[test]
fn a_closed_mesh_has_no_cracks_from_inside_or_at_any_zoom() {
    let sphere = Mesh::sphere(1.0, 24).unwrap();
    let vertices: Vec<[f64; 3]> = sphere.positions().step_by(37).collect();
    for (&vertex, zoom) in
        vertices.iter().zip([0.05, 1.0, 30.0, 1e4, 1e7, 1e10].into_iter().cycle())
    {
        // Straight at a vertex, where most edges meet, from the middle, by the wall and outside.
        for eye in [[0.1, 0.2, -0.3], [0.0, 0.97, 0.0], vertex.map(|value| value * 1.001)] {
            let mut scene = scene(40, Shape::mesh(sphere.clone()));
            scene.camera = Camera::look_at(eye, vertex);
            scene.camera.zoom = f64::max(zoom, if eye[0] == 0.1 { 0.0 } else { 1.0 });
            assert_eq!(lit(&scene).len(), 1600, "{eye:?} to {vertex:?} at {zoom}");
        }
    }
}

#[test]
fn a_floor_runs_unbroken_to_the_horizon() {
    for reach in [1e4, 1e7] {
        let corners = [
            [-reach, -reach, 0.0],
            [reach, -reach, 0.0],
            [reach, reach, 0.0],
            [-reach, reach, 0.0],
        ];
        let mut scene =
            scene(64, Shape::mesh(Mesh::new(&corners, [[0, 1, 2], [0, 2, 3]]).unwrap()));
        for target in [[1.0, 1.0, 1.0], [0.0, reach, 1.0]] {
            scene.camera = Camera::look_at([0.0, 0.0, 1.0], target);
            assert_eq!(
                lit(&scene),
                Vec::from_iter((32 * 64..64 * 64).map(|index| [index % 64, index / 64]))
            );
        }
    }
}

#[test]
fn the_nearer_wins_and_at_equal_depth_the_later() {
    let square =
        |y: f64| Mesh::new(&[[-9.0, y, -9.0], [9.0, y, -9.0], [0.0, y, 9.0]], [[0, 1, 2]]).unwrap();
    let winner = |first: f64, second: f64| {
        let mut scene = scene(1, Shape::group([first, second].map(|y| Shape::mesh(square(y)))));
        scene.camera = Camera::look_at([1.0, -20.0, 2.0], [0.0; 3]);
        Renderer::new(Backend::Reference)
            .unwrap()
            .surfaces(&scene, Region::whole([1, 1]))
            .unwrap()
            .ids
            .values[0]
    };
    assert_eq!([winner(0.0, 0.1), winner(0.1, 0.0), winner(0.0, 0.0)], [0, 1, 1]);
}

#[test]
fn a_cube_stays_crisp_whatever_its_winding() {
    let cube = builtin("cube");
    let shaded = draw(&scene(60, Shape::mesh(cube.clone())));
    assert_eq!(shaded, draw(&scene(60, Shape::mesh(cube.clone()).mode(Mode::Flat))));
    let mut greens =
        Vec::from_iter(HashSet::<u8>::from_iter(shaded.pixels().iter().map(|pixel| pixel.g)));
    greens.sort_unstable();
    // Three faces and the background, each easy to tell from the others and from black.
    assert!(
        greens.len() == 4 && greens[0] > 60 && greens.windows(2).all(|pair| pair[1] - pair[0] > 12),
        "{greens:?}"
    );

    let reverse_some = |(index, &[a, b, c]): (usize, &[u32; 3])| {
        if index % 3 == 0 { [a, c, b] } else { [a, b, c] }
    };
    let triangles: Vec<[u32; 3]> = cube.triangles().iter().enumerate().map(reverse_some).collect();
    let mixed = Mesh::new(&Vec::from_iter(cube.positions()), triangles).unwrap();
    assert_eq!(shaded, draw(&scene(60, Shape::mesh(mixed))));
}

#[test]
fn hidden_line_draws_every_visible_edge_whole_and_no_hidden_one() {
    let solid = builtin("dodecahedron");
    let positions: Vec<[f64; 3]> = solid.positions().collect();
    let [low, high] = solid.bounds().unwrap();
    let middle = rastrum::glam::DVec3::from(low).midpoint(high.into());
    for (eye, aa) in [([5.0, -7.0, 3.0], 1), ([-6.0, 1.0, -6.0], 1), ([1.0, 8.0, 2.0], 2)] {
        // On a convex solid, an edge shows if one of its faces looks toward the eye.
        let faces_eye = |face: &&[u32]| {
            let [a, b, c] =
                [0, 1, 2].map(|at| rastrum::glam::DVec3::from(positions[face[at] as usize]));
            let normal = (b - a).cross(c - a);
            normal.dot(rastrum::glam::DVec3::from(eye) - a) * normal.dot(a - middle) > 0.0
        };
        let sides = |face: &[u32]| {
            Vec::from_iter((0..face.len()).map(|at| [face[at], face[(at + 1) % face.len()]]))
        };
        let front = Mesh::from_lines(
            &positions,
            Vec::from_iter(solid.faces().filter(faces_eye).flat_map(sides)),
        )
        .unwrap();
        let [visible, drawn, all] = [
            (front, Mode::Wireframe),
            (solid.clone(), Mode::HiddenLine),
            (solid.clone(), Mode::Wireframe),
        ]
        .map(|(mesh, mode)| {
            let mut scene = scene(160, Shape::mesh(mesh).mode(mode));
            (scene.camera, scene.aa) = (Camera::look_at(eye, middle.into()), aa);
            pixels(&scene)
        });
        assert!(
            drawn.is_superset(&visible) && drawn.is_subset(&all) && all.len() > visible.len() + 100
        );
        // A hidden edge may show for a pixel or so where it leaves a visible corner.
        let touches_visible = |&[x, y]: &[i32; 2]| {
            (0..25).any(|step| visible.contains(&[x + step % 5 - 2, y + step / 5 - 2]))
        };
        assert!(drawn.iter().all(touches_visible) && drawn.len() < visible.len() + 30);
    }
}

#[test]
fn the_edges_of_a_sphere_are_its_unbroken_silhouette() {
    let mut scene = scene(100, Shape::mesh(Mesh::sphere(1.0, 64).unwrap()).mode(Mode::Edges));
    scene.camera = Camera::look_at([3.0, -4.0, 2.0], [0.0; 3]);
    for (height, radius) in
        [(Some(2.5), 40.0), (None, 50.0 / 15f64.to_radians().tan() / 28f64.sqrt())]
    {
        scene.camera.height = height;
        let mut sectors = HashSet::new();
        for [x, y] in
            lit(&scene).into_iter().map(|pixel| pixel.map(|value| f64::from(value) - 49.5))
        {
            assert!((x.hypot(y) - radius).abs() < 1.3, "{x}, {y}");
            sectors.insert((y.atan2(x) / PI * 60.0).floor() as i32);
        }
        assert_eq!(sectors.len(), 120);
    }
}

#[test]
fn edges_go_over_a_shaded_surface_at_their_width() {
    let red = Color::rgb(255, 0, 0);
    for width in [1u8, 4] {
        let mut scene = scene(
            50,
            Shape::mesh(builtin("cube")).edges(Edges::All).stroke(red).width(width.into()),
        );
        scene.camera = scene.camera.with_view(View::Front);
        (scene.camera.orthographic, scene.camera.zoom) = (true, 0.7);
        let image = draw(&scene);
        // The left and right edges, and no diagonal between them.
        assert_eq!(
            (0..50).filter(|&x| image.get_pixel(x, 25) == Some(red)).count(),
            2 * usize::from(width)
        );
    }
}

#[test]
fn views_look_where_their_names_say() {
    let on_screen = |view: View, up: [f64; 3], point: [f64; 3]| {
        let mut scene =
            scene(21, Shape::mesh(Mesh::from_points(&[point]).unwrap()).point_size(1.0));
        scene.camera = Camera::look_at([9.0; 3], [0.0; 3]).with_view(view);
        (scene.camera.up, scene.camera.height) = (Some(up), Some(21.0));
        lit(&scene).into_iter().map(|[x, y]| [x - 10, 10 - y]).next().unwrap()
    };
    let views = [View::Front, View::Back, View::Right, View::Left, View::Top, View::Bottom];
    let with_up = |up| views.map(|view| on_screen(view, up, [1.0, 2.0, 3.0]));
    assert_eq!(with_up([0.0, 0.0, 1.0]), [[1, 3], [-1, 3], [2, 3], [-2, 3], [1, 2], [1, -2]]);
    assert_eq!(with_up([0.0, 1.0, 0.0]), [[1, 2], [-1, 2], [-3, 2], [3, 2], [1, -3], [1, 3]]);
}

#[test]
fn the_camera_fits_with_a_margin_at_any_scale_and_place() {
    let extent = |scene: &Scene| {
        let reach = lit(scene).into_iter().flatten().map(|value| (f64::from(value) - 49.5).abs());
        reach.fold(0.0, f64::max)
    };
    for (scale, place) in [(1.0, 0.0), (1e-3, 1e6), (1e-30, 0.0), (1e30, 0.0)] {
        let transform = Transform::scale_3d([scale, 2.0 * scale, scale])
            .then(Transform::translate_3d([place; 3]));
        let mut scene = scene(100, Shape::mesh(builtin("cube")).transform(transform));
        assert!((43.0..45.1).contains(&extent(&scene)), "{scale}: {}", extent(&scene));
        let fitted = draw(&scene);
        for camera in scene.turntable(5).unwrap() {
            let mut frame = scene.clone();
            frame.camera = camera;
            assert!((25.0..45.1).contains(&extent(&frame)));
        }
        scene.camera = scene.fitted_camera().unwrap();
        assert_eq!(draw(&scene), fitted);
    }
}

#[test]
fn an_outlier_does_not_coarsen_the_rest_of_its_mesh() {
    let torus = Mesh::torus(2.0, 0.7, 16).unwrap();
    let (mut positions, mut triangles) =
        (Vec::from_iter(torus.positions()), torus.triangles().to_vec());
    triangles.push([0, 1, 2].map(|corner| positions.len() as u32 + corner));
    positions.extend([[1e30, -1e30, 1e30], [1e30, -2e30, 1e30], [1e30, -1e30, 2e30]]);
    let [alone, with_outlier] = [torus, Mesh::new(&positions, triangles).unwrap()].map(|mesh| {
        let mut scene = scene(64, Shape::mesh(mesh));
        scene.camera = Camera::look_at([6.0, -7.0, 6.0], [0.0; 3]);
        pixels(&scene)
    });
    assert!(alone.len() > 1000);
    assert_eq!(alone, with_outlier);
}

#[test]
fn own_colours_show_unless_a_colour_is_given_or_they_would_vanish() {
    let cube = |color| builtin("cube").with_face_colors([color; 6]).unwrap();
    let middle = |shape| draw(&scene(20, shape)).get_pixel(8, 12).unwrap();
    let (red, blue) = (Color::rgb(200, 0, 0), Color::rgb(0, 0, 200));
    assert!(matches!(middle(Shape::mesh(cube(red))), Color { r: 80.., b: ..40, .. }));
    assert!(matches!(middle(Shape::mesh(cube(red)).color(blue)), Color { r: ..40, b: 80.., .. }));
    for mode in Mode::ALL.iter().filter(|&&mode| mode != Mode::Unlit) {
        assert!(!lit(&scene(20, Shape::mesh(cube(Color::WHITE)).mode(*mode))).is_empty(), "{mode}");
    }
}
