//! Scenes that are drawn by clusters, or by cells. The reference knows of neither.

use rastrum::wgpu::Limits;
use rastrum::{Camera, Color, Look, Mesh, Mode, Region, Renderer, Scene, Shape, Transform};

use crate::device::open;
use crate::random::Random;
use crate::{CPU, Subject, Test, reference, seeds};

pub const TESTS: &[Test] = &[
    ("crowds_of_instances", crowds_of_instances),
    ("crowds_in_every_look", crowds_in_every_look),
    ("a_crowd_in_many_batches", a_crowd_in_many_batches),
    ("a_speck_shows_through_a_pinhole", a_speck_shows_through_a_pinhole),
    ("close_to_a_large_mesh", close_to_a_large_mesh),
    ("stacks_of_large_triangles", stacks_of_large_triangles),
    ("very_wide_wires", very_wide_wires),
    ("instances_without_clusters", instances_without_clusters),
];

/// Instances that hide each other. Some coincide, in other colours, and some are mirrored.
fn crowd(random: &mut Random, size: [u32; 2]) -> Scene {
    let mut scene = Scene::new(size[0], size[1]);
    let part = Shape::mesh(Mesh::torus(1.0, 0.6, random.pick(&[12, 14, 18])).unwrap());
    let reach = random.pick(&[1.0, 2.5]);
    for _ in 0..66 {
        let place =
            Transform::translate_3d([(); 3].map(|()| random.between(-reach, reach).round()));
        let mirror = Transform::scale_3d([random.pick(&[1.0, 1.0, -1.0]), 1.0, 1.0]);
        scene.add(part.clone().color(random.opaque()).transform(mirror.then(place)));
    }
    scene
}

fn crowds_of_instances(subject: &Subject) {
    for seed in seeds(6) {
        let mut random = Random(seed);
        let mut scene = crowd(&mut random, [90, 70]);
        scene.aa = random.pick(&[1, 2]);
        match seed % 3 {
            // From inside, so that some are clipped or behind the eye.
            0 => scene.camera = Camera::look_at([0.3, 0.2, 0.7], [3.0, 1.0, 0.0]),
            1 => scene.camera.orthographic = true,
            _ => drop(
                scene.add(
                    Shape::mesh(Mesh::open("builtin:cube").unwrap().value)
                        .transform(Transform::scale_3d([9.0, 0.1, 3.0])),
                ),
            ),
        }
        subject.check(&format!("crowd {seed}"), &scene);
    }
    if subject.name != CPU {
        let mut prepared = subject.renderer().prepare(&crowd(&mut Random(0), [90, 70])).unwrap();
        let passes = prepared.time_passes().unwrap();
        let has = |name| passes.iter().any(|pass| pass.name == name);
        assert!(passes.is_empty() || has("depth pyramid") && !has("transform"), "{passes:?}");
    }
}

fn crowds_in_every_look(subject: &Subject) {
    let mut scene = crowd(&mut Random(1), [64, 48]);
    (scene.aa, scene.look, scene.shadow) = (1, Look::Studio, true);
    subject.check("crowd in the studio", &scene);
    (scene.look, scene.shadow) = (Look::Classic, false);
    let whole = Region::whole(scene.size);
    let [actual, expected] = [subject.renderer(), &reference()]
        .map(|renderer| renderer.surfaces(&scene, whole).unwrap());
    assert!(actual.ids == expected.ids && actual.depth == expected.depth);
    let ring = Mesh::torus(3.0, 0.4, 8).unwrap();
    subject.check("crowd with wires", scene.add(Shape::mesh(ring).mode(Mode::Wireframe)));
}

/// Batches are drawn nearest first, and still the later of two coincident instances wins.
fn a_crowd_in_many_batches(subject: &Subject) {
    let renderer = match subject.name == CPU {
        true => subject.renderer().clone(),
        false => {
            let limits = Limits { max_storage_buffer_binding_size: 1 << 17, ..Limits::default() };
            let (device, queue) = open(subject, limits);
            Renderer::from_device(&device, &queue).unwrap()
        }
    };
    for seed in seeds(3) {
        let mut scene = crowd(&mut Random(seed), [44, 40]);
        scene.aa = 1;
        subject.compare(
            &format!("crowd in batches {seed}"),
            &scene,
            &renderer.render(&scene).unwrap(),
        );
    }
}

/// Walls hide all but one sample of the last, red instance.
fn a_speck_shows_through_a_pinhole(subject: &Subject) {
    let red = Color::rgb(255, 0, 0);
    for seed in seeds(4) {
        let (mut random, mut scene) = (Random(seed), Scene::new(48, 48));
        // A unit at the walls is a pixel, with the origin at the picture's corner.
        let k = [[100.0, 0.0, -0.5], [0.0, 100.0, -0.5], [0.0, 0.0, 1.0]];
        let unturned = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        (scene.camera, scene.aa) = (Camera::opencv(k, unturned, [0.0, 0.0, 100.0]), 1);
        let square = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        let square = Shape::mesh(Mesh::new(&square, [[0, 1, 2], [0, 2, 3]]).unwrap());
        let mut add = |[x, y, z]: [f64; 3], [width, height]: [f64; 2], color| {
            let place =
                Transform::scale_3d([width, height, 1.0]).then(Transform::translate_3d([x, y, z]));
            scene.add(square.clone().color(color).transform(place));
        };
        let [x, y] = [(); 2].map(|()| random.between(1.0, 47.0).floor());
        for _ in 0..16 {
            add([0.0; 3], [x, 48.0], Color::BLACK);
            add([x + 1.0, 0.0, 0.0], [48.0, 48.0], Color::BLACK);
            add([0.0; 3], [48.0, y], Color::BLACK);
            add([0.0, y + 1.0, 0.0], [48.0, 48.0], Color::BLACK);
        }
        add([2.0 * x + 0.99, 2.0 * y + 0.99, 100.0], [0.03; 2], red);
        let image = subject.renderer().render(&scene).unwrap();
        let speck = image.get_pixel(x as u32, y as u32).unwrap();
        assert!(speck.r.saturating_sub(speck.g) > 50, "{speck:?}");
        subject.compare(&format!("pinhole {seed}"), &scene, &image);
    }
}

/// After some frames in which most of it is outside the picture, a chunk gets clusters.
fn close_to_a_large_mesh(subject: &Subject) {
    let mut scene = Scene::new(64, 48);
    scene.add(Shape::mesh(Mesh::torus(2.0, 1.0, 256).unwrap())).aa = 1;
    let mut prepared = subject.renderer().prepare(&scene).unwrap();
    for step in 0..10 {
        scene.camera = Camera::look_at([6.0, 0.1 * f64::from(step), 1.0], [2.0, 0.0, 0.9]);
        scene.camera.fov = 8.0;
        prepared.set_camera(&scene.camera).unwrap();
        let image = prepared.render().unwrap();
        if step == 9 {
            subject.compare("close", &scene, &image);
        }
    }
    let passes = prepared.time_passes().unwrap();
    assert!(passes.is_empty() || passes.iter().any(|pass| pass.name == "cull clusters"));
}

/// They cross at shallow angles or coincide, and the last stack overflows the cells' lists.
fn stacks_of_large_triangles(subject: &Subject) {
    for (seed, count) in seeds(5).map(|seed| (seed, 40)).chain([(99, 1400)]) {
        let (mut random, mut scene) =
            (Random(seed), Scene::new(if count > 99 { 30 } else { 150 }, 40));
        let (reach, tilt) = (random.pick(&[3.0, 40.0]), random.pick(&[0.0, 1e-6, 1e-3, 1.0]));
        let mut corner = |way: [f64; 2]| {
            let [x, y] = way.map(|side| side * random.between(0.5, reach));
            [x, y, random.between(-tilt, tilt)]
        };
        let ways = [[-1.0, -1.0], [1.0, -0.7], [0.1, 1.0]].into_iter().cycle().take(3 * count);
        let corners = Vec::from_iter(ways.map(&mut corner));
        let faces = Vec::from_iter(
            (0..count as u32).map(|at| [3 * at, 3 * at + 1 + at % 2, 3 * at + 2 - at % 2]),
        );
        let colors = Vec::from_iter((0..count).map(|_| random.opaque()));
        scene.add(Shape::mesh(
            Mesh::new(&corners, faces).unwrap().with_face_colors(colors).unwrap(),
        ));
        scene.camera = Camera::look_at([0.0, -20.0, 60.0], [0.0; 3]);
        (scene.camera.fov, scene.camera.orthographic, scene.aa) = (3.0, seed % 2 == 0, 1);
        subject.check(&format!("stack {seed}"), &scene);
        let whole = Region::whole(scene.size);
        if count < 99 {
            let [actual, expected] =
                [subject.renderer(), &reference()].map(|it| it.surfaces(&scene, whole).unwrap());
            assert!(actual.ids == expected.ids && actual.depth == expected.depth, "stack {seed}");
        }
    }
}

/// Lines at every slope and points, in one colour or several, which cross each other and the picture's sides.
fn very_wide_wires(subject: &Subject) {
    for seed in seeds(6) {
        let (mut random, mut scene) = (Random(seed), Scene::new(90, 70));
        scene.aa = if seed % 6 == 5 { 8 } else { 4 };
        for _ in 0..1 + seed % 3 {
            let corners = [(); 9].map(|()| [(); 3].map(|()| random.between(-3.0, 3.0)));
            let mesh = Mesh::new(&corners, [[0, 1, 2], [3, 4, 5], [6, 7, 8]]).unwrap();
            let mode = random.pick(&[Mode::Wireframe, Mode::HiddenLine, Mode::Points]);
            let width = random.between(80.0, 110.0) / f64::from(scene.aa);
            let shape = Shape::mesh(mesh).mode(mode).width(width).point_size(width);
            scene.add(shape.color(random.opaque()));
        }
        scene.camera = Camera::look_at([0.0, random.pick(&[-2.0, -14.0]), 1.0], [0.0; 3]);
        subject.check(&format!("wide wires {seed}"), &scene);
        let passes = subject.renderer().prepare(&scene).unwrap().time_passes().unwrap();
        assert!(passes.is_empty() || passes.iter().any(|it| it.name.starts_with("wires by cells")));
    }
}

/// They lie side by side, and nothing can be culled, but they still share a dispatch.
fn instances_without_clusters(subject: &Subject) {
    let looks =
        [(Mode::Shaded, 255), (Mode::Shaded, 99), (Mode::Wireframe, 255), (Mode::HiddenLine, 255)];
    for (seed, (mode, alpha)) in (0..).zip(looks) {
        let (mut random, mut scene) = (Random(seed), Scene::new(80, 60));
        let ring = Shape::mesh(Mesh::torus(1.0, 0.4, 6).unwrap()).mode(mode);
        for place in 0..25 {
            let shift = [place % 5, place / 5, 0].map(|it| 2.5 * f64::from(it));
            let color = Color { a: alpha, ..random.opaque() };
            scene.add(ring.clone().color(color).transform(Transform::translate_3d(shift)));
        }
        (scene.aa, scene.look) = (1, if alpha < 255 { Look::Studio } else { Look::Classic });
        subject.check(&format!("instances {seed}"), &scene);
        let passes = subject.renderer().prepare(&scene).unwrap().time_passes().unwrap();
        let has = |name| passes.iter().any(|pass| pass.name == name);
        assert!(passes.is_empty() || has("assemble instances") && !has("transform"), "{passes:?}");
        // The eye's plane cuts ten of them.
        scene.camera = Camera::look_at([5.0, 3.75, 0.5], [5.0, 9.0, 0.0]);
        scene.camera.fov = 150.0;
        subject.check(&format!("among instances {seed}"), &scene);
    }
}
