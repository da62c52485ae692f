// The planes as blocks of 4 × 4 samples, for kernels in which a thread has a block to itself.

#import common/grid

// Whether the first two planes hold the words of wide/depth_test.wgsl.
override IS_PACKED: bool = false;

@group(1) @binding(1) var<storage, read_write> block_rows: array<vec4<u32>>;

// A word for each sample, row by row. A set of samples has a bit for each, in the same order.
struct Block {
    a: vec4<u32>,
    b: vec4<u32>,
    c: vec4<u32>,
    d: vec4<u32>,
}

const ROW_BITS = vec4(1u, 2u, 4u, 8u);

fn load_block(at: u32) -> Block {
    return Block(block_rows[at], block_rows[at + 1u], block_rows[at + 2u], block_rows[at + 3u]);
}

fn store_block(at: u32, block: Block) {
    block_rows[at] = block.a;
    block_rows[at + 1u] = block.b;
    block_rows[at + 2u] = block.c;
    block_rows[at + 3u] = block.d;
}

// What shows at each sample.
struct Nearest {
    ids: Block,
    depths: Block,
}

fn load_packed(at: u32) -> Nearest {
    let u = load_block(2u * at);
    let v = load_block(2u * at + 4u);
    return Nearest(
        Block(vec4(u.a.xz, u.b.xz), vec4(u.c.xz, u.d.xz), vec4(v.a.xz, v.b.xz), vec4(v.c.xz, v.d.xz)),
        Block(vec4(u.a.yw, u.b.yw), vec4(u.c.yw, u.d.yw), vec4(v.a.yw, v.b.yw), vec4(v.c.yw, v.d.yw)),
    );
}

fn block_at(block: vec2<i32>) -> u32 {
    return 4u * u32(block.y * grid.blocks_across + block.x);
}

// The set of those samples in a `row` of which something `is_so`.
fn set_of(is_so: vec4<bool>, row: u32) -> u32 {
    let bits = select(vec4(0u), ROW_BITS << vec4(4u * row), is_so);
    return bits.x | bits.y | bits.z | bits.w;
}

fn one_of(block: Block, number: u32) -> u32 {
    let is_odd_row = (number & 4u) != 0u;
    let row = select(select(block.a, block.b, is_odd_row), select(block.c, block.d, is_odd_row), number >= 8u);
    let half = select(row.xy, row.zw, (number & 2u) != 0u);
    return select(half.x, half.y, (number & 1u) != 0u);
}

fn painted_row(colors: vec4<u32>, samples: u32, color: u32) -> vec4<u32> {
    return select(colors, vec4(color), (vec4(samples) & ROW_BITS) != vec4(0u));
}

fn painted(colors: Block, samples: u32, color: u32) -> Block {
    return Block(
        painted_row(colors.a, samples, color),
        painted_row(colors.b, samples >> 4u, color),
        painted_row(colors.c, samples >> 8u, color),
        painted_row(colors.d, samples >> 12u, color),
    );
}
