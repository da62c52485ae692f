//! A PLY header: the encoding, and the elements with their properties.

use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::{Scanner, Words, keyword, quoted};
use crate::limits::Limit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

pub(super) struct Property {
    /// In lower case.
    pub(super) name: Vec<u8>,
    /// The type of its length, if it is a list.
    pub(super) length: Option<Scalar>,
    pub(super) scalar: Scalar,
}

pub(super) struct Element {
    /// In lower case.
    pub(super) name: Vec<u8>,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

impl Element {
    /// The places of single values, by the first of the `choices` of names that it has in full.
    pub(super) fn find<const N: usize>(&self, choices: &[[&str; N]]) -> Option<[usize; N]> {
        let place = |name: &&str| {
            let is_it =
                |property: &Property| property.name == name.as_bytes() && property.length.is_none();
            self.properties.iter().position(is_it)
        };
        choices
            .iter()
            .find_map(|names| names.iter().map(place).collect::<Option<Vec<_>>>()?.try_into().ok())
    }
}

#[derive(Default)]
struct Header {
    encoding: Option<Encoding>,
    elements: Vec<Element>,
}

/// Leaves `scanner` at the first byte of the body.
pub(super) fn read(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<(Encoding, Vec<Element>)> {
    let mut header = Header::default();
    loop {
        // If lines end in CR alone, an LF after the last one belongs to the body.
        let ends_in_return = scanner.finish_line()?;
        let length =
            context.limits.check(Limit::HeaderBytes, scanner.offset(), "the header goes on");
        let ended = match scanner.line()? {
            Some(line) => length.and_then(|()| header.line(Words(line), context)),
            None => Err(Error::input("the header has no `end_header`")),
        };
        if ended.map_err(|error| error.at(scanner.line_place()))? {
            if !ends_in_return {
                scanner.finish_line()?;
            }
            let missing = || Error::input("the header has no `format`").at(scanner.line_place());
            return Ok((header.encoding.ok_or_else(missing)?, header.elements));
        }
    }
}

impl Header {
    /// Tells whether this line was the last.
    fn line(&mut self, mut words: Words, context: &mut Context) -> Result<bool> {
        let Some(first) = words.next() else { return Ok(false) };
        let mut next = |what: &str| {
            let missing = || Error::input(format!("{} needs {what}", quoted(first)));
            words.next().map(<[u8]>::to_ascii_lowercase).ok_or_else(missing)
        };
        match keyword(first, &mut [0; 24]) {
            b"end_header" => return Ok(true),
            b"format" => {
                self.encoding = Some(match &next("an encoding")?[..] {
                    b"ascii" => Encoding::Text,
                    b"binary_little_endian" => Encoding::LittleEndian,
                    b"binary_big_endian" => Encoding::BigEndian,
                    other => {
                        return Err(Error::input(format!("unknown encoding {}", quoted(other))));
                    }
                });
            }
            b"element" => {
                let (name, count) = (next("a name")?, next("a count")?);
                let parsed = str::from_utf8(&count).ok().and_then(|count| count.parse().ok());
                let count = parsed
                    .ok_or_else(|| Error::input(format!("{} is not a count", quoted(&count))))?;
                self.elements.push(Element { name, count, properties: Vec::new() });
            }
            b"property" => {
                let (mut kind, mut length) = (next("a type")?, None);
                if kind == b"list" {
                    length = Some(scalar(&next("a type")?)?);
                    kind = next("a type")?;
                }
                let property = Property { scalar: scalar(&kind)?, length, name: next("a name")? };
                let orphan = || Error::input("a property comes before any element");
                self.elements.last_mut().ok_or_else(orphan)?.properties.push(property);
            }
            b"comment" if next("a text").is_ok_and(|word| word == b"texturefile") => {
                context.warn("textures are ignored");
            }
            b"ply" | b"comment" | b"obj_info" | [b'#', ..] => {}
            // Some writers leave out `comment`. Further on, it may be a misspelled property.
            _ if self.elements.is_empty() => {
                context
                    .warn(format_args!("the header line that starts {} is ignored", quoted(first)));
            }
            _ => {
                let expected = "expected `property`, `element` or `end_header`";
                return Err(Error::input(format!("{expected}, but found {}", quoted(first))));
            }
        }
        Ok(false)
    }
}

fn scalar(name: &[u8]) -> Result<Scalar> {
    Ok(match name {
        b"char" | b"int8" => Scalar::Signed(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"int64" => Scalar::Signed(8),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"uint64" => Scalar::Unsigned(8),
        b"float" | b"float32" => Scalar::Float(4),
        b"double" | b"float64" => Scalar::Float(8),
        _ => return Err(Error::input(format!("unknown type {}", quoted(name)))),
    })
}
