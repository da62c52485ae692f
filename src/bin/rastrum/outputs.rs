//! The names of output files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rastrum::{Error, ErrorKind, Image, ImageFormat, Result, Scene};

use crate::backend::{self, BackendOptions};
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

/// Makes the folder that a batch's or a turntable's file goes in.
pub fn make_folder(output: &Path) -> Result<()> {
    let folder = output.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|error| {
        Error::new(ErrorKind::Output, format!("cannot make the folder: {error}"))
            .in_file(folder.display())
    })
}

#[derive(clap::Args, Clone, Copy)]
pub struct FormatOption {
    /// The output's format, whatever its name [default: by its extension; png for `-`]
    #[arg(long, requires = "output", ignore_case = true, value_parser = formats())]
    format: Option<ImageFormat>,
}

fn formats() -> impl TypedValueParser<Value = ImageFormat> {
    let value = |&format: &ImageFormat| {
        PossibleValue::new(format.name()).aliases((format == ImageFormat::Jpeg).then_some("jpeg"))
    };
    PossibleValuesParser::new(ImageFormat::ALL.iter().map(value))
        .try_map(|name| ImageFormat::of(format!("picture.{name}")))
}

impl FormatOption {
    /// The format to write `output` in.
    pub fn of(self, output: &Path) -> Result<ImageFormat> {
        match self.format {
            Some(format) => Ok(format),
            None if output == "-" => Ok(ImageFormat::Png),
            None => ImageFormat::of(output),
        }
    }
}

/// Refuses a size that the format of `output` cannot hold, before it is drawn.
pub fn check_size(output: &Path, format: ImageFormat, [width, height]: [u32; 2]) -> Result<()> {
    let longest = match format {
        ImageFormat::WebP => 16_384,
        ImageFormat::Jpeg | ImageFormat::Gif => 65_535,
        _ => u32::MAX,
    };
    if width.max(height) > longest {
        let cause =
            format!("this format holds {longest} pixels a side, not {width}x{height}; write a PNG");
        return Err(bad(cause).in_file(output.display()));
    }
    Ok(())
}

/// Draws one scene, and saves it.
pub fn draw(
    scene: &Scene,
    flags: &BackendOptions,
    output: &Path,
    format: FormatOption,
) -> Result<()> {
    let format = format.of(output)?;
    check_size(output, format, scene.size)?;
    let renderer = flags.open()?;
    let mut prepared = renderer.prepare(scene)?;
    prepared.warnings().iter().for_each(terminal::warn);
    let image = prepared.render()?;
    backend::warn_of_fault(&renderer);
    save(&image, output, format)
}

/// Writes an image to a file, or to standard output for `-`.
pub fn save(image: &Image, output: &Path, format: ImageFormat) -> Result<()> {
    if output == "-" {
        terminal::write(&image.encode(format)?)
    } else {
        image.save_as(output, format)
    }
}
