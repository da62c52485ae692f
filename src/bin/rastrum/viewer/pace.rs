//! How much smaller to draw a slow scene while it moves, so as to hold 30 frames a second.

use std::time::Duration;

use rastrum::{Color, Image};

/// A frame may take this long, which leaves a quarter of its time for showing it.
const BUDGET: Duration = Duration::from_millis(25);
/// The numbers that a draft's sides may be divided by. A draft has one sample a pixel.
const SHRINKS: [f64; 6] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0];

#[derive(Default)]
pub struct Pace {
    /// Among the shrinks, unless the exact picture is quick enough.
    level: Option<usize>,
    /// Whether the last draft was slow too. One alone may be chance.
    was_slow: bool,
}

impl Pace {
    pub fn shrink(&self) -> Option<f64> {
        self.level.map(|level| SHRINKS[level])
    }

    pub fn note_exact(&mut self, time: Duration) {
        let excess = time.div_duration_f64(BUDGET);
        let guess =
            SHRINKS.partition_point(|shrink| shrink * shrink < excess).min(SHRINKS.len() - 1);
        self.level = (excess > 1.0).then(|| self.level.unwrap_or(guess));
    }

    pub fn note_draft(&mut self, time: Duration) {
        let is_slow = time > BUDGET;
        self.level = self.level.map(|level| match level {
            _ if is_slow && self.was_slow => (level + 1).min(SHRINKS.len() - 1),
            1.. if time.mul_f64((SHRINKS[level] / SHRINKS[level - 1]).powi(2)) < BUDGET => {
                level - 1
            }
            _ => level,
        });
        self.was_slow = is_slow && !self.was_slow;
    }
}

/// A draft at the picture's size.
pub fn enlarged(draft: &Image, [width, height]: [u32; 2]) -> Image {
    let nearest = |at: u32, from: u32, to: u32| {
        ((2 * u64::from(at) + 1) * u64::from(from) / (2 * u64::from(to))) as usize
    };
    let columns = Vec::from_iter((0..width).map(|x| nearest(x, draft.width(), width)));
    let mut bytes = Vec::with_capacity(width as usize * height as usize);
    for y in 0..height {
        let row = &draft.pixels()[nearest(y, draft.height(), height) * draft.width() as usize..];
        bytes.extend(columns.iter().map(|&x| <[u8; 4]>::from(row[x])));
    }
    let whole = rastrum::image::RgbaImage::from_raw(width, height, bytes.into_flattened());
    whole.map_or_else(|| Image::new(width, height, Color::WHITE), Image::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_settles_on_the_largest_draft_that_is_quick_enough() {
        let (mut pace, milliseconds) =
            (Pace::default(), |time: f64| Duration::from_secs_f64(time / 1e3));
        pace.note_exact(milliseconds(20.0));
        assert_eq!(pace.shrink(), None);
        pace.note_exact(milliseconds(40.0));
        for (full, settled) in [(140.0, 2.5), (50.0, 1.5)] {
            for _ in 0..20 {
                pace.note_draft(milliseconds(full / pace.shrink().unwrap().powi(2)));
            }
            assert_eq!(pace.shrink(), Some(settled));
        }
    }
}
