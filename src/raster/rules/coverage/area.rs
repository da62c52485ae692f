//! The area that an edge adds to each pixel.
//!
//! An edge covers what is right of it, with a sign for going up or down. In the pixel that it
//! crosses that is a trapezoid, and in those further right it is the edge's whole height.

use crate::plan::coverage::{EDGE_BITS, Edge, FULL, Fill};

pub(crate) const PIXEL: i32 = 1 << EDGE_BITS;
/// The fraction bits of an edge's two slopes. Each is as many as keeps its products in 31 bits.
pub(crate) const RISE_BITS: u32 = 17;
pub(crate) const RUN_BITS: u32 = 14;
/// From a height to the area of a pixel's width of it.
pub(crate) const HEIGHT_BITS: u32 = FULL.ilog2() - EDGE_BITS;

/// How far y moves for each step of x.
#[inline(always)]
pub(crate) fn rise(Edge { x, y, .. }: &Edge) -> i32 {
    (i32::from(y[1] - y[0]) << RISE_BITS) / (x[1] - x[0]).max(1)
}

/// How far x moves for each step of y.
#[inline(always)]
pub(crate) fn run(Edge { x, y, .. }: &Edge) -> i32 {
    ((x[1] - x[0]) << RUN_BITS) / (i32::from(y[1] - y[0]) | i32::from(y[0] == y[1]))
}

/// The edge's y at `x`, or that of its nearer end.
#[inline(always)]
pub(crate) fn y_at(edge: &Edge, x: i32) -> i32 {
    let [start, end] = edge.y.map(i32::from);
    match x {
        _ if x <= edge.x[0] => start,
        _ if x >= edge.x[1] => end,
        _ => start + (((x - edge.x[0]) * rise(edge) + (1 << (RISE_BITS - 1))) >> RISE_BITS),
    }
}

/// The edge's x at `y`, or that of its nearer end.
pub(crate) fn x_at(edge: &Edge, y: i32) -> i32 {
    let [start, end] = edge.y.map(i32::from);
    let along = y.clamp(start.min(end), start.max(end)) - start;
    edge.x[0] + ((along * run(edge) + (1 << (RUN_BITS - 1))) >> RUN_BITS)
}

/// What an edge adds to the pixel in a `column` of the canvas and a `row` of the band.
pub(crate) fn area(edge: &Edge, column: i32, row: i32) -> i32 {
    let (left, top) = (column * PIXEL, row * PIXEL);
    let [start, entry, exit] = [edge.y[0].into(), y_at(edge, left), y_at(edge, left + PIXEL)]
        .map(|y| y.clamp(top, top + PIXEL));
    let widths = [top, top + PIXEL].map(|y| (left + PIXEL - x_at(edge, y)).clamp(0, PIXEL));
    let trapezoid = edge.sense() * (exit - entry) * (widths[0] + widths[1]);
    ((trapezoid + (1 << HEIGHT_BITS)) >> (HEIGHT_BITS + 1))
        + ((edge.sense() * (entry - start)) << HEIGHT_BITS)
}

/// How much of a pixel a fill covers, from the sum of its edges' areas there.
#[inline(always)]
pub(crate) fn coverage(sum: i32, fill: &Fill) -> i32 {
    let covered = match fill.is_even_odd {
        true => FULL - ((sum & (2 * FULL - 1)) - FULL).abs(),
        false => sum.unsigned_abs().min(FULL as u32) as i32,
    };
    match i32::from(fill.threshold) {
        0 => covered,
        threshold => FULL * i32::from(covered >= threshold),
    }
}
