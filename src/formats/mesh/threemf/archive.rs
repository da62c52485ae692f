//! The files in a 3MF archive, unpacked within the limits.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use foldhash::HashMap;
use percent_encoding::percent_decode_str;
use zip::ZipArchive;
use zip::result::ZipError;

use super::xml::{self, Element};
use crate::error::{Error, Place, Result};
use crate::formats::mesh::scanner::quoted;
use crate::formats::source::{Source, unreadable};
use crate::limits::{Limit, Limits};

/// A longer stream waits in a temporary file.
const MOST_HELD_BYTES: usize = 64 << 20;

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// A file's number in the archive.
pub(super) type Entry = usize;

pub(super) struct Archive {
    zip: ZipArchive<BufReader<Box<dyn Seekable>>>,
    /// By their [`plain`] names.
    entries: HashMap<String, Entry>,
    /// The lengths of the files that were opened so far.
    unpacked: u64,
    limits: Limits,
}

impl Archive {
    pub(super) fn open(source: &mut Source<'_>, limits: &Limits) -> Result<Self> {
        let file = source.length.and(source.path.as_ref()).and_then(|path| File::open(path).ok());
        let mut bytes = source.bytes(limits, Limit::FileBytes)?;
        let seekable: Box<dyn Seekable> = match file {
            Some(file) => Box::new(file),
            // An archive is read from its end.
            None => {
                let mut copy = tempfile::spooled_tempfile(MOST_HELD_BYTES);
                io::copy(&mut bytes, &mut copy).map_err(unreadable)?;
                Box::new(copy)
            }
        };
        let zip = ZipArchive::new(BufReader::new(seekable)).map_err(|cause| {
            Error::input(format!("this is not a whole ZIP archive, as a 3MF file is: {cause}"))
        })?;
        let names = zip.file_names().enumerate();
        let entries = names.filter_map(|(entry, name)| Some((plain(&name.ok()?), entry))).collect();
        Ok(Self { zip, entries, unpacked: 0, limits: *limits })
    }

    pub(super) fn find(&self, path: &str) -> Option<Entry> {
        self.entries.get(&plain(path)).copied()
    }

    /// The same, for a file that must be there.
    pub(super) fn require(&self, path: &str) -> Result<Entry> {
        let lacks = || Error::input(format!("the archive lacks {}", quoted(path.as_bytes())));
        self.find(path).ok_or_else(lacks)
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        self.entries.keys().any(|name| name.ends_with(extension))
    }

    /// Where `entry` is, for an error.
    pub(super) fn place(&self, entry: Entry) -> Place {
        Place::Key(self.name(entry))
    }

    fn name(&self, entry: Entry) -> String {
        self.zip.name_for_index(entry).and_then(Result::ok).unwrap_or_default().into()
    }

    /// The model that has the build.
    pub(super) fn root(&mut self) -> Result<Option<Entry>> {
        let mut target = None;
        if let Some(entry) = self.find("_rels/.rels") {
            self.walk(entry, (), |(), element| {
                let [kind, path] = element.attributes([b"Type", b"Target"])?;
                if target.is_none() && kind.is_some_and(|kind| kind.ends_with(b"/3dmodel")) {
                    target = path.map(xml::text);
                }
                Ok(Some(()))
            })?;
        }
        target.map_or(Ok(self.find("3D/3dmodel.model")), |path| self.require(&path).map(Some))
    }

    /// See [`xml::walk`].
    pub(super) fn walk<State: Copy>(
        &mut self,
        entry: Entry,
        top: State,
        visit: impl FnMut(State, &Element) -> Result<Option<State>>,
    ) -> Result<()> {
        let (name, limits) = (self.name(entry), self.limits);
        xml::walk(self.reader(entry, Limit::FileBytes)?, &name, &limits, top, visit)
    }

    /// All of a texture, or of a slicer's settings.
    pub(super) fn bytes(&mut self, entry: Entry) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = self.reader(entry, Limit::SceneBytes)?.read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|error| unreadable(error).at(self.place(entry)))
    }

    /// Checks the length that the archive states against `limit`, and then holds the file to it.
    fn reader(&mut self, entry: Entry, limit: Limit) -> Result<impl Read> {
        let place = self.place(entry);
        let file = self.zip.by_index(entry).map_err(|cause| match cause {
            ZipError::Io(error) => unreadable(error),
            cause => Error::input(format!("cannot unpack it: {cause}")),
        });
        let checked = file.and_then(|file| {
            let left = file.size();
            self.limits.check(limit, left, format_args!("it unpacks to {left} bytes"))?;
            self.unpacked = self.unpacked.saturating_add(left);
            let what = format_args!("the archive unpacks to {} bytes or more", self.unpacked);
            self.limits.check(Limit::FileBytes, self.unpacked, what)?;
            Ok(Stated { file, left })
        });
        checked.map_err(|error| error.at(place))
    }
}

/// Names in an archive are parts of URLs, in which letter case does not count.
fn plain(path: &str) -> String {
    let path = percent_decode_str(path).decode_utf8_lossy().replace('\\', "/").to_lowercase();
    path.trim_start_matches("./").trim_start_matches('/').into()
}

/// A file that fails once it is longer than was stated.
struct Stated<R> {
    file: R,
    left: u64,
}

impl<R: Read> Read for Stated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let excess = || io::Error::other("it is longer than the archive says");
        self.left = self.left.checked_sub(count as u64).ok_or_else(excess)?;
        Ok(count)
    }
}
