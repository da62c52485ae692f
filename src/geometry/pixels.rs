//! The pixels of lines and ellipses, one by one.

/// The pixels that a line of width 1 lights, in order from `from` to `to`.
///
/// ```
/// let pixels: Vec<_> = rastrum::line_pixels([0, 0], [4, 1]).collect();
/// assert_eq!(pixels, [[0, 0], [1, 0], [2, 1], [3, 1], [4, 1]]);
/// ```
pub fn line_pixels(
    from: [i32; 2],
    to: [i32; 2],
) -> impl DoubleEndedIterator<Item = [i32; 2]> + Clone {
    let line = PixelLine::new(from, to);
    (0..=line.steps).map(move |step| line.pixel(step))
}

/// The pixels that the outline of an ellipse of width 1 lights, each once, in no promised order.
/// Those beyond the range of `i32` are left out.
///
/// ```
/// assert_eq!(rastrum::ellipse_pixels([0, 0], [50, 50]).count(), 284);
/// ```
pub fn ellipse_pixels(center: [i32; 2], radii: [u32; 2]) -> impl Iterator<Item = [i32; 2]> + Clone {
    let [a, b] = radii;
    let columns = (0..=a).map(move |x| [x, nearest(x, a, b)]);
    let rows = (0..=b).map(move |y| [nearest(y, b, a), y]);
    let quadrant = columns.chain(rows.filter(move |&[x, y]| nearest(x, a, b) != y));
    let mirrored = |middle: i32, offset: u32| {
        let before = middle.checked_sub_unsigned(offset).filter(|_| offset > 0);
        middle.checked_add_unsigned(offset).into_iter().chain(before)
    };
    quadrant.flat_map(move |[x, y]| {
        mirrored(center[0], x).flat_map(move |x| mirrored(center[1], y).map(move |y| [x, y]))
    })
}

/// Bresenham's line, in closed form.
#[derive(Clone, Copy)]
pub(crate) struct PixelLine {
    /// The end with the smaller major coordinate, and the other.
    ends: [[i32; 2]; 2],
    reversed: bool,
    major: usize,
    pub steps: u32,
}

impl PixelLine {
    pub fn new(from: [i32; 2], to: [i32; 2]) -> Self {
        let extents = [0, 1].map(|axis| from[axis].abs_diff(to[axis]));
        let major = usize::from(extents[0] < extents[1]);
        let reversed = to[major] < from[major];
        let ends = if reversed { [to, from] } else { [from, to] };
        Self { ends, reversed, major, steps: extents[major] }
    }

    /// The pixel that is `step` steps from `from`.
    pub fn pixel(&self, step: u32) -> [i32; 2] {
        let step = if self.reversed { self.steps - step } else { step };
        let ([mut pixel, last], minor) = (self.ends, 1 - self.major);
        let (rise, run) = (u64::from(pixel[minor].abs_diff(last[minor])), u64::from(self.steps));
        // The rule's (2·m·k + n) / (2·n), halved above and below so that it fits 64 bits.
        let offset = ((rise * u64::from(step) + run / 2) / run.max(1)) as u32;
        pixel[self.major] = pixel[self.major].wrapping_add_unsigned(step);
        pixel[minor] = match last[minor] < pixel[minor] {
            true => pixel[minor].wrapping_sub_unsigned(offset),
            false => pixel[minor].wrapping_add_unsigned(offset),
        };
        pixel
    }
}

/// The whole number nearest to b·√(1 − x²/a²).
fn nearest(x: u32, a: u32, b: u32) -> u32 {
    if a == 0 {
        return b;
    }
    let [x, a, b] = [x, a, b].map(u128::from);
    // The square of 2bx would overflow, so divide it by a first.
    let (whole, rest) = (2 * b * x / a, 2 * b * x % a);
    let taken = whole * whole + (2 * whole * rest * a + rest * rest).div_ceil(a * a);
    (4 * b * b - taken).isqrt().div_ceil(2) as u32
}
