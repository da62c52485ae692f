//! `rastrum adapters`.

use rastrum::Result;
use rastrum::wgpu::AdapterInfo;

use crate::backend::{driver, json, kind, label};
use crate::{Status, terminal};

/// List the GPU adapters, best first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rastrum adapters --json")]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let adapters: Vec<AdapterInfo> =
        rastrum::adapters().iter().map(|adapter| adapter.get_info()).collect();
    if arguments.json {
        terminal::print(format!("{:#}", adapters.iter().map(json).collect::<serde_json::Value>()))?;
    } else if adapters.is_empty() {
        terminal::say("no GPU adapter was found; rastrum draws on the CPU");
    } else {
        let row = |info| [label(info), kind(info).into(), info.name.clone(), driver(info)];
        terminal::print(terminal::table(
            ["adapter", "type", "device", "driver"],
            adapters.iter().map(row),
        ))?;
    }
    Ok(Status::Done)
}
