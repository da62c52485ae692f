// Coarse grids over a tile, which tell whether a cluster is hidden, and whether it is likely to show.
//
// A cell of level n is 2ⁿ blocks wide. `coarse` starts with the votes, and then has each level of
// the farthest depths. Each of these grids has the room and the row length of level 0.

#import clusters/screen_box
#import common/coarse

// The most cells along either side that one cluster looks at.
const SPAN = 4u;

struct PyramidParams {
    blocks: vec2<u32>,
    // None, if only clusters outside the tile are culled.
    levels: u32,
    vote_level: u32,
}

var<private> pyramid: PyramidParams;

fn vote_at(cell: vec2<u32>) -> u32 {
    return cell.y * pyramid.blocks.x + cell.x;
}

fn farthest_at(level: u32, cell: vec2<u32>) -> u32 {
    return (level + 1u) * pyramid.blocks.x * pyramid.blocks.y + vote_at(cell);
}

fn is_hidden(screen: ScreenBox) -> bool {
    let extent = screen.high - screen.low;
    var level = firstLeadingBit(max(extent.x, extent.y) | 2u) - 1u;
    level += u32(any((screen.high >> vec2(level)) - (screen.low >> vec2(level)) >= vec2(SPAN)));
    let low = screen.low >> vec2(level);
    let high = screen.high >> vec2(level);
    var hidden = level < pyramid.levels;
    for (var cell = low; hidden && cell.y <= high.y; cell = next_cell(cell, low, high)) {
        hidden = atomicLoad(&coarse[farthest_at(level, cell)]) > screen.nearest;
    }
    return hidden;
}

// The first and the last cell that a cluster votes in: those in the middle of its box.
fn voting_cells(screen: ScreenBox) -> vec4<u32> {
    let cells = vec4(screen.low, screen.high) >> vec4(pyramid.vote_level);
    let beyond = max(cells.zw - cells.xy + 1u, vec2(SPAN)) - SPAN;
    return vec4(cells.xy + beyond / 2u, cells.zw - (beyond + 1u) / 2u);
}

// Each cell keeps the depth of the nearest box.
fn cast_votes(screen: ScreenBox) {
    let cells = voting_cells(screen);
    for (var cell = cells.xy; cell.y <= cells.w; cell = next_cell(cell, cells.xy, cells.zw)) {
        if atomicLoad(&coarse[vote_at(cell)]) < screen.nearest {
            atomicMax(&coarse[vote_at(cell)], screen.nearest);
        }
    }
}

// A cluster that is about as near in some cell is likely to show, and to hide others. The cells
// round it count too, since nearer boxes reach beyond what they hide. An empty one does not: every
// cluster on an outline has one beside it.
fn is_elected(screen: ScreenBox) -> bool {
    let own = voting_cells(screen);
    let cells = vec4(max(own.xy, vec2(1u)) - 1u, min(own.zw + 1u, (pyramid.blocks - 1u) >> vec2(pyramid.vote_level)));
    var elected = false;
    for (var cell = cells.xy; !elected && cell.y <= cells.w; cell = next_cell(cell, cells.xy, cells.zw)) {
        let vote = atomicLoad(&coarse[vote_at(cell)]);
        elected = vote != 0u && vote <= screen.nearest + screen.thickness;
    }
    return elected;
}
