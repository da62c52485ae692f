//! rastrum's back ends against an ordinary render pipeline and against CPU libraries, on seeded
//! workloads at 1920 × 1080 without anti-aliasing.
//!
//! `cargo bench --bench compare -- [FILTER] [--json FILE] [--only CONTENDER,...]`

mod contenders;
mod device;
mod geometry;
mod libraries;
mod pipeline;
#[path = "../../tests/common/random.rs"]
mod random;
mod scaling;
mod workloads;

use std::error::Error;
use std::time::Instant;

use contenders::Contender;
use device::Gpu;

const ROUNDS: usize = 11;
/// Each of our back ends, and the peers whose fastest it is held against.
const RATIOS: [(&str, &[&str]); 3] = [
    ("gpu", &["render-pipeline"]),
    ("cpu", &["render-pipeline", "imageproc"]),
    ("cpu", &["clipline"]),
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

fn print_ratios(medians: &[(&str, f64)]) {
    let fastest = |names: &[&str]| {
        let named = medians.iter().filter(|(name, _)| names.contains(name));
        named.min_by(|one, other| one.1.total_cmp(&other.1))
    };
    for (ours, peers) in RATIOS {
        if let (Some((_, our_time)), Some((peer, time))) = (fastest(&[ours]), fastest(peers)) {
            println!("  {ours} is {:.2}x as fast as {peer}", time / our_time);
        }
    }
}

fn main() -> Outcome {
    let (mut filter, mut json, mut arguments) = (String::new(), None, std::env::args().skip(1));
    let mut names = contenders::NAMES.join(",");
    while let Some(argument) = arguments.next() {
        // Cargo adds `--bench` at the end.
        let mut value = || {
            let value = arguments.next().filter(|value| value != "--bench");
            value.ok_or(format!("{argument} needs a value"))
        };
        match argument.as_str() {
            "--json" => json = Some(value()?),
            "--only" => names = value()?,
            "--bench" => {}
            _ => filter = argument,
        }
    }
    let gpu = Gpu::open()?;
    let (info, threads) = (gpu.device.adapter_info(), rayon::current_num_threads());
    let adapter = format!("{} on {}, {:?}", info.name, info.backend, info.device_type);
    println!("gpu: {adapter}; cpu: {threads} threads; times in ms");

    let mut records = Vec::new();
    for (workload, make) in workloads::ALL.iter().filter(|(name, _)| name.contains(&filter)) {
        let mut contenders = contenders::set_up(&gpu, &make()?, &names)?;
        let (times, mut medians) =
            (race(contenders.iter_mut().map(|one| &mut *one.frame as _).collect())?, Vec::new());
        println!("\n{workload:18}    frame  spread  prepare   upload  read-back");
        for (Contender { name, preparing, transfers, .. }, times) in contenders.iter().zip(times) {
            let median = times[ROUNDS / 2];
            // The spread is the range of the middle half.
            let spread = 100.0 * (times[ROUNDS * 3 / 4] - times[ROUNDS / 4]) / median;
            let transfers = transfers.map(|[up, down]| format!("{up:9.1}{down:11.1}"));
            let transfers = transfers.unwrap_or_default();
            println!("  {name:16}{median:9.2}{spread:7.0}%{preparing:9.1}{transfers}");
            medians.push((*name, median));
            records.push(
                serde_json::json!({"workload": workload, "contender": name, "median_ms": median}),
            );
        }
        for pass in contenders.iter().flat_map(|contender| &contender.passes) {
            println!("    gpu pass {:8.2} {}", pass.duration.as_secs_f64() * 1e3, pass.name);
        }
        print_ratios(&medians);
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
