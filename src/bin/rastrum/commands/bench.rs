//! `rastrum bench`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use rastrum::{Backend, Image, PassTime, Renderer, Result, Scene};
use serde_json::json;

use crate::flags::backend::{AdapterOption, label};
use crate::flags::scene::SceneOptions;
use crate::{Status, input, terminal};

/// Each back end draws at least this many frames, and goes on for this long.
const FEWEST_FRAMES: usize = 3;
const PATIENCE: Duration = Duration::from_millis(500);

/// Time the GPU against the CPU on this machine
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  rastrum bench part.stl --size 1920x1080

A frame runs from prepared geometry to pixels in memory, so a GPU's includes the read-back.
The first frame also uploads the geometry and compiles the shaders. Compiling is
what it takes beyond the first frame of a second upload.
Where the adapter has timestamps, a second table gives one frame's passes.")]
pub struct Arguments {
    /// Anything that `render` takes [default: builtin:teapot]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    adapter: AdapterOption,
}

struct Timing {
    backend: Backend,
    adapter: Option<String>,
    image: Image,
    /// In milliseconds: the preparation, the first frame, and the median of the later frames.
    times: [f64; 3],
    /// On a GPU, in milliseconds.
    compiling: Option<f64>,
    passes: Vec<PassTime>,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let subject = input::load(&input::or_teapot(&arguments.inputs), &arguments.scene.get()?)?;
    subject.warn();
    let mut renderers = vec![Renderer::new(Backend::Reference)?, Renderer::new(Backend::Cpu)?];
    let (started, adapters) = (Instant::now(), arguments.adapter.find());
    let listing = milliseconds(started.elapsed());
    match adapters {
        Ok(adapters) => renderers.push(Renderer::from_adapter(&adapters[0])?),
        Err(error) if arguments.adapter.text.is_some() => return Err(error),
        Err(error) => terminal::warn(format!("{error}, so only the CPU is timed")),
    }
    let opening = milliseconds(started.elapsed()) - listing;
    let timings = renderers.iter().map(|renderer| time(renderer, &subject.scene));
    let timings =
        timings.collect::<Result<Vec<_>>>().map_err(|error| error.in_file(&subject.name))?;
    let matches = |timing: &Timing| timing.image == timings[0].image;

    if arguments.json {
        let entry = |timing: &Timing| {
            let [prepare, first, median] = timing.times;
            let pass =
                |pass: &PassTime| json!({"name": pass.name, "ms": milliseconds(pass.duration)});
            json!({
                "backend": timing.backend.name(), "adapter": timing.adapter, "prepare_ms": prepare,
                "first_frame_ms": first, "median_ms": median, "same_bytes": matches(timing),
                "list_ms": timing.compiling.and(Some(listing)),
                "open_ms": timing.compiling.and(Some(opening)), "compile_ms": timing.compiling,
                "passes": Vec::from_iter(timing.passes.iter().map(pass)),
            })
        };
        terminal::print(format!("{:#}", timings.iter().map(entry).collect::<serde_json::Value>()))?;
    } else {
        let row = |timing: &Timing| {
            let [prepare, first, median] = timing.times.map(|time| format!("{time:.1}"));
            let bytes = if matches(timing) { "same" } else { "DIFFERENT" };
            [
                timing.backend.to_string(),
                timing.adapter.clone().unwrap_or("-".into()),
                prepare,
                first,
                median,
                bytes.into(),
            ]
        };
        let heading = ["back end", "adapter", "prepare ms", "first frame ms", "frame ms", "bytes"];
        terminal::print(terminal::table(heading, timings.iter().map(row)))?;
        for compiling in timings.iter().filter_map(|timing| timing.compiling) {
            terminal::print(format!(
                "\ngpu start-up: {listing:.0} ms to list adapters, {opening:.0} to open one, {compiling:.0} to compile"
            ))?;
        }
        for Timing { passes, .. } in timings.iter().filter(|timing| !timing.passes.is_empty()) {
            let row = |pass: &PassTime| {
                [pass.name.clone(), format!("{:.3}", milliseconds(pass.duration))]
            };
            terminal::print(format!(
                "\n{}",
                terminal::table(["gpu pass", "ms"], passes.iter().map(row))
            ))?;
        }
    }
    Ok(if timings.iter().all(matches) { Status::Done } else { Status::Different })
}

fn time(renderer: &Renderer, scene: &Scene) -> Result<Timing> {
    let mut mark = Instant::now();
    let mut lap = || milliseconds(std::mem::replace(&mut mark, Instant::now()).elapsed());
    let (mut prepared, preparing) = (renderer.prepare(scene)?, lap());
    let (mut image, first) = (prepared.render()?, lap());
    let (started, mut frames) = (Instant::now(), Vec::new());
    while frames.len() < FEWEST_FRAMES || started.elapsed() < PATIENCE {
        prepared.render_into(&mut image)?;
        frames.push(lap());
    }
    frames.sort_by(f64::total_cmp);
    let adapter = renderer.adapter_info().map(|info| label(&info));
    let mut compiling = None;
    if adapter.is_some() {
        prepared = renderer.prepare(scene)?;
        lap();
        prepared.render()?;
        compiling = Some((first - lap()).max(0.0));
    }
    Ok(Timing {
        compiling,
        backend: renderer.backend(),
        adapter,
        image,
        times: [preparing, first, frames[frames.len() / 2]],
        passes: prepared.time_passes()?,
    })
}

fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e3
}
