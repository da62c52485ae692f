//! Running each step as a process of its own, so that no crash or hang costs the report.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::{Outcome, report};

pub struct Runner {
    /// Where the kit is unpacked.
    pub kit: PathBuf,
    pub folder: PathBuf,
    /// For every step.
    pub environment: Vec<(&'static str, OsString)>,
    /// How long one step may take, and when the last must have ended.
    pub patience: Duration,
    pub deadline: Option<Instant>,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub section: &'static str,
    pub name: String,
    pub status: Status,
    pub seconds: f64,
    /// What it printed to standard output.
    pub output: String,
    /// The end of what it said. If it failed, its output counts too.
    pub last_words: String,
    /// Its results: its output, if that is JSON.
    pub data: Value,
}

#[derive(PartialEq)]
pub enum Status {
    Passed,
    Failed(String),
    /// The kit's time ran out before it ended.
    Skipped,
}

impl Runner {
    pub fn new(folder: &Path) -> Outcome<Self> {
        fs::create_dir_all(folder.join("logs"))?;
        let program = std::env::current_exe()?;
        Ok(Self {
            kit: program.parent().ok_or("the kit has no folder")?.into(),
            folder: std::path::absolute(folder)?,
            environment: Vec::new(),
            patience: Duration::from_secs(30),
            deadline: None,
            steps: Vec::new(),
        })
    }

    /// One of the kit's programs.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(self.kit.join("bin").join(program));
        command.envs(self.environment.clone());
        command
    }

    /// Runs a step. The report is written before it, in case it takes the machine down.
    pub fn run(
        &mut self,
        section: &'static str,
        name: &str,
        command: &mut Command,
    ) -> Outcome<&mut Step> {
        let unfinished = Status::Failed("the kit was ended during this step".into());
        let (output, last_words, data) = Default::default();
        let step = Step {
            section,
            name: name.into(),
            status: unfinished,
            seconds: 0.0,
            output,
            last_words,
            data,
        };
        self.steps.push(step);
        report::write(self)?;
        eprint!("{section}: {name}... ");

        let stem = format!("{:03}-{section}-{name}", self.steps.len());
        let stem = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        let [out, err] = ["out", "err"].map(|kind| self.folder.join(format!("logs/{stem}.{kind}")));
        command.stdin(Stdio::null()).stdout(File::create(&out)?).stderr(File::create(&err)?);
        let started = Instant::now();
        let end = self.deadline.into_iter().fold(started + self.patience, Instant::min);
        let status = match run_until(command, end) {
            Ok(Some(status)) if status.success() => Status::Passed,
            Ok(Some(status)) => Status::Failed(status.to_string()),
            Ok(None) if Some(end) == self.deadline => Status::Skipped,
            Ok(None) => Status::Failed(format!("it hung for {:?}, and was killed", self.patience)),
            Err(error) => Status::Failed(format!("it did not start: {error}")),
        };
        let seconds = started.elapsed().as_secs_f64();
        eprintln!("{} in {seconds:.1} s", status.words());

        let [output, said] = [out, err]
            .map(|log| String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned());
        let step = self.steps.last_mut().ok_or("no step")?;
        step.data = serde_json::from_str(&output).unwrap_or_default();
        let is_telling = status != Status::Passed && step.data.is_null();
        let lines = output.lines().filter(|_| is_telling).chain(said.lines());
        let lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
        step.last_words = lines[lines.len().saturating_sub(30)..].join("\n");
        (step.status, step.seconds, step.output) = (status, seconds, output);
        Ok(step)
    }
}

/// Its status, or none if it was still running at `end`.
fn run_until(command: &mut Command, end: Instant) -> io::Result<Option<ExitStatus>> {
    if Instant::now() >= end {
        return Ok(None);
    }
    let mut child = command.spawn()?;
    while Instant::now() < end {
        match child.try_wait()? {
            Some(status) => return Ok(Some(status)),
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    // A process that is stuck in a driver may never die, so nothing waits for it.
    child.kill().map(|()| None)
}

impl Status {
    pub fn words(&self) -> &str {
        match self {
            Self::Passed => "passed",
            Self::Failed(why) => why,
            Self::Skipped => "out of time",
        }
    }
}

impl Step {
    pub fn has_failed(&self) -> bool {
        matches!(self.status, Status::Failed(_))
    }

    pub fn json(&self) -> Value {
        json!({
            "section": self.section, "name": self.name, "status": self.status.words(),
            "failed": self.has_failed(), "seconds": self.seconds, "last_words": self.last_words,
            "data": self.data,
        })
    }
}
