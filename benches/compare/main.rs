//! rastrum's back ends against an ordinary render pipeline and against CPU libraries, on seeded
//! workloads: hairlines and meshes without anti-aliasing, smooth drawings, and tables.
//!
//! `cargo bench --bench compare -- [FILTER] [--json FILE] [--only CONTENDER,...] [--exact] [--list]
//! [--32-bit | --64-bit] [--tiger FILE] [--write-svg FOLDER]`
//!
//! The giants run only on a hardware GPU, or when the filter starts with `giant`.

mod contenders;
mod device;
mod drawings;
mod geometry;
mod libraries;
mod pipeline;
#[path = "../../tests/common/random.rs"]
mod random;
mod scaling;
mod tables;
mod vector;
mod workloads;

use std::error::Error;
use std::time::Instant;

use contenders::Contender;
use device::Gpu;
use rastrum::Backend;
use serde_json::json;

const ROUNDS: usize = 11;
/// Each of our back ends, and the peers whose fastest it is held against.
const RATIOS: [(&str, &[&str]); 4] = [
    ("gpu", &["render-pipeline"]),
    ("cpu", &["render-pipeline", "imageproc"]),
    ("cpu", &["clipline"]),
    ("cpu-1", &["imageproc", "clipline"]),
];

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// What `work` gives, and how many milliseconds it takes.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64() * 1e3)
}

/// Each contender's sorted times. Taking turns spreads any drift in the machine's speed over all.
fn race(mut frames: Vec<&mut dyn FnMut() -> Outcome>) -> Outcome<Vec<[f64; ROUNDS]>> {
    let mut times = vec![[0.0; ROUNDS]; frames.len()];
    for round in 0..ROUNDS {
        for (frame, times) in frames.iter_mut().zip(&mut times) {
            let (outcome, time) = timed(frame);
            times[round] = outcome.map(|()| time)?;
        }
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    Ok(times)
}

/// The median of sorted times, and the range of their middle half in percent of that.
fn summary(times: &[f64; ROUNDS]) -> (f64, f64) {
    let median = times[ROUNDS / 2];
    (median, 100.0 * (times[ROUNDS * 3 / 4] - times[ROUNDS / 4]) / median)
}

fn print_ratios(what: &str, medians: &[(&str, f64)]) {
    let fastest = |names: &[&str]| {
        let named = medians.iter().filter(|(name, _)| names.contains(name));
        named.min_by(|one, other| one.1.total_cmp(&other.1))
    };
    for (ours, peers) in RATIOS {
        if let (Some((_, our_time)), Some((peer, time))) = (fastest(&[ours]), fastest(peers)) {
            println!("  {what}: {ours} is {:.2}x as fast as {peer}", time / our_time);
        }
    }
}

fn main() -> Outcome {
    let (mut filter, mut json, mut arguments) = (String::new(), None, std::env::args().skip(1));
    let (mut names, mut is_exact, mut lists) = (None, false, false);
    let (mut tiger, mut svg_folder, mut is_wide) = (None, None, None);
    while let Some(argument) = arguments.next() {
        // Cargo adds `--bench` at the end.
        let mut value = || {
            let value = arguments.next().filter(|value| value != "--bench");
            value.ok_or(format!("{argument} needs a value"))
        };
        match argument.as_str() {
            "--json" => json = Some(value()?),
            "--only" => names = Some(value()?),
            "--tiger" => tiger = Some(value()?),
            "--write-svg" => svg_folder = Some(value()?),
            "--exact" => is_exact = true,
            "--32-bit" | "--64-bit" => is_wide = Some(argument == "--64-bit"),
            "--list" => lists = true,
            "--bench" => {}
            _ => filter = argument,
        }
    }
    let gpu = Gpu::open(is_wide)?;
    let (info, threads) = (gpu.device.adapter_info(), rayon::current_num_threads());
    let has_giants = !rastrum::is_software(&info) || filter.starts_with("giant");
    let all = workloads::ORDINARY.iter().chain(workloads::GIANTS.iter().filter(|_| has_giants));
    let is_wanted = |name: &str| if is_exact { name == filter } else { name.contains(&filter) };
    let wanted = all.filter(|(name, _)| is_wanted(name));
    let smooth = tiger.iter().map(|_| "tiger").chain(drawings::GENERATED);
    let smooth = Vec::from_iter(smooth.filter(|name| is_wanted(name) || filter == "drawings"));
    let tables = Vec::from_iter(tables::WORKLOADS.into_iter().filter(|name| is_wanted(name)));
    if lists {
        wanted
            .map(|(name, _)| name)
            .chain(&smooth)
            .chain(&tables)
            .for_each(|name| println!("{name}"));
        return Ok(());
    }
    if let Some(folder) = svg_folder {
        let write = |name: &&str| {
            Ok(std::fs::write(
                format!("{folder}/{name}.svg"),
                drawings::svg(name, tiger.as_deref())?,
            )?)
        };
        return smooth.iter().try_for_each(write);
    }
    let adapter = format!("{} on {}, {:?}", info.name, info.backend, info.device_type);
    println!("gpu: {adapter}; cpu: {threads} threads; times in ms");

    let mut records = Vec::new();
    for (workload, make) in wanted {
        // The serial contenders would take minutes over a giant.
        let (usual, judge) = match workload.starts_with("giant") {
            true => ("gpu,cpu,render-pipeline".into(), Backend::Cpu),
            false => (contenders::NAMES.join(","), Backend::Reference),
        };
        let made = make()?;
        let mut contenders =
            contenders::set_up(&gpu, &made, names.as_ref().unwrap_or(&usual), judge)?;
        let (times, mut medians) =
            (race(contenders.iter_mut().map(|one| &mut *one.frame as _).collect())?, Vec::new());
        let (named, works): (Vec<_>, Vec<_>) = (contenders.iter_mut())
            .filter_map(|one| {
                Some((one.name, &mut **one.picture.as_mut()? as &mut dyn FnMut() -> Outcome))
            })
            .unzip();
        let pictures = Vec::from_iter(
            named.into_iter().zip(race(works)?.iter().map(|times| summary(times).0)),
        );
        println!("\n{workload:18}    frame  spread  picture  prepare   upload  read-back");
        for (Contender { name, preparing, transfers, passes, .. }, times) in
            contenders.iter().zip(times)
        {
            let (median, spread) = summary(&times);
            let picture =
                pictures.iter().find(|picture| picture.0 == *name).map(|picture| picture.1);
            let pass = |pass: &rastrum::PassTime| json!({"name": pass.name, "ms": pass.duration.as_secs_f64() * 1e3});
            records.push(json!({
                "workload": workload, "contender": name, "median_ms": median, "spread_percent": spread,
                "picture_ms": picture, "prepare_ms": preparing, "upload_ms": transfers.map(|[up, _]| up),
                "read_back_ms": transfers.map(|[_, down]| down),
                "passes": Vec::from_iter(passes.iter().map(pass)),
            }));
            let transfers = transfers.map(|[up, down]| format!("{up:9.1}{down:11.1}"));
            let transfers = transfers.unwrap_or_default();
            let picture = picture.map(|time| format!("{time:.1}")).unwrap_or_default();
            println!("  {name:16}{median:9.2}{spread:7.0}%{picture:>9}{preparing:9.1}{transfers}");
            medians.push((*name, median));
        }
        for pass in contenders.iter().flat_map(|contender| &contender.passes) {
            println!("    gpu pass {:8.2} {}", pass.duration.as_secs_f64() * 1e3, pass.name);
        }
        print_ratios("frame", &medians);
        print_ratios("picture", &pictures);
    }
    for workload in smooth {
        let (items, usual) = (
            drawings::items(&drawings::svg(workload, tiger.as_deref())?)?,
            vector::NAMES.join(","),
        );
        records.extend(vector::report(&gpu, workload, &items, names.as_ref().unwrap_or(&usual))?);
    }
    for workload in tables {
        records.extend(tables::report(&gpu, workload, names.as_deref().unwrap_or("gpu,cpu"))?);
    }
    if ["", "scaling"].contains(&filter.as_str()) {
        scaling::report(&gpu)?;
    } else if records.is_empty() {
        return Err(format!("no workload has `{filter}` in its name").into());
    }
    if let Some(path) = json {
        std::fs::write(path, serde_json::to_string_pretty(&records)?)?;
    }
    Ok(())
}
