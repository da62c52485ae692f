//! PCD, the Point Cloud Library's format: text, binary, and compressed.

mod header;
mod lzf;

use std::io::Read;

use glam::DVec3;

use super::{Cloud, normal};
use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::Head;
use crate::formats::mesh::scanner::{Scanner, Words, number, without_comment};
use crate::formats::mesh::{Context, Start, scan};
use crate::formats::source::unreadable;
use crate::limits::{Limit, Limits};
use crate::scene::mesh::Mesh;
use header::{Encoding, Field, Header, Kind};

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["pcd"],
    has_signature: true,
    likeness,
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Text, read)),
};

fn likeness(head: &Head) -> Likeness {
    let is_data = |mut words: Words| {
        words.next() == Some(b"data")
            && matches!(words.next(), Some(b"ascii" | b"binary" | b"binary_compressed"))
    };
    let starts = matches!(head.first_word(), Some(b"version" | b"fields" | b"columns"));
    match starts && head.lines().any(is_data) {
        true => Likeness::Certain,
        false if head.text.starts_with(b"# .pcd") => Likeness::Likely,
        false => Likeness::Possible.only_if(head.extension == "pcd"),
    }
}

/// One value of a point.
#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a [u8]),
    /// The bytes from its start onward.
    Binary(&'a [u8]),
}

/// The fields that are read, and the points so far.
struct PcdReader {
    axes: [Field; 3],
    normal: Option<[Field; 3]>,
    color: Option<Field>,
    cloud: Cloud,
    limits: Limits,
}

fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let header = Header::read(scanner, context)?;
    let three = |[x, y, z]: [&str; 3]| Some([header.field(x)?, header.field(y)?, header.field(z)?]);
    let mut reader = PcdReader {
        axes: three(["x", "y", "z"])
            .ok_or_else(|| Error::input("the header needs `x`, `y` and `z` among its fields"))?,
        normal: three(["normal_x", "normal_y", "normal_z"]).or_else(|| three(["nx", "ny", "nz"])),
        color: header.field("rgb").or_else(|| header.field("rgba")).filter(|it| it.size >= 4),
        cloud: Cloud::default(),
        limits: context.limits,
    };
    let format = match header.encoding {
        Encoding::Text => reader.text(scanner, &header, context).map(|()| "text PCD"),
        Encoding::Binary => reader.binary(scanner, &header).map(|()| "binary PCD"),
        Encoding::Compressed => reader.compressed(scanner, &header).map(|()| "compressed PCD"),
    }?;
    if header.is_organised {
        reader.cloud.holes = 0;
    }
    Ok((reader.cloud.finish(context)?, format))
}

impl PcdReader {
    fn text(
        &mut self,
        scanner: &mut Scanner,
        header: &Header,
        context: &mut Context,
    ) -> Result<()> {
        let mut count = 0;
        while let Some(line) = scanner.line()? {
            let words = Vec::from_iter(Words(without_comment(line)));
            let added = match words.len() {
                0 => continue,
                _ if count == header.points => {
                    context.warn("what follows the points that the header counts is ignored");
                    break;
                }
                found if found == header.values => self.add(|it| Value::Text(words[it.index])),
                found => Err(Error::input(format!(
                    "the header gives a point {} values, but this one has {found}",
                    header.values
                ))),
            };
            added.map_err(|error| error.at(scanner.line_place()))?;
            count += 1;
        }
        if count < header.points {
            return Err(cut_short(count, header).at(scanner.line_place()));
        }
        Ok(())
    }

    fn binary(&mut self, scanner: &mut Scanner, header: &Header) -> Result<()> {
        for count in 0..header.points {
            let (start, record) = (scanner.offset(), scanner.bytes(header.length)?);
            if record.len() < header.length {
                return Err(cut_short(count, header).at(Place::Byte(start)));
            }
            self.add(|field| Value::Binary(&record[field.offset..]))?;
        }
        Ok(())
    }

    /// Two lengths, packed and unpacked, and then each field's values for all the points in turn.
    fn compressed(&mut self, scanner: &mut Scanner, header: &Header) -> Result<()> {
        if header.points == 0 {
            return Ok(());
        }
        let start = Place::Byte(scanner.offset());
        let refuse = |cause: &str| Error::input(cause).at(start.clone());
        let ends = || refuse("the file ends inside the compressed points");
        let &[packed, length] = scanner.bytes(8)?.as_chunks().0 else { return Err(ends()) };
        let [packed, length] = [packed, length].map(|it| u64::from(u32::from_le_bytes(it)));
        if header.points.checked_mul(header.length as u64) != Some(length) {
            return Err(refuse(
                "the compressed points do not have the length that the header gives",
            ));
        }
        let what = format_args!("the points unpack to {length} bytes");
        self.limits.check(Limit::FileBytes, length, what)?;
        let mut bytes = Vec::new();
        if (scanner.take(packed).read_to_end(&mut bytes).map_err(unreadable)? as u64) < packed {
            return Err(ends());
        }
        let bytes = lzf::unpack(&bytes, length as usize)
            .ok_or_else(|| refuse("the compressed points are damaged"))?;
        let count = header.points as usize;
        (0..count).try_for_each(|point| {
            self.add(|it| Value::Binary(&bytes[it.offset * count + point * it.size * it.count..]))
        })
    }

    fn add<'a>(&mut self, value: impl Fn(Field) -> Value<'a>) -> Result<()> {
        let three = |fields: [Field; 3]| {
            let [x, y, z] = fields.map(|field| value(field).number(field));
            Ok::<_, Error>([x?, y?, z?])
        };
        if self.cloud.add(DVec3::from(three(self.axes)?), &self.limits)? {
            self.cloud.normals.extend(self.normal.map(three).transpose()?.map(normal));
            self.cloud.colors.extend(self.color.map(|it| value(it).color(it)).transpose()?);
        }
        Ok(())
    }
}

fn cut_short(count: u64, header: &Header) -> Error {
    Error::input(format!("the file ends at point {} of {}", count + 1, header.points))
}

impl Value<'_> {
    fn number(self, field: Field) -> Result<f64> {
        let bits = match self {
            Self::Text(word) => return number(word),
            Self::Binary(bytes) => little_endian(&bytes[..field.size]),
        };
        let spare = 64 - 8 * field.size as u32;
        Ok(match field.kind {
            Kind::Signed => ((bits << spare) as i64 >> spare) as f64,
            Kind::Unsigned => bits as f64,
            Kind::Float if field.size == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
        })
    }

    /// A colour is the bits 0xAARRGGBB, even in a float. Alpha is left out: many writers set it to
    /// zero.
    fn color(self, field: Field) -> Result<Color> {
        let value = self.number(field)?;
        let bits = match self {
            Self::Binary(bytes) if field.size == 4 => little_endian(&bytes[..4]) as u32,
            _ if value.is_nan() => return Ok(Color::TRANSPARENT),
            // Writers print the bits as an integer, whatever the header says, to keep clear of NaN.
            Self::Text(word) if word.iter().all(u8::is_ascii_digit) => value as u32,
            _ if field.kind == Kind::Float => (value as f32).to_bits(),
            _ => value as i64 as u32,
        };
        let [_, r, g, b] = bits.to_be_bytes();
        Ok(Color::rgb(r, g, b))
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
