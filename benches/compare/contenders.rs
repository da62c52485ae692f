//! Setting up each contender, and checking its picture.

use image::RgbaImage;
use rastrum::wgpu::{TextureFormat, TextureUsages};
use rastrum::{Backend, Camera, Image, PassTime, Renderer, Scene};

use crate::device::Gpu;
use crate::geometry::geometry;
use crate::libraries::Library;
use crate::pipeline::{Buffers, Pipeline};
use crate::workloads::{Content, Workload};
use crate::{Outcome, timed};

/// Times are in milliseconds.
pub struct Contender<'a> {
    pub name: &'static str,
    pub frame: Box<dyn FnMut() -> Outcome + 'a>,
    pub preparing: f64,
    /// The upload and the read-back, on a GPU.
    pub transfers: Option<[f64; 2]>,
    /// One frame of `gpu`, by the adapter's timestamps.
    pub passes: Vec<PassTime>,
}

pub const NAMES: [&str; 6] =
    ["gpu", "cpu", "reference", "render-pipeline", "imageproc", "clipline"];

/// Those of `names` that can draw `workload`, once they have drawn the right picture.
/// `judge` is the back end that says what that is.
pub fn set_up<'a>(
    gpu: &'a Gpu,
    workload: &Workload,
    names: &str,
    judge: Backend,
) -> Outcome<Vec<Contender<'a>>> {
    let scene = workload.scene();
    let (camera, expected) = (scene.fitted_camera()?, Renderer::new(judge)?.render(&scene)?);
    let one = |name| match name {
        "gpu" => on_gpu(gpu, &scene, &expected).map(Some),
        "cpu" | "reference" => on_processor(name.parse()?, &scene, &expected).map(Some),
        "render-pipeline" => pipeline(gpu, workload, &camera, &expected),
        "imageproc" => library(Library::Imageproc, workload, &camera, &expected),
        "clipline" => library(Library::Clipline, workload, &camera, &expected),
        _ if crate::vector::NAMES.contains(&name) => Ok(None),
        _ => Err(format!("`{name}` is not one of {}", NAMES.join(", ")).into()),
    };
    names.split(',').map(one).filter_map(Result::transpose).collect()
}

fn on_gpu<'a>(gpu: &'a Gpu, scene: &Scene, expected: &Image) -> Outcome<Contender<'a>> {
    let renderer = Renderer::from_device(&gpu.device, &gpu.queue)?;
    // This builds the pipelines, which are no part of an upload.
    renderer.render(scene)?;
    let (prepared, preparing) = timed(|| renderer.prepare(scene));
    let mut prepared = prepared?;
    let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
    let texture = gpu.texture(scene.size, TextureFormat::Rgba8Unorm, usage);
    // Recording uploads, and an empty submission waits for that alone.
    let (uploaded, uploading) = timed(|| {
        prepared.record(&mut gpu.device.create_command_encoder(&Default::default()), &texture)?;
        gpu.run(|_| Ok(()))
    });
    uploaded?;
    // The first frame is slow on a driver that compiles as it goes.
    let passes = prepared.time_passes().and_then(|_| prepared.time_passes())?;
    let target = texture.clone();
    let mut frame = move || gpu.run(|encoder| Ok(prepared.record(encoder, &target)?));
    frame()?;
    let (drawn, reading) = timed(|| gpu.read(&texture));
    require_same("gpu", &drawn?, expected)?;
    let transfers = Some([uploading, reading]);
    Ok(Contender { name: "gpu", frame: Box::new(frame), preparing, transfers, passes })
}

fn on_processor(backend: Backend, scene: &Scene, expected: &Image) -> Outcome<Contender<'static>> {
    let (prepared, preparing) = timed(|| Renderer::new(backend)?.prepare(scene));
    let (mut prepared, name) = (prepared?, backend.name());
    let mut image = prepared.render()?;
    prepared.render_into(&mut image)?;
    require_same(name, image.as_bytes(), expected)?;
    let frame = Box::new(move || Ok(prepared.render_into(&mut image)?));
    Ok(Contender { name, frame, preparing, transfers: None, passes: Vec::new() })
}

fn pipeline<'a>(
    gpu: &'a Gpu,
    workload: &Workload,
    camera: &Camera,
    expected: &Image,
) -> Outcome<Option<Contender<'a>>> {
    let (Some(geometry), preparing) = timed(|| geometry(workload, camera)) else { return Ok(None) };
    let largest = size_of_val(&geometry.vertices[..]).max(size_of_val(&geometry.indices[..]));
    if largest as u64 > gpu.device.limits().max_buffer_size {
        return Ok(None);
    }
    let ((buffers, uploaded), uploading) =
        timed(|| (Buffers::new(gpu, &geometry), gpu.run(|_| Ok(()))));
    uploaded?;
    let pipeline = Pipeline::new(gpu, &geometry, buffers);
    let (name, target) = ("render-pipeline", pipeline.target.clone());
    let frame = move || {
        gpu.run(|encoder| {
            pipeline.record(encoder);
            Ok(())
        })
    };
    frame()?;
    let (drawn, reading) = timed(|| gpu.read(&target));
    require_alike(name, &drawn?, expected, workload)?;
    let transfers = Some([uploading, reading]);
    Ok(Some(Contender { name, frame: Box::new(frame), preparing, transfers, passes: Vec::new() }))
}

fn library(
    library: Library,
    workload: &Workload,
    camera: &Camera,
    expected: &Image,
) -> Outcome<Option<Contender<'static>>> {
    let (Some(drawing), preparing) = timed(|| library.prepare(workload, camera)) else {
        return Ok(None);
    };
    let (name, mut image) = (library.name(), RgbaImage::new(workload.size[0], workload.size[1]));
    library.draw(&drawing, &mut image);
    require_alike(name, &image, expected, workload)?;
    let frame = Box::new(move || {
        library.draw(&drawing, std::hint::black_box(&mut image));
        Ok(())
    });
    Ok(Some(Contender { name, frame, preparing, transfers: None, passes: Vec::new() }))
}

fn require_same(name: &str, drawn: &[u8], expected: &Image) -> Outcome {
    match drawn == expected.as_bytes() {
        true => Ok(()),
        false => Err(format!("{name} drew another picture").into()),
    }
}

/// Peers have their own rules for ties, and their own lights. So most of the pixels that either
/// picture lights must be lit in both, and in the same colour unless they show a mesh.
fn require_alike(name: &str, drawn: &[u8], expected: &Image, workload: &Workload) -> Outcome {
    let is_mesh = matches!(workload.content, Content::Mesh(..));
    let (mut alike, mut lit) = (0, 0);
    for (one, other) in drawn.chunks(4).zip(expected.as_bytes().chunks(4)) {
        let is_lit = [one, other].map(|pixel| pixel != [255; 4]);
        lit += u32::from(is_lit != [false; 2]);
        alike += u32::from(is_lit == [true; 2] && (is_mesh || one == other));
    }
    match 2 * alike > lit {
        true => Ok(()),
        false => Err(format!("{name} agrees on only {alike} of {lit} lit pixels").into()),
    }
}
