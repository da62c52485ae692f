//! CSV in gzip or zstd.

use std::io::{self, BufRead, Read};

use crate::formats::csv;
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::{self, Head};

const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";

pub(in crate::formats) const FORMAT: Format =
    Format { extensions: &[], has_signature: true, likeness, reader: Reader::Data(csv::read) };

/// Whether it is a table once it is unpacked.
fn likeness(head: &Head) -> Likeness {
    let Some(inner) = inside(head) else { return Likeness::None };
    if inner.bytes.is_empty() {
        return Likeness::Certain;
    }
    let is_markup = inner.text.trim_ascii_start().first().is_none_or(|byte| b"{[<".contains(byte));
    let has_tabs =
        inner.ascii.lines().all(|line| line.contains('\t') && !line.starts_with(['\t', 'v']));
    let is_table = csv::likeness(&inner) > Likeness::None || has_tabs && !inner.is_binary();
    Likeness::Certain.only_if(is_table && !is_markup)
}

/// The start of what a packed file holds.
pub(in crate::formats) fn inside(head: &Head) -> Option<Head> {
    let mut start = Vec::new();
    // The head may end in the middle of the stream.
    _ = unpacked(&head.bytes[..]).ok()?.ok()?.take(head::BYTES).read_to_end(&mut start);
    // zstd gives nothing of a block that is cut short, or that goes on past the head.
    let may_be_empty = head.bytes.starts_with(ZSTD);
    Head::new(start, None, "").ok().filter(|inner| may_be_empty || !inner.bytes.is_empty())
}

/// What `source` holds if it is packed, or else itself.
#[cfg_attr(not(feature = "tables"), expect(unused_mut))]
pub(in crate::formats) fn unpacked<'a, R: BufRead + 'a>(
    mut source: R,
) -> io::Result<Result<Box<dyn Read + 'a>, R>> {
    #[cfg(feature = "tables")]
    match source.fill_buf()? {
        [0x1f, 0x8b, 8, ..] => {
            return Ok(Ok(Box::new(flate2::bufread::MultiGzDecoder::new(source))));
        }
        start if start.starts_with(ZSTD) => {
            return Ok(Ok(Box::new(zstd::Decoder::with_buffer(source)?)));
        }
        _ => {}
    }
    Ok(Err(source))
}
