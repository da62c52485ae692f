//! Mesh files. To add a format, give it a file with a [`Format`] and list that in [`FORMATS`].

mod builtin;
mod colors;
mod mtl;
mod obj;
mod parts;
mod ply;
mod scanner;
mod stl;

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::head::Head;
use super::source::{self, bounded, unreadable};
use super::text::utf8_reader;
use super::{Loaded, foreign};
use crate::error::{Error, Result, plain_text};
use crate::limits::{Limit, Limits};
use crate::scene::mesh::Mesh;
use scanner::{Scanner, Words, blank_invisibles, is_comment};

/// In the order in which they are tried.
const FORMATS: [Format; 4] = [ply::FORMAT, stl::TEXT, obj::FORMAT, stl::BINARY];

struct Format {
    /// Whether the file starts as text, which `read` gets as UTF-8 without a byte order mark.
    text: bool,
    recognise: fn(&Head) -> bool,
    /// Gives the mesh and the name of its format.
    read: fn(&mut Scanner, &mut Context) -> Result<(Mesh, &'static str)>,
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
    /// The mesh's own file, if it has one, and then those that it names.
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    limits: Limits,
}

impl Context<'_> {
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
    /// Reads an STL, OBJ or PLY file, whatever its extension, or makes one of the
    /// [built-in models](Self::BUILTINS).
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
        let path = path.as_ref();
        let name = path.to_string_lossy();
        if let Some(model) = name.strip_prefix(builtin::PREFIX) {
            let loaded = builtin::load(model)?;
            check_size(&loaded.value, &limits).map_err(|error| error.in_file(&name))?;
            return Ok(loaded);
        }
        let loaded = source::open(path, &limits, Limit::FileBytes).and_then(|(file, length)| {
            let (files, warnings) = (vec![path.into()], Vec::new());
            load(file, Context { name: &name, length, files, warnings, limits })
        });
        loaded.map_err(|error| error.in_file(&name))
    }

    /// Reads an STL, OBJ or PLY mesh from a stream, which errors and warnings call `name`.
    /// It opens no file, so an OBJ's materials are left out.
    pub fn read(source: impl Read, name: &str) -> Result<Loaded<Self>> {
        Self::read_within(source, name, Limits::default())
    }

    /// [`read`](Self::read), with other limits.
    pub fn read_within(source: impl Read, name: &str, limits: Limits) -> Result<Loaded<Self>> {
        let (files, warnings) = (Vec::new(), Vec::new());
        let context = Context { name, length: None, files, warnings, limits };
        load(source, context).map_err(|error| error.in_file(name))
    }
}

fn load(reader: impl Read, mut context: Context) -> Result<Loaded<Mesh>> {
    let mut reader = bounded(reader, &context.limits, Limit::FileBytes);
    let mut head = Head::read(&mut reader, context.length)?;
    context.length = head.length;
    blank_invisibles(&mut head.text);
    let format = recognise(&head, context.name)?;
    let whole = head.followed_by(reader);
    let mut scanner = if format.text {
        Scanner::new(utf8_reader(whole).map_err(unreadable)?, context.limits)
    } else {
        Scanner::new(whole, context.limits)
    };
    let (value, format) = (format.read)(&mut scanner, &mut context)?;
    check_size(&value, &context.limits)?;
    Ok(Loaded { value, format, warnings: context.warnings, files: context.files })
}

fn recognise(head: &Head, name: &str) -> Result<&'static Format> {
    const UNKNOWN: &str = "the format is not recognised; meshes are read from STL, OBJ and PLY";
    // A binary STL's header may say anything, so its length comes before any signature.
    if stl::has_exact_length(head) {
        return Ok(&stl::BINARY);
    }
    if head.text.trim_ascii().is_empty() && head.length == Some(head.bytes.len() as u64) {
        return Err(Error::input("the file is empty"));
    }
    // Rows of numbers can pass for triangles, but would not have a count that is nearly right.
    let is_stl = stl::has_triangles(head) && stl::has_modest_count(head);
    let by_name = || foreign::by_extension(name).filter(|_| head.is_binary() && !is_stl);
    if let Some(refusal) = foreign::by_content(head).filter(|_| !is_stl) {
        return Err(refusal);
    }
    match FORMATS.iter().find(|format| (format.recognise)(head)) {
        Some(format) if format.text => Ok(format),
        Some(format) => by_name().map_or(Ok(format), Err),
        None => Err(foreign::by_extension(name).unwrap_or_else(|| Error::input(UNKNOWN))),
    }
}

fn check_size(mesh: &Mesh, limits: &Limits) -> Result<()> {
    let counts =
        [(Limit::Triangles, mesh.triangles.len()), (Limit::Vertices, mesh.positions.len())];
    counts.into_iter().try_for_each(|(limit, count)| {
        limits.check(limit, count as u64, format_args!("the mesh has {count} {limit}"))
    })
}
