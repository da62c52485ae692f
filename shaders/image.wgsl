// The image pass: each pixel's colour is blended over all its samples.

#import common/color_plane
#import common/composite
#import common/dispatch
#import common/grid

const STRIP_PIXELS = 8u;

struct ImageParams {
    grid: GridParams,
    color_plane: ColorPlaneParams,
    first_strip: u32,
    // In all the strips that this dispatch takes.
    pixels: u32,
    padding: vec2<u32>,
}

// Neighbouring pixels of one row.
struct Strip {
    x: u32,
    y: u32,
    colors: array<u32, STRIP_PIXELS>,
}

@group(0) @binding(0) var<uniform> params: ImageParams;
@group(2) @binding(0) var<storage, read> strips: array<Strip>;

// A thread for each pixel of each strip.
@compute @workgroup_size(GROUP_SIZE)
fn image(@builtin(global_invocation_id) thread: vec3<u32>) {
    grid = params.grid;
    color_plane = params.color_plane;
    let pixels = params.pixels;
    let number = thread_number(thread);
    let strip = params.first_strip + number / STRIP_PIXELS;
    if number >= pixels {
        return;
    }
    let column = number % STRIP_PIXELS;
    let color = strips[strip].colors[column];
    // A pixel is 2^bits samples wide.
    let bits = SUBPIXEL_BITS - grid.bits;
    let first = vec2(strips[strip].x + column, strips[strip].y) << vec2(bits);
    if color >> 24u != 0u && is_in_tile(vec2<i32>(first)) {
        for (var sample = 0u; sample < 1u << (2u * bits); sample++) {
            let offset = vec2(sample & ((1u << bits) - 1u), sample >> bits);
            composite(sample_index(vec2<i32>(first + offset)), color);
        }
    }
    finish_thread(number, pixels);
}
