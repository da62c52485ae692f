//! Logo programs as files.

use std::io::Read;
use std::path::Path;

use super::Loaded;
use super::format::{Format, Likeness, Reader};
use super::head::Head;
use super::source::Source;
use crate::error::Result;
use crate::logo::{self, LogoOptions};
use crate::scene::Scene;

pub(super) const FORMAT: Format = Format {
    extensions: &["logo", "lgo", "lg"],
    has_signature: false,
    likeness,
    reader: Reader::Scene(|source, options| load(source, &options.logo)),
};

/// The name of the format.
pub(crate) const LOGO: &str = "Logo";

/// What a program is likely to start with, and no other input is.
const FIRST_WORDS: &str = "to repeat forever for make cs clearscreen clean home fd forward bk back \
    rt right lt left turn pu penup pd pendown ht hideturtle arc label rerandom setxy setpos seth \
    setheading setpc setpencolor setpensize setbg setbackground";
/// These count only in what is no table, since they could also head a column.
const DOUBTFUL_WORDS: &str = "filled foreach run setlabelheight pe penerase ppt penpaint px";

/// By its first word.
fn likeness(head: &Head) -> Likeness {
    let text = &head.ascii;
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with([';', '#', '/']));
    let first = first.unwrap_or_default();
    let word = first.split([' ', '\t', '[', ';']).next().unwrap_or_default();
    let is_among = |words: &str| words.split(' ').any(|known| known == word);
    let likeness = match is_among(FIRST_WORDS) {
        true => Likeness::Certain,
        false => Likeness::Likely.only_if(is_among(DOUBTFUL_WORDS)),
    };
    // A binary STL's header may say anything, but zeros follow it.
    likeness.only_if(!first.contains(',') && !text.contains('\0'))
}

impl Scene {
    /// Runs the Logo program in a file, as [`read_logo`](Self::read_logo) does.
    pub fn open_logo(path: impl AsRef<Path>, options: &LogoOptions) -> Result<Loaded<Self>> {
        Source::file(path.as_ref())?.read(|source| load(source, options))
    }

    /// Runs a Logo program that errors call `name`, and fits its drawing to a picture.
    /// What the program prints is among the warnings.
    ///
    /// ```
    /// # use rastrum::{LogoOptions, Scene};
    /// let program = "repeat 4 [fd 100 rt 90]";
    /// let square = Scene::read_logo(program.as_bytes(), "square", &LogoOptions::default())?.value;
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn read_logo(source: impl Read, name: &str, options: &LogoOptions) -> Result<Loaded<Self>> {
        Source::stream(source, name).read(|source| load(source, options))
    }
}

fn load(source: &mut Source<'_>, options: &LogoOptions) -> Result<Loaded<Scene>> {
    let (scene, remarks) = logo::run(&source.text(&options.limits)?, options)?;
    let warnings = remarks.into_iter().map(|remark| remark.in_file(&source.name).to_string());
    Ok(source.loaded(scene, LOGO, warnings.collect()))
}
