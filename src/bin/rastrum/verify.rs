//! `rastrum verify`.

use std::path::PathBuf;

use rastrum::{Backend, Error, ErrorKind, Image, Renderer, Result, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

use serde_json::{Value, json};

use crate::backend::{self, AdapterOption, label};
use crate::options::SceneOptions;
use crate::terminal::{self, counted};
use crate::{Status, input, suite, wildcards};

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
    /// Print JSON: the rows, with the adapters, their drivers and the system
    #[arg(long)]
    json: bool,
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
    /// Where rows are kept until the end, if they are to be JSON.
    rows: Option<Vec<Value>>,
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
        rows: arguments.json.then(Vec::new),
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
    for input in &wildcards::expand(&arguments.inputs) {
        let subject = input::load(std::slice::from_ref(input), &arguments.scene)?;
        subject.warn();
        check(&subject.name, subject.scene).map_err(|error| error.in_file(&subject.name))?;
    }

    let Trial { pictures, mismatches, failures, .. } = trial;
    let compared = format!(
        "{} on {}",
        counted(pictures, "picture"),
        counted(trial.others.len() as u64, "back end")
    );
    if let Some(rows) = &trial.rows {
        let listed = adapters.iter().flatten().map(|adapter| backend::json(&adapter.get_info()));
        let report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "system": {
                "os": std::env::consts::OS, "arch": std::env::consts::ARCH,
                "threads": rayon::current_num_threads(),
            },
            "adapters": Vec::from_iter(listed),
            "identical": mismatches + failures == 0 && adapters.is_ok(),
            "pictures": pictures, "mismatches": mismatches, "failures": failures, "rows": rows,
        });
        terminal::print(format!("{report:#}"))?;
    }
    let conclude = |verdict: String| match arguments.json {
        true => {
            terminal::say(verdict);
            Ok(())
        }
        false => terminal::print(verdict),
    };
    if mismatches > 0 {
        conclude(format!(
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
    conclude(format!("identical: {compared}, with the same bytes as the reference"))?;
    Ok(Status::Done)
}

impl Trial {
    fn check(&mut self, name: &str, scene: &Scene) -> Result<()> {
        let expected = self.reference.render(scene)?;
        let row = |backend: Backend, device: &str, drawn: Result<&Image, &Error>| Row {
            backend,
            device: device.into(),
            outcome: drawn.map_err(Error::clone).map(|image| {
                (image.sha256(), expected.difference(image).map(|found| (found.count, found.first)))
            }),
        };
        let mut rows = vec![row(Backend::Reference, "-", Ok(&expected))];
        for other @ Candidate { device, renderer, .. } in &self.others {
            let backend = renderer.as_ref().map_or(Backend::Gpu, Renderer::backend);
            rows.push(row(backend, device, other.render(scene).as_ref()));
        }
        self.pictures += 1;
        self.mismatches +=
            rows.iter().filter(|row| matches!(row.outcome, Ok((_, Some(_))))).count() as u64;
        self.failures += rows.iter().filter(|row| row.outcome.is_err()).count() as u64;
        if let Some(kept) = &mut self.rows {
            kept.extend(rows.iter().map(|row| row.json(name, scene.size)));
            return Ok(());
        }
        let rows = rows.iter().map(Row::cells);
        let table = terminal::table(["back end", "device", "sha-256", "differing pixels"], rows);
        terminal::print(format!(
            "{} ({}x{})\n{table}\n",
            rastrum::plain_text(name),
            scene.size[0],
            scene.size[1]
        ))
    }
}

/// One picture on one back end.
struct Row {
    backend: Backend,
    device: String,
    outcome: Result<(String, Option<Mismatch>)>,
}

/// How many pixels differ, and the first of them.
type Mismatch = (u64, [u32; 2]);

impl Row {
    fn cells(&self) -> [String; 4] {
        let hash = self.outcome.as_ref().map_or("-", |(hash, _)| &hash[..16]);
        let differing = match &self.outcome {
            Ok((_, None)) => "0".into(),
            Ok((_, Some((count, [x, y])))) => format!("{count}, the first at ({x}, {y})"),
            Err(error) => error.to_string(),
        };
        [self.backend.to_string(), self.device.clone(), hash.into(), differing]
    }

    fn json(&self, picture: &str, size: [u32; 2]) -> Value {
        let drawn = self.outcome.as_ref().ok();
        json!({
            "picture": picture, "size": size, "backend": self.backend.name(), "device": self.device,
            "sha256": drawn.map(|(hash, _)| hash),
            "differing_pixels": drawn.map(|(_, found)| found.map_or(0, |(count, _)| count)),
            "first": drawn.and_then(|(_, found)| found.map(|(_, first)| first)),
            "error": self.outcome.as_ref().err().map(Error::to_string),
        })
    }
}
