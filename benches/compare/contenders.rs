//! Setting up each contender, and checking its picture.

use std::hint::black_box;
use std::rc::Rc;

use image::RgbaImage;
use rastrum::wgpu::{TextureFormat, TextureUsages};
use rastrum::{Backend, Camera, Image, PassTime, Renderer, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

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
    /// On a processor, one picture from nothing: preparation, a new image, and a frame.
    pub picture: Option<Box<dyn FnMut() -> Outcome + 'a>>,
    pub preparing: f64,
    /// The upload and the read-back, on a GPU.
    pub transfers: Option<[f64; 2]>,
    /// One frame of `gpu`, by the adapter's timestamps.
    pub passes: Vec<PassTime>,
}

pub const NAMES: [&str; 7] =
    ["gpu", "cpu", "cpu-1", "reference", "render-pipeline", "imageproc", "clipline"];

/// Those of `names` that can draw `workload`, once they have drawn the right picture.
/// `judge` is the back end that says what that is.
pub fn set_up<'a>(
    gpu: &'a Gpu,
    workload: &'a Workload,
    names: &str,
    judge: Backend,
) -> Outcome<Vec<Contender<'a>>> {
    let scene = workload.scene();
    let (camera, expected) = (scene.fitted_camera()?, Renderer::new(judge)?.render(&scene)?);
    let one = |name| match name {
        "gpu" => on_gpu(gpu, &scene, &expected).map(Some),
        "cpu" | "reference" => on_processor(name.parse()?, None, &scene, &expected).map(Some),
        "cpu-1" => {
            let pool = ThreadPoolBuilder::new().num_threads(1).build()?;
            on_processor(Backend::Cpu, Some(pool), &scene, &expected).map(Some)
        }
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
    Ok(Contender {
        name: "gpu",
        frame: Box::new(frame),
        picture: None,
        preparing,
        transfers,
        passes,
    })
}

/// On all threads, or on those of a `pool`.
fn on_processor(
    backend: Backend,
    pool: Option<ThreadPool>,
    scene: &Scene,
    expected: &Image,
) -> Outcome<Contender<'static>> {
    fn within<T: Send>(pool: &Option<ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
        match pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
    let name = if pool.is_some() { "cpu-1" } else { backend.name() };
    let pool = Rc::new(pool);
    let (prepared, preparing) = timed(|| within(&pool, || Renderer::new(backend)?.prepare(scene)));
    let mut prepared = prepared?;
    let mut image = within(&pool, || prepared.render())?;
    within(&pool, || prepared.render_into(&mut image))?;
    require_same(name, image.as_bytes(), expected)?;
    let (scene, own) = (scene.clone(), Rc::clone(&pool));
    let picture = (backend == Backend::Cpu).then(|| {
        Box::new(move || {
            black_box(within(&own, || Renderer::new(backend)?.render(&scene))?);
            Ok(())
        }) as _
    });
    let frame = Box::new(move || Ok(within(&pool, || prepared.render_into(&mut image))?));
    Ok(Contender { name, frame, picture, preparing, transfers: None, passes: Vec::new() })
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
    Ok(Some(Contender {
        name,
        frame: Box::new(frame),
        picture: None,
        preparing,
        transfers,
        passes: Vec::new(),
    }))
}

fn library<'a>(
    library: Library,
    workload: &'a Workload,
    camera: &Camera,
    expected: &Image,
) -> Outcome<Option<Contender<'a>>> {
    let (Some(drawing), preparing) = timed(|| library.prepare(workload, camera)) else {
        return Ok(None);
    };
    let (name, mut image) = (library.name(), RgbaImage::new(workload.size[0], workload.size[1]));
    library.draw(&drawing, &mut image);
    require_alike(name, &image, expected, workload)?;
    let frame = Box::new(move || {
        library.draw(&drawing, black_box(&mut image));
        Ok(())
    });
    let camera = *camera;
    let picture = Some(Box::new(move || {
        let mut image = RgbaImage::new(workload.size[0], workload.size[1]);
        library
            .draw(&library.prepare(workload, &camera).ok_or("no drawing")?, black_box(&mut image));
        Ok(())
    }) as _);
    Ok(Some(Contender { name, frame, picture, preparing, transfers: None, passes: Vec::new() }))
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
    let is_mesh = matches!(workload.content, Content::Mesh(..) | Content::Instances(..));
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
