//! The records of a PLY body, in any encoding.

use super::header::{Element, Encoding, Scalar};
use crate::error::{Error, Place, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::{Scanner, Words, number};
use crate::formats::text::blank_invisibles;

pub(super) struct Body<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    encoding: Encoding,
    /// In text, the current line and how much of it has been read.
    line: Vec<u8>,
    taken: usize,
    /// In text, how many lines the current record has taken.
    lines: u64,
    /// In binary, where the current record starts.
    start: u64,
}

/// One item of an element.
#[derive(Default)]
pub(super) struct Record {
    /// A value for each property: for a list, its length.
    pub(super) values: Vec<f64>,
    /// The one list that was asked for.
    pub(super) list: Vec<f64>,
}

impl<'a, 'b> Body<'a, 'b> {
    pub(super) fn new(scanner: &'a mut Scanner<'b>, encoding: Encoding) -> Self {
        Self { scanner, encoding, line: Vec::new(), taken: 0, lines: 0, start: 0 }
    }

    /// Gives `take` each record of `element`, with the list at the place `wanted`.
    pub(super) fn read(
        &mut self,
        element: &Element,
        wanted: Option<usize>,
        context: &mut Context,
        mut take: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut record = Record::default();
        // Records of no size would never come to the end of the file.
        let count = if element.properties.is_empty() { 0 } else { element.count };
        for number in 1..=count {
            let result = self.record(element, wanted, &mut record, context);
            result.and_then(|()| take(&record)).map_err(|error| {
                let name = String::from_utf8_lossy(&element.name[..element.name.len().min(80)]);
                error
                    .reworded(format!("{name} {number} of {count}: {}", error.cause()))
                    .at(self.place())
            })?;
        }
        Ok(())
    }

    /// Warns if more follows the last record.
    pub(super) fn finish(self, context: &mut Context) -> Result<()> {
        let mut rest = self.scanner.bytes(1 << 12)?.to_vec();
        blank_invisibles(&mut rest);
        if Words(&rest).next().is_some_and(|word| word[0] != b'#') {
            context.warn("what follows the records that the header counts is ignored");
        }
        Ok(())
    }

    fn place(&self) -> Place {
        match self.encoding {
            Encoding::Text => self.scanner.line_place(),
            _ => Place::Byte(self.start),
        }
    }

    fn record(
        &mut self,
        element: &Element,
        wanted: Option<usize>,
        record: &mut Record,
        context: &mut Context,
    ) -> Result<()> {
        (self.start, self.lines) = (self.scanner.offset(), 0);
        record.values.clear();
        record.list.clear();
        for (place, property) in element.properties.iter().enumerate() {
            let value = self.value(property.length.unwrap_or(property.scalar))?;
            record.values.push(value);
            if property.length.is_some() {
                let length = value as u32;
                if f64::from(length) != value {
                    return Err(Error::input(format!("a list cannot have the length {value}")));
                }
                for _ in 0..length {
                    let item = self.value(property.scalar)?;
                    if wanted == Some(place) {
                        record.list.push(item);
                    }
                }
            }
        }
        if self.word().is_some() {
            // It ran short, and took its last values from the next record.
            if self.lines > 1 {
                return Err(Error::input(
                    "the line before has fewer values than the header declares",
                ));
            }
            context.warn("values that the header does not declare are ignored");
            self.taken = self.line.len();
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, scalar: Scalar) -> Result<f64> {
        if self.encoding == Encoding::Text {
            return self.text_value();
        }
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let spare = 64 - 8 * size as u32;
        let mut bits = match *self.scanner.bytes(size)? {
            ref bytes if bytes.len() < size => return Err(cut_short()),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            ref bytes => bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        if self.encoding == Encoding::BigEndian {
            bits = bits.swap_bytes() >> spare;
        }
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << spare) as i64 >> spare) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn text_value(&mut self) -> Result<f64> {
        loop {
            if let Some(word) = self.word() {
                return number(word);
            }
            self.lines += u64::from(self.taken > 0 || self.lines == 0);
            self.line.clear();
            self.line.extend_from_slice(self.scanner.line()?.ok_or_else(cut_short)?);
            self.taken = 0;
        }
    }

    /// The next word of the current line, short of a comment.
    #[inline]
    fn word(&mut self) -> Option<&[u8]> {
        let mut words = Words(&self.line[self.taken..]);
        let word = words.next().filter(|word| word[0] != b'#' && *word != b"comment")?;
        self.taken = self.line.len() - words.0.len();
        Some(word)
    }
}

fn cut_short() -> Error {
    Error::input("the file ends too soon")
}
