//! Image files.

use std::io::{Cursor, Write};
use std::path::Path;
use std::time::Duration;

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::jpeg::JpegEncoder;
use image::{Delay, ExtendedColorType, Frame, ImageEncoder};

use super::output::{cannot_write, write_whole};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::picture::Image;

named_enum! {
    /// A format that images can be written in. Its name is its file extension.
    pub enum ImageFormat as "image format" {
        /// PNG.
        Png = "png",
        /// JPEG, which is lossy and has no alpha: the image goes over white.
        Jpeg = "jpg",
        /// Lossless WebP.
        WebP = "webp",
        /// BMP.
        Bmp = "bmp",
        /// Binary PPM, which has no alpha: the image goes over white.
        Ppm = "ppm",
        /// GIF, which has 256 colours.
        Gif = "gif",
    }
}

impl ImageFormat {
    /// The format that a file's extension names.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        extension.replace("jpeg", "jpg").parse().map_err(|_| {
            let known: Vec<String> = Self::ALL.iter().map(|format| format!(".{format}")).collect();
            Error::input(format!("the name must end in one of {}", known.join(" ")))
                .in_file(path.display())
        })
    }
}

impl Image {
    /// Reads an image in any [`ImageFormat`], which is known by its content.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let decode = || {
            let mut reader = image::ImageReader::open(path)?.with_guessed_format()?;
            let mut limits = image::Limits::default();
            limits.max_alloc = Some(8 << 30);
            reader.limits(limits);
            reader.decode()
        };
        let decoded =
            decode().map_err(|cause| Error::input(format!("cannot read the image: {cause}")));
        Ok(decoded.map_err(|error| error.in_file(path.display()))?.into_rgba8().into())
    }

    /// Writes the image, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_as(&path, ImageFormat::of(&path)?)
    }

    /// As [`save`](Self::save), in `format` whatever the file's name.
    pub fn save_as(&self, path: impl AsRef<Path>, format: ImageFormat) -> Result<()> {
        write_whole(path.as_ref(), |file| {
            file.write_all(&self.encode(format)?).map_err(cannot_write)
        })
    }

    /// The bytes of a file that holds the image.
    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>> {
        let [width, height] = self.size;
        let over_white = || -> Vec<u8> {
            let opaque = self.pixels.iter().map(|pixel| pixel.over(Color::WHITE));
            opaque.flat_map(|Color { r, g, b, .. }| [r, g, b]).collect()
        };
        let mut bytes = Vec::new();
        let mut with_alpha = |format| {
            let (file, layout) = (&mut Cursor::new(&mut bytes), ExtendedColorType::Rgba8);
            image::write_buffer_with_format(file, self.as_bytes(), width, height, layout, format)
        };
        match format {
            ImageFormat::Png => write_png(&mut bytes, self.size, [Ok(self)])?,
            ImageFormat::WebP => with_alpha(image::ImageFormat::WebP).map_err(cannot_write)?,
            ImageFormat::Bmp => with_alpha(image::ImageFormat::Bmp).map_err(cannot_write)?,
            ImageFormat::Gif => with_alpha(image::ImageFormat::Gif).map_err(cannot_write)?,
            ImageFormat::Jpeg => JpegEncoder::new_with_quality(&mut bytes, 92)
                .write_image(&over_white(), width, height, ExtendedColorType::Rgb8)
                .map_err(cannot_write)?,
            ImageFormat::Ppm => {
                bytes = [format!("P6\n{width} {height}\n255\n").into(), over_white()].concat()
            }
        }
        Ok(bytes)
    }

    /// Writes a looping GIF, whole or not at all, that shows each frame for `delay`.
    /// Frames are taken one at a time, and the first error ends it.
    pub fn save_animation(
        path: impl AsRef<Path>,
        frames: impl IntoIterator<Item = Result<Self>>,
        delay: Duration,
    ) -> Result<()> {
        write_whole(path.as_ref(), |file| {
            // The encoder writes its last byte as it is dropped, where an error would be lost.
            let mut bytes = Vec::new();
            let mut encoder = GifEncoder::new_with_speed(&mut bytes, 10);
            encoder.set_repeat(Repeat::Infinite).map_err(cannot_write)?;
            for frame in frames {
                let delay = Delay::from_saturating_duration(delay);
                encoder
                    .encode_frame(Frame::from_parts(frame?.into(), 0, 0, delay))
                    .map_err(cannot_write)?;
            }
            drop(encoder);
            file.write_all(&bytes).map_err(cannot_write)
        })
    }
}

/// Writes a PNG from bands of whole rows, holding one band at a time.
pub(crate) fn write_png<Band: std::borrow::Borrow<Image>>(
    file: &mut dyn Write,
    [width, height]: [u32; 2],
    bands: impl IntoIterator<Item = Result<Band>>,
) -> Result<()> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header().map_err(cannot_write)?;
    let mut rows = writer.stream_writer_with_size(1 << 18).map_err(cannot_write)?;
    for band in bands {
        rows.write_all(band?.borrow().as_bytes()).map_err(cannot_write)?;
    }
    rows.finish().and_then(|()| writer.finish()).map_err(cannot_write)
}
