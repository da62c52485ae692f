// Shading each sample's winning id, and averaging samples into pixels.
//
// A thread takes a block of 4 × 4 samples. Where nothing was drawn it only reads the ids.
// `$shader` is chosen for each kernel, and common/shading.wgsl describes it.

#import $shader
#import common/block
#import common/color
#import common/color_plane
#import common/dispatch
#import common/framebuffer
#import common/grid
#import common/shading

struct BlockParams {
    // The blocks to take, and one past the last.
    low: vec2<i32>,
    high: vec2<i32>,
    // Where the tile goes in the framebuffer.
    corner: vec2<i32>,
    // The bits of a sample's word that the depth test leaves to its id.
    id_mask: u32,
    padding: u32,
}

struct ResolveParams {
    grid: GridParams,
    color_plane: ColorPlaneParams,
    blocks: BlockParams,
    shading: ShadeParams,
}

var<private> blocks: BlockParams;

@group(0) @binding(0) var<uniform> params: ResolveParams;

fn begin() {
    grid = params.grid;
    color_plane = params.color_plane;
    blocks = params.blocks;
    shading = params.shading;
}

// Samples along each side of a pixel.
override AA: i32 = 1;

fn load_ids(block: vec2<i32>) -> Block {
    if IS_PACKED {
        return load_packed(block_at(block)).ids;
    }
    let words = load_block(block_at(block));
    let mask = vec4(blocks.id_mask);
    return Block(words.a & mask, words.b & mask, words.c & mask, words.d & mask);
}

fn from_background(block: Block) -> Block {
    let background = vec4(color_plane.background);
    return Block(block.a ^ background, block.b ^ background, block.c ^ background, block.d ^ background);
}

// The samples whose ids are among the `count` from `first` on.
fn within(ids: Block, first: u32, count: u32) -> u32 {
    let upper = set_of(ids.a - first < vec4(count), 0u) | set_of(ids.b - first < vec4(count), 1u);
    return upper | set_of(ids.c - first < vec4(count), 2u) | set_of(ids.d - first < vec4(count), 3u);
}

fn solid_sample(id: u32, below: u32) -> u32 {
    if id - shading.first_id < shading.count {
        return solid_color(id);
    }
    return below;
}

fn solid_row(ids: vec4<u32>, below: vec4<u32>) -> vec4<u32> {
    let left = vec2(solid_sample(ids.x, below.x), solid_sample(ids.y, below.y));
    return vec4(left, solid_sample(ids.z, below.z), solid_sample(ids.w, below.w));
}

// Shades the samples whose ids the shader knows, once for each primitive in a pixel. The others keep `below`.
fn shaded(block: vec2<i32>, ids: Block, below: Block) -> Block {
    if !VARYING {
        let a = solid_row(ids.a, below.a);
        return Block(a, solid_row(ids.b, below.b), solid_row(ids.c, below.c), solid_row(ids.d, below.d));
    }
    var colors = below;
    var waiting = within(ids, shading.first_id, shading.count);
    while waiting != 0u {
        let first = firstTrailingBit(waiting);
        let id = one_of(ids, first);
        let found = shade(id, sample_at(4 * block + vec2<i32>(vec2(first % 4u, first / 4u))));
        var samples = 1u << first;
        if AA > 1 && found.fills_pixel {
            samples = within(ids, id, 1u) & select(0xffffu, 0x33u << (first & 10u), AA == 2);
        }
        colors = painted(colors, samples, found.color);
        waiting &= ~samples;
        if waiting == 0u {
            break;
        }
    }
    return colors;
}

const BLOCK_GROUP = vec2(32u, 2u);

// For a thread whose blocks stop before `end`.
fn finish_block(thread: vec2<u32>, end: vec2<i32>) {
    finish(all((thread % BLOCK_GROUP == BLOCK_GROUP - 1u) | (end == blocks.high)));
}

// Shades into the plane of colours, before more drawing overwrites the ids. A thread for each block.
@compute @workgroup_size(BLOCK_GROUP.x, BLOCK_GROUP.y)
fn shade_blocks(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin();
    let block = blocks.low + vec2<i32>(thread.xy);
    if all(block < blocks.high) {
        let ids = load_ids(block);
        if within(ids, shading.first_id, shading.count) != 0u {
            let at = color_plane.at / 4u + block_at(block);
            store_block(at, from_background(shaded(block, ids, from_background(load_block(at)))));
        }
        finish_block(thread.xy, block + 1);
    }
}

fn finished(block: vec2<i32>) -> Block {
    var below = Block();
    if color_plane.is_used != 0u {
        below = load_block(color_plane.at / 4u + block_at(block));
    }
    return shaded(block, load_ids(block), from_background(below));
}

fn sum_of(colors: vec4<u32>) -> vec4<u32> {
    return weighted(colors.x) + weighted(colors.y) + weighted(colors.z) + weighted(colors.w);
}

fn write_pixel(pixel: vec2<i32>, color: u32) {
    if all(pixel * AA < grid.high - grid.low) {
        textureStore(framebuffer, blocks.corner + pixel, unpack4x8unorm(color));
    }
}

fn write_four(first: vec2<i32>, colors: vec4<u32>) {
    write_pixel(first, colors.x);
    write_pixel(first + vec2(1, 0), colors.y);
    write_pixel(first + vec2(2, 0), colors.z);
    write_pixel(first + vec2(3, 0), colors.w);
}

fn write_two(first: vec2<i32>, upper: vec4<u32>, lower: vec4<u32>) {
    write_pixel(first, mean(sum_of(vec4(upper.xy, lower.xy)), 2u, lower.y));
    write_pixel(first + vec2(1, 0), mean(sum_of(vec4(upper.zw, lower.zw)), 2u, lower.w));
}

// A thread for each block of the tile, or for each pixel where that has four blocks.
@compute @workgroup_size(BLOCK_GROUP.x, BLOCK_GROUP.y)
fn resolve(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin();
    let side = max(AA / 4, 1);
    let place = vec2<i32>(thread.xy);
    if any(side * place >= blocks.high) {
        return;
    }
    if AA == 1 {
        let colors = finished(place);
        write_four(4 * place, colors.a);
        write_four(4 * place + vec2(0, 1), colors.b);
        write_four(4 * place + vec2(0, 2), colors.c);
        write_four(4 * place + vec2(0, 3), colors.d);
    } else if AA == 2 {
        let colors = finished(place);
        write_two(2 * place, colors.a, colors.b);
        write_two(2 * place + vec2(0, 1), colors.c, colors.d);
    } else {
        var sum = vec4(0u);
        var last = 0u;
        for (var number = 0; number < side * side; number++) {
            let colors = finished(side * place + vec2(number & 1, number >> 1u));
            sum += sum_of(colors.a) + sum_of(colors.b) + sum_of(colors.c) + sum_of(colors.d);
            last = colors.d.w;
        }
        write_pixel(place, mean(sum, firstTrailingBit(u32(AA * AA)), last));
    }
    finish_block(thread.xy, side * (place + 1));
}
