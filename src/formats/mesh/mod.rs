//! What the formats of meshes share.

pub(crate) mod builtin;
pub(super) mod cloud;
mod colors;
#[cfg(feature = "gltf")]
pub(crate) mod gltf;
pub(super) mod gltf_format;
mod mtl;
pub(super) mod obj;
mod parts;
pub(super) mod ply;
mod scanner;
pub(super) mod stl;
#[cfg(feature = "3mf")]
mod threemf;

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Loaded;
use super::format::{Format, Likeness, ReadOptions, Reader};
use super::head::Head;
use super::named;
use super::resolver::Resolver;
use super::source::{Source, unreadable};
use super::text::utf8_reader;
use crate::error::{Result, plain_text};
use crate::limits::{Limit, Limits};
use crate::scene::mesh::Mesh;
use scanner::{Scanner, Words, is_comment};

pub(super) const THREE_MF: Format = Format {
    extensions: &["3mf"],
    has_signature: true,
    likeness: |head| match head.bytes.starts_with(b"PK\x03\x04") {
        true => Likeness::Certain,
        false => Likeness::Likely.only_if(head.extension == "3mf"),
    },
    #[cfg(feature = "3mf")]
    reader: Reader::Mesh(threemf::read),
    #[cfg(not(feature = "3mf"))]
    reader: Reader::Mesh(|source, _| {
        let (head, refusal) = (source.head()?, super::needs_feature("a 3MF file", "3mf"));
        let is_it = head.extension == "3mf" || head.contains("3d/");
        Err(if is_it { refusal } else { super::foreign::explain(&head, refusal) })
    }),
};

/// Gives the mesh and the name of its format.
type Scan = fn(&mut Scanner, &mut Context) -> Result<(Mesh, &'static str)>;

/// How a file starts.
enum Start {
    /// It is scanned as UTF-8 without a byte order mark.
    Text,
    Binary,
}

impl Head {
    fn lines(&self) -> impl Iterator<Item = Words<'_>> {
        self.text.split(|byte| b"\r\n".contains(byte)).map(Words)
    }

    /// The first word that is in no comment.
    fn first_word(&self) -> Option<&[u8]> {
        self.lines().filter_map(|mut words| words.next()).find(|word| !is_comment(word))
    }
}

/// What a reader knows of its file besides the bytes, and where its warnings go.
struct Context<'a> {
    name: &'a str,
    length: Option<u64>,
    /// What the names in it are relative to. With none, they cannot be opened.
    folder: Option<PathBuf>,
    resolver: &'a Resolver,
    /// The mesh's own file, if it has one, and then those that it names.
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    limits: Limits,
}

impl<'a> Context<'a> {
    fn new(name: &'a str, source: &mut Source<'_>, options: &'a ReadOptions) -> Result<Self> {
        Ok(Self {
            name,
            length: source.head()?.length,
            folder: source.folder.clone(),
            resolver: &options.resolver,
            files: source.path.iter().cloned().collect(),
            warnings: Vec::new(),
            limits: options.limits,
        })
    }

    fn loaded(self, value: Mesh, format: &'static str) -> Loaded<Mesh> {
        let Self { warnings, files, name, .. } = self;
        Loaded { value, format, warnings, files, name: name.into() }
    }

    /// Adds a warning, unless it was given already or there are too many to read.
    fn warn(&mut self, warning: impl Display) {
        const MOST: usize = 20;
        if self.warnings.len() < MOST {
            let warning = plain_text(&format!("{}: {warning}", self.name));
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// Refuses a header that counts more than `limit` allows, before anything is read for it.
    fn check_claim(&self, limit: Limit, count: u64, plural: &str) -> Result<()> {
        self.limits.check(limit, count, format_args!("the header counts {count} {plural}"))
    }

    /// How many records of at least `size` bytes to make room for, when a header claims `count`.
    fn capacity(&self, count: u64, size: u64) -> usize {
        count.min(self.length.unwrap_or(1 << 24) / size).min(1 << 24) as usize
    }
}

impl Mesh {
    /// Reads a mesh or a cloud in any format that rastrum knows, whatever its extension, or makes
    /// one of the [built-in models](Self::BUILTINS).
    ///
    /// ```
    /// let teapot = rastrum::Mesh::open("builtin:teapot")?.value;
    /// assert_eq!(teapot.triangles().len(), 6320);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Loaded<Self>> {
        Self::open_within(path, Limits::default())
    }

    /// [`open`](Self::open), with other limits.
    pub fn open_within(path: impl AsRef<Path>, limits: Limits) -> Result<Loaded<Self>> {
        builtin::open(path.as_ref(), &limits).unwrap_or_else(|| {
            Source::file(path.as_ref())?
                .read(|source| Self::load(source, &ReadOptions::within(limits)))
        })
    }

    /// Reads a mesh or a cloud from a stream, which errors and warnings call `name`.
    /// It opens no file, so an OBJ's materials are left out.
    pub fn read(source: impl Read, name: &str) -> Result<Loaded<Self>> {
        Self::read_within(source, name, Limits::default())
    }

    /// [`read`](Self::read), with other limits.
    pub fn read_within(source: impl Read, name: &str, limits: Limits) -> Result<Loaded<Self>> {
        Source::stream(source, name).read(|source| Self::load(source, &ReadOptions::within(limits)))
    }
}

fn scan(
    source: &mut Source<'_>,
    options: &ReadOptions,
    start: Start,
    scan: Scan,
) -> Result<Loaded<Mesh>> {
    let (limits, name) = (options.limits, source.name.clone());
    let mut context = Context::new(&name, source, options)?;
    let bytes = source.bytes(&limits, Limit::FileBytes)?;
    let mut scanner = match start {
        Start::Text => Scanner::new(utf8_reader(bytes).map_err(unreadable)?, limits),
        Start::Binary => Scanner::new(bytes, limits),
    };
    let (value, format) = scan(&mut scanner, &mut context)?;
    Ok(context.loaded(value, format))
}

pub(super) fn check_size(mesh: &Mesh, limits: &Limits) -> Result<()> {
    let counts =
        [(Limit::Triangles, mesh.triangles.len()), (Limit::Vertices, mesh.positions.len())];
    counts.into_iter().try_for_each(|(limit, count)| {
        limits.check(limit, count as u64, format_args!("the mesh has {count} {limit}"))
    })
}
