//! The hardware kit's `run`: every check and measurement for a GPU, in one report.

mod plan;
mod report;
mod step;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Checks and times rastrum on this machine's GPUs. It exits 0 if no step failed.
#[derive(Parser)]
#[command(name = "run")]
struct Arguments {
    /// Where report.md, report.json and the logs go
    folder: PathBuf,
    /// Files to time whole commands on [default: builtin:teapot]
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// A few steps on the best adapter, in a minute
    #[arg(long)]
    quick: bool,
    /// Only this workload of the benchmark, such as mesh-1m or giant-points
    #[arg(long, value_name = "WORKLOAD", conflicts_with_all = ["quick", "models"])]
    filter: Option<String>,
}

fn main() -> ExitCode {
    let mut arguments = Arguments::parse();
    if arguments.models.is_empty() {
        arguments.models.push("builtin:teapot".into());
    }
    match plan::run(&arguments) {
        Ok(failures) => {
            let report = arguments.folder.join("report.md");
            eprintln!("{failures} failed; see {}", report.display());
            ExitCode::from(u8::from(failures > 0))
        }
        Err(error) => {
            eprintln!("error: {}: {error}", arguments.folder.display());
            ExitCode::from(2)
        }
    }
}
