//! Aggregating columns in memory, with their ranges still to be found.

use rastrum::{Backend, Columns, Reduce, Renderer};
use serde_json::{Value, json};

use crate::device::Gpu;
use crate::random::Random;
use crate::{Outcome, race, summary};

pub const WORKLOADS: [&str; 4] = ["table-count", "table-mean", "table-categories", "table-series"];
const SIZE: [u32; 2] = [1024, 768];
const POINTS: usize = 10_000_000;
/// How many polylines there are, and how many points each has.
const SERIES: [usize; 2] = [2000, 1000];

fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * random.between(f64::MIN_POSITIVE, 1.0).ln()).sqrt();
    radius * random.between(0.0, std::f64::consts::TAU).cos()
}

/// Times the back ends among `names`, prints the times, and gives them as records.
pub fn report(gpu: &Gpu, workload: &str, names: &str) -> Outcome<Vec<Value>> {
    let (mut random, [lines, length]) = (Random(18), SERIES);
    let rows = if workload == "table-series" { lines * length } else { POINTS };
    let [mut x, mut y, values] =
        [(); 3].map(|()| Vec::from_iter((0..rows).map(|_| normal(&mut random))));
    let codes = Vec::from_iter((0..rows).map(|_| random.pick(&[0i8, 1, 2, 3, 4])));
    let series = Vec::from_iter((0..rows).map(|row| (row / length) as i32));
    for row in (0..rows).filter(|_| workload == "table-series") {
        // Each is a random walk.
        (x[row], y[row]) =
            ((row % length) as f64, y[row] + if row % length > 0 { y[row - 1] } else { 0.0 });
    }
    let columns = match workload {
        "table-count" => Columns::points(&x, &y),
        "table-mean" => Columns::points(&x, &y).value(&values, Reduce::Mean),
        "table-categories" => Columns::points(&x, &y).by(&codes, ["a", "b", "c", "d", "e"]),
        _ => Columns::polyline(&x, &y).series(&series),
    };
    let bits = |renderer: &Renderer| -> Outcome<_> {
        let grid = renderer.aggregate(&columns, SIZE)?;
        Ok((
            grid.counts().values,
            Vec::from_iter(grid.values().values.into_iter().map(f64::to_bits)),
        ))
    };
    let (expected, mut contenders) = (bits(&Renderer::new(Backend::Reference)?)?, Vec::new());
    for name in names.split(',') {
        let renderer = match name {
            "cpu" => Renderer::new(Backend::Cpu)?,
            "gpu" => Renderer::from_device(&gpu.device, &gpu.queue)?,
            _ => continue,
        };
        if bits(&renderer)? != expected {
            return Err(format!("{name} gave another grid").into());
        }
        let columns = &columns;
        contenders.push((name, move || Ok(renderer.aggregate(columns, SIZE).map(drop)?)));
    }
    let times = race(contenders.iter_mut().map(|(_, frame)| frame as _).collect())?;
    println!("\n{workload:24}      grid  spread");
    let record = |((name, _), times): (&(&str, _), _)| {
        let (median, spread) = summary(times);
        println!("  {name:24}{median:8.2}{spread:7.0}%");
        json!({"workload": workload, "contender": name, "median_ms": median, "spread_percent": spread})
    };
    Ok(contenders.iter().zip(&times).map(record).collect())
}
