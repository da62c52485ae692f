//! LAS, the format of lidar surveys, and LAZ, its compressed form.
//!
//! The `las` crate's own reader needs to seek, and allocates whatever a header asks for. So only its
//! parsers of headers are used, and a file is read once from its start.

mod laz;

use glam::DVec3;
use las::raw::{Header, Vlr};

use super::Cloud;
use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::Scanner;
use crate::formats::source::unreadable;
use crate::limits::Limit;
use crate::scene::mesh::Mesh;

/// How to read a point's record.
struct Layout {
    /// The number of the point format, from 0 to 10.
    format: u8,
    length: usize,
    /// How much of that length follows the format's own fields.
    extra_bytes: u16,
    scale: DVec3,
    offset: DVec3,
    /// Where red, green and blue start.
    color: Option<usize>,
}

/// Points as the records have them. `colors` is whole or empty.
#[derive(Default)]
struct Points {
    positions: Vec<DVec3>,
    colors: Vec<[u16; 3]>,
}

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let header = Header::read_from(&mut *scanner).map_err(|error| bad_header(error, scanner))?;
    let count = match (header.number_of_point_records, header.large_file) {
        (0, Some(large)) => large.number_of_point_records,
        (count, _) => count.into(),
    };
    context.check_claim(Limit::Vertices, count, "points")?;
    let layout = Layout::of(&header)?;
    let compression = skip_to_points(&header, scanner)?;
    let is_compressed = header.point_data_record_format >= 128;
    let mut points = Points::default();
    if is_compressed && count > 0 {
        let lacks = || Error::input("the points are compressed, but no record says how");
        laz::read(scanner, &compression.ok_or_else(lacks)?, &layout, count, &mut points)?;
    } else {
        points.positions.reserve(context.capacity(count, layout.length as u64));
        for number in 1..=count {
            let (start, record) = (scanner.offset(), scanner.bytes(layout.length)?);
            if record.len() < layout.length {
                let cause = format!("the file ends at point {number} of {count}");
                return Err(Error::input(cause).at(Place::Byte(start)));
            }
            layout.add(record, &mut points);
        }
        // Waveforms and extended records may follow. More points mean a writer that was cut off.
        let is_last =
            header.evlr.is_none() && header.start_of_waveform_data_packet_record.unwrap_or(0) == 0;
        if is_last && scanner.bytes(layout.length)?.len() == layout.length {
            let cause = format!("the header counts {count} points, but more data follows them");
            match count {
                0 => return Err(Error::input(cause)),
                _ => context.warn(cause),
            }
        }
    }
    let cloud =
        Cloud { colors: colors(&points.colors), positions: points.positions, ..Cloud::default() };
    Ok((cloud.finish(context)?, if is_compressed { "LAZ" } else { "LAS" }))
}

/// Passes the records that follow the header, and gives the one that describes LAZ's compression.
fn skip_to_points(header: &Header, scanner: &mut Scanner) -> Result<Option<Vec<u8>>> {
    let (start, mut compression) = (u64::from(header.offset_to_point_data), None);
    for _ in 0..header.number_of_variable_length_records {
        // Some writers count more records than they write.
        if scanner.offset() >= start {
            break;
        }
        let record = Vlr::read_from(&mut *scanner, false).map_err(|it| bad_header(it, scanner))?;
        if record.user_id.starts_with(b"laszip encoded") {
            compression = Some(record.data);
        }
    }
    while scanner.offset() < start {
        if scanner.bytes((start - scanner.offset()).min(1 << 16) as usize)?.is_empty() {
            break;
        }
    }
    if scanner.offset() != start {
        let cause = format!("the points cannot start at byte {start}, as the header says");
        return Err(Error::input(cause).at(Place::Byte(scanner.offset())));
    }
    Ok(compression)
}

fn bad_header(error: las::Error, scanner: &Scanner) -> Error {
    let error = match error {
        las::Error::Io(error) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
            unreadable(error)
        }
        las::Error::Io(_) => Error::input("the file ends inside a LAS header"),
        las::Error::InvalidFileSignature(_) => {
            return Error::input("a LAS file starts with `LASF`, and this does not");
        }
        other => Error::input(format!("the header cannot be read: {other}")),
    };
    error.at(Place::Byte(scanner.offset()))
}

impl Layout {
    fn of(header: &Header) -> Result<Self> {
        // The top two bits mark compression.
        let (format, length) =
            (header.point_data_record_format & 63, header.point_data_record_length);
        let fields = las::point::Format::new(format).map_err(|_| {
            Error::input(format!("the point format is {format}, but LAS has 0 to 10"))
        })?;
        let extra_bytes = length.checked_sub(fields.len()).ok_or_else(|| {
            Error::input(format!("a point of format {format} cannot fit in {length} bytes"))
        })?;
        let scale = DVec3::new(header.x_scale_factor, header.y_scale_factor, header.z_scale_factor);
        let offset = DVec3::new(header.x_offset, header.y_offset, header.z_offset);
        if !(scale.abs() * -f64::from(i32::MIN) + offset.abs()).is_finite() {
            return Err(Error::input("the header's scales and offsets give no finite positions"));
        }
        let color = match format {
            2 => Some(20),
            3 | 5 => Some(28),
            7 | 8 | 10 => Some(30),
            _ => None,
        };
        Ok(Self { format, length: length.into(), extra_bytes, scale, offset, color })
    }

    fn add(&self, record: &[u8], points: &mut Points) {
        let steps = [0, 1, 2].map(|axis| i32::from_le_bytes(record.as_chunks().0[axis]).into());
        points.positions.push(DVec3::from(steps) * self.scale + self.offset);
        if let Some(start) = self.color {
            let channels = record[start..].as_chunks().0;
            points.colors.push([0, 1, 2].map(|channel| u16::from_le_bytes(channels[channel])));
        }
    }
}

/// LAS asks for 16 bits a channel, but many writers store 8 or 12 in the same fields.
fn colors(raw: &[[u16; 3]]) -> Vec<Color> {
    let above = |level| raw.iter().filter(|color| color.iter().any(|&it| it > level)).count();
    // A few strays must not turn the rest black.
    let shift =
        [0, 4].into_iter().find(|shift| above((256 << shift) - 1) * 100 <= above(0)).unwrap_or(8);
    let narrow = |color: &[u16; 3]| color.map(|channel| (channel >> shift).min(255) as u8);
    raw.iter().map(narrow).map(|[r, g, b]| Color::rgb(r, g, b)).collect()
}
