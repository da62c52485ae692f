//! The part of a tile that anything can be drawn on. The rest of it needs no samples.

use crate::plan::figure::{Figure, Kind, List, Vertex};
use crate::plan::matrix::SUBPIXEL_BITS;
use crate::plan::space::Space;
use crate::plan::{Canvas, Plan};
use crate::raster::Region;
use crate::raster::reference::transform::place;

/// The least x and y, and one past the greatest.
pub(super) type Bounds = [[i64; 2]; 2];

const NOWHERE: Bounds = [[i32::MAX as i64; 2], [i32::MIN as i64; 2]];

/// The pixels that a plan's figures may light.
pub(super) fn of_figures(Plan { figures, canvas, .. }: &Plan) -> Bounds {
    let mut all = NOWHERE;
    for figure in figures {
        for lists in [&figure.opaque, &figure.translucent] {
            let kinds = Kind::ALL.into_iter().filter(|&kind| !lists[kind].positions.is_empty());
            all = kinds.map(|kind| of_list(figure, &lists[kind], kind)).fold(all, union);
        }
    }
    let Canvas { y_up, size: [_, height], .. } = *canvas;
    let ([[left, top], [right, bottom]], height) = (all, i64::from(height));
    if y_up { [[left, height - bottom], [right, height - top]] } else { all }
}

/// The part of `tile` that the meshes or the `figures` reach, if they reach any.
pub(super) fn within(tile: Region, space: &Space, figures: Bounds) -> Option<Region> {
    let whole = [[tile.x, tile.y], [tile.x + tile.width, tile.y + tile.height]];
    let whole @ [low, high] = whole.map(|corner| corner.map(i64::from));
    let draws = space.surfaces.iter().filter(|_| space.shows_surfaces()).chain(&space.wires);
    let meshes = draws.map(|draw| draw.bounds.map_or(whole, |own| own.map(|at| at.map(i64::from))));
    let cut =
        |bounds: Bounds| bounds.map(|at| [0, 1].map(|axis| at[axis].clamp(low[axis], high[axis])));
    let is_seen = |[low, high]: &Bounds| low[0] < high[0] && low[1] < high[1];
    let seen = meshes.chain([figures]).map(cut).filter(is_seen).reduce(union)?;
    let [[x, y], [right, bottom]] = seen.map(|corner| corner.map(|value| value as u32));
    Some(Region { x, y, width: right - x, height: bottom - y })
}

fn of_list(figure: &Figure, list: &List, kind: Kind) -> Bounds {
    let placed = |vertex| [place(figure, vertex); 2];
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
