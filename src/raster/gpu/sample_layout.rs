//! How a tile's samples lie in a plane: in blocks of 4 × 4, as `sample_index` in `common/grid.wgsl` has it.

use crate::raster::SampleGrid;

const SIDE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct SampleLayout {
    width: usize,
    height: usize,
}

impl SampleLayout {
    pub fn of(grid: &SampleGrid) -> Self {
        Self { width: grid.width(), height: grid.height() }
    }

    /// How many blocks there are across and down.
    pub fn blocks(self) -> [i32; 2] {
        [self.width, self.height].map(|samples| samples.div_ceil(SIDE) as i32)
    }

    pub fn words(self) -> usize {
        self.width.next_multiple_of(SIDE) * self.height.next_multiple_of(SIDE)
    }

    /// The first block that holds any of a box of an upright `grid`'s samples, and one past the last.
    pub fn blocks_of(grid: &SampleGrid, [low, high]: [[i32; 2]; 2]) -> [[i32; 2]; 2] {
        let block = |corner: [i32; 2], rounding: usize| {
            [0, 1].map(|axis| (((corner[axis] - grid.low[axis]) as usize + rounding) / SIDE) as i32)
        };
        [block(low, 0), block(high, SIDE - 1)]
    }

    /// A plane's words, from one for each sample row by row.
    pub fn pack(self, rows: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut words = vec![0; self.words()];
        self.places().zip(rows).for_each(|(at, word)| words[at] = word);
        words
    }

    /// The inverse of [`pack`](Self::pack).
    pub fn unpack(self, words: &[u32]) -> Vec<u32> {
        self.places().map(|at| words[at]).collect()
    }

    fn places(self) -> impl Iterator<Item = usize> {
        let band = SIDE * self.width.next_multiple_of(SIDE);
        (0..self.height).flat_map(move |y| {
            let start = y / SIDE * band + y % SIDE * SIDE;
            (0..self.width).map(move |x| start + x / SIDE * SIDE * SIDE + x % SIDE)
        })
    }
}
