//! What a file format must say of itself, to be listed in `registry.rs`.

use super::Loaded;
use super::csv_options::CsvOptions;
use super::head::Head;
use super::resolver::Resolver;
use super::source::Source;
use crate::error::Result;
use crate::geometry::fonts::Fonts;
use crate::limits::Limits;
use crate::logo::LogoOptions;
use crate::scene::Scene;
use crate::scene::data::Data;
use crate::scene::mesh::Mesh;

pub(super) struct Format {
    /// In lower case.
    pub extensions: &'static [&'static str],
    /// Whether its content tells it apart. If not, its extension is believed, and so is another
    /// format's.
    pub has_signature: bool,
    pub likeness: fn(&Head) -> Likeness,
    pub reader: Reader,
}

/// How much the start of a file looks like a format.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Likeness {
    None,
    /// Unless its name or its signature is that of a format that is not read.
    Possible,
    /// Unless its signature is.
    Likely,
    Certain,
}

impl Likeness {
    pub fn only_if(self, holds: bool) -> Self {
        if holds { self } else { Self::None }
    }
}

pub(super) type Read<T> = fn(&mut Source<'_>, &ReadOptions) -> Result<Loaded<T>>;

/// By what it gives.
#[derive(Clone, Copy)]
pub(super) enum Reader {
    Mesh(Read<Mesh>),
    Data(Read<Data>),
    Scene(Read<Scene>),
}

/// All that any reader is told.
#[derive(Clone, Default)]
pub(crate) struct ReadOptions {
    pub limits: Limits,
    pub resolver: Resolver,
    pub table: CsvOptions,
    pub logo: LogoOptions,
    pub fonts: Fonts,
}

impl ReadOptions {
    pub fn of_table(options: &CsvOptions) -> Self {
        Self { table: options.clone(), ..Self::within(options.limits) }
    }

    pub fn within(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }
}
