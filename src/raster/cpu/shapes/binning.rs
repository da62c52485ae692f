//! Writing a chunk's primitives into the bins of the bands that they reach.

use super::batch::Placer;
use super::place::place;
use super::{RunPart, header};
use crate::plan::shapes::{Kind, Lists, ShapeChunk};
use crate::raster::cpu::bins::{Banding, Bins, push};
use crate::scene::style::FillRule;

pub(super) fn bin(parts: &[RunPart<'_>], mut batch: Placer, mut bins: Bins) -> Bins {
    for part @ RunPart { chunk, run, range } in parts {
        let lists = chunk.lists(run);
        if run.kind == Kind::Polygon {
            range.clone().for_each(|index| polygon(chunk, lists, index, batch.banding, &mut bins));
            continue;
        }
        batch.for_each(part, |batch, entries| {
            let radii = lists[run.kind].radii.get(entries.clone()).unwrap_or_default();
            sort_batch(batch, run.kind, entries.len(), radii, &mut bins);
        });
    }
    bins
}

fn sort_batch(batch: &Placer, kind: Kind, count: usize, radii: &[[u32; 2]], bins: &mut [Vec<i32>]) {
    let (banding, placed) = (batch.banding, &batch.placed);
    let headers = batch.headers[..count].iter().copied();
    let round = headers.clone().zip(placed).zip(radii.iter().map(|&[a, b]| [a as i32, b as i32]));
    match kind {
        Kind::Point => {
            let band_samples = banding.grid.width() << banding.bits;
            for ((header, &at), &[_, y]) in headers.zip(&batch.stored).zip(placed) {
                if at >= 0 {
                    let band = banding.grid.stored_row(y) >> banding.bits;
                    bins[band].extend_from_slice(&[header, at - (band * band_samples) as i32]);
                }
            }
        }
        Kind::Line => {
            let lines = headers.zip(placed.as_chunks().0);
            let bands = batch.bands[0].iter().zip(&batch.bands[1]);
            for ((header, &[[x0, y0], [x1, y1]]), (&first, &end)) in lines.zip(bands) {
                push(bins, [first as u32, end as u32], [header, x0, y0, x1, y1]);
            }
        }
        Kind::Ellipse | Kind::FilledEllipse => {
            for ((header, &[x, y]), [a, b]) in round {
                push(bins, banding.reached([x - a, y - b], [x + a, y + b]), [header, x, y, a, b]);
            }
        }
        Kind::Ring => {
            for ((header, &[x, y]), [inner, outer]) in round {
                push(bins, banding.covered([[x, y]], outer.into()), [header, x, y, inner, outer]);
            }
        }
        Kind::Triangle | Kind::Polygon => {
            for (header, &corners) in headers.zip(placed.as_chunks().0) {
                let [[x0, y0], [x1, y1], [x2, y2]] = corners;
                push(bins, banding.covered(corners, 0), [header, x0, y0, x1, y1, x2, y2]);
            }
        }
    }
}

/// After its header come its rule and how many edges follow, in four words each.
fn polygon(
    chunk: &ShapeChunk,
    lists: &Lists,
    index: usize,
    banding: Banding,
    bins: &mut [Vec<i32>],
) {
    let polygon = &lists.polygons[index];
    let vertices = 2 * polygon.edges.start..2 * polygon.edges.end;
    let mut ends = vec![[0; 2]; vertices.len()];
    place(chunk, &lists[Kind::Polygon], vertices, &mut ends);
    let bands @ [first, end] = banding.covered(ends.iter().copied(), 0);
    if first == end {
        return;
    }
    let color = chunk.colors[polygon.layer as usize];
    let is_even_odd = i32::from(polygon.rule == FillRule::EvenOdd);
    push(bins, bands, [header(Kind::Polygon, polygon.layer, color), is_even_odd, 0]);
    let starts: Vec<usize> = bins[first as usize..end as usize].iter().map(Vec::len).collect();
    for &[[x0, y0], [x1, y1]] in ends.as_chunks().0 {
        // An edge to either side of the tile still winds round it.
        let rows = banding.grid.within(1, y0.min(y1).into()..y0.max(y1).into());
        let crossed = banding.reached([i32::MIN, rows.start], [i32::MAX, rows.end - 1]);
        push(bins, crossed, [x0, y0, x1, y1]);
    }
    for (bin, start) in bins[first as usize..].iter_mut().zip(starts) {
        bin[start - 1] = ((bin.len() - start) / 4) as i32;
    }
}
