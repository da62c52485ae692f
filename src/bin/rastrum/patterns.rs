//! `{name}` and `{frame}` in the names of outputs. Names are bytes, and need not be UTF-8.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap_lex::OsStrExt;
use rastrum::Result;

use crate::terminal::bad;

const NAME: &str = "{name}";
const FRAME: &str = "{frame}";

/// Whether `pattern` asks for an output for each input.
pub fn is_batch(pattern: &Path) -> bool {
    pattern.as_os_str().contains(NAME)
}

/// The output for `input`: `{name}` becomes its file name without the extension.
pub fn for_input(pattern: &Path, input: &Path) -> Result<PathBuf> {
    let stem =
        if input == "-" { OsStr::new("stdin") } else { input.file_stem().unwrap_or_default() };
    let stem = stem.strip_prefix("builtin:").unwrap_or(stem);
    let is_no_name = |part: &OsStr| {
        part.contains(NAME) && matches!(fill(part, NAME, stem).to_str(), Some("" | "." | ".."))
    };
    if pattern.iter().any(is_no_name) {
        let cause = format!(
            "`{}` as {NAME} would leave the output's folder; rename the file",
            stem.display()
        );
        return Err(bad(cause).in_file(input.display()));
    }
    Ok(fill(pattern.as_os_str(), NAME, stem).into())
}

/// The output for one of `count` frames. Its number replaces `{frame}`, or precedes the extension.
pub fn for_frame(pattern: &Path, frame: u32, count: u32) -> PathBuf {
    let number = format!("{frame:00$}", (count - 1).to_string().len().max(4));
    if pattern.as_os_str().contains(FRAME) {
        return fill(pattern.as_os_str(), FRAME, number.as_ref()).into();
    }
    let mut name = pattern.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    name.extend(pattern.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
    pattern.with_file_name(name)
}

fn fill(pattern: &OsStr, field: &str, value: &OsStr) -> OsString {
    Vec::from_iter(pattern.split(field)).join(value)
}

/// Refuses two inputs whose outputs would be one file where letter case is ignored.
pub fn check_distinct(pattern: &Path, inputs: &[PathBuf]) -> Result<()> {
    let mut taken = HashMap::new();
    for input in inputs {
        let Ok(output) = for_input(pattern, input) else { continue };
        let chunks = output.as_os_str().as_encoded_bytes().utf8_chunks();
        let key = chunks.map(|chunk| (chunk.valid().to_lowercase(), chunk.invalid().to_vec()));
        if let Some(earlier) = taken.insert(Vec::from_iter(key), input) {
            let (first, second) = (earlier.display(), input.display());
            let cause = format!(
                "both {first} and {second} would be written here; draw them to different folders"
            );
            return Err(bad(cause).in_file(output.display()));
        }
    }
    Ok(())
}
