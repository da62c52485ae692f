//! One view on both the GPU and the CPU.

use std::time::{Duration, Instant};

use rastrum::{Color, Image, Prepared, Result};

use crate::terminal::counted;

const HALO: Color = Color::rgb(255, 230, 0);
const MARK: Color = Color::rgb(255, 0, 200);

pub struct Comparison {
    /// The GPU's, with its read-back, and the CPU's.
    times: [Duration; 2],
    count: u64,
    /// The pixels that differ, on a transparent ground, if any do.
    pub marks: Option<Image>,
}

impl Comparison {
    pub fn new(gpu: &mut Prepared, cpu: &mut Prepared) -> Result<Self> {
        let timed = |prepared: &mut Prepared| {
            let started = Instant::now();
            prepared.render().map(|image| (image, started.elapsed()))
        };
        let ((first, gpu_time), (second, cpu_time)) = (timed(gpu)?, timed(cpu)?);
        Ok(Self::of(&first, &second, [gpu_time, cpu_time]))
    }

    fn of(first: &Image, second: &Image, times: [Duration; 2]) -> Self {
        let width = first.width();
        let pairs = (0..).zip(first.pixels().iter().zip(second.pixels()));
        let differing = pairs.filter(|(_, (one, other))| one != other);
        let places: Vec<[u32; 2]> = differing.map(|(at, _)| [at % width, at / width]).collect();
        let marks = (!places.is_empty()).then(|| {
            let mut marks = Image::new(width, first.height(), Color::TRANSPARENT);
            // A halo lets the eye find a lone pixel.
            for &[x, y] in &places {
                for row in y.saturating_sub(2)..=y + 2 {
                    (x.saturating_sub(2)..=x + 2).for_each(|at| marks.set_pixel(at, row, HALO));
                }
            }
            places.iter().for_each(|&[x, y]| marks.set_pixel(x, y, MARK));
            marks
        });
        Self { times, count: places.len() as u64, marks }
    }
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ([gpu, cpu], count) = (self.times, counted(self.count, "pixel"));
        let verb = if self.count == 1 { "differs" } else { "differ" };
        write!(formatter, "GPU {gpu:.1?}, CPU {cpu:.1?}: {count} {verb}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differing_pixels_are_counted_and_marked() {
        let first = Image::new(9, 4, Color::WHITE);
        let mut second = first.clone();
        second.set_pixel(0, 0, Color::rgb(255, 255, 254));
        second.set_pixel(8, 3, Color::rgba(255, 255, 255, 254));
        let found = Comparison::of(&first, &second, [3, 40].map(Duration::from_millis));
        assert_eq!(found.to_string(), "GPU 3.0ms, CPU 40.0ms: 2 pixels differ");
        let letter = |&color: &Color| match color {
            MARK => '#',
            HALO => 'o',
            _ => '.',
        };
        let picture: String = found.marks.unwrap().pixels().iter().map(letter).collect();
        assert_eq!(picture, ["#oo......", "ooo...ooo", "ooo...ooo", "......oo#"].concat());
    }
}
