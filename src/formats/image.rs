//! Image files.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use image::codecs::bmp::BmpEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, GenericImageView, Rgb};

use super::output::{Memory, cannot_write, write_whole};
use super::{animation, gif};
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
        /// GIF, which has 256 colours. A pixel that is less than half opaque is transparent.
        Gif = "gif",
        /// Animated PNG. A still is a plain PNG.
        Apng = "apng",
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

    /// Refuses a size that the format cannot hold, or that there is no memory to draw and encode.
    /// Ask before drawing a large picture.
    pub fn check_size(self, size @ [width, height]: [u32; 2]) -> Result<()> {
        let (longest, most) = match self {
            Self::Png | Self::Apng => return Ok(()),
            Self::WebP => (16_384, u64::MAX),
            Self::Jpeg | Self::Gif => (65_535, u64::MAX),
            // Its length, with a header of 122 bytes, must fit 32 bits.
            Self::Bmp => (u32::MAX, u64::from(u32::MAX - 122) / 4),
            Self::Ppm => (u32::MAX, u64::MAX),
        };
        let holds = match u64::from(width) * u64::from(height) {
            _ if width.max(height) > longest => format!("{longest} pixels a side"),
            pixels if pixels > most => format!("{most} pixels"),
            _ => return check_memory(size, 4 + self.working_bytes()),
        };
        Err(Error::input(format!("this format holds {holds}, not {width}x{height}; write a PNG")))
    }

    /// What its encoder allocates for each pixel: a copy, and what that is packed to.
    fn working_bytes(self) -> u64 {
        if matches!(self, Self::WebP | Self::Gif) { 6 } else { 0 }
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
        write_whole(path.as_ref(), |file| self.write(file, format))
    }

    /// The bytes of a file that holds the image.
    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>> {
        let mut bytes = Memory::default();
        self.write(&mut bytes, format).map(|()| bytes.0)
    }

    pub(crate) fn write(&self, mut file: &mut dyn Write, format: ImageFormat) -> Result<()> {
        let ([width, height], layout) = (self.size, ExtendedColorType::Rgba8);
        check_memory(self.size, format.working_bytes())?;
        let written = match format {
            ImageFormat::Png | ImageFormat::Apng => return write_png(file, self.size, [Ok(self)]),
            ImageFormat::Gif => return gif::write(file, [Ok(self.clone())], None),
            ImageFormat::Ppm => return self.write_ppm(file).map_err(cannot_write),
            ImageFormat::WebP => {
                WebPEncoder::new_lossless(file).encode(self.as_bytes(), width, height, layout)
            }
            ImageFormat::Bmp => {
                BmpEncoder::new(&mut file).encode(self.as_bytes(), width, height, layout)
            }
            ImageFormat::Jpeg => {
                JpegEncoder::new_with_quality(file, 92).encode_image(&OverWhite(self))
            }
        };
        written.map_err(cannot_write)
    }

    fn write_ppm(&self, file: &mut dyn Write) -> std::io::Result<()> {
        write!(file, "P6\n{} {}\n255\n", self.width(), self.height())?;
        let as_bytes =
            |run: &[Color]| Vec::from_iter(run.iter().flat_map(|&pixel| over_white(pixel)));
        self.pixels.chunks(1 << 14).try_for_each(|run| file.write_all(&as_bytes(run)))
    }

    /// Writes a looping GIF, whole or not at all, that shows each frame for `delay` on average:
    /// a GIF counts in hundredths of a second. Frames are taken one at a time, and the first error
    /// ends it.
    pub fn save_animation(
        path: impl AsRef<Path>,
        frames: impl IntoIterator<Item = Result<Self>>,
        delay: Duration,
    ) -> Result<()> {
        write_whole(path.as_ref(), |file| gif::write(file, frames, Some(delay)))
    }

    /// As [`save_animation`](Self::save_animation), in GIF, WebP or APNG, which is also what PNG
    /// gives. The last two keep every pixel as it is, and count in thousandths of a second. An APNG
    /// starts with the `count` of its frames, so that must be how many there are.
    pub fn save_animation_as(
        path: impl AsRef<Path>,
        format: ImageFormat,
        frames: impl IntoIterator<Item = Result<Self>>,
        count: u32,
        delay: Duration,
    ) -> Result<()> {
        let frames = frames.into_iter();
        write_whole(path.as_ref(), |file| match format {
            ImageFormat::Gif => gif::write(file, frames, Some(delay)),
            ImageFormat::WebP => animation::write_webp(file, frames, delay),
            ImageFormat::Png | ImageFormat::Apng => {
                animation::write_apng(file, frames, count, delay)
            }
            _ => Err(Error::input(format!("an animation is GIF, WebP or APNG, not {format}"))),
        })
    }
}

/// An image as a format with no alpha takes it, with no copy.
struct OverWhite<'a>(&'a Image);

impl GenericImageView for OverWhite<'_> {
    type Pixel = Rgb<u8>;

    fn dimensions(&self) -> (u32, u32) {
        self.0.size.into()
    }

    fn get_pixel(&self, x: u32, y: u32) -> Rgb<u8> {
        Rgb(over_white(self.0.get_pixel(x, y).unwrap_or(Color::WHITE)))
    }
}

fn over_white(color: Color) -> [u8; 3] {
    let Color { r, g, b, .. } = if color.a == 255 { color } else { color.over(Color::WHITE) };
    [r, g, b]
}

/// Requires that so many bytes can be had for each pixel. An encoder that finds none aborts.
fn check_memory([width, height]: [u32; 2], bytes: u64) -> Result<()> {
    let total = (u64::from(width) * u64::from(height)).saturating_mul(bytes);
    let mut trial = Vec::<u8>::new();
    let found = trial.try_reserve_exact(usize::try_from(total).unwrap_or(usize::MAX));
    std::hint::black_box(trial);
    found.map_err(|_| {
        let cause = format!("{width}x{height} pixels do not fit in memory in this format");
        Error::input(cause + "; write a PNG, which is streamed, or draw regions")
    })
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
