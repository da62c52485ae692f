//! STL, binary and text. Equal positions are welded as they are read.

mod colors;
mod text;

use glam::Vec3;

use super::scanner::Scanner;
use super::{Context, Start, scan};
use crate::error::{Error, Place, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::Head;
use crate::geometry::soup::Soup;
use crate::limits::Limit;
use crate::scene::mesh::{Mesh, check_count};

pub(in crate::formats) const TEXT: Format = Format {
    extensions: &["stl"],
    has_signature: true,
    likeness: |head| Likeness::Likely.only_if(is_text(head)),
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Text, text::read)),
};
pub(in crate::formats) const BINARY: Format = Format {
    extensions: &[],
    has_signature: true,
    likeness: binary_likeness,
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Binary, read_binary)),
};

/// Eighty free bytes and the count of triangles.
const HEADER: usize = 84;
/// A normal, three corners and two spare bytes.
const RECORD: usize = 50;
/// Four bytes of text or of a float seldom read as less.
const MODEST_COUNT: u64 = 1 << 24;
/// How many records are read at a time.
const BLOCK: usize = 256;

type Record = [u8; RECORD];

fn claimed_count(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(..HEADER)?.last_chunk()?).into())
}

/// A header may say anything, so what follows it comes before any signature.
fn binary_likeness(head: &Head) -> Likeness {
    // Rows of numbers can pass for triangles, but would not have a count that is nearly right.
    match has_exact_length(head) || (has_triangles(head) && has_modest_count(head)) {
        true => Likeness::Certain,
        false => Likeness::Possible.only_if(is_binary(head)),
    }
}

fn has_exact_length(head: &Head) -> bool {
    let length = claimed_count(&head.bytes).map(|count| HEADER as u64 + RECORD as u64 * count);
    length.is_some() && length == head.length
}

/// Whether the header's count could be true, or was never put in.
fn has_modest_count(head: &Head) -> bool {
    claimed_count(&head.bytes).is_some_and(|count| count < MODEST_COUNT)
}

/// Whether what follows the header looks like binary triangles.
fn has_triangles(head: &Head) -> bool {
    let records = head.bytes.get(HEADER..).unwrap_or_default().as_chunks().0;
    let likely = records.iter().filter(|record| is_likely_triangle(record)).count();
    likely * 2 > records.len()
}

/// STL has no signature, so any binary file is taken for one whose count could be true, whose
/// length is that of whole triangles, or that has triangles to show.
fn is_binary(head: &Head) -> bool {
    let whole = |length| length % RECORD as u64 == HEADER as u64 % RECORD as u64;
    head.is_binary()
        && (claimed_count(&head.bytes).is_none_or(|count| (1..MODEST_COUNT).contains(&count))
            || head.length.is_some_and(whole)
            || has_triangles(head))
}

#[inline]
fn vector(record: &Record, index: usize) -> Vec3 {
    let numbers = record.as_chunks().0;
    let at = |axis: usize| f32::from_le_bytes(numbers[3 * index + axis]);
    Vec3::new(at(0), at(1), at(2))
}

/// Tells a triangle from padding, text or noise, which have no such normal and no such sizes.
fn is_likely_triangle(record: &Record) -> bool {
    let [normal, a, b, c] = [0, 1, 2, 3].map(|index| vector(record, index));
    let size = a.abs().max(b.abs()).max(c.abs()).max_element();
    let usual_normal = normal == Vec3::ZERO || (normal.length() - 1.0).abs() < 0.01;
    let true_normal = normal.normalize().dot((b - a).cross(c - a).normalize()).abs() > 0.999;
    (usual_normal || true_normal || normal.is_nan())
        && (a + b + c).is_finite()
        && (1e-15..1e15).contains(&size)
}

fn read_binary(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let header = scanner.bytes(HEADER)?.to_vec();
    let Some(claimed) = claimed_count(&header) else {
        let cause = format!("the file ends inside a binary STL's header of {HEADER} bytes");
        return Err(Error::input(cause).at(Place::Byte(scanner.offset())));
    };
    context.check_claim(Limit::Triangles, claimed, "triangles")?;
    let capacity = context.capacity(claimed, RECORD as u64);
    let mut spare = Vec::with_capacity(capacity);
    let (mut corners, mut has_more) = (Vec::new(), false);
    let place = |index: usize| Place::Byte(HEADER as u64 + RECORD as u64 * index as u64);
    let (positions, triangles) = Soup::weld(capacity, |soup| {
        corners.clear();
        let block = scanner.bytes(BLOCK * RECORD)?;
        for record in block.as_chunks().0 {
            // Some writers never go back to put the count in.
            if spare.len() as u64 >= claimed && !is_likely_triangle(record) {
                break;
            }
            let (a, b, c) = (vector(record, 1), vector(record, 2), vector(record, 3));
            if !(a.is_finite() && b.is_finite() && c.is_finite()) {
                let cause =
                    format!("triangle {} has a coordinate that is not finite", spare.len() + 1);
                return Err(Error::input(cause).at(place(spare.len())));
            }
            corners.push([a.to_array(), b.to_array(), c.to_array()]);
            spare.push(u16::from_le_bytes([record[RECORD - 2], record[RECORD - 1]]));
        }
        check_count(spare.len())?;
        soup.add(&corners);
        has_more = corners.len() * RECORD < block.len();
        Ok(corners.len() == BLOCK)
    })?;
    let found = spare.len();
    if has_more && (found as u64) < claimed {
        let cause = format!("the file ends in the middle of triangle {} of {claimed}", found + 1);
        return Err(Error::input(cause).at(place(found)));
    }
    if has_more {
        context.warn(format_args!("{}: what follows the last triangle is ignored", place(found)));
    }
    if found as u64 != claimed {
        context.warn(format_args!("the header counts {claimed} triangles, but there are {found}"));
    }
    let mut mesh = Mesh::of_triangles(positions, triangles)?.known_welded();
    mesh.triangle_colors = colors::of_triangles(&header[..HEADER - 4], &spare);
    Ok((mesh, "binary STL"))
}

/// Binary headers start with `solid` too, and names in text are sometimes padded with NULs.
fn is_text(head: &Head) -> bool {
    head.first_word().is_some_and(|word| word.starts_with(b"solid") || word == b"facet")
        && (!head.is_binary() || head.contains("vertex") && head.contains("endloop"))
}
