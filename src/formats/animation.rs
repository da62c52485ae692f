//! Animations that lose nothing: APNG and WebP.

use std::io::Write;
use std::time::Duration;

use super::image::ImageFormat;
use super::output::{Memory, cannot_write};
use crate::error::{Error, Result};
use crate::picture::Image;

/// What both formats count time in here.
const TICK: Duration = Duration::from_millis(1);

/// Each frame's length in ticks. Rounding its start, not its length, keeps the loop's length true.
pub(super) fn lengths(delay: Duration, tick: Duration) -> impl Iterator<Item = u32> {
    let start = move |frame: u32| (delay.div_duration_f64(tick) * f64::from(frame)).round();
    (0..).map(move |frame| (start(frame + 1) - start(frame)) as u32)
}

/// Writes `count` frames as they come.
pub(super) fn write_apng(
    file: &mut dyn Write,
    frames: impl Iterator<Item = Result<Image>>,
    count: u32,
    delay: Duration,
) -> Result<()> {
    let ([width, height], frames) = of_one_size(frames)?;
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_animated(count, 0).map_err(cannot_write)?;
    // It then refuses more frames than were counted, or fewer.
    encoder.validate_sequence(true);
    let mut writer = encoder.write_header().map_err(cannot_write)?;
    for (frame, length) in frames.zip(lengths(delay, TICK)) {
        let length = u16::try_from(length).map_err(|_| too_long())?;
        writer.set_frame_delay(length, 1000).map_err(cannot_write)?;
        writer.write_image_data(frame?.as_bytes()).map_err(cannot_write)?;
    }
    writer.finish().map_err(cannot_write)
}

/// A WebP file starts with its length, so the frames are held until the last, once compressed.
pub(super) fn write_webp(
    file: &mut dyn Write,
    frames: impl Iterator<Item = Result<Image>>,
    delay: Duration,
) -> Result<()> {
    const HAS_ALPHA: u8 = 0x10;
    const IS_ANIMATED: u8 = 0x02;
    /// A frame takes the place of the last, and is not blended over it.
    const REPLACES: u8 = 0x02;
    /// `RIFF`, a length and `WEBP`.
    const HEADER: usize = 12;

    let (size, frames) = of_one_size(frames)?;
    ImageFormat::WebP.check_size(size)?;
    let size = size.map(|side| three_bytes(side.saturating_sub(1))).concat();
    let mut chunks = Memory::default();
    chunk(&mut chunks, b"VP8X", &[&[HAS_ALPHA | IS_ANIMATED, 0, 0, 0], &size])?;
    // A transparent background, and no end to the loop.
    chunk(&mut chunks, b"ANIM", &[&[0; 4], &[0; 2]])?;
    for (frame, length) in frames.zip(lengths(delay, TICK)) {
        let length = three_bytes(u16::try_from(length).map_err(|_| too_long())?.into());
        let (corner, still) = ([0; 6], frame?.encode(ImageFormat::WebP)?);
        chunk(&mut chunks, b"ANMF", &[&corner, &size, &length, &[REPLACES], &still[HEADER..]])?;
    }
    chunk(file, b"RIFF", &[b"WEBP", &chunks.0])
}

/// Writes a RIFF chunk, whose `parts` must come to an even length.
fn chunk(file: &mut dyn Write, name: &[u8; 4], parts: &[&[u8]]) -> Result<()> {
    let length = u32::try_from(parts.iter().map(|part| part.len()).sum::<usize>());
    let length = length.map_err(|_| cannot_write("a WebP file holds 4 GiB; write an APNG"))?;
    let start = [&name[..], &length.to_le_bytes()];
    start.iter().chain(parts).try_for_each(|part| file.write_all(part)).map_err(cannot_write)
}

fn three_bytes(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.to_le_bytes();
    [low, middle, high]
}

/// The first frame's size, and all the frames, with an error for any of another size.
fn of_one_size(
    mut frames: impl Iterator<Item = Result<Image>>,
) -> Result<([u32; 2], impl Iterator<Item = Result<Image>>)> {
    let first = frames.next().ok_or_else(|| Error::input("an animation needs a frame"))??;
    let size = first.size;
    let check = move |frame: Image| match frame.size == size {
        true => Ok(frame),
        false => Err(Error::input("the frames of an animation must have one size")),
    };
    Ok((size, [Ok(first)].into_iter().chain(frames.map(move |frame| check(frame?)))))
}

fn too_long() -> Error {
    Error::input("a frame may last 65 seconds at most")
}
