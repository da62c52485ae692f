//! GIF, still or animated.

use std::io::Write;
use std::time::Duration;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame};

use super::animation::lengths;
use super::output::{Memory, cannot_write};
use crate::color::Color;
use crate::error::Result;
use crate::picture::Image;

/// What a GIF counts time in.
const TICK: Duration = Duration::from_millis(10);

/// Writes a still, or with a `delay` a loop.
pub(super) fn write(
    file: &mut dyn Write,
    frames: impl IntoIterator<Item = Result<Image>>,
    delay: Option<Duration>,
) -> Result<()> {
    // The encoder writes its last byte as it is dropped, where an error would be lost.
    let mut bytes = Memory::default();
    // A still can afford the slowest search for a palette.
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, if delay.is_some() { 10 } else { 1 });
    delay.map_or(Ok(()), |_| encoder.set_repeat(Repeat::Infinite)).map_err(cannot_write)?;
    for (ticks, frame) in lengths(delay.unwrap_or_default(), TICK).zip(frames) {
        let mut frame = frame?;
        // A GIF has no alpha between none and all, and the encoder would round any up.
        frame
            .pixels
            .iter_mut()
            .filter(|pixel| (1..128).contains(&pixel.a))
            .for_each(|pixel| *pixel = Color::TRANSPARENT);
        let length = Delay::from_saturating_duration(TICK * ticks);
        encoder
            .encode_frame(Frame::from_parts(frame.into(), 0, 0, length))
            .map_err(cannot_write)?;
    }
    drop(encoder);
    file.write_all(&bytes.0).map_err(cannot_write)
}
