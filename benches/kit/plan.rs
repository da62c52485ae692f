//! The steps, most telling first, since a slow machine may run out of time.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::step::{Runner, Status};
use crate::{Arguments, Outcome, report};

const QUICK_WORKLOADS: [&str; 3] = ["teapot", "lines-short", "mesh-1m"];

/// Runs every step, and says how many failed.
pub fn run(arguments: &Arguments) -> Outcome<usize> {
    let (started, runner) = (Instant::now(), &mut Runner::new(&arguments.folder)?);
    let mut adapters = adapters(runner)?;
    let is_hardware = adapters.iter().any(|adapter| adapter["type"] != "software");
    adapters.retain(|adapter| !is_hardware || adapter["type"] != "software");
    let labels = Vec::from_iter(adapters.iter().filter_map(|adapter| adapter["label"].as_str()));
    // A software driver is given the time that it needs.
    runner.patience = Duration::from_secs(if is_hardware { 150 } else { 900 });
    let seconds = if arguments.quick { Some(58) } else { is_hardware.then_some(470) };
    runner.deadline = seconds.map(|seconds| started + Duration::from_secs(seconds));

    if let Some(workload) = &arguments.filter {
        benchmark(runner, workload)?;
    } else if arguments.quick {
        let inputs =
            ["builtin:teapot", "--edges", "outline", "--size", "320x240", "--turntable", "4"];
        labels.iter().take(1).try_for_each(|label| verify(runner, label, 1, &inputs))?;
        arguments.models.iter().try_for_each(|model| commands(runner, model, None))?;
        QUICK_WORKLOADS.iter().try_for_each(|workload| benchmark(runner, workload))?;
    } else {
        let drivers = if is_hardware { "hardware" } else { "any" };
        runner.environment.push(("RASTRUM_TEST_DRIVERS", drivers.into()));
        let subjects = subjects(runner)?;
        let check = |runner: &mut Runner, round: u32| {
            labels.iter().try_for_each(|label| verify(runner, label, round, &[]))?;
            subjects.iter().try_for_each(|subject| test(runner, subject, round))
        };
        check(runner, 1)?;
        let frames = Some(if is_hardware { 240 } else { 12 });
        arguments.models.iter().try_for_each(|model| commands(runner, model, frames))?;
        let workloads = runner.run("list", "workloads", runner.command("compare").arg("--list"))?;
        let workloads = workloads.output.clone();
        let (giants, others): (Vec<_>, Vec<_>) =
            workloads.lines().partition(|name| name.starts_with("giant"));
        others.iter().try_for_each(|workload| benchmark(runner, workload))?;
        // A race shows only now and then.
        check(runner, 2)?;
        giants.iter().try_for_each(|workload| benchmark(runner, workload))?;
        (3..=if is_hardware { 5 } else { 2 }).try_for_each(|round| check(runner, round))?;
    }
    report::write(runner)?;
    Ok(runner.steps.iter().filter(|step| step.has_failed()).count())
}

/// Lists them, with the kit's own loaders if the machine's find no GPU on Vulkan.
fn adapters(runner: &mut Runner) -> Outcome<Vec<Value>> {
    let list = |runner: &mut Runner, name| -> Outcome<Vec<Value>> {
        let step =
            runner.run("adapters", name, runner.command("rastrum").args(["adapters", "--json"]))?;
        Ok(step.data.as_array().cloned().unwrap_or_default())
    };
    let mut found = list(runner, "with the machine's loaders")?;
    if !found.iter().any(|adapter| adapter["api"] == "Vulkan") {
        let usual = std::env::var_os("LD_LIBRARY_PATH");
        let folders = usual.iter().flat_map(std::env::split_paths).chain([runner.kit.join("lib")]);
        runner.environment.push(("LD_LIBRARY_PATH", std::env::join_paths(folders)?));
        found = list(runner, "with the kit's loaders")?;
    }
    if let Some(step) =
        runner.steps.last_mut().filter(|step| found.is_empty() && !step.has_failed())
    {
        step.status = Status::Failed("no adapter was found".into());
    }
    Ok(found)
}

fn verify(runner: &mut Runner, label: &str, round: u32, inputs: &[&str]) -> Outcome {
    let mut command = runner.command("rastrum");
    command.args(["verify", "--json", "--adapter", label]).args(inputs);
    runner.run("verify", &format!("{label}, round {round}"), &mut command).map(drop)
}

/// The back ends that the drivers' tests are named after.
fn subjects(runner: &mut Runner) -> Outcome<Vec<String>> {
    let list = runner.run("list", "tests", runner.command("drivers").arg("--list"))?;
    let names = list.output.lines().filter_map(|line| Some(line.split_once("::")?.0.to_owned()));
    // The mock driver is built from source.
    let mut subjects = Vec::from_iter(names.filter(|name| name != "mock"));
    subjects.dedup();
    Ok(subjects)
}

fn test(runner: &mut Runner, subject: &str, round: u32) -> Outcome {
    let mut command = runner.command("drivers");
    command.arg(format!("{subject}::")).env("RASTRUM_TEST_OUTPUT", runner.folder.join("logs"));
    let step = runner.run("tests", &format!("{subject}, round {round}"), &mut command)?;
    let ending = |word| {
        let lines = step.output.lines().filter(|line| line.ends_with(word));
        Vec::from_iter(lines.filter_map(|line| line.rsplit("::").next()?.split(' ').next()))
    };
    step.data = json!({"passed": ending("... ok").len(), "failed": ending("... FAILED")});
    if step.status == Status::Passed && step.data["passed"] == 0 {
        step.status = Status::Failed("no test ran".into());
    }
    Ok(())
}

fn benchmark(runner: &mut Runner, workload: &str) -> Outcome {
    let scratch = tempfile::tempdir_in(&runner.folder)?;
    let (results, mut command) = (scratch.path().join("results"), runner.command("compare"));
    command
        .args([workload, "--exact", "--only", "gpu,render-pipeline,cpu,vello_cpu", "--json"])
        .arg(&results);
    let step = runner.run("benchmark", workload, &mut command)?;
    step.data = serde_json::from_slice(&fs::read(results).unwrap_or_default()).unwrap_or_default();
    Ok(())
}

/// Times a still on each back end, with empty caches and then with full ones, and a turntable of
/// so many `frames`.
fn commands(runner: &mut Runner, model: &Path, frames: Option<u32>) -> Outcome {
    let name = model.file_name().unwrap_or_default().display();
    let rastrum = |runner: &Runner, verb: &str, caches: &Path| -> Command {
        let mut command = runner.command("rastrum");
        let folders = ["RASTRUM_CACHE", "MESA_SHADER_CACHE_DIR", "__GL_SHADER_DISK_CACHE_PATH"];
        command.arg(verb).arg(model).envs(folders.map(|variable| (variable, caches)));
        command
    };
    let caches = tempfile::tempdir_in(&runner.folder)?;
    for state in ["empty", "full"] {
        let mut command = rastrum(runner, "bench", caches.path());
        runner.run("start-up", &format!("{name}, {state} caches"), command.arg("--json"))?;
    }
    let mut jobs = vec![("still, empty caches".into(), None), ("still".into(), None)];
    jobs.extend(frames.map(|frames| (format!("{frames} frames"), Some(frames.to_string()))));
    let mut expected = vec![None; jobs.len()];
    for backend in ["cpu", "gpu", "auto"] {
        let caches = tempfile::tempdir_in(&runner.folder)?;
        for ((job, frames), expected) in jobs.iter().zip(&mut expected) {
            let (pictures, mut command) =
                (tempfile::tempdir_in(&runner.folder)?, rastrum(runner, "render", caches.path()));
            command.args(["--backend", backend, "-o"]).arg(pictures.path().join("picture.png"));
            command.args(frames.iter().flat_map(|frames| ["--turntable", frames]));
            let step =
                runner.run("commands", &format!("{name}, {job}, {backend}"), &mut command)?;
            if step.status == Status::Passed {
                let drawn = contents(pictures.path())?;
                if *expected.get_or_insert_with(|| drawn.clone()) != drawn {
                    step.status = Status::Failed("its pictures differ from the CPU's".into());
                }
            }
        }
    }
    Ok(())
}

/// A folder's files, by name.
fn contents(folder: &Path) -> Outcome<Vec<Vec<u8>>> {
    let mut paths = Vec::from_iter(fs::read_dir(folder)?.flatten().map(|entry| entry.path()));
    paths.sort();
    Ok(paths.iter().map(fs::read).collect::<Result<_, _>>()?)
}
