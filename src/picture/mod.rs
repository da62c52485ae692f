//! What rendering gives: images, and arrays with a number for each pixel.

mod difference;

use sha2::{Digest, Sha256};

use crate::color::Color;
pub use difference::Difference;

/// RGBA pixels with straight alpha, top row first.
///
/// It converts to and from [`image::RgbaImage`].
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Vec<Color>,
}

impl Image {
    /// An image of one colour.
    pub fn new(width: u32, height: u32, color: Color) -> Self {
        Self { size: [width, height], pixels: vec![color; width as usize * height as usize] }
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The pixel at (x, y), if that is inside the image.
    pub fn get_pixel(&self, x: u32, y: u32) -> Option<Color> {
        self.index(x, y).map(|index| self.pixels[index])
    }

    /// Replaces the pixel at (x, y). Outside the image, it does nothing.
    pub fn set_pixel(&mut self, x: u32, y: u32, color: Color) {
        if let Some(index) = self.index(x, y) {
            self.pixels[index] = color;
        }
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[Color] {
        &self.pixels
    }

    /// Every pixel's red, green, blue and alpha, row by row.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.pixels)
    }

    /// The same, with no copy.
    pub fn into_bytes(self) -> Vec<u8> {
        bytemuck::cast_vec(self.pixels)
    }

    /// The SHA-256 of [`as_bytes`](Self::as_bytes), in hexadecimal.
    pub fn sha256(&self) -> String {
        Sha256::digest(self.as_bytes()).iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn index(&self, x: u32, y: u32) -> Option<usize> {
        (x < self.width() && y < self.height())
            .then(|| y as usize * self.width() as usize + x as usize)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Image({}x{}, {:.16})", self.width(), self.height(), self.sha256())
    }
}

impl From<image::RgbaImage> for Image {
    fn from(image: image::RgbaImage) -> Self {
        let pixels = image.pixels().map(|pixel| pixel.0.into()).collect();
        Self { size: image.dimensions().into(), pixels }
    }
}

impl From<Image> for image::RgbaImage {
    fn from(image: Image) -> Self {
        let (width, height) = (image.width(), image.height());
        Self::from_raw(width, height, image.into_bytes()).expect("an image has all its pixels")
    }
}

/// A number for each pixel, top row first. It saves as a NumPy array of shape (height, width).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Array<T> {
    /// The width and the height.
    pub size: [u32; 2],
    /// How many numbers each pixel has, side by side, if it saves with the shape (height, width, channels).
    pub channels: Option<u32>,
    /// The numbers, row by row.
    pub values: Vec<T>,
}
