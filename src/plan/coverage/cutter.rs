//! Cutting edges where they cross from band to band, each by a closed form from its own ends.

use std::ops::Range;

use glam::DVec2;

use super::{BAND_ROWS, CoverageChunk, EDGE_BITS, Edge, WIDEST_EDGE};
use crate::geometry::cubics::Edges;
use crate::geometry::plane::Bounds;

const PIXEL: f64 = (1 << EDGE_BITS) as f64;
const BAND: i32 = (BAND_ROWS as i32) << EDGE_BITS;
const BAND_BITS: u32 = BAND.ilog2();
/// Added to a smaller float, it leaves the nearest whole number in the low bits.
const WHOLE: f64 = (3u64 << 51) as f64;
/// Differences of coordinates within this are finite.
const FARTHEST: f64 = 1e300;

#[derive(Default)]
pub(super) struct Cutter {
    /// In the order that they came, each with its band.
    edges: Vec<(i32, Edge)>,
    /// How many of them each band of the canvas has.
    counts: Vec<usize>,
    /// The canvas's far corner, in the edges' units and at the end of a band.
    high: DVec2,
    /// The bands that are wanted. They have no say in how an edge is cut.
    pub bands: Range<i32>,
    /// Twice the index of the current fill.
    tag: u32,
    /// Whether any of its edges was right of the canvas.
    has_dropped: bool,
    /// How many edges it may hold.
    room: usize,
    is_overrun: bool,
}

impl Cutter {
    pub fn restart(&mut self, size: [u32; 2], room: usize) {
        self.edges.clear();
        (self.room, self.is_overrun) = (room, false);
        self.bands = 0..size[1].div_ceil(BAND_ROWS as u32) as i32;
        self.counts.clear();
        self.counts.resize(self.bands.len(), 0);
        self.high = DVec2::new(f64::from(size[0]) * PIXEL, f64::from(self.bands.end * BAND));
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn is_overrun(&self) -> bool {
        self.is_overrun || self.edges.len() > self.room
    }

    /// The bands that the edges from the `first` on are in.
    pub fn bands_from(&self, first: usize) -> Range<i32> {
        let widen =
            |[low, high]: [i32; 2], &(band, _): &(i32, Edge)| [low.min(band), high.max(band + 1)];
        let [low, high] = self.edges[first..].iter().fold([i32::MAX, 0], widen);
        low.min(high)..high
    }

    /// Has `outline` add the edges of the fill with this `index`, and says whether any can show.
    #[inline]
    pub fn fill(&mut self, index: usize, outline: impl FnOnce(&mut Self)) -> bool {
        let first = self.edges.len();
        (self.tag, self.has_dropped) = (2 * index as u32, false);
        outline(self);
        // Those of a shape that is left of the canvas only cancel.
        let is_seen = self.has_dropped || self.edges[first..].iter().any(|(_, edge)| edge.x[1] > 0);
        if !is_seen {
            self.edges.drain(first..).for_each(|(band, _)| self.counts[band as usize] -= 1);
        }
        self.edges.len() > first
    }

    /// Gives `chunk` the edges, sorted by band.
    pub fn finish(&mut self, chunk: &mut CoverageChunk) {
        let end = self.counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        chunk.first_band = self.counts[..end].iter().take_while(|&&count| count == 0).count();
        // Each count becomes the place of its band's next edge.
        let (own, mut total) = (&mut self.counts[chunk.first_band..end], 0);
        own.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        chunk.starts = own.iter().copied().chain([total]).collect();
        chunk.edges = bytemuck::zeroed_vec(total);
        let (sorted, places) = (&mut chunk.edges[..], &mut self.counts[..]);
        for (band, edge) in &self.edges {
            let next = &mut places[*band as usize];
            sorted[*next] = *edge;
            *next += 1;
        }
    }

    /// Adds a line within a band, which its outline follows backward if `is_reversed`.
    #[inline(always)]
    fn push(&mut self, band: i32, x: [i32; 2], y: [i32; 2], is_reversed: bool) {
        debug_assert!(x[0].min(x[1]) >= 0 && (x[1] - x[0]).abs() <= WIDEST_EDGE);
        debug_assert!(y.iter().all(|y| (0..=BAND).contains(y)));
        let is_leftward = x[0] > x[1];
        let ends = y[0] as u32 | (y[1] as u32) << 16;
        let ends = ends.rotate_left(16 * u32::from(is_leftward));
        let edge = Edge {
            x: [x[0].min(x[1]), x[0].max(x[1])],
            y: [ends as i16, (ends >> 16) as i16],
            tag: self.tag | u32::from(is_leftward != is_reversed),
        };
        self.edges.push((band, edge));
        self.counts[band as usize] += 1;
    }

    /// For an edge that is wide within a band, or leaves the canvas.
    #[inline(never)]
    fn add_any(&mut self, from: DVec2, to: DVec2) {
        let snap = |point: DVec2| {
            #[expect(clippy::manual_clamp, reason = "`clamp` would pass on a NaN")]
            let held = |value: f64| value.max(-FARTHEST).min(FARTHEST);
            DVec2::new(held(point.x), held(point.y))
        };
        let (from, to) = (snap(from), snap(to));
        let is_reversed = from.y > to.y;
        let [top, bottom] = if is_reversed { [to, from] } else { [from, to] };
        let [low, high] = [self.bands.start, self.bands.end].map(|band| f64::from(band * BAND));
        if bottom.y <= low || top.y >= high || self.is_overrun() {
            return;
        }
        if top.x.min(bottom.x) >= self.high.x {
            self.has_dropped = true;
            return;
        }
        let (start, end) = (top.y.max(low) as i32, bottom.y.min(high) as i32);
        let x_at =
            |y: i32| if top.y == bottom.y { bottom.x } else { across(top, bottom, y.into()) };
        let mut x = if top.y < low { x_at(start) } else { top.x };
        for band in start >> BAND_BITS..=(end - 1) >> BAND_BITS {
            let origin = band << BAND_BITS;
            let y = [start.max(origin), end.min(origin + BAND)];
            let next = x_at(y[1]);
            let ends = [(x, y[0]), (next, y[1])].map(|(x, y)| DVec2::new(x, (y - origin).into()));
            self.add_within(band, ends, is_reversed);
            x = next;
        }
    }

    fn add_within(&mut self, band: i32, [from, to]: [DVec2; 2], is_reversed: bool) {
        if from.x > to.x {
            return self.add_within(band, [to, from], !is_reversed);
        }
        let flip = |point: DVec2| DVec2::new(point.y, point.x);
        let y_at = |x: f64| if x >= to.x { to.y } else { across(flip(from), flip(to), x) } as i32;
        let (mut x, mut y) = (from.x.max(0.0), from.y as i32);
        if from.x < 0.0 {
            let before = std::mem::replace(&mut y, y_at(0.0));
            if before != y {
                self.push(band, [0; 2], [before, y], is_reversed);
            }
        }
        while x <= to.x && (x < to.x || from.x == to.x) {
            if x >= self.high.x {
                self.has_dropped = true;
                break;
            }
            let next = (x + f64::from(WIDEST_EDGE)).min(to.x);
            self.push(band, [x as i32, next as i32], [y, y_at(next)], is_reversed);
            (x, y) = (if next == to.x { f64::INFINITY } else { next }, y_at(next));
        }
    }
}

/// Where a line is at a level `y` between its ends. It is measured from the nearer end, so that a
/// far one costs no precision.
fn across(top: DVec2, bottom: DVec2, y: f64) -> f64 {
    let (near, far) = if y - top.y < bottom.y - y { (top, bottom) } else { (bottom, top) };
    (near.x + (far.x - near.x) * ((y - near.y) / (far.y - near.y))).round_ties_even()
}

impl Edges for Cutter {
    #[inline]
    fn add(&mut self, from: DVec2, to: DVec2) {
        let (from, to) = (from * PIXEL + WHOLE, to * PIXEL + WHOLE);
        let (a, b) = (from - WHOLE, to - WHOLE);
        let (size, is_inside) =
            ((b - a).abs(), |it: DVec2| it.cmpge(DVec2::ZERO) & it.cmple(self.high));
        let steepest = f64::from(WIDEST_EDGE / BAND - 1);
        let is_narrow = size.x <= f64::from(WIDEST_EDGE).max(steepest * size.y);
        if !((is_inside(a) & is_inside(b)).all() & is_narrow) {
            return self.add_any(a, b);
        }
        let whole = |point: DVec2| [point.x.to_bits() as i32, point.y.to_bits() as i32];
        let (from, to) = (whole(from), whole(to));
        let is_reversed = from[1] > to[1];
        let [[left, top], [right, bottom]] =
            std::hint::select_unpredictable(is_reversed, [to, from], [from, to]);
        let (first, last) = (top >> BAND_BITS, (bottom - 1) >> BAND_BITS);
        let (start, end) = (first.max(self.bands.start), (last + 1).min(self.bands.end));
        // A level edge has no height, but a GPU needs it to join its neighbours within a band.
        if end <= start || from == to || self.edges.len() > self.room {
            return;
        }
        if first == last {
            let y = [top, bottom].map(|y| y - (first << BAND_BITS));
            return self.push(first, [left, right], y, is_reversed);
        }
        let slope = (b.x - a.x) / (b.y - a.y);
        let x_at = |y: i32| left + (f64::from(y - top) * slope + WHOLE).to_bits() as i32;
        let mut x = x_at(top.max(start << BAND_BITS));
        for band in start..end {
            let origin = band << BAND_BITS;
            let y = [top.max(origin), bottom.min(origin + BAND)];
            let next = x_at(y[1]);
            self.push(
                band,
                [std::mem::replace(&mut x, next), next],
                y.map(|y| y - origin),
                is_reversed,
            );
        }
    }

    #[inline]
    fn view(&self) -> Bounds {
        Bounds { min: DVec2::ZERO, max: self.high / PIXEL }
    }

    #[inline]
    fn has_room(&mut self, more: f64) -> bool {
        self.is_overrun |= more > self.room as f64;
        !self.is_overrun()
    }
}
