//! LAZ's points: chunks that are compressed apart, and then a table of their lengths.
//!
//! The `laz` crate trusts the counts and lengths in a file, so each is checked before it sees it.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use laz::laszip::ChunkTable;
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItem, LazItemRecordBuilder, LazItemType, LazVlr};
use rayon::prelude::*;

use super::{Layout, Points};
use crate::error::{Error, Place, Result};
use crate::formats::mesh::scanner::Scanner;
use crate::formats::source::unreadable;
use crate::unwind;

/// The decoder sets aside about 10 kB for each byte that a point has beyond its format's.
const MOST_EXTRA_BYTES: u16 = 1024;
/// Several times what the decoder takes for a sound file, even unoptimised.
const DEEPEST_STACK_BYTES: usize = 128 << 10;
/// How many chunks are decoded side by side.
const BATCH: usize = 64;

struct Chunk<'a> {
    /// Its place in the file.
    start: u64,
    bytes: &'a [u8],
    count: u64,
}

/// Reads `count` points from the rest of the file. `description` is that of their compression.
pub(super) fn read(
    scanner: &mut Scanner,
    description: &[u8],
    layout: &Layout,
    count: u64,
    points: &mut Points,
) -> Result<()> {
    let scheme = LazVlr::from_buffer(description)
        .map_err(|cause| Error::input(format!("the compression is not known: {cause}")))?;
    check_items(scheme.items(), layout)?;
    let (start, mut bytes) = (scanner.offset(), Vec::new());
    scanner.read_to_end(&mut bytes).map_err(unreadable)?;
    // The first compressor had no chunks.
    let chunks = match description.starts_with(&[1, 0]) {
        true => vec![Chunk { start, bytes: &bytes, count }],
        false => guarded(|| chunks(&bytes, start, &scheme, count)).ok_or_else(|| {
            Error::input("the table of chunks is missing or damaged, so the file may be cut short")
                .at(Place::Byte(scanner.offset()))
        })?,
    };
    for batch in chunks.chunks(BATCH) {
        let decoded = batch.par_iter().map(|chunk| guarded(|| decode(chunk, &scheme, layout)));
        for (chunk, decoded) in batch.iter().zip(decoded.collect::<Vec<_>>()) {
            let damaged = || Error::input("a chunk of compressed points is damaged");
            let decoded = decoded.ok_or_else(|| damaged().at(Place::Byte(chunk.start)))?;
            points.positions.extend(decoded.positions);
            points.colors.extend(decoded.colors);
        }
    }
    Ok(())
}

/// The arithmetic decoder can panic at damaged bits, which only decoding them would reveal.
fn guarded<T>(decode: impl FnOnce() -> Option<T>) -> Option<T> {
    unwind::catch(|_| true, decode).flatten()
}

/// Requires that the compressed fields are those of the header's point format.
fn check_items(items: &[LazItem], layout: &Layout) -> Result<()> {
    let extra = layout.extra_bytes;
    if extra > MOST_EXTRA_BYTES {
        let cause =
            format!("a point has {extra} extra bytes, and LAZ is read up to {MOST_EXTRA_BYTES}");
        return Err(Error::input(cause));
    }
    let shapes =
        |items: &[LazItem]| Vec::from_iter(items.iter().map(|it| (it.item_type(), it.size())));
    match LazItemRecordBuilder::default_for_point_format_id(layout.format, extra) {
        Ok(expected) if shapes(&expected) == shapes(items) => Ok(()),
        _ => Err(Error::input("the compressed fields are not those of the header's point format")),
    }
}

/// The chunks that hold the first `count` points of `bytes`, which are at `start` in the file.
fn chunks<'a>(bytes: &'a [u8], start: u64, scheme: &LazVlr, count: u64) -> Option<Vec<Chunk<'a>>> {
    let (first, mut rest) = bytes.split_first_chunk()?;
    // A writer that cannot seek puts the table's place at the end.
    let place = [first, bytes.last_chunk()?].map(|place| i64::from_le_bytes(*place));
    let place = place.into_iter().find(|&place| place > start as i64)? as u64;
    let mut table = bytes.get(usize::try_from(place - start).ok()?..)?;
    // Each chunk starts with one point that is not compressed.
    if u64::from(word(table, 4)?) > (place - start) / scheme.items_size() + 1 {
        return None;
    }
    let is_variable = scheme.uses_variable_size_chunks();
    let table = ChunkTable::read(&mut Cursor::new(&mut table), is_variable).ok()?;
    let (mut chunks, mut left, mut start) = (Vec::new(), count, start + 8);
    for entry in &table {
        let count =
            left.min(if is_variable { entry.point_count } else { scheme.chunk_size().into() });
        if count > 0 {
            let length = usize::try_from(entry.byte_count).ok()?;
            chunks.push(Chunk { start, bytes: rest.get(..length)?, count });
        }
        rest = rest.get(usize::try_from(entry.byte_count).ok()?..)?;
        (left, start) = (left - count, start + entry.byte_count);
    }
    (left == 0).then_some(chunks)
}

fn decode(chunk: &Chunk, scheme: &LazVlr, layout: &Layout) -> Option<Points> {
    let bytes = Shallow { bytes: Cursor::new(chunk.bytes), top: stack_address() };
    // The formats of LAS 1.4 compress each field in a layer of its own.
    let mut decoder: Box<dyn RecordDecompressor<_>> = if layout.format >= 6 {
        check_layers(chunk, scheme.items(), layout)?;
        Box::new(LayeredPointRecordDecompressor::new(bytes))
    } else {
        Box::new(SequentialPointRecordDecompressor::new(bytes))
    };
    decoder.set_fields_from(scheme.items()).ok()?;
    decoder.set_selection(DecompressionSelection::base().decompress_z().decompress_rgb());
    let (mut record, mut points) = (vec![0; layout.length], Points::default());
    for _ in 0..chunk.count {
        decoder.decompress_next(&mut record).ok()?;
        layout.add(&record, &mut points);
    }
    Some(points)
}

/// After its first point, a chunk has a count of points and the length of each layer.
fn check_layers(chunk: &Chunk, items: &[LazItem], layout: &Layout) -> Option<()> {
    let layers = items.iter().map(|item| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => count.into(),
        _ => 1,
    });
    let number = |index: usize| word(chunk.bytes, layout.length + 4 * index).map(u64::from);
    let total: u64 = (1..=layers.sum()).map(number).sum::<Option<_>>()?;
    (chunk.count <= number(0)? && total <= chunk.bytes.len() as u64).then_some(())
}

/// The bytes of a chunk, which fail when they are read from deep in the stack. Damaged bits can make
/// the decoder of GPS times call itself without end, and a stack's overflow cannot be caught.
struct Shallow<'a> {
    bytes: Cursor<&'a [u8]>,
    top: usize,
}

impl Read for Shallow<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match stack_address().abs_diff(self.top) < DEEPEST_STACK_BYTES {
            true => self.bytes.read(buffer),
            false => Err(io::ErrorKind::InvalidData.into()),
        }
    }
}

impl Seek for Shallow<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(place)
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}
