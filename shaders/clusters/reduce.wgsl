// Building one level of the pyramid of depths.

#import clusters/pyramid
#import common/block
#import common/coarse
#import common/dispatch

struct ReduceParams {
    pyramid: PyramidParams,
    level: u32,
    // Where the plane of depths starts, unless it is packed.
    depths_at: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: ReduceParams;

fn last_cell(level: u32) -> vec2<u32> {
    return (pyramid.blocks - 1u) >> vec2(level);
}

// A thread for each block. It also takes away the votes.
@compute @workgroup_size(GROUP_SIZE)
fn reduce_samples(@builtin(global_invocation_id) thread: vec3<u32>) {
    pyramid = params.pyramid;
    let depths_at = params.depths_at;
    let number = thread_number(thread);
    let count = pyramid.blocks.x * pyramid.blocks.y;
    if number >= count {
        return;
    }
    var depths: Block;
    if IS_PACKED {
        depths = load_packed(4u * number).depths;
    } else {
        depths = load_block(depths_at / 4u + 4u * number);
    }
    let columns = min(min(depths.a, depths.b), min(depths.c, depths.d));
    atomicStore(&coarse[count + number], min(min(columns.x, columns.y), min(columns.z, columns.w)));
    atomicStore(&coarse[number], 0u);
    finish_thread(number, count);
}

// A thread for each cell of a later level.
@compute @workgroup_size(GROUP_SIZE)
fn reduce_cells(@builtin(global_invocation_id) thread: vec3<u32>) {
    pyramid = params.pyramid;
    let level = params.level;
    let number = thread_number(thread);
    let size = last_cell(level) + 1u;
    if number >= size.x * size.y {
        return;
    }
    let cell = vec2(number % size.x, number / size.x);
    var least = 0xffffffffu;
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let finer = min(2u * cell + vec2(quarter % 2u, quarter / 2u), last_cell(level - 1u));
        least = min(least, atomicLoad(&coarse[farthest_at(level - 1u, finer)]));
    }
    atomicStore(&coarse[farthest_at(level, cell)], least);
    finish_thread(number, size.x * size.y);
}
