//! Coarse grids over a tile, which tell whether a cluster is hidden, and whether it is likely to show.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::ZBuffer;
use crate::raster::SampleGrid;
use crate::raster::culling::{BLOCK_BITS, ScreenBox};

/// The most cells along either side that one cluster looks at.
const SPAN: usize = 4;

/// Cells of 2^`level` blocks a side.
struct Cells<T> {
    values: Vec<T>,
    across: usize,
    level: u32,
}

impl<T> Cells<T> {
    /// The columns and the rows that a box reaches.
    fn reached(&self, ScreenBox { blocks, .. }: &ScreenBox) -> [RangeInclusive<usize>; 2] {
        let cell = |block: u16| usize::from(block) >> self.level;
        [0, 1].map(|axis| cell(blocks[0][axis])..=cell(blocks[1][axis]))
    }

    fn within(&self, [columns, rows]: [RangeInclusive<usize>; 2]) -> impl Iterator<Item = &T> {
        rows.flat_map(move |row| &self.values[row * self.across..][columns.clone()])
    }
}

/// The farthest depth in each cell, at every level.
pub(super) struct Pyramid(Vec<Cells<u32>>);

impl Pyramid {
    /// From the Z-buffers of a tile's bands.
    pub fn new(bands: &[ZBuffer], width: usize) -> Self {
        let side = 1 << BLOCK_BITS;
        let blocks = |band: &ZBuffer| {
            let rows = band.rows().map(|(depths, _)| bytemuck::cast_slice(depths));
            farthest(&Vec::from_iter(rows), side)
        };
        let values = bands.par_iter().flat_map_iter(blocks).collect();
        let mut levels = vec![Cells { values, across: width.div_ceil(side), level: 0 }];
        while let Some(last) = levels.last().filter(|last| last.values.len() > 1) {
            let values = farthest(&Vec::from_iter(last.values.chunks(last.across)), 2);
            levels.push(Cells { values, across: last.across.div_ceil(2), level: last.level + 1 });
        }
        Self(levels)
    }

    pub fn hides(&self, screen: &ScreenBox) -> bool {
        let mut levels = self.0.iter().map(|cells| (cells, cells.reached(screen)));
        levels
            .find(|(_, reached)| reached.iter().all(|side| side.end() - side.start() < SPAN))
            .is_some_and(|(cells, reached)| cells.within(reached).all(|&it| it > screen.nearest))
    }
}

/// The least of each square of `side` in some `rows`.
fn farthest(rows: &[&[u32]], side: usize) -> Vec<u32> {
    let (mut all, mut columns) = (Vec::new(), Vec::new());
    for rows in rows.chunks(side) {
        rows[0].clone_into(&mut columns);
        for row in &rows[1..] {
            columns.iter_mut().zip(*row).for_each(|(least, &depth)| *least = depth.min(*least));
        }
        all.extend(columns.chunks(side).filter_map(|square| square.iter().min()));
    }
    all
}

/// The depth of the nearest cluster's box in each cell. A cluster that is about as near in some cell
/// is likely to show, and to hide others.
pub(super) struct Votes(Cells<AtomicU32>);

impl Votes {
    pub fn new(grid: &SampleGrid, level: u32) -> Self {
        let [across, down] =
            [grid.width(), grid.height()].map(|side| side.div_ceil(1 << (BLOCK_BITS + level)));
        let values = std::iter::repeat_with(AtomicU32::default).take(across * down).collect();
        Self(Cells { values, across, level })
    }

    pub fn cast(&self, screen: &ScreenBox) {
        for cell in self.cells(screen, 0).filter(|cell| cell.load(Relaxed) < screen.nearest) {
            cell.fetch_max(screen.nearest, Relaxed);
        }
    }

    /// The cells round a cluster count too, since nearer boxes reach beyond what they hide. An empty
    /// one does not: every cluster on an outline has one beside it.
    pub fn elect(&self, screen: &ScreenBox) -> bool {
        let winning = 1..=screen.nearest + screen.thickness;
        self.cells(screen, 1).any(|cell| winning.contains(&cell.load(Relaxed)))
    }

    /// Those in the middle of its box, and a `border` round them.
    fn cells(&self, screen: &ScreenBox, border: usize) -> impl Iterator<Item = &AtomicU32> {
        let (reached, cells) = (self.0.reached(screen), &self.0);
        let size = [cells.across, cells.values.len() / cells.across];
        cells.within([0, 1].map(|axis| {
            let (first, last) = (*reached[axis].start(), *reached[axis].end());
            let excess = (last - first + 1).saturating_sub(SPAN);
            let [first, last] = [first + excess / 2, last - excess.div_ceil(2)];
            first.saturating_sub(border)..=(last + border).min(size[axis] - 1)
        }))
    }
}
