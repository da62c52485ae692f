//! Devices that belong to the caller, have low limits, or fail.

use rastrum::wgpu::{self, Device, Limits, Queue};
use rastrum::{Backend, Camera, ErrorKind, Image, Mesh, Mode, Renderer, Scene, Shape, Topology};

use crate::meshes::teapot;
use crate::random::Random;
use crate::{Subject, Test, seeds};

pub const TESTS: &[Test] = &[
    ("low_limits_lose_nothing", low_limits_lose_nothing),
    ("a_full_chunk_holds_a_clipped_gradient", a_full_chunk_holds_a_clipped_gradient),
    ("camera_move_uploads_no_geometry", camera_move_uploads_no_geometry),
    ("tables_follow_the_camera", tables_follow_the_camera),
    ("frames_recorded_together_keep_their_cameras", frames_recorded_together),
    ("lost_device_is_an_error_or_falls_back", lost_device_is_an_error_or_falls_back),
    ("device_lost_in_mid_job_gives_no_partial_picture", device_lost_in_mid_job),
    ("passes_are_timed_where_there_are_timestamps", passes_are_timed),
];

pub fn open(subject: &Subject, required_limits: Limits) -> (Device, Queue) {
    let descriptor = wgpu::DeviceDescriptor {
        required_limits,
        required_features: subject.features,
        ..Default::default()
    };
    pollster::block_on(subject.adapter().request_device(&descriptor)).unwrap()
}

/// A texture to record into.
pub fn texture(device: &Device, [width, height]: [u32; 2]) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// Records a copy of a texture 64 pixels wide, and gives what reads it once that has run.
pub fn copy(
    device: &Device,
    encoder: &mut wgpu::CommandEncoder,
    texture: &wgpu::Texture,
) -> impl Fn() -> Image + use<> {
    let height = texture.height();
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 256 * u64::from(height),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., Result::unwrap);
    move || {
        let bytes = buffer.get_mapped_range(..).unwrap().to_vec();
        rastrum::image::RgbaImage::from_raw(64, height, bytes).unwrap().into()
    }
}

pub fn with_low_limits(subject: &Subject) -> Renderer {
    let limits = Limits {
        max_storage_buffer_binding_size: 1 << 15,
        max_buffer_size: 1 << 16,
        max_compute_workgroups_per_dimension: 10,
        max_texture_dimension_2d: 48,
        ..Limits::default()
    };
    let (device, queue) = open(subject, limits);
    Renderer::from_device(&device, &queue).unwrap()
}

fn low_limits_lose_nothing(subject: &Subject) {
    let renderer = with_low_limits(subject);
    let mut random = Random(5);
    let mut crowded = random.drawing();
    // More layers than a chunk holds, and one list that is longer than a slice.
    let points: Vec<[f64; 2]> =
        (0..3000).map(|_| [(); 2].map(|()| random.between(0.0, 80.0))).collect();
    let colors: Vec<_> = (0..3000).map(|_| random.opaque()).collect();
    crowded.add(Shape::points(points.clone()).colors(colors));
    crowded.add(Shape::polygon(&points[..300]).fill(rastrum::Color::rgba(0, 0, 0, 90)));
    let mut scenes = vec![crowded, teapot(Mode::Shaded), crate::data::layered(2)];
    // More tiles than stay on the device while they are counted.
    scenes.push_mut(crate::data::layered(1)).size = [200, 150];
    scenes.extend(seeds(3).flat_map(|seed| [Random(seed).drawing(), Random(seed).space()]));
    // Chunks that are all opaque share the plane of ids.
    let opaque = scenes.push_mut(Scene::new(80, 80));
    for part in points.chunks(600) {
        let colors = Vec::from_iter(part.iter().map(|_| random.opaque()));
        opaque.add(Shape::polygon(&part[..7]).fill(colors[0]));
        opaque.add(Shape::list(Topology::Triangles, &part[..3]).vertex_colors(&colors[..3]));
        opaque.add(Shape::list(Topology::Lines, &part[..20]).colors(&colors[..10]));
        opaque.add(Shape::points(part).colors(colors));
    }
    for (index, scene) in scenes.iter().enumerate() {
        subject.compare(&format!("low limits {index}"), scene, &renderer.render(scene).unwrap());
    }
}

/// The parts of a far gradient are layers beyond the count at which a chunk ends.
fn a_full_chunk_holds_a_clipped_gradient(subject: &Subject) {
    // A texture then holds 64 layers' colours.
    let (device, queue) =
        open(subject, Limits { max_texture_dimension_2d: 8, ..Limits::default() });
    let renderer = Renderer::from_device(&device, &queue).unwrap();
    let far = [[-1e9, -1e9], [1e9, 2.0], [3.0, 1e9]];
    for layers in 50..64 {
        let (mut random, mut scene) = (Random(layers as u64), Scene::new(8, 8));
        let colors: Vec<_> = (0..layers).map(|_| random.opaque()).collect();
        scene.add(Shape::points(vec![[1.0; 2]; layers]).colors(&colors[..]));
        scene.add(Shape::list(Topology::Triangles, far).vertex_colors(&colors[..3]));
        subject.compare(
            &format!("full figure {layers}"),
            &scene,
            &renderer.render(&scene).unwrap(),
        );
    }
}

fn camera_move_uploads_no_geometry(subject: &Subject) {
    let (renderer, mut scene) = (subject.renderer(), teapot(Mode::Shaded));
    let mut prepared = renderer.prepare(&scene).unwrap();
    let mut uploaded_by = |change: &mut dyn FnMut(&mut rastrum::Prepared)| {
        let before = renderer.uploaded_bytes();
        change(&mut prepared);
        (prepared.render().unwrap(), renderer.uploaded_bytes() - before)
    };
    assert!(uploaded_by(&mut |_| {}).1 > 6320 * 12);
    assert_eq!(uploaded_by(&mut |_| {}).1, 0);
    scene.camera.azimuth = Some(10.0);
    let (moved, bytes) = uploaded_by(&mut |prepared| prepared.set_camera(&scene.camera).unwrap());
    assert!((1..=4096).contains(&bytes), "{bytes}");
    subject.compare("moved", &scene, &moved);
    scene.size = [90, 70];
    let (resized, bytes) = uploaded_by(&mut |prepared| prepared.update(&scene).unwrap());
    assert!((1..=4096).contains(&bytes), "{bytes}");
    subject.compare("resized", &scene, &resized);
}

/// A teapot under a translucent polygon and over a mesh with an outlier, which all need tables.
fn scene_with_tables() -> Scene {
    let mut scene = teapot(Mode::Shaded);
    scene.size = [64, 48];
    let mut corners: Vec<_> = (0..9).map(|k| [f64::from(k % 3), f64::from(k / 3), -0.5]).collect();
    corners.push([1e9, 0.0, -0.5]);
    let faces = [[0, 1, 3], [1, 2, 4], [4, 5, 7], [6, 7, 8], [2, 8, 9]];
    scene.add(Shape::mesh(Mesh::new(&corners, faces).unwrap()));
    let outline = [[20.0, 15.0], [44.0, 18.0], [22.0, 34.0], [40.0, 30.0]];
    scene.add(Shape::polygon(outline).fill(rastrum::Color::rgba(200, 0, 0, 90)));
    scene
}

/// A camera that goes round the teapot and draws back from it.
fn receding(step: u32) -> Camera {
    let (angle, distance) = (f64::from(step), f64::from(8 + 3 * step));
    Camera::look_at([distance * angle.cos(), distance * angle.sin(), 5.0], [0.0, 0.0, 1.0])
}

fn tables_follow_the_camera(subject: &Subject) {
    let mut scene = scene_with_tables();
    let mut prepared = subject.renderer().prepare(&scene).unwrap();
    for step in [5, 0, 3, 1, 4, 2] {
        scene.camera = receding(step);
        prepared.set_camera(&scene.camera).unwrap();
        subject.compare(&format!("tables {step}"), &scene, &prepared.render().unwrap());
    }
}

/// A frame's parameters and tables are overwritten by a later one's only once it has run.
fn frames_recorded_together(subject: &Subject) {
    let (device, queue) = open(subject, Limits::default());
    let mut scene = scene_with_tables();
    let mut prepared = Renderer::from_device(&device, &queue).unwrap().prepare(&scene).unwrap();
    let texture = texture(&device, scene.size);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut frames = Vec::new();
    for camera in [0, 2, 4].map(receding) {
        prepared.set_camera(&camera).unwrap();
        prepared.record(&mut encoder, &texture).unwrap();
        frames.push((camera, copy(&device, &mut encoder, &texture)));
    }
    queue.submit([encoder.finish()]);
    prepared.check_recorded().unwrap();
    for (index, (camera, drawn)) in frames.into_iter().enumerate() {
        scene.camera = camera;
        subject.compare(&format!("recorded together {index}"), &scene, &drawn());
    }
}

fn lost_device_is_an_error_or_falls_back(subject: &Subject) {
    let (device, queue) = open(subject, Limits::default());
    let strict = Renderer::from_device(&device, &queue).unwrap();
    let lenient = strict.clone().with_fallback();
    let scene = teapot(Mode::Wireframe);
    let mut prepared = strict.prepare(&scene).unwrap();
    prepared.render().unwrap();
    device.destroy();
    assert_eq!(prepared.render().unwrap_err().kind(), ErrorKind::Device);
    assert_eq!(strict.render(&scene).unwrap_err().kind(), ErrorKind::Device);

    subject.compare("fallback", &scene, &lenient.render(&scene).unwrap());
    assert_eq!(lenient.backend(), Backend::Cpu);
    assert_eq!(lenient.gpu_fault().unwrap().kind(), ErrorKind::Device);
}

/// Another thread destroys the device once the first of many tiles are under way.
fn device_lost_in_mid_job(subject: &Subject) {
    let scene = teapot(Mode::Wireframe);
    for falls_back in [false, true] {
        let (device, queue) =
            open(subject, Limits { max_texture_dimension_2d: 24, ..Limits::default() });
        let strict = Renderer::from_device(&device, &queue).unwrap();
        let renderer = if falls_back { strict.with_fallback() } else { strict };
        let mut prepared = renderer.prepare(&scene).unwrap();
        prepared.render_region(rastrum::Region::whole([8, 8])).unwrap();
        let before = renderer.uploaded_bytes();
        std::thread::scope(|scope| {
            let drawing = scope.spawn(|| {
                // If this thread wins the race, the loss falls in a later frame.
                while renderer.gpu_fault().is_none() {
                    match prepared.render() {
                        Ok(image) => subject.compare("lost in mid job", &scene, &image),
                        Err(error) => return Some(error.kind()),
                    }
                }
                None
            });
            while renderer.uploaded_bytes() < before + 4096 && !drawing.is_finished() {
                std::thread::yield_now();
            }
            device.destroy();
            assert_eq!(drawing.join().unwrap(), (!falls_back).then_some(ErrorKind::Device));
        });
    }
}

fn passes_are_timed(subject: &Subject) {
    let scene = teapot(Mode::Shaded);
    let mut prepared = subject.renderer().prepare(&scene).unwrap();
    let passes = prepared.time_passes().unwrap();
    let has_timestamps = subject.adapter().features().contains(wgpu::Features::TIMESTAMP_QUERY);
    for name in ["transform", "small triangles", "resolve"] {
        let is_timed = passes.iter().any(|pass| pass.name == name && !pass.duration.is_zero());
        assert_eq!(is_timed, has_timestamps, "{name} in {passes:?}");
    }
    subject.compare("timed", &scene, &prepared.render().unwrap());

    let (device, queue) = open(subject, Limits::default());
    let without = Renderer::from_device(&device, &queue).unwrap();
    assert_eq!(without.prepare(&scene).unwrap().time_passes().unwrap(), []);
}
