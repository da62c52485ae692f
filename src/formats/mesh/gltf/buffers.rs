//! The bytes behind a document: its buffers and their views, each loaded when it is first needed.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use data_url::DataUrl;
use percent_encoding::percent_decode_str;

use super::document::{Document, Whole, item, under};
use super::meshopt;
use crate::error::{Error, Result};
use crate::formats::mesh::named;
use crate::formats::mesh::scanner::quoted;
use crate::formats::resolver::Resolver;
use crate::formats::text::decode;
use crate::limits::{Limit, Limits};

/// Bytes, and their file if it is on the file system.
pub(super) type Fetched = (Vec<u8>, Option<PathBuf>);

pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    pub limits: Limits,
    binary: Option<&'a [u8]>,
    folder: Option<PathBuf>,
    resolver: &'a Resolver,
    buffers: Vec<OnceLock<Result<Fetched>>>,
    /// The views that were compressed.
    views: Vec<OnceLock<Result<Vec<u8>>>>,
    /// The bytes of all those, which share one limit, since each may name the same data again.
    total: AtomicU64,
}

impl<'a> Buffers<'a> {
    pub fn new(
        document: &'a Document,
        binary: Option<&'a [u8]>,
        folder: Option<&Path>,
        resolver: &'a Resolver,
        limits: Limits,
    ) -> Self {
        Self {
            document,
            limits,
            binary,
            folder: folder.map(Path::to_owned),
            resolver,
            buffers: document.buffers.iter().map(|_| OnceLock::new()).collect(),
            views: document.buffer_views.iter().map(|_| OnceLock::new()).collect(),
            total: AtomicU64::new(0),
        }
    }

    /// The files that buffers have been read from.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.buffers.iter().filter_map(|buffer| buffer.get()?.as_ref().ok()?.1.clone())
    }

    /// A view's bytes and its stride.
    pub fn view(&self, index: Whole) -> Result<(&[u8], usize)> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let bytes = under(format_args!("bufferViews[{index}]"), || {
            let Some(packed) = &view.extensions.meshopt else {
                return self.slice(view.buffer, view.byte_offset, view.byte_length);
            };
            let unpack = || {
                let bytes = self.slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
                self.count(meshopt::unpacked_length(packed, &self.limits)?)?;
                meshopt::unpack(packed, bytes)
            };
            self.views[index.0].get_or_init(unpack).as_deref().map_err(Error::clone)
        })?;
        Ok((bytes, view.byte_stride.0))
    }

    fn slice(&self, buffer: Whole, offset: Whole, length: Whole) -> Result<&[u8]> {
        let (bytes, end) = (self.buffer(buffer)?, offset.0 + length.0);
        bytes.get(offset.0..end).ok_or_else(|| {
            let has = bytes.len();
            Error::input(format!("the view ends at byte {end}, but buffer {buffer} has only {has}"))
        })
    }

    fn buffer(&self, index: Whole) -> Result<&[u8]> {
        let buffer = item(&self.document.buffers, index, "buffer")?;
        under(format_args!("buffers[{index}]"), || match &buffer.uri {
            Some(uri) => {
                let fetch = || self.fetch(uri, buffer.byte_length.0 as u64);
                Ok(&self.buffers[index.0].get_or_init(fetch).as_ref().map_err(Error::clone)?.0[..])
            }
            None => self.binary.filter(|_| index.0 == 0).ok_or_else(|| {
                Error::input("the buffer has no `uri`, and the file has no binary chunk for it")
            }),
        })
    }

    /// What a URI holds. Of a file, only the first `most` bytes are read.
    pub fn fetch(&self, uri: &str, most: u64) -> Result<Fetched> {
        if let Ok(url) = DataUrl::process(uri) {
            let damaged = |cause| Error::input(format!("the data URI is damaged: {cause}"));
            return Ok((url.decode_to_vec().map_err(damaged)?.0, None));
        }
        let name = quoted(uri.as_bytes());
        let scheme = uri.split_once("://").map(|(scheme, _)| scheme);
        if scheme.is_some_and(|it| it.len() > 1 && !it.eq_ignore_ascii_case("file")) {
            return Err(Error::input(format!("{name} is on a network, and only files are read")));
        }
        let folder = self.folder.as_deref();
        let find = |name: &str| named::search(self.resolver, folder?, name);
        // Some writers do not encode their names, so a `%` may stand for itself.
        let path = find(&decode(percent_decode_str(uri).collect())).or_else(|| find(uri));
        let absent = || Error::input(format!("{name} {}", named::absence(self.resolver, folder)));
        let fetched = named::read(self.resolver, &path.ok_or_else(absent)?, most, &self.limits)
            .map_err(|error| error.reworded(format_args!("{name}: {}", error.cause())))?;
        self.count(fetched.0.len())?;
        Ok(fetched)
    }

    fn count(&self, bytes: usize) -> Result<()> {
        let total = self.total.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        self.limits.check(Limit::FileBytes, total, "the model's buffers and images go on")
    }
}
