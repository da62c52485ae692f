//! Colours as mesh files store them: from 0 to 1, to 255 or to 65535, without saying which.

use glam::Vec3;

use crate::color::Color;

/// The colours of vertices or faces, held raw until the whole list shows their range.
#[derive(Default)]
pub(super) struct RawColors(Vec<Vec3>);

impl RawColors {
    /// Colours item `index`, which comes after every item coloured so far.
    pub(super) fn set(&mut self, index: usize, channels: [f64; 3]) {
        self.0.resize(index, Vec3::NAN);
        self.0.push(channels.map(|channel| channel as f32).into());
    }

    /// One colour for each of `count` items, or none. `integers` rules out the range 0 to 1.
    pub(super) fn finish(mut self, count: usize, integers: bool) -> Vec<Color> {
        let valid = self.0.iter().filter(|color| color.is_finite());
        let Some(greatest) = valid.map(|color| color.max_element()).reduce(f32::max) else {
            return Vec::new();
        };
        // Fractions may overshoot 1 a little.
        let white = match greatest {
            ..2.0 if !integers => 1.0,
            ..256.0 => 255.0,
            _ => 65535.0,
        };
        self.0.resize(count, Vec3::NAN);
        self.0.iter().map(|&color| from_fractions(color / white)).collect()
    }
}

/// An opaque colour, or a transparent one, which stands for none, if a channel is not finite.
pub(super) fn from_fractions(channels: Vec3) -> Color {
    let [r, g, b] = (channels * 255.0 + 0.5).to_array().map(|channel| channel as u8);
    if channels.is_finite() { Color::rgb(r, g, b) } else { Color::TRANSPARENT }
}

/// Whether there are at least two different colours.
pub(super) fn vary<T: PartialEq>(colors: &[T]) -> bool {
    colors.iter().any(|color| *color != colors[0])
}
