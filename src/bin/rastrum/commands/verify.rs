//! `rastrum verify`.

use std::path::PathBuf;

use rastrum::{Difference, Error, ErrorKind, Result, Scene, Verdict, Verifier};
use serde_json::{Value, json};

use crate::flags::backend::{self, AdapterOption};
use crate::flags::scene::SceneOptions;
use crate::terminal::{self, counted};
use crate::{Status, input, wildcards};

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

/// The back ends under test, and how the test has gone.
struct Trial {
    verifier: Verifier,
    /// Where rows are kept until the end, if they are to be JSON.
    rows: Option<Vec<Value>>,
    pictures: u64,
    /// Besides the reference.
    back_ends: u64,
    mismatches: u64,
    failures: u64,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let adapters = arguments.adapter.find();
    let mut trial = Trial {
        verifier: Verifier::new(adapters.as_deref().unwrap_or_default()),
        rows: arguments.json.then(Vec::new),
        pictures: 0,
        back_ends: 0,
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
        for (name, mut scene) in Verifier::suite()? {
            arguments.scene.get()?.apply(&mut scene);
            check(&name, scene)?;
        }
    }
    for input in &wildcards::expand(&arguments.inputs) {
        let subject = input::load(std::slice::from_ref(input), &arguments.scene.get()?)?;
        subject.warn();
        check(&subject.name, subject.scene).map_err(|error| error.in_file(&subject.name))?;
    }

    let Trial { pictures, mismatches, failures, .. } = trial;
    let compared =
        format!("{} on {}", counted(pictures, "picture"), counted(trial.back_ends, "back end"));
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
        let verdicts = self.verifier.check(scene)?;
        (self.pictures, self.back_ends) = (self.pictures + 1, verdicts.len() as u64 - 1);
        self.mismatches += verdicts.iter().filter(|it| it.difference.is_some()).count() as u64;
        self.failures += verdicts.iter().filter(|it| it.sha256.is_err()).count() as u64;
        if let Some(kept) = &mut self.rows {
            kept.extend(verdicts.iter().map(|verdict| json_row(verdict, name, scene.size)));
            return Ok(());
        }
        let rows = verdicts.iter().map(cells);
        let table = terminal::table(["back end", "device", "sha-256", "differing pixels"], rows);
        terminal::print(format!(
            "{} ({}x{})\n{table}\n",
            rastrum::plain_text(name),
            scene.size[0],
            scene.size[1]
        ))
    }
}

fn cells(Verdict { backend, device, sha256, difference, .. }: &Verdict) -> [String; 4] {
    let differing = match (sha256, difference) {
        (Err(error), _) => error.to_string(),
        (_, None) => "0".into(),
        (_, Some(Difference { count, first: [x, y], .. })) => {
            format!("{count}, the first at ({x}, {y})")
        }
    };
    let hash = sha256.as_ref().map_or("-", |hash| &hash[..16]);
    [backend.to_string(), device.clone(), hash.into(), differing]
}

fn json_row(verdict: &Verdict, picture: &str, size: [u32; 2]) -> Value {
    let (hash, difference) = (verdict.sha256.as_ref(), verdict.difference.as_ref());
    json!({
        "picture": picture, "size": size, "backend": verdict.backend.name(), "device": verdict.device,
        "sha256": hash.ok(),
        "differing_pixels": hash.ok().map(|_| difference.map_or(0, |found| found.count)),
        "first": difference.map(|found| found.first),
        "error": hash.err().map(Error::to_string),
    })
}
