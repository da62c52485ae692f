//! Colours as mesh files store them: from 0 to 1, to 255 or to 65535, without saying which.

use glam::Vec3;

use super::Context;
use crate::color::Color;

/// What a file's types tell of the range of its colours.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Range {
    #[default]
    Unknown,
    /// To 255 or to 65535.
    Integers,
    /// To 1, and free to overshoot it.
    Fractions,
}

/// The colours of vertices, faces or lines, held raw until the whole list shows their range.
#[derive(Default)]
pub(super) struct RawColors(Vec<Vec3>);

impl RawColors {
    /// Colours item `index`, which comes after every item coloured so far.
    pub(super) fn set(&mut self, index: usize, channels: [f64; 3]) {
        self.0.resize(index, Vec3::NAN);
        self.0.push(channels.map(|channel| channel as f32).into());
    }

    /// One colour for each of `count` items, or none.
    pub(super) fn finish(
        mut self,
        count: usize,
        range: Range,
        context: &mut Context,
    ) -> Vec<Color> {
        if !self.0.iter().any(|color| color.is_finite()) {
            return Vec::new();
        }
        let (white, strays) = white(&self.0, range);
        if strays > 0 {
            context.warn(format_args!(
                "colours run from 0 to {white}, and those far above that are clamped: {strays}"
            ));
        }
        self.0.resize(count, Vec3::NAN);
        self.0.iter().map(|&color| from_fractions(color / white)).collect()
    }
}

/// The value that stands for white in `colors`, and how many of them are strays far above it.
pub(super) fn white(colors: &[Vec3], range: Range) -> (f32, usize) {
    if range == Range::Fractions {
        return (1.0, 0);
    }
    let valid = || colors.iter().filter(|color| color.is_finite());
    let greatest = valid().map(|color| color.max_element()).fold(0.0, f32::max);
    // Each range's white, the value that is past it, and the next one's white. Fractions may
    // overshoot 1 a little.
    let ranges = [(1.0, 2.0, 255.0), (255.0, 256.0, 65535.0)];
    for &(white, past, next) in &ranges[usize::from(range == Range::Integers)..] {
        if greatest < past {
            return (white, 0);
        }
        // A colour that is nearly black in both ranges speaks for neither.
        let (mut within, mut strays) = (0, 0);
        for level in valid().map(|color| color.max_element()) {
            within += usize::from(level >= white / 16.0 && level < past);
            strays += usize::from(level >= past);
        }
        let signs = [
            strays <= within,
            // In the next range, even the brightest would be nearly black.
            greatest < next / 16.0,
            white == 1.0 && valid().any(|color| color.fract() != Vec3::ZERO),
        ];
        if strays * 7 <= within || signs.iter().filter(|&&holds| holds).count() >= 2 {
            return (white, strays);
        }
    }
    (65535.0, 0)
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
