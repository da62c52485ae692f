//! The flags that add fonts.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::Args;
use rastrum::{Fonts, Result};

#[derive(Args, Clone, Default)]
pub struct FontOptions {
    /// A folder of fonts, which text finds by their families. Give it again for another
    #[arg(long, value_name = "DIR")]
    font_dir: Vec<PathBuf>,
    /// The family behind serif, sans-serif, monospace, cursive or fantasy, such as "serif=Noto Serif"
    #[arg(long, value_name = "GENERIC=FAMILY", value_parser = generic)]
    font: Vec<(String, String)>,
    /// Use the machine's fonts too, though they differ between machines
    #[arg(long)]
    system_fonts: bool,
    /// A batch looks for them once.
    #[arg(skip)]
    found: Arc<OnceLock<Result<Fonts>>>,
}

impl FontOptions {
    pub fn get(&self) -> Result<Fonts> {
        let find = || {
            let mut fonts = Fonts::default();
            self.font_dir.iter().try_for_each(|folder| fonts.add_folder(folder))?;
            if self.system_fonts {
                fonts.add_system();
            }
            self.font
                .iter()
                .try_for_each(|(generic, family)| fonts.set_generic(generic, family))?;
            Ok(fonts)
        };
        self.found.get_or_init(find).clone()
    }
}

fn generic(text: &str) -> Result<(String, String), String> {
    let (generic, family) = text
        .split_once('=')
        .ok_or("expected a generic family and a font's, such as \"serif=Noto Serif\"")?;
    let (generic, family) = (generic.trim(), family.trim().trim_matches(['"', '\'']));
    Fonts::default().set_generic(generic, family).map_err(|error| error.cause().to_owned())?;
    Ok((generic.into(), family.into()))
}
