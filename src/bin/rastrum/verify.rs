//! `rastrum verify`.

use std::path::PathBuf;

use rastrum::{Backend, Error, ErrorKind, Renderer, Result, Scene};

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
    /// Check N frames of one turn of each input
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    turntable: Option<u32>,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    adapter: AdapterOption,
}

/// The back ends under test, each with its adapter's name, and how the test has gone.
struct Trial {
    reference: Renderer,
    others: Vec<(String, Result<Renderer>)>,
    pictures: u64,
    mismatches: u64,
    failures: u64,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let adapters = arguments.adapter.find();
    let mut others = vec![("-".to_string(), Renderer::new(Backend::Cpu))];
    let open = |adapter| {
        (label(&rastrum::wgpu::Adapter::get_info(adapter)), Renderer::from_adapter(adapter))
    };
    others.extend(adapters.iter().flatten().map(open));
    let mut trial = Trial {
        reference: Renderer::new(Backend::Reference)?,
        others,
        pictures: 0,
        mismatches: 0,
        failures: 0,
    };

    let mut check = |name: &str, mut scene: Scene| -> Result<()> {
        let Some(frames) = arguments.turntable else { return trial.check(name, &scene) };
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
        let hash = |image: &rastrum::Image| image.sha256()[..16].to_string();
        let mut rows = vec![["reference".into(), "-".into(), hash(&expected), "0".into()]];
        for (adapter, renderer) in &self.others {
            let backend = renderer.as_ref().map_or(Backend::Gpu, Renderer::backend).to_string();
            let drawn =
                renderer.as_ref().map_err(Error::clone).and_then(|renderer| renderer.render(scene));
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
            rows.push([backend, adapter.clone(), hash, outcome]);
        }
        self.pictures += 1;
        let table = terminal::table(["back end", "adapter", "sha-256", "differing pixels"], rows);
        terminal::print(format!(
            "{} ({}x{})\n{table}\n",
            terminal::plain(name),
            scene.size[0],
            scene.size[1]
        ))
    }
}
