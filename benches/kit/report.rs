//! The steps so far, as Markdown for people and JSON for programs.

use std::fs;

use serde_json::{Value, json};

use crate::Outcome;
use crate::step::{Runner, Status, Step};

pub fn write(runner: &Runner) -> Outcome {
    let version = fs::read_to_string(runner.kit.join("VERSION")).unwrap_or_default();
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let system = json!({
        "os": std::env::consts::OS, "arch": std::env::consts::ARCH,
        "processor": processor.map(|(_, name)| name),
        "threads": std::thread::available_parallelism().map_or(1, usize::from),
    });
    let steps = Vec::from_iter(runner.steps.iter().map(Step::json));
    let whole = json!({"version": version.trim(), "system": system, "steps": steps});
    for (name, text) in
        [("report.json", format!("{whole:#}\n")), ("report.md", markdown(&whole, &runner.steps))]
    {
        // Whenever the kit is ended, a whole report is there.
        let draft = runner.folder.join("draft");
        fs::write(&draft, text)?;
        fs::rename(draft, runner.folder.join(name))?;
    }
    Ok(())
}

fn markdown(whole: &Value, steps: &[Step]) -> String {
    let section = |name| steps.iter().filter(move |step| step.section == name);
    let count = |status| steps.iter().filter(|step| step.status == status).count();
    let failed = Vec::from_iter(steps.iter().filter(|step| step.has_failed()));
    let [os, arch, processor, threads] =
        cells(&whole["system"], ["os", "arch", "processor", "threads"]);
    let mut text = format!(
        "# Hardware report\n\n{} on {os} {arch}, {processor}, {threads} threads.\n\n\
         **{} steps passed, {} failed and {} ran out of time**, in {:.0} s. Times below are in milliseconds.\n",
        cell(&whole["version"]),
        count(Status::Passed),
        failed.len(),
        count(Status::Skipped),
        steps.iter().map(|step| step.seconds).sum::<f64>(),
    );
    for Step { section, name, status, last_words, .. } in failed {
        text += &format!(
            "\n## FAILED: {section}, {name}\n\n{}\n\n```text\n{last_words}\n```\n",
            status.words()
        );
    }
    let row = |step: &Step, rest: &[String]| {
        [&[step.name.clone(), step.status.words().into()], rest].concat()
    };

    let adapters = section("adapters").next_back().into_iter().flat_map(|step| items(&step.data));
    let columns = ["label", "type", "name", "driver"];
    text += &table(
        "Adapters",
        "adapter|type|device|driver",
        adapters.map(|it| cells(it, columns).into()),
    );

    let verified = section("verify")
        .map(|step| row(step, &cells(&step.data, ["pictures", "mismatches", "failures"])));
    text += &table("`verify`", "adapter|result|pictures|that differ|not drawn", verified);
    let rows = section("verify").flat_map(|step| items(&step.data["rows"]));
    let columns = ["picture", "device", "differing_pixels", "first", "error"];
    let wrong =
        rows.filter(|row| row["differing_pixels"] != 0).map(|row| cells(row, columns).into());
    text += &table("Pictures that differ", "picture|device|pixels|the first|error", wrong);

    let tested = section("tests").map(|step| row(step, &cells(&step.data, ["passed", "failed"])));
    text += &table("The drivers' tests", "back end|result|passed|failed", tested);

    let started = section("start-up").map(|step| {
        let columns = ["list_ms", "open_ms", "compile_ms", "first_frame_ms", "median_ms"];
        row(step, &cells(find(&step.data, "backend", "gpu"), columns))
    });
    text += &table(
        "The GPU's start-up",
        "model|result|list|open|compile|first frame|later frames",
        started,
    );
    let commands = section("commands").map(|step| {
        let said = step
            .last_words
            .lines()
            .next_back()
            .and_then(|line| line.rsplit_once(") on ")?.1.rsplit_once(" in "));
        row(step, &[format!("{:.0}", 1e3 * step.seconds), said.unwrap_or_default().0.into()])
    });
    text += &table("Whole commands", "command|result|time|ended on", commands);

    let frames = section("benchmark").map(|step| {
        let [gpu, pipeline, cpu] =
            ["gpu", "render-pipeline", "cpu"].map(|name| find(&step.data, "contender", name));
        let time = |contender: &Value| contender["median_ms"].as_f64();
        let ratio = |peer| {
            time(peer)
                .zip(time(gpu))
                .map_or("-".into(), |(peer, own)| format!("{:.2}×", peer / own))
        };
        let times = [gpu, pipeline, cpu].map(|contender| cell(&contender["median_ms"]));
        let others = cells(gpu, ["prepare_ms", "upload_ms", "read_back_ms"]);
        row(step, &[&times[..], &[ratio(pipeline), ratio(cpu)], &others].concat())
    });
    let heading = "workload|result|gpu|render-pipeline|cpu|gpu over pipeline|gpu over cpu|prepare|upload|read-back";
    text += &table("Frames", heading, frames);
    let passes = section("benchmark").flat_map(|step| {
        let passes = items(&find(&step.data, "contender", "gpu")["passes"]);
        passes.map(|pass| vec![step.name.clone(), cell(&pass["name"]), cell(&pass["ms"])])
    });
    text + &table("The GPU's passes", "workload|pass|time", passes)
}

/// A section with one table, or nothing if that has no rows.
fn table(title: &str, heading: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows = String::from_iter(rows.map(|row| format!("| {} |\n", row.join(" | "))));
    let rule = "|---".repeat(heading.split('|').count());
    match rows.is_empty() {
        true => rows,
        false => format!("\n## {title}\n\n| {} |\n{rule}|\n{rows}", heading.replace('|', " | ")),
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn find<'a>(list: &'a Value, key: &str, value: &str) -> &'a Value {
    items(list).find(|item| item[key] == value).unwrap_or(&Value::Null)
}

fn cells<const N: usize>(object: &Value, keys: [&str; N]) -> [String; N] {
    keys.map(|key| cell(&object[key]))
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(cell)).join(", "),
        _ if value.is_f64() => format!("{:.2}", value.as_f64().unwrap_or_default()),
        _ => value.to_string(),
    }
}
