//! rastrum's back ends against each other and against an ordinary render pipeline, on seeded
//! workloads at 1920 × 1080 without anti-aliasing.
//!
//! `cargo bench --bench compare -- [FILTER] [--json FILE]`

mod device;
mod pipeline;
#[path = "../../tests/common/random.rs"]
mod random;
mod workloads;

use std::error::Error;
use std::time::Instant;

use device::Gpu;
use pipeline::Pipeline;
use rastrum::wgpu::{TextureFormat, TextureUsages};
use rastrum::{Backend, Renderer};
use workloads::Workload;

const ROUNDS: usize = 7;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

struct Contender<'a> {
    name: &'static str,
    frame: Box<dyn FnMut() -> Outcome + 'a>,
    /// In milliseconds.
    preparing: f64,
    times: Vec<f64>,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64() * 1e3)
}

/// Each contender, once it has drawn the right picture.
fn contenders<'a>(
    gpu: &'a Gpu,
    renderers: &[Renderer],
    workload: &Workload,
) -> Outcome<Vec<Contender<'a>>> {
    let scene = workload.scene();
    let expected = Renderer::new(Backend::Reference)?.render(&scene)?;
    let mut contenders = Vec::new();
    for renderer in renderers {
        let (prepared, preparing) = timed(|| renderer.prepare(&scene));
        let (mut prepared, name) = (prepared?, renderer.backend().name());
        if prepared.render()? != expected {
            return Err(format!("{name} drew another picture").into());
        }
        let frame: Box<dyn FnMut() -> Outcome> = if renderer.backend() == Backend::Gpu {
            let texture = gpu.texture(TextureFormat::Rgba8Unorm, TextureUsages::STORAGE_BINDING);
            Box::new(move || gpu.run(|encoder| Ok(prepared.record(encoder, &texture)?)))
        } else {
            Box::new(move || Ok(prepared.render().map(drop)?))
        };
        contenders.push(Contender { name, frame, preparing, times: Vec::new() });
    }

    let camera = scene.fitted_camera()?;
    if let (Some(pipeline), preparing) = timed(|| Pipeline::new(gpu, workload, &camera)) {
        let target = pipeline.target.clone();
        let frame = move || {
            gpu.run(|encoder| {
                pipeline.record(encoder);
                Ok(())
            })
        };
        frame()?;
        // A pipeline has its own rules for lines, so it is only held to lighting much the same pixels.
        let drawn = gpu.read(&target)?;
        let pairs = drawn.chunks(4).zip(expected.as_bytes().chunks(4));
        let pairs = pairs.map(|(one, other)| [one, other].map(|pixel| pixel != [255; 4]));
        let [both, either] = pairs.fold([0, 0], |[both, either], [one, other]| {
            [both + u32::from(one && other), either + u32::from(one || other)]
        });
        if 2 * both < either {
            return Err(format!("the pipeline shares only {both} of {either} lit pixels").into());
        }
        contenders.push(Contender {
            name: "render-pipeline",
            frame: Box::new(frame),
            preparing,
            times: Vec::new(),
        });
    }
    Ok(contenders)
}

fn main() -> Outcome {
    let (mut filter, mut json, mut arguments) = (String::new(), None, std::env::args().skip(1));
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--json" => json = arguments.next(),
            "--bench" => {}
            _ => filter = argument,
        }
    }
    let gpu = Gpu::open()?;
    let (info, threads) = (gpu.device.adapter_info(), rayon::current_num_threads());
    println!(
        "gpu: {} on {}, {:?}; cpu: {threads} threads\n",
        info.name, info.backend, info.device_type
    );
    let renderers = [
        Renderer::new(Backend::Reference)?,
        Renderer::new(Backend::Cpu)?,
        Renderer::from_device(&gpu.device, &gpu.queue)?,
    ];

    println!("workload          contender        prepare ms   frame ms   spread    speed");
    let mut records = Vec::new();
    for (workload, make) in workloads::ALL.iter().filter(|(name, _)| name.contains(&filter)) {
        let mut contenders = contenders(&gpu, &renderers, &make()?)?;
        // Taking turns spreads any drift in the machine's speed over all contenders.
        for _ in 0..ROUNDS {
            for Contender { frame, times, .. } in &mut contenders {
                let (outcome, time) = timed(frame);
                times.push(outcome.map(|()| time)?);
            }
        }
        contenders.iter_mut().for_each(|contender| contender.times.sort_by(f64::total_cmp));
        let baseline = contenders.iter().find(|contender| contender.name == "render-pipeline");
        let baseline = baseline.unwrap_or(&contenders[0]).times[ROUNDS / 2];
        for Contender { name, preparing, times, .. } in contenders {
            let median = times[ROUNDS / 2];
            let (spread, speed) =
                (100.0 * (times[ROUNDS - 2] - times[1]) / median, baseline / median);
            println!(
                "{workload:18}{name:16}{preparing:11.1}{median:11.1}{spread:8.0}%{speed:8.2}x"
            );
            records.push(
                serde_json::json!({"workload": workload, "contender": name, "median_ms": median}),
            );
        }
    }
    if let Some(path) = json {
        std::fs::write(path, serde_json::to_string_pretty(&records)?)?;
    }
    Ok(())
}
