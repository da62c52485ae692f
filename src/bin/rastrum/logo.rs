//! Logo programs as inputs.

use rastrum::LogoOptions;

use crate::options::SceneOptions;

/// What a program is likely to start with, and no other input is.
const FIRST_WORDS: &str = "to repeat forever for make cs clearscreen clean home fd forward bk back \
    rt right lt left turn pu penup pd pendown ht hideturtle arc label rerandom setxy setpos seth \
    setheading setpc setpencolor setpensize setbg setbackground setlabelheight filled foreach run \
    pe penerase ppt penpaint px";

/// Whether an input is a program, by its extension or else by its first word.
pub fn is_program(extension: &str, start: &str) -> bool {
    let text = start.to_ascii_lowercase();
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with([';', '#', '/']));
    let first = first.unwrap_or_default();
    let mut words = first.split([' ', '\t', '[', ';']);
    let is_command =
        words.next().is_some_and(|word| FIRST_WORDS.split(' ').any(|known| known == word));
    match extension {
        "logo" | "lgo" | "lg" => true,
        "stl" | "obj" | "ply" | "toml" | "json" | "csv" | "tsv" => false,
        // A binary STL's header may say anything, but zeros follow it.
        _ => is_command && !first.contains(',') && !start.contains('\0'),
    }
}

pub fn options(flags: &SceneOptions) -> LogoOptions {
    let mut options = LogoOptions::default();
    options.size = flags.size.unwrap_or(options.size);
    options.background = flags.background;
    options.seed = flags.seed.unwrap_or(options.seed);
    options.limits = flags.limits.get();
    options
}
