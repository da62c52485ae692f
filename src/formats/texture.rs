//! The images that models and scenes name as textures.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat};
use rayon::prelude::*;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::picture::Image;

/// What a decoder may allocate besides the texels, as for a compressed colour profile.
const SPARE_BYTES: u64 = 64 << 20;
/// Enough for 16-bit RGBA and a copy of it.
const BYTES_PER_TEXEL: u64 = 16;

/// Decodes the images of one input, which share its limit on texels.
#[derive(Default)]
pub(super) struct Texels {
    count: u64,
}

impl Texels {
    /// An image in any format that is read, known by its content.
    pub fn decode(&mut self, bytes: &[u8], limits: &Limits) -> Result<Image> {
        unpack(bytes, self.admit(bytes, limits)?)
    }

    /// The same for several, on all threads. All are counted before any is unpacked, and the
    /// outer error is that of the limit.
    pub fn decode_all(
        &mut self,
        files: &[impl AsRef<[u8]> + Sync],
        limits: &Limits,
    ) -> Result<Vec<Result<Image>>> {
        let admit = |bytes: &_| match self.admit(AsRef::as_ref(bytes), limits) {
            Err(error) if error.limit().is_some() => Err(error),
            outcome => Ok(outcome),
        };
        let counts = files.iter().map(admit).collect::<Result<Vec<_>>>()?;
        let both = files.par_iter().zip(counts).with_max_len(1);
        Ok(both.map(|(bytes, count)| unpack(bytes.as_ref(), count?)).collect())
    }

    /// Counts an image that is about to be made, and gives its texels.
    pub fn add(&mut self, [width, height]: [u32; 2], limits: &Limits) -> Result<u64> {
        let texels = u64::from(width) * u64::from(height);
        let count = self.count.saturating_add(texels);
        let what = format_args!("with one of {width}x{height}, the textures have too many texels");
        limits.check(Limit::Texels, count, what)?;
        self.count = count;
        Ok(texels)
    }

    fn admit(&mut self, bytes: &[u8], limits: &Limits) -> Result<u64> {
        match reader(bytes, 0)?.into_dimensions().map_err(damaged)? {
            (0, _) | (_, 0) => Err(Error::input("the image has no pixels")),
            size => self.add(size.into(), limits),
        }
    }
}

fn unpack(bytes: &[u8], texels: u64) -> Result<Image> {
    Ok(match reader(bytes, texels)?.decode().map_err(damaged)? {
        // The usual kind, which this way is copied only once.
        DynamicImage::ImageRgb8(image) => Image {
            size: image.dimensions().into(),
            pixels: image.as_chunks().0.iter().map(|&[r, g, b]| Color::rgb(r, g, b)).collect(),
        },
        other => other.into_rgba8().into(),
    })
}

fn reader(bytes: &[u8], texels: u64) -> Result<image::ImageReader<Cursor<&[u8]>>> {
    let mut reader = image::ImageReader::with_format(Cursor::new(bytes), format(bytes)?);
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(texels.saturating_mul(BYTES_PER_TEXEL).saturating_add(SPARE_BYTES));
    reader.limits(limits);
    Ok(reader)
}

fn format(bytes: &[u8]) -> Result<ImageFormat> {
    // TGA has no signature, but its kinds of palette, of image and of pixel have few values.
    if let [_, 0 | 1, 1..=3 | 9..=11, ..] = bytes
        && let Some(8 | 15 | 16 | 24 | 32) = bytes.get(16)
    {
        return Ok(ImageFormat::Tga);
    }
    let known = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    known.ok_or_else(|| Error::input("the image is not PNG, JPEG, WebP, GIF, BMP, TGA or PNM"))
}

fn damaged(cause: image::ImageError) -> Error {
    Error::input(format!("the image cannot be read: {}", cause.to_string().trim_end()))
}
