//! 3D scenes.

use std::path::PathBuf;

use rastrum::{
    Camera, Color, DepthOf, Look, Mesh, Mode, Region, Scene, Section, Shape, Transform, View,
};

use crate::random::Random;
use crate::{Subject, Test, is_full, reference, seeds};

pub const TESTS: &[Test] = &[
    ("teapot_from_24_positions", teapot_from_24_positions),
    ("random_spaces", random_spaces),
    ("dense_meshes", dense_meshes),
    ("surfaces_that_nearly_tie", surfaces_that_nearly_tie),
    ("depths_and_ids", depths_and_ids),
    ("arrays_beside_pictures", arrays_beside_pictures),
    ("sections_and_sheets", sections_and_sheets),
    ("floor_to_the_horizon", floor_to_the_horizon),
];
pub const FILE_TESTS: &[Test] = &[("mesh_files_in_every_mode", mesh_files_in_every_mode)];

pub fn teapot(mode: Mode) -> Scene {
    let mut scene = Scene::new(160, 120);
    scene.add(Shape::mesh(Mesh::open("builtin:teapot").unwrap().value).mode(mode));
    scene
}

fn teapot_from_24_positions(subject: &Subject) {
    let mut random = Random(4);
    let mut cameras = vec![Camera::look_at([0.2, 0.1, 1.3], [2.0, 0.3, 1.5])];
    for _ in 1..24 {
        let reach = random.pick(&[3.0, 9.0]);
        cameras.push(Camera::look_at(
            [(); 3].map(|()| random.between(-reach, reach)),
            [0.0, 0.0, 1.5],
        ));
    }
    for mode in if is_full() { Mode::ALL } else { &[Mode::Wireframe] } {
        let mut scene = teapot(*mode);
        let mut prepared = subject.renderer().prepare(&scene).unwrap();
        for (index, &camera) in cameras.iter().enumerate() {
            scene.camera = camera;
            prepared.set_camera(&camera).unwrap();
            let actual = prepared.render().unwrap();
            // From inside the pot, there may be no crease or silhouette in view.
            assert!(
                *mode == Mode::Edges || actual.pixels().iter().any(|&pixel| pixel != Color::WHITE)
            );
            subject.compare(&format!("teapot {mode} {index}"), &scene, &actual);
        }
    }
}

fn random_spaces(subject: &Subject) {
    for seed in seeds(80) {
        subject.check(&format!("space {seed}"), &Random(seed).space());
    }
}

fn sections_and_sheets(subject: &Subject) {
    let cup = Shape::mesh(Mesh::open("builtin:cup").unwrap().value);
    let torus = Shape::mesh(Mesh::torus(0.8, 0.3, 16).unwrap());
    for (seed, &mode) in (0..).zip(Mode::ALL) {
        let (mut random, mut scene) = (Random(seed), Scene::new(160, 120));
        scene.add(cup.clone().mode(mode));
        scene.add(torus.clone().mode(mode));
        scene.add(Shape::dimension([0.0; 3], random.position(1.0), "⌀{}", 9.0));
        scene.look = random.pick(Look::ALL);
        let normal = [random.between(-0.5, 0.5), -1.0, random.between(-0.5, 0.5)];
        scene.inspection.section = Some(Section { normal, offset: 0.1 });
        subject.check(&format!("section {mode}"), &scene);
        scene.inspection.views = vec![View::Front, View::Top, View::Iso];
        (scene.inspection.dimensions, scene.inspection.explode) = (true, Some(0.5));
        subject.check(&format!("sheet {mode}"), &scene);
    }
}

fn dense_meshes(subject: &Subject) {
    for seed in seeds(12) {
        subject.check(&format!("dense {seed}"), &Random(seed).dense_mesh());
    }
}

/// Copies of a mesh that cross each other by less than a level of the GPU's one-pass depth test.
fn surfaces_that_nearly_tie(subject: &Subject) {
    for seed in seeds(8) {
        let (mut random, mut scene) = (Random(seed), Scene::new(96, 72));
        let torus = Shape::mesh(Mesh::torus(2.0, 1.0, random.pick(&[6, 40])).unwrap());
        for _ in 0..4 {
            let reach = random.pick(&[0.0, 1e-6, 1e-4, 1e-2]);
            let aside = Transform::translate_3d([(); 3].map(|()| random.between(-reach, reach)));
            scene.add(torus.clone().color(random.opaque()).transform(aside));
        }
        if seed % 2 == 1 {
            scene.camera = Camera::look_at([2.0, 0.0, random.between(0.0, 1.2)], [0.0, 2.0, 0.0]);
        }
        scene.aa = random.pick(&[1, 2]);
        subject.check(&format!("near ties {seed}"), &scene);
    }
}

fn depths_and_ids(subject: &Subject) {
    for seed in seeds(20) {
        let mut scene =
            if seed % 2 == 0 { Random(seed).space() } else { Random(seed).dense_mesh() };
        if seed % 4 == 2 {
            let mut random = Random(seed);
            let places = [(); 40].map(|()| [(); 3].map(|()| random.between(-3.0, 3.0)));
            let lines = Mesh::from_lines(&places, [[0, 1], [2, 3], [4, 5]]).unwrap();
            scene.add(Shape::mesh(lines).width(random.pick(&[1.0, 4.0])));
            scene.add(Shape::mesh(Mesh::from_points(&places).unwrap())).depth_of = DepthOf::All;
        }
        let [actual, expected] = [subject.renderer(), &reference()]
            .map(|renderer| renderer.surfaces(&scene, Region::whole(scene.size)).unwrap());
        assert!(actual.ids == expected.ids, "ids of space {seed}");
        assert!(actual.depth == expected.depth, "depths of space {seed}");
    }
}

/// Some instances are out of sight, and the cameras have skew.
fn arrays_beside_pictures(subject: &Subject) {
    let torus = Shape::mesh(Mesh::torus(2.0, 1.0, 12).unwrap());
    for (look, aa) in [(Look::Classic, 1), (Look::Studio, 1), (Look::Classic, 2)] {
        let mut scene = Scene::new(70, 50);
        (scene.look, scene.aa) = (look, aa);
        for x in [40.0, 0.0, -40.0, 2.0] {
            scene.add(torus.clone().transform(Transform::translate_3d([x, 0.0, 0.0])));
        }
        let mut prepared = subject.renderer().prepare(&scene).unwrap();
        for (x, region) in [
            (0.0, Region::whole(scene.size)),
            (40.0, Region { x: 9, y: 7, width: 50, height: 31 }),
            (99.0, Region::whole(scene.size)),
        ] {
            let k = [[60.0, 7.0, 30.0], [0.0, 45.0, 20.0], [0.0, 0.0, 1.0]];
            scene.camera = Camera::opencv(
                k,
                [[1.0, 0.0, 0.0], [0.0, 0.6, -0.8], [0.0, 0.8, 0.6]],
                [x, 0.0, 9.0],
            );
            prepared.set_camera(&scene.camera).unwrap();
            let (image, actual) = prepared.render_with_surfaces(region).unwrap();
            let expected = reference().surfaces(&scene, region).unwrap();
            assert_eq!(expected.ids.values.iter().any(|&id| id >= 0), x < 99.0);
            assert!(
                actual.ids == expected.ids && actual.depth == expected.depth,
                "{look} {aa} {x}"
            );
            let expected = reference().prepare(&scene).unwrap().render_region(region).unwrap();
            subject.assert_equal("beside arrays", &expected, &image);
        }
    }
}

fn floor_to_the_horizon(subject: &Subject) {
    let corners = [[-1e6, -1e6, 0.0], [1e6, -1e6, 0.0], [1e6, 1e6, 0.0], [-1e6, 1e6, 0.0]];
    let colors =
        [Color::rgb(255, 0, 0), Color::rgb(0, 255, 0), Color::rgb(0, 0, 255), Color::BLACK];
    let floor =
        Mesh::new(&corners, [[0, 1, 2], [0, 2, 3]]).unwrap().with_vertex_colors(colors).unwrap();
    // Wide enough for a row to be cut into segments.
    let mut scene = Scene::new(1300, 40);
    scene.camera = Camera::look_at([0.0, 0.0, 1.0], [3.0, 10.0, 0.9]);
    scene.camera.fov = 4.0;
    subject.check("floor", scene.add(Shape::mesh(floor)));
    // In the same plane, so that every sample is contested by clipped triangles.
    let other = Mesh::new(&corners, [[1, 2, 3], [1, 3, 0]]).unwrap();
    subject.check("two floors", scene.add(Shape::mesh(other)));
}

/// The readable files that `MANIFEST.tsv` lists in the folder `RASTRUM_MESHES`: all, or a sample.
fn mesh_files_in_every_mode(subject: &Subject) {
    let folder = PathBuf::from(std::env::var_os("RASTRUM_MESHES").unwrap());
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let readable =
        manifest.lines().filter_map(|row| row.split_once("\tok\t")).map(|(name, _)| name);
    let names: Vec<&str> = readable.step_by(if is_full() { 1 } else { 6 }).collect();
    assert!(names.len() > 5);
    for name in names {
        let mesh = Mesh::open(folder.join(name)).unwrap().value;
        if mesh.is_empty() {
            continue;
        }
        let mesh = Shape::mesh(mesh);
        for (&mode, aa) in Mode::ALL.iter().flat_map(|mode| [(mode, 1), (mode, 2)]) {
            let mut scene = Scene::new(128, 96);
            scene.aa = aa;
            subject.check(&format!("{name} {mode} {aa}"), scene.add(mesh.clone().mode(mode)));
        }
    }
}
