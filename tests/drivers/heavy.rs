//! Frames with more pieces than one submission may draw, which the host must cut into slices.

use std::sync::atomic::AtomicBool;

use rastrum::{Camera, Color, Data, Mesh, Mode, Region, Renderer, Scene, Shape, Topology, View};

use crate::random::Random;
use crate::{Subject, Test, device, reference};

pub const TESTS: &[Test] = &[
    ("sliced_frames_lose_nothing", sliced_frames_lose_nothing),
    ("a_sliced_frame_goes_to_a_texture_or_stops", sliced_frame_goes_to_a_texture),
    ("frames_in_a_row_keep_their_cameras", frames_in_a_row),
];

const SIZE: [u32; 2] = [64, 1024];

/// Slivers from top to bottom. Each piece is charged as if it were full, so they are cheap to
/// draw, and yet pass even a graphics card's budget.
fn slivers(count: usize) -> Vec<[f64; 3]> {
    let mut random = Random(8);
    let sliver = |_| {
        let (x, z) = (random.between(-0.03, 0.03), random.pick(&[0.0, 0.0, 0.1]));
        [[x, -0.5, z], [x + 0.0005, -0.5, z], [x, 0.5, random.pick(&[0.0, 0.1])]]
    };
    (0..count).flat_map(sliver).collect()
}

fn mesh() -> Scene {
    let (mut random, corners) = (Random(9), slivers(2000));
    let triangles = Vec::from_iter((0..2000).map(|first| [0, 1, 2].map(|at| 3 * first + at)));
    let colors = Vec::from_iter(triangles.iter().map(|_| random.opaque()));
    let mesh = Mesh::new(&corners, triangles).unwrap().with_face_colors(colors).unwrap();
    let mut scene = Scene::new(SIZE[0], SIZE[1]);
    scene.camera = Camera::default().with_view(View::Top);
    scene.camera.height = Some(1.0);
    scene.add(Shape::mesh(mesh).mode(Mode::Flat));
    scene
}

fn sliced_frames_lose_nothing(subject: &Subject) {
    subject.check("heavy mesh", &mesh());
    let (scene, whole) = (mesh(), Region::whole(SIZE));
    let [found, expected] =
        [subject.renderer(), &reference()].map(|it| it.surfaces(&scene, whole).unwrap());
    assert!(found.ids == expected.ids && found.depth == expected.depth);

    let corners =
        Vec::from_iter(slivers(1200).iter().map(|[x, y, _]| [32.0 + 1e3 * x, 512.0 + 1e3 * y]));
    let colors = Vec::from_iter(
        (0..1200).map(|index| Color::rgba(index as u8, 0, 99, 255 - index as u8 % 2 * 99)),
    );
    let mut scene = Scene::new(SIZE[0], SIZE[1]);
    subject
        .check("heavy figure", scene.add(Shape::list(Topology::Triangles, corners).colors(colors)));

    // A count shows a piece that was drawn twice, too. Most of each line is beside the picture.
    let mut scene = Scene::new(1024, 4);
    let segments =
        Vec::from_iter((0..20_000).map(|row| [0.0, f64::from(row % 7 - 400), 1.0, 400.0]));
    scene.add(Shape::data(Data::segments(&segments).y_range([0.0, 4.0])));
    let counts = |renderer: &Renderer| renderer.counts(&scene, Region::whole(scene.size)).unwrap();
    assert!(counts(subject.renderer()) == counts(&reference()));
}

fn sliced_frame_goes_to_a_texture(subject: &Subject) {
    let (device, queue) = device::open(subject, Default::default());
    let (scene, texture) = (mesh(), device::texture(&device, SIZE));
    let mut prepared = Renderer::from_device(&device, &queue).unwrap().prepare(&scene).unwrap();
    assert_eq!(prepared.render_to_texture(&texture, &AtomicBool::new(true)), Ok(false));
    assert_eq!(prepared.render_to_texture(&texture, &AtomicBool::new(false)), Ok(true));
    let mut encoder = device.create_command_encoder(&Default::default());
    let drawn = device::copy(&device, &mut encoder, &texture);
    // A recorded frame has no budget.
    prepared.record(&mut encoder, &texture).unwrap();
    let recorded = device::copy(&device, &mut encoder, &texture);
    queue.submit([encoder.finish()]);
    prepared.check_recorded().unwrap();
    [drawn, recorded].iter().for_each(|image| subject.compare("heavy mesh", &scene, &image()));
}

/// The first is sliced only once the second has been submitted.
fn frames_in_a_row(subject: &Subject) {
    let mut scene = mesh();
    let mut cameras = [scene.camera; 3];
    (cameras[1].zoom, cameras[2].zoom) = (0.1, 0.05);
    let mut prepared = subject.renderer().prepare(&scene).unwrap();
    let frames = Vec::from_iter(prepared.render_frames(cameras, Region::whole(SIZE)));
    assert_eq!(frames.len(), 3);
    for (name, (frame, camera)) in
        ["heavy mesh", "far", "farther"].into_iter().zip(frames.into_iter().zip(cameras))
    {
        scene.camera = camera;
        subject.compare(name, &scene, &frame.unwrap());
    }
}
