//! `rastrum adapters`.

use rastrum::wgpu::AdapterInfo;
use rastrum::{AdapterDescription, Result};

use crate::flags::backend::json;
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
        let row = |info: &AdapterInfo| {
            let AdapterDescription { label, kind, driver, .. } = AdapterDescription::of(info);
            [label, kind.into(), info.name.clone(), driver]
        };
        terminal::print(terminal::table(
            ["adapter", "type", "device", "driver"],
            adapters.iter().map(row),
        ))?;
    }
    Ok(Status::Done)
}
