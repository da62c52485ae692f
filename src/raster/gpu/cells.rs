//! Sorting a band's fills into cells of 8 × 8 pixels, as lists of commands for `shaders/coverage/`.
//!
//! The host only says which edges are in a cell, and how often the outline winds round its corner.
//! The shaders find each pixel's coverage from those.

use bytemuck::{Pod, Zeroable};

use crate::plan::coverage::{BAND_ROWS, Coverage, EDGE_BITS, Edge, Fill, Role};
use crate::raster::rules::coverage::area;
use crate::raster::rules::coverage::nesting::{LayerStep, Nesting};

/// The pixels along a cell's side.
pub(super) const SIDE: u32 = BAND_ROWS as u32;
const CELL_BITS: u32 = EDGE_BITS + SIDE.ilog2();
/// No command has more edges and solid colours together, so that a long list can be cut between
/// commands, on any device.
const MOST_PARTS: u16 = 500;

/// What a command does, in the order of the constants in `coverage/cell.wgsl`.
#[derive(Clone, Copy)]
enum Verb {
    Paint,
    Brush,
    Sum,
    Push,
    Drop,
    Blend,
    Mask,
}

/// As in `coverage/cell.wgsl`, which says what the fields mean. Its edges and solid colours follow it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Command {
    pub verb: u32,
    pub edges: u16,
    pub solids: u16,
    pub number: i32,
    pub paint: u32,
}

/// The commands of one cell.
#[derive(Clone, Default)]
pub(super) struct CellList {
    pub commands: Vec<Command>,
    /// The most layers that it has over the picture.
    pub depth: usize,
    /// Whether it has anything but smooth fills of plain colours.
    pub is_rich: bool,
    nesting: Nesting,
    /// Where the last command is.
    last: Option<usize>,
    /// Where the current fill's last command is, once it has one.
    open: Option<usize>,
    /// Whether the current fill would be lost here.
    is_skipped: bool,
    /// How much more the current fill winds round this cell's corner than round the last's.
    winding: i32,
}

/// The lists of a band's `cells`, from the one in the `first` column on. `brushes` gives the place
/// of each chunk's among those on the device.
pub(super) fn sort(
    all: &Coverage,
    brushes: &[Vec<u32>],
    band: usize,
    first: u32,
    cells: &mut [CellList],
) {
    let (first, count) = (first as i32, cells.len() as i32);
    for (chunk, brushes) in all.chunks.iter().zip(brushes) {
        for (fill, edges) in chunk.fills_in(band) {
            let (mut low, mut high) = (count, 0);
            for edge in edges {
                let [start, end] = edge.x.map(|x| (x >> CELL_BITS) - first);
                // An end on the band's top changes the winding of all the cells after its own.
                for (cell, y, sense) in
                    [(start, edge.y[0], edge.sense()), (end, edge.y[1], -edge.sense())]
                {
                    if let Some(next) = cells.get_mut((cell + 1).max(0) as usize) {
                        next.winding += sense * i32::from(y == 0);
                    }
                }
                let slopes = [area::rise(edge), area::run(edge)];
                for cell in start.max(0)..count.min(end + 1) {
                    cells[cell as usize].add(all, fill, edge, slopes, (first + cell) << CELL_BITS);
                }
                (low, high) = (low.min(start), high.max(end + 1));
            }
            let (mut winding, paint) =
                (0, fill.brush.map_or(fill.color.packed(), |it| brushes[it as usize]));
            for (index, cell) in (low.max(0)..).zip(&mut cells[low.max(0) as usize..]) {
                winding += std::mem::take(&mut cell.winding);
                if cell.open.is_some() || cell.is_skipped || winding != 0 {
                    cell.end(all, fill, winding, paint);
                } else if index >= high {
                    break;
                }
            }
        }
    }
    cells.iter_mut().for_each(|cell| _ = cell.enter(all, 0));
}

impl CellList {
    /// Makes it ready for another band.
    pub fn clear(&mut self) {
        self.commands.clear();
        (self.depth, self.is_rich, self.last) = (0, false, None);
    }

    #[inline]
    fn enter(&mut self, all: &Coverage, group: u32) -> bool {
        let Self { commands, depth, is_rich, nesting, last, .. } = self;
        let mut level = nesting.depth();
        nesting.enter(&all.groups, group, |step| {
            let (verb, paint) = match step {
                LayerStep::Push => (Verb::Push, 0),
                LayerStep::Pop(None) => (Verb::Drop, 0),
                LayerStep::Pop(Some(Role::Blend(mode, opacity))) => {
                    (Verb::Blend, (mode as u32) << 16 | opacity as u32)
                }
                LayerStep::Pop(Some(Role::Mask(kind))) => (Verb::Mask, kind as u32),
            };
            let next = if matches!(verb, Verb::Push) { level + 1 } else { level - 1 };
            let number = level.min(next) as i32;
            *last = Some(commands.len());
            commands.push(Command { verb: verb as u32, number, paint, ..Command::zeroed() });
            (level, *depth, *is_rich) = (next, next.max(*depth), true);
        })
    }

    /// The current fill's last command, unless the fill would be lost here.
    #[inline]
    fn command(&mut self, all: &Coverage, fill: &Fill) -> Option<usize> {
        if self.open.is_none() && !self.is_skipped {
            self.is_skipped = !self.enter(all, fill.group);
            self.open = (!self.is_skipped).then(|| self.begin());
        }
        self.open
    }

    #[inline]
    fn begin(&mut self) -> usize {
        self.commands.push(Command { verb: Verb::Sum as u32, ..Command::zeroed() });
        *self.last.insert(self.commands.len() - 1)
    }

    /// The cell starts at `left`.
    #[inline]
    fn add(&mut self, all: &Coverage, fill: &Fill, edge: &Edge, [rise, run]: [i32; 2], left: i32) {
        let Some(mut open) = self.command(all, fill) else { return };
        if self.commands[open].edges == MOST_PARTS {
            open = self.begin();
            self.open = Some(open);
        }
        self.commands[open].edges += 1;
        let (Edge { x, y, .. }, is_reversed) = (edge, i32::from(edge.sense() < 0));
        let across = (x[0] - left) << 16 | (x[1] - x[0]);
        let down = is_reversed << 31 | i32::from(y[1]) << 16 | i32::from(y[0]);
        self.commands.push(bytemuck::must_cast([across, down, rise, run]));
    }

    #[inline]
    fn end(&mut self, all: &Coverage, fill: &Fill, winding: i32, paint: u32) {
        let is_solid = if fill.is_even_odd { winding % 2 != 0 } else { winding != 0 };
        let is_added = match self.open {
            None if !is_solid || self.is_skipped => true,
            None if fill.brush.is_none() => self.add_solid(all, fill),
            _ => false,
        };
        if !is_added && let Some(open) = self.command(all, fill) {
            let verb = if fill.brush.is_some() { Verb::Brush } else { Verb::Paint };
            let verb =
                verb as u32 | u32::from(fill.is_even_odd) << 8 | u32::from(fill.threshold) << 16;
            self.commands[open] = Command { verb, number: winding, paint, ..self.commands[open] };
            self.is_rich |= fill.brush.is_some() || fill.threshold != 0;
        }
        (self.open, self.is_skipped) = (None, false);
    }

    /// Adds a colour that covers the whole cell to the last command, and says whether it had room.
    #[inline]
    fn add_solid(&mut self, all: &Coverage, fill: &Fill) -> bool {
        if !self.enter(all, fill.group) {
            return true;
        }
        if fill.color.a == 255 && fill.group == 0 {
            // Nothing under it can show.
            self.clear();
        }
        let Some(last) = self.last.map(|last| &mut self.commands[last]) else { return false };
        if last.edges + last.solids == MOST_PARTS {
            return false;
        }
        let place = usize::from(last.solids % 4);
        last.solids += 1;
        if place == 0 {
            self.commands.push(Command::zeroed());
        }
        if let Some(record) = self.commands.last_mut() {
            bytemuck::must_cast_mut::<_, [u32; 4]>(record)[place] = fill.color.packed();
        }
        true
    }
}

impl Command {
    /// It and those that follow it.
    pub fn records(&self) -> usize {
        usize::from(1 + self.edges + self.solids.div_ceil(4))
    }

    pub fn has_brush(&self) -> bool {
        self.verb & 255 == Verb::Brush as u32
    }

    /// Whether it blends by any mode but the normal one.
    pub fn mixes(&self) -> bool {
        self.verb == Verb::Blend as u32 && self.paint >> 16 != 0
    }
}
