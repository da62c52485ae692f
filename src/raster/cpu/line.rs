//! Bresenham's line, cut to the band beforehand so that its loop tests nothing.

use fearless_simd::dispatch;

use super::vector::{Level, WHOLE, pick, quotient};
use crate::color::Color;
use crate::raster::SampleGrid;

/// How many lines are set up together.
const BATCH: usize = 64;
/// Lines of up to this many pixels in a band also take their steps together.
const SHORT: usize = 12;

/// The part of a line that is in a band. It has `run` steps, of which `rise` are diagonal.
struct Walk {
    /// Where its first pixel is stored.
    at: i32,
    pixels: i32,
    decision: i32,
    run: i32,
    rise: i32,
    /// How a step of either kind moves `at`.
    straight: i32,
    diagonal: i32,
}

impl Walk {
    #[inline(always)]
    fn new(from: [i32; 2], to: [i32; 2], grid: &SampleGrid) -> Self {
        Self::with_stride(from, to, grid, grid.stride())
    }

    /// For samples whose index grows by `down` from each row to the next.
    #[inline(always)]
    fn with_stride(from: [i32; 2], to: [i32; 2], grid: &SampleGrid, down: i32) -> Self {
        let steep = (to[0] - from[0]).abs() < (to[1] - from[1]).abs();
        let turned = |[x, y]: [i32; 2]| [pick(steep, y, x), pick(steep, x, y)];
        let (one, other) = (turned(from), turned(to));
        let (low, last) = (turned(grid.low), turned([grid.high[0] - 1, grid.high[1] - 1]));
        let reversed = one[0] > other[0];
        let start = [pick(reversed, other[0], one[0]), pick(reversed, other[1], one[1])];
        let falls = reversed != (other[1] < one[1]);
        let (run, rise) = ((other[0] - one[0]).abs(), (other[1] - one[1]).abs());
        let (n, m) = (f64::from(run.max(1)), f64::from(rise));

        // The minor offsets that are in the band, and from them the steps.
        let least = pick(falls, start[1] - last[1], low[1] - start[1]).max(0);
        let most = pick(falls, start[1] - low[1], last[1] - start[1]).min(rise);
        let step_before = |offset: i32| quotient(n * f64::from(2 * offset - 1) - 1.0, 2.0 * m);
        let first = pick(least > 0, step_before(least), -1).wrapping_add(1).max(low[0] - start[0]);
        let end = pick(most < rise, step_before(most + 1), run).min(last[0] - start[0]);
        let offset = quotient(2.0 * m * f64::from(first) + n, 2.0 * n);

        // What follows overflows only if no pixel is in the band, or wraps back into range.
        let [straight, across] = turned([1, down]);
        let across = pick(falls, -across, across);
        let top = grid.row_stored_at(0);
        let [x, y] = turned(start);
        let dot =
            |[a, b]: [i32; 2], [c, d]: [i32; 2]| a.wrapping_mul(b).wrapping_add(c.wrapping_mul(d));
        Self {
            at: dot([x - grid.low[0], 1], [y - top, down])
                .wrapping_add(dot([first, straight], [offset, across])),
            pixels: pick(least > most, 0, end.wrapping_sub(first).wrapping_add(1)),
            decision: dot([2 * rise, first], [-2 * run, offset]).wrapping_add(2 * rise - run),
            run,
            rise,
            straight,
            diagonal: straight + across,
        }
    }

    /// The decision as a fraction of the run, with 48 bits, carries just when a step is diagonal.
    /// That takes fewer instructions, and rounding up loses nothing over a band's longest line.
    #[inline(always)]
    fn follow(self, mut plot: impl FnMut(usize)) {
        let scale = (1u64 << 47) as f64 / f64::from(self.run.max(1));
        let fraction = |value: i32| ((f64::from(value) * scale + WHOLE).to_bits() + 1) << 16;
        let remainder = self.decision.wrapping_add(2 * (self.run - self.rise));
        let (slope, mut error, mut at) = (fraction(2 * self.rise), fraction(remainder), self.at);
        let straight = pick(self.rise == self.run, self.diagonal, self.straight);
        for _ in 0..self.pixels {
            plot(at as u32 as usize);
            let carries;
            (error, carries) = error.overflowing_add(slope);
            at += pick(carries, self.diagonal, straight);
        }
    }
}

/// Calls `plot` with where each pixel is stored.
#[inline]
pub(super) fn draw(from: [i32; 2], to: [i32; 2], grid: &SampleGrid, plot: impl FnMut(usize)) {
    Walk::new(from, to, grid).follow(plot);
}

/// Calls `visit` with each sample of the line in an upright `grid`.
#[inline]
pub(super) fn for_each_sample(
    from: [i32; 2],
    to: [i32; 2],
    grid: &SampleGrid,
    mut visit: impl FnMut([i32; 2]),
) {
    // With rows this far apart, an index splits into a column and a row with no division.
    const ROW_BITS: u32 = super::TILING.side.ilog2();
    debug_assert!(!grid.y_up && grid.width().max(grid.height()) <= 1 << ROW_BITS);
    Walk::with_stride(from, to, grid, 1 << ROW_BITS).follow(|at| {
        visit([grid.low[0] + at as i32 % (1 << ROW_BITS), grid.low[1] + (at >> ROW_BITS) as i32])
    });
}

/// Opaque lines that wait to be set up together, a lane for each.
pub(super) struct LineBatch {
    level: Level,
    grid: SampleGrid,
    count: usize,
    coordinates: [[i32; BATCH]; 4],
    colors: [Color; BATCH],
    walks: [[i32; BATCH]; 7],
    /// Where each short line is after each step. It stays on its last pixel.
    steps: [[i32; BATCH]; SHORT],
}

impl LineBatch {
    pub fn new(level: Level, grid: SampleGrid) -> Self {
        let (coordinates, walks, steps) = ([[0; BATCH]; 4], [[0; BATCH]; 7], [[0; BATCH]; SHORT]);
        Self { level, grid, count: 0, coordinates, colors: [Color::BLACK; BATCH], walks, steps }
    }

    #[inline(always)]
    pub fn add(&mut self, coordinates: [i32; 4], color: Color, samples: &mut [Color]) {
        let lane = self.count % BATCH;
        for (list, value) in self.coordinates.iter_mut().zip(coordinates) {
            list[lane] = value;
        }
        (self.colors[lane], self.count) = (color, lane + 1);
        if self.count == BATCH {
            self.flush(samples);
        }
    }

    /// Draws those that wait.
    pub fn flush(&mut self, samples: &mut [Color]) {
        let count = std::mem::take(&mut self.count).min(BATCH);
        let taken = dispatch!(self.level, _ => {
            set_up(&self.coordinates, count, self.grid, &mut self.walks);
            step_together(&self.walks, count, &mut self.steps)
        });
        // With a constant count, the loop over a short line's pixels has no branch to mispredict.
        match taken {
            0..=3 => self.draw::<3>(count, taken, samples),
            4..=6 => self.draw::<6>(count, taken, samples),
            7..=9 => self.draw::<9>(count, taken, samples),
            _ => self.draw::<SHORT>(count, taken, samples),
        }
    }

    #[inline(never)]
    fn draw<const STEPS: usize>(&self, count: usize, taken: usize, samples: &mut [Color]) {
        for lane in 0..count.min(BATCH) {
            let (color, field) =
                (self.colors[lane].packed(), |index: usize| self.walks[index][lane]);
            let samples = &mut *samples;
            let mut plot = move |at: usize| samples[at] = Color::unpacked(color);
            let (at, pixels, decision) = (field(0), field(1), field(2));
            if (1..=taken as i32).contains(&pixels) {
                self.steps[..STEPS].iter().for_each(|step| plot(step[lane] as u32 as usize));
            } else if pixels > 0 {
                let (run, rise, straight, diagonal) = (field(3), field(4), field(5), field(6));
                Walk { at, pixels, decision, run, rise, straight, diagonal }.follow(plot);
            }
        }
    }
}

/// Fills `steps` as far as the longest of the short lines needs, in threes, and says how far.
#[inline(always)]
fn step_together(
    [at, pixels, decision, run, rise, straight, diagonal]: &[[i32; BATCH]; 7],
    count: usize,
    steps: &mut [[i32; BATCH]; SHORT],
) -> usize {
    let short = |&pixels: &i32| pick(pixels <= SHORT as i32, pixels, 0);
    let longest = pixels[..count].iter().map(short).fold(0, i32::max) as usize;
    let taken = if count < BATCH / 4 { 0 } else { longest.next_multiple_of(3) };
    let (mut at, mut decision) = (*at, *decision);
    for (next, step) in (1..).zip(&mut steps[..taken]) {
        for lane in 0..BATCH {
            let is_straight = decision[lane] < 0;
            let moved = pick(is_straight, straight[lane], diagonal[lane]);
            let change = 2 * (rise[lane] - pick(is_straight, 0, run[lane]));
            step[lane] = at[lane];
            at[lane] = at[lane].wrapping_add(pick(next < pixels[lane], moved, 0));
            decision[lane] = decision[lane].wrapping_add(change);
        }
    }
    taken
}

#[inline(always)]
fn set_up(
    [x0, y0, x1, y1]: &[[i32; BATCH]; 4],
    count: usize,
    grid: SampleGrid,
    [at, pixels, decision, run, rise, straight, diagonal]: &mut [[i32; BATCH]; 7],
) {
    for lane in 0..count.min(BATCH) {
        let walk = Walk::new([x0[lane], y0[lane]], [x1[lane], y1[lane]], &grid);
        (at[lane], pixels[lane], decision[lane]) = (walk.at, walk.pixels, walk.decision);
        (run[lane], rise[lane]) = (walk.run, walk.rise);
        (straight[lane], diagonal[lane]) = (walk.straight, walk.diagonal);
    }
}
