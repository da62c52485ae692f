//! The names of output files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rastrum::{Error, ErrorKind, Image, ImageFormat, Result};

use crate::terminal::{self, bad};

const NAME: &str = "{name}";
const FRAME: &str = "{frame}";

/// Whether `pattern` asks for an output for each input.
pub fn is_batch(pattern: &Path) -> bool {
    pattern.to_string_lossy().contains(NAME)
}

/// The output for `input`: `{name}` becomes its file name without the extension.
pub fn for_input(pattern: &Path, input: &Path) -> PathBuf {
    if !is_batch(pattern) {
        return pattern.into();
    }
    let stem = input.file_stem().unwrap_or_default().to_string_lossy();
    let stem = if input == "-" { "stdin" } else { stem.trim_start_matches("builtin:") };
    pattern.to_string_lossy().replace(NAME, stem).into()
}

/// The output for one of `count` frames. Its number replaces `{frame}`, or precedes the extension.
pub fn for_frame(pattern: &Path, frame: u32, count: u32) -> PathBuf {
    let number = format!("{frame:00$}", (count - 1).to_string().len().max(4));
    let text = pattern.to_string_lossy();
    match text.rsplit_once('.') {
        _ if text.contains(FRAME) => text.replace(FRAME, &number).into(),
        Some((stem, extension)) => format!("{stem}-{number}.{extension}").into(),
        None => format!("{text}-{number}").into(),
    }
}

/// Refuses two inputs whose outputs are one file, even where letter case is ignored.
pub fn check_distinct(pattern: &Path, inputs: &[PathBuf]) -> Result<()> {
    let mut taken = HashMap::new();
    for input in inputs {
        let output = for_input(pattern, input);
        if let Some(earlier) = taken.insert(output.to_string_lossy().to_lowercase(), input) {
            let (first, second) = (earlier.display(), input.display());
            let cause = format!(
                "both {first} and {second} would be written here; draw them to different folders"
            );
            return Err(bad(cause).in_file(output.display()));
        }
    }
    Ok(())
}

/// Files that were read, or are to be, and must not be written over.
pub struct Protected(HashSet<PathBuf>);

impl Protected {
    pub fn new(inputs: &[PathBuf]) -> Self {
        Self(inputs.iter().filter_map(|input| input.canonicalize().ok()).collect())
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        match output.canonicalize().is_ok_and(|real| self.0.contains(&real)) {
            true => {
                Err(bad("this is an input, and will not be overwritten").in_file(output.display()))
            }
            false => Ok(()),
        }
    }
}

/// Makes the folder that a batch's or a turntable's file goes in.
pub fn make_folder(output: &Path) -> Result<()> {
    let folder = output.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|error| {
        Error::new(ErrorKind::Output, format!("cannot make the folder: {error}"))
            .in_file(folder.display())
    })
}

/// The format that `output` asks for. Standard output takes PNG.
pub fn format(output: &Path) -> Result<ImageFormat> {
    if output == "-" { Ok(ImageFormat::Png) } else { ImageFormat::of(output) }
}

/// Writes an image to a file, or as PNG to standard output for `-`.
pub fn save(image: &Image, output: &Path) -> Result<()> {
    if output == "-" {
        terminal::write(&image.encode(ImageFormat::Png)?)
    } else {
        image.save(output)
    }
}
