//! The formats and folders of output files.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rastrum::{Error, ErrorKind, Image, ImageFormat, Result, Scene};

use crate::flags::backend::{self, BackendOptions};
use crate::terminal;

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

/// Refuses a size that `format` cannot take, before it is drawn.
pub fn check_size(output: &Path, format: ImageFormat, size: [u32; 2]) -> Result<()> {
    format.check_size(size).map_err(|error| error.in_file(output.display()))
}

/// Refuses an output whose folder is missing, before it is drawn.
pub fn check_folder(output: &Path) -> Result<()> {
    let folder = Path::new(".").join(output.parent().unwrap_or(output));
    folder.metadata().map(drop).map_err(|error| {
        Error::new(ErrorKind::Output, format!("cannot write in its folder: {error}"))
            .in_file(output.display())
    })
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
    check_folder(output)?;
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
