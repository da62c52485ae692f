//! The GPU against the CPU, on seeded workloads at 1920 × 1080 without anti-aliasing.
//!
//! `cargo bench --bench compare -- [FILTER] [--json FILE]`

#[path = "../../tests/common/random.rs"]
mod random;
mod workloads;

use std::error::Error;
use std::time::Instant;

use rastrum::{Backend, Prepared, Renderer, wgpu};

const ROUNDS: usize = 7;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A device of our own, so that a frame can end on the GPU, with no read-back.
struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    texture: wgpu::Texture,
}

impl Gpu {
    fn open() -> Outcome<Self> {
        let adapter = rastrum::adapters().into_iter().next().ok_or("no GPU adapter was found")?;
        let info = adapter.get_info();
        println!(
            "gpu: {} on {}, {:?}; cpu: {} threads\n",
            info.name,
            info.backend,
            info.device_type,
            rayon::current_num_threads()
        );
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let [width, height] = workloads::SIZE;
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::STORAGE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Ok(Self { device, queue, texture })
    }

    fn frame(&self, prepared: &mut Prepared) -> Outcome {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        prepared.record(&mut encoder, &self.texture)?;
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64() * 1e3)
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
    let renderers = [
        Renderer::new(Backend::Reference)?,
        Renderer::new(Backend::Cpu)?,
        Renderer::from_device(&gpu.device, &gpu.queue)?,
    ];
    println!(
        "{:18}{:11}{:>11}{:>11}{:>9}{:>16}",
        "workload", "contender", "prepare ms", "frame ms", "spread", "over reference"
    );
    let mut records = Vec::new();
    for (workload, scene) in workloads::ALL.iter().filter(|(name, _)| name.contains(&filter)) {
        let scene = scene()?;
        let (expected, mut contenders) = (renderers[0].render(&scene)?, Vec::new());
        for renderer in &renderers {
            let (prepared, preparing) = timed(|| renderer.prepare(&scene));
            let mut prepared = prepared?;
            // This first frame also uploads, and compiles the kernels.
            if prepared.render()? != expected {
                return Err(
                    format!("{workload}: {} drew another picture", renderer.backend()).into()
                );
            }
            contenders.push((renderer.backend(), prepared, preparing, Vec::new()));
        }
        // Taking turns spreads any drift in the machine's speed over all contenders.
        for _ in 0..ROUNDS {
            for (backend, prepared, _, times) in &mut contenders {
                let (outcome, time) = timed(|| match backend {
                    Backend::Gpu => gpu.frame(prepared),
                    _ => Ok(prepared.render().map(drop)?),
                });
                times.push(outcome.map(|()| time)?);
            }
        }
        let mut reference = None;
        for (backend, _, preparing, mut times) in contenders {
            times.sort_by(f64::total_cmp);
            let median = times[ROUNDS / 2];
            let spread = 100.0 * (times[ROUNDS - 2] - times[1]) / median;
            let ratio = *reference.get_or_insert(median) / median;
            println!(
                "{workload:18}{backend:11}{preparing:11.1}{median:11.1}{spread:8.0}%{ratio:15.2}x"
            );
            records.push(serde_json::json!({"workload": workload, "contender": backend.name(), "median_ms": median}));
        }
    }
    if let Some(path) = json {
        std::fs::write(path, serde_json::to_string_pretty(&records)?)?;
    }
    Ok(())
}
