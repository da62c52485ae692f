//! The part of a tile that anything can be drawn on. The rest of it needs no samples.

use crate::plan::matrix::SUBPIXEL_BITS;
use crate::plan::meshes::Meshes;
use crate::plan::shapes::{Kind, List, ShapeChunk, Vertex};
use crate::plan::{Canvas, Pass, Plan, STRIP_PIXELS, Strip};
use crate::raster::Region;
use crate::raster::rules::transform::place;

/// The least x and y, and one past the greatest.
pub(super) type PixelBox = [[i64; 2]; 2];

const NOWHERE: PixelBox = [[i32::MAX as i64; 2], [i32::MIN as i64; 2]];

/// The pixels that a plan's passes may light, but for its meshes, which move with the camera.
pub(super) fn of_flat_passes(Plan { passes, canvas, .. }: &Plan) -> PixelBox {
    let of_pass = |pass: &Pass| match pass {
        Pass::Meshes(_) => NOWHERE,
        Pass::Primitives(chunks) => of_chunks(chunks, canvas),
        Pass::Image(image) => {
            let of_strip = |&Strip { x, y, .. }| [[x, y], [x + STRIP_PIXELS, y + 1]];
            image
                .strips
                .iter()
                .map(|it| of_strip(it).map(|at| at.map(i64::from)))
                .fold(NOWHERE, union)
        }
    };
    passes.iter().map(of_pass).fold(NOWHERE, union)
}

fn of_chunks(chunks: &[ShapeChunk], canvas: &Canvas) -> PixelBox {
    let mut all = NOWHERE;
    for chunk in chunks {
        for lists in [&chunk.opaque, &chunk.translucent] {
            let kinds = Kind::ALL.into_iter().filter(|&kind| !lists[kind].positions.is_empty());
            all = kinds.map(|kind| of_list(chunk, &lists[kind], kind)).fold(all, union);
        }
    }
    let ([[left, top], [right, bottom]], height) = (all, i64::from(canvas.size[1]));
    if canvas.y_up { [[left, height - bottom], [right, height - top]] } else { all }
}

/// The part of `tile` that the `meshes` or the `flat` passes reach, if they reach any.
pub(super) fn within(tile: Region, meshes: Option<&Meshes>, flat: PixelBox) -> Option<Region> {
    let whole = [[tile.x, tile.y], [tile.x + tile.width, tile.y + tile.height]];
    let whole @ [low, high] = whole.map(|corner| corner.map(i64::from));
    let draws = meshes.into_iter().flat_map(|meshes| {
        let surfaces = if meshes.shows_surfaces() { &meshes.surfaces[..] } else { &[] };
        meshes.grid.iter().chain(surfaces).chain(&meshes.translucent).chain(&meshes.wires)
    });
    let meshes = draws.map(|draw| draw.bounds.map_or(whole, |own| own.map(|at| at.map(i64::from))));
    let cut = |bounds: PixelBox| {
        bounds.map(|at| [0, 1].map(|axis| at[axis].clamp(low[axis], high[axis])))
    };
    let is_seen = |[low, high]: &PixelBox| low[0] < high[0] && low[1] < high[1];
    let seen = meshes.chain([flat]).map(cut).filter(is_seen).reduce(union)?;
    let [[x, y], [right, bottom]] = seen.map(|corner| corner.map(|value| value as u32));
    Some(Region { x, y, width: right - x, height: bottom - y })
}

fn of_list(chunk: &ShapeChunk, list: &List, kind: Kind) -> PixelBox {
    let placed = |vertex| [place(chunk, vertex); 2];
    let vertices = 0..list.positions.len();
    let [low, high] = match list.common_matrix(vertices.clone()) {
        None => vertices.map(|index| placed(list.vertex(index))).fold(NOWHERE, union),
        Some(matrix) => {
            let ends = list.positions.iter().map(|&position| [position; 2]);
            let ends = ends.fold([[i32::MAX; 2], [i32::MIN; 2]], union);
            let corner = |number: usize| [ends[number % 2][0], ends[number / 2][1]];
            let corners = (0..4).map(|number| Vertex { position: corner(number), matrix });
            corners.map(placed).fold(NOWHERE, union)
        }
    };
    let radius = i64::from(list.radii.iter().flatten().copied().max().unwrap_or(0));
    // The two pixels cover all rounding, and a point on the canvas's closed edge.
    let margin = 2 + if kind == Kind::Ring { radius >> SUBPIXEL_BITS } else { radius };
    [
        low.map(|value| (value >> SUBPIXEL_BITS) - margin),
        high.map(|value| (value >> SUBPIXEL_BITS) + margin + 1),
    ]
}

fn union<T: Ord + Copy>([low, high]: [[T; 2]; 2], [least, most]: [[T; 2]; 2]) -> [[T; 2]; 2] {
    [[low[0].min(least[0]), low[1].min(least[1])], [high[0].max(most[0]), high[1].max(most[1])]]
}
