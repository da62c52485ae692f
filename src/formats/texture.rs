//! The images that models and scenes name as textures.

use std::io::Cursor;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::picture::Image;

/// Decodes the images of one input, which share its limit on texels.
#[derive(Default)]
pub(super) struct Texels {
    count: u64,
}

impl Texels {
    /// An image in any format that is read, known by its content.
    pub fn decode(&mut self, bytes: &[u8], limits: &Limits) -> Result<Image> {
        let [width, height]: [u32; 2] = reader(bytes)?.into_dimensions().map_err(damaged)?.into();
        self.count += u64::from(width) * u64::from(height);
        let what = format_args!("with one of {width}x{height}, the textures have too many texels");
        limits.check(Limit::Texels, self.count, what)?;
        Ok(reader(bytes)?.decode().map_err(damaged)?.into_rgba8().into())
    }
}

fn reader(bytes: &[u8]) -> Result<image::ImageReader<Cursor<&[u8]>>> {
    let format = image::guess_format(bytes).map_err(damaged)?;
    let mut reader = image::ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    Ok(reader)
}

fn damaged(cause: image::ImageError) -> Error {
    Error::input(format!("the image cannot be read: {cause}"))
}
