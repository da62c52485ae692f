// Moving large primitives from the queue to the lists of the cells that they reach.
//
// Those that do not suit cells, or find a list full, stay in the queue and are drawn in pieces.
// It does no harm if some cells draw them too.

#import $kind
#import cells/setup
#import common/coarse
#import common/dispatch
#import common/edges
#import common/grid
#import meshes/source
#import shapes/scratch

// The squares of a cell that a primitive may touch, whose box has the blocks from `low` to `high`.
fn touched(sides: Sides, cell: vec2<u32>, low: vec2<u32>, high: vec2<u32>) -> u32 {
    let edges = edges_at(sides, grid.low + vec2<i32>(CELL_SAMPLES * cell));
    let most = edges.first + 7 * (max(edges.right, vec3(0)) + max(edges.down, vec3(0)));
    let corner = CELL_BLOCKS * cell;
    let first = (max(low, corner) - corner) / 2u;
    let end = min(high - corner, vec2(CELL_BLOCKS - 1u)) / 2u + 1u;
    let in_box = (0x1111u * ((1u << end.x) - (1u << first.x))) & ((1u << (4u * end.y)) - (1u << (4u * first.y)));
    return inside_square(most, 8 * edges.right, 8 * edges.down) & in_box;
}

// Says whether all the cells had room.
fn enlist(given: CellParams, sides: Sides, number: u32, low: vec2<u32>, high: vec2<u32>) -> bool {
    let first = low / CELL_BLOCKS;
    let last = high / CELL_BLOCKS;
    var has_room = true;
    var cell = first;
    loop {
        let squares = touched(sides, cell, low, high);
        if squares != 0u {
            let index = cell.y * given.cells.x + cell.x;
            let place = atomicAdd(&scratch[index], 1u);
            has_room = place < given.room;
            if has_room {
                atomicStore(&coarse[list_of(given, index) + place], number | (squares << 16u));
            }
        }
        cell = next_cell(cell, first, last);
        if !has_room || cell.y > last.y {
            break;
        }
    }
    return has_room;
}

// A thread for each primitive in the queue.
@compute @workgroup_size(GROUP_SIZE)
fn bin(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = begin();
    let number = piece_number(thread);
    if number >= queue.pieces {
        return;
    }
    let primitive = fetch(queue.entries[number].x);
    let outline = outline_of(primitive);
    let low = vec2<u32>(outline.low - grid.low) / 4u;
    let high = vec2<u32>(outline.high - 1 - grid.low) / 4u;
    let blocks = f32((high.x - low.x + 1u) * (high.y - low.y + 1u));
    // A sliver misses nearly all of its box.
    if outline.suits && blocks < 64.0 + outline.area / f32(1u << (2u * grid.bits)) {
        set_up(number, primitive);
        if enlist(given, outline.sides, number, low, high) {
            queue.entries[number].y = 0u;
        }
    }
    finish_thread(number, queue.pieces);
}
