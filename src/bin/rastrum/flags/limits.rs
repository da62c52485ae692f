//! The flags that bound what an input may ask for.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use rastrum::{Limit, Limits, Resolver};

#[derive(clap::Args, Clone, Default)]
pub struct LimitOptions {
    #[arg(long = "limit", value_name = "NAME=N", value_parser = setting, help = help(), help_heading = "Limits")]
    settings: Vec<(Limit, u64)>,
}

impl LimitOptions {
    pub fn get(&self) -> Limits {
        let set = |limits: Limits, &(limit, most)| limits.with(limit, most);
        self.settings.iter().fold(Limits::default(), set)
    }
}

#[derive(clap::Args, Clone, Default)]
pub struct ConfineOption {
    /// Let no input name a file outside this folder
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(folder), help_heading = "Limits")]
    confine: Option<PathBuf>,
}

impl ConfineOption {
    pub fn get(&self) -> Resolver {
        self.confine.as_ref().map(Resolver::confined).unwrap_or_default()
    }
}

fn folder(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.is_dir() { Ok(path) } else { Err("this is not a folder") }
}

fn help() -> String {
    let usual = |&limit| format!("{limit}={}", Limits::default().get(limit));
    format!(
        "Raise or lower a limit, to a number such as 5000 or 1e10, or to `none`. Give it again for \
         another [default: {}]",
        Limit::ALL.iter().map(usual).collect::<Vec<_>>().join(", ")
    )
}

fn setting(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as triangles=1e9")?;
    let limit = name.trim().parse::<Limit>().map_err(|error| error.to_string())?;
    let highest = Limits::default().with(limit, u64::MAX).get(limit);
    if value == "none" {
        return Ok((limit, highest));
    }
    let number = value.trim().parse().ok().filter(|&it: &f64| it >= 0.0 && it.fract() == 0.0);
    match number.ok_or_else(|| format!("`{value}` is not a whole number, or `none`"))? as u64 {
        most if most > highest => Err(format!("`{limit}` goes no higher than {highest}")),
        most => Ok((limit, most)),
    }
}
