// Drawing the cells' primitives. A thread has a block to itself, keeps its nearest depths in registers,
// and at the end merges them with the planes. So it needs no atomics.

#import $kind
#import cells/setup
#import common/block
#import common/coarse
#import common/dispatch
#import common/grid
#import common/sink
#import meshes/depth

// The nearer at each sample, or the later where they tie.
fn nearer(one: Row, other: Row) -> Row {
    let wins = (other.depths > one.depths) | ((other.depths == one.depths) & (other.ids > one.ids));
    return Row(select(one.ids, other.ids, wins), max(one.depths, other.depths));
}

// Merges a row into the planes' row `at`, and gives the samples that tie on their level.
fn merge(at: u32, row: Row) -> vec4<bool> {
    let depths_at = sink.depths_at / 4u + at;
    if SINK == PACKED {
        let left = block_rows[2u * at];
        let right = block_rows[2u * at + 1u];
        let kept = nearer(Row(vec4(left.xz, right.xz), vec4(left.yw, right.yw)), row);
        block_rows[2u * at] = vec4(kept.ids.xy, kept.depths.xy).xzyw;
        block_rows[2u * at + 1u] = vec4(kept.ids.zw, kept.depths.zw).xzyw;
    } else if SINK == ONE_PASS {
        let known = block_rows[at];
        let levels = vec4(level_of(row.depths.x), level_of(row.depths.y), level_of(row.depths.z), level_of(row.depths.w));
        let wins = known < max(levels, vec4(1u));
        block_rows[at] = select(known, levels | row.ids, wins);
        return !wins & (known <= (levels | vec4(sink.id_mask))) & (row.ids != vec4(0u));
    } else if SINK == LATEST {
        block_rows[at] = max(block_rows[at], row.ids);
    } else if SINK == CLAIM {
        block_rows[at] = max(block_rows[at], select(vec4(0u), row.ids, block_rows[depths_at] == row.depths));
    } else {
        let known = block_rows[depths_at];
        block_rows[depths_at] = max(known, row.depths);
        if RESETTING {
            block_rows[at] = select(block_rows[at], vec4(0u), known < row.depths);
        }
    }
    return vec4(false);
}

fn merge_all(block: vec2<i32>, rows: Rows) {
    let at = block_at(block);
    var tied = set_of(merge(at, rows.a), 0u) | set_of(merge(at + 1u, rows.b), 1u);
    tied |= set_of(merge(at + 2u, rows.c), 2u) | set_of(merge(at + 3u, rows.d), 3u);
    while SINK == ONE_PASS && tied != 0u {
        let number = firstTrailingBit(tied);
        let id = one_of(Block(rows.a.ids, rows.b.ids, rows.c.ids, rows.d.ids), number);
        let depth = one_of(Block(rows.a.depths, rows.b.depths, rows.c.depths, rows.d.depths), number);
        let sample = sample_at(4 * block + vec2<i32>(vec2(number % 4u, number / 4u)));
        if !holds(block_rows[at + number / 4u][number % 4u], sample, depth, id) {
            block_rows[at + number / 4u][number % 4u] = level_of(depth) | id;
        }
        tied &= tied - 1u;
        if tied == 0u {
            break;
        }
    }
}

// A bit for each of up to 32 entries, from the word `start` on, that has the bit `wanted`.
fn sift(start: u32, end: u32, wanted: u32) -> u32 {
    var found = 0u;
    var at = start;
    loop {
        found |= u32((atomicLoad(&coarse[at]) & wanted) != 0u) << (at - start);
        at++;
        if at == min(start + 32u, end) {
            break;
        }
    }
    return found;
}

// A workgroup for each cell that has entries.
@compute @workgroup_size(CELL_BLOCKS * CELL_BLOCKS)
fn fill(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = begin();
    let number = piece_number(thread);
    if number >= queue.pieces {
        return;
    }
    let busy = atomicLoad(&coarse[given.lists_at + number / (CELL_BLOCKS * CELL_BLOCKS)]);
    let cell = busy & 0xffffu;
    // Four threads in a row share a square, and so have the same primitives.
    let square = number / 4u % 16u;
    let place = 2u * vec2(square % 4u, square / 4u) + vec2(number % 2u, number / 2u % 2u);
    let block = vec2<i32>(CELL_BLOCKS * vec2(cell % given.cells.x, cell / given.cells.x) + place);
    let end = list_of(given, cell) + (busy >> 16u);
    var rows = Rows();
    var is_touched = false;
    var start = list_of(given, cell);
    loop {
        var found = sift(start, end, 0x10000u << square);
        is_touched |= found != 0u;
        while found != 0u {
            let entry = atomicLoad(&coarse[start + firstTrailingBit(found)]);
            let own = rows_of(entry & 0xffffu, sample_at(4 * block));
            rows = Rows(nearer(rows.a, own.a), nearer(rows.b, own.b), nearer(rows.c, own.c), nearer(rows.d, own.d));
            found &= found - 1u;
            if found == 0u {
                break;
            }
        }
        start += 32u;
        if start >= end {
            break;
        }
    }
    // A square at the tile's edge may have blocks outside it.
    if is_touched && all(4 * block < grid.high - grid.low) {
        merge_all(block, rows);
    }
    finish_thread(number, queue.pieces);
}
