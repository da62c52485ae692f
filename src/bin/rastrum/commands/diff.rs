//! `rastrum diff`.

use std::path::{Path, PathBuf};

use rastrum::{Color, Image, Result};

use crate::protected::Protected;
use crate::terminal::{self, counted};
use crate::{Status, outputs};

/// Compare two images, at zero tolerance
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rastrum diff expected.png actual.png -o diff.png")]
pub struct Arguments {
    /// The first image
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The second image
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Draw the differing pixels in red, over a faded copy of A
    #[arg(short, long, value_name = "DIFF")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: outputs::FormatOption,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let paths = [arguments.first.clone(), arguments.second.clone()];
    let (first, second) = (Image::open(&paths[0])?, Image::open(&paths[1])?);
    let difference = first.difference(&second);
    if let Some(output) = &arguments.output {
        Protected::new(&paths).check(output)?;
        // An old picture left in place would show differences that are gone.
        let blank = Image::new(first.width(), first.height(), Color::WHITE);
        let picture = difference.as_ref().map_or(&blank, |found| &found.picture);
        outputs::save(picture, output, arguments.format.of(output)?)?;
    }
    let sizes = [&first, &second].map(|image| format!("{}x{}", image.width(), image.height()));
    let report = match &difference {
        None => format!("0 pixels differ: both are {}", sizes[0]),
        Some(found) => {
            let [x, y] = found.first;
            let color = |image: &Image| {
                image.get_pixel(x, y).map_or("none".into(), |color| color.to_string())
            };
            let verb = if found.count == 1 { "differs" } else { "differ" };
            let sizes = if sizes[0] == sizes[1] {
                String::new()
            } else {
                format!("; the sizes are {}", sizes.join(" and "))
            };
            let count = counted(found.count, "pixel").replace(',', "");
            format!(
                "{count} {verb}, the first at ({x}, {y}): {} against {}{sizes}",
                color(&first),
                color(&second)
            )
        }
    };
    match arguments.output.as_deref() == Some(Path::new("-")) {
        true => terminal::say(report),
        false => terminal::print(report)?,
    }
    Ok(if difference.is_some() { Status::Different } else { Status::Done })
}
