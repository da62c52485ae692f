//! `rastrum verify`.

use std::path::PathBuf;

use rastrum::{Backend, Error, ErrorKind, Image, Renderer, Result, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::backend::{AdapterOption, label};
use crate::options::SceneOptions;
use crate::terminal::{self, counted};
use crate::{Status, input, suite};

/// Draw on every adapter and CPU back end, and compare the bytes with the reference
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rastrum verify
  rastrum verify part.stl --mode hidden-line --turntable 24")]
pub struct Arguments {
    /// Anything that `render` takes, each drawn alone [default: a built-in suite]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Check N frames of one turn of each input that has meshes
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    turntable: Option<u32>,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    adapter: AdapterOption,
}

/// A back end under test.
struct Candidate {
    /// Its adapter, or its instruction set and threads.
    device: String,
    renderer: Result<Renderer>,
    /// Threads other than the usual ones.
    pool: Option<ThreadPool>,
}

impl Candidate {
    /// Each instruction set takes another number of threads, which cuts the work differently.
    fn processors() -> impl Iterator<Item = Self> {
        Renderer::by_instruction_set().into_iter().enumerate().map(|(index, (set, renderer))| {
            let pool = |before: usize| ThreadPoolBuilder::new().num_threads(2 * before + 1).build();
            let pool = index.checked_sub(1).and_then(|before| pool(before).ok());
            let threads =
                pool.as_ref().map_or(rayon::current_num_threads(), ThreadPool::current_num_threads);
            let device = format!("{set}, {}", counted(threads as u64, "thread"));
            Self { device, renderer: Ok(renderer), pool }
        })
    }

    fn on(adapter: &rastrum::wgpu::Adapter) -> Self {
        Self {
            device: label(&adapter.get_info()),
            renderer: Renderer::from_adapter(adapter),
            pool: None,
        }
    }

    fn render(&self, scene: &Scene) -> Result<Image> {
        let render = || self.renderer.as_ref().map_err(Error::clone)?.render(scene);
        self.pool.as_ref().map_or_else(render, |pool| pool.install(render))
    }
}

/// The back ends under test, and how the test has gone.
struct Trial {
    reference: Renderer,
    others: Vec<Candidate>,
    pictures: u64,
    mismatches: u64,
    failures: u64,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let adapters = arguments.adapter.find();
    let others =
        Candidate::processors().chain(adapters.iter().flatten().map(Candidate::on)).collect();
    let mut trial = Trial {
        reference: Renderer::new(Backend::Reference)?,
        others,
        pictures: 0,
        mismatches: 0,
        failures: 0,
    };

    let mut check = |name: &str, mut scene: Scene| -> Result<()> {
        let Some(frames) = arguments.turntable.filter(|_| scene.has_meshes()) else {
            return trial.check(name, &scene);
        };
        for (frame, camera) in scene.turntable(frames)?.enumerate() {
            scene.camera = camera;
            trial.check(&format!("{name}, frame {frame}"), &scene)?;
        }
        Ok(())
    };
    if arguments.inputs.is_empty() {
        for (name, mut scene) in suite::scenes()? {
            arguments.scene.apply(&mut scene);
            check(&name, scene)?;
        }
    }
    for input in &arguments.inputs {
        let subject = input::load(std::slice::from_ref(input), &arguments.scene)?;
        subject.warnings.iter().for_each(terminal::warn);
        check(&subject.name, subject.scene).map_err(|error| error.in_file(&subject.name))?;
    }

    let Trial { pictures, mismatches, failures, .. } = trial;
    let compared = format!(
        "{} on {}",
        counted(pictures, "picture"),
        counted(trial.others.len() as u64, "back end")
    );
    if mismatches > 0 {
        terminal::print(format!(
            "DIFFERENT: {compared}; {mismatches} of them did not match the reference"
        ))?;
        return Ok(Status::Different);
    }
    if failures > 0 {
        return Err(Error::new(
            ErrorKind::Device,
            format!("{compared}; {failures} could not be drawn"),
        ));
    }
    adapters
        .map_err(|error| Error::new(error.kind(), format!("{error}, so no GPU was checked")))?;
    terminal::print(format!("identical: {compared}, with the same bytes as the reference"))?;
    Ok(Status::Done)
}

impl Trial {
    fn check(&mut self, name: &str, scene: &Scene) -> Result<()> {
        let expected = self.reference.render(scene)?;
        let hash = |image: &Image| image.sha256()[..16].to_string();
        let mut rows = vec![["reference".into(), "-".into(), hash(&expected), "0".into()]];
        for other @ Candidate { device, renderer, .. } in &self.others {
            let backend = renderer.as_ref().map_or(Backend::Gpu, Renderer::backend).to_string();
            let drawn = other.render(scene);
            let (hash, outcome) =
                match drawn.map(|image| (hash(&image), expected.difference(&image))) {
                    Ok((hash, None)) => (hash, "0".into()),
                    Ok((hash, Some(found))) => {
                        self.mismatches += 1;
                        (
                            hash,
                            format!(
                                "{}, the first at ({}, {})",
                                found.count, found.first[0], found.first[1]
                            ),
                        )
                    }
                    Err(error) => {
                        self.failures += 1;
                        ("-".into(), error.to_string())
                    }
                };
            rows.push([backend, device.clone(), hash, outcome]);
        }
        self.pictures += 1;
        let table = terminal::table(["back end", "device", "sha-256", "differing pixels"], rows);
        terminal::print(format!(
            "{} ({}x{})\n{table}\n",
            rastrum::plain_text(name),
            scene.size[0],
            scene.size[1]
        ))
    }
}
