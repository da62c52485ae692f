// Cells with brushes, groups or long lists, or over other passes. A thread takes a pixel.

#import common/color
#import common/color_plane
#import common/dispatch
#import common/grid
#import coverage/area
#import coverage/blend
#import coverage/brush
#import coverage/cell
#import coverage/composite

// Whether any cell has a brush, and whether any has a blend mode.
override VARYING: bool = false;
override MIXED: bool = false;

// A cell's scratch has a word for each pixel's sum, two for its colour, and two for each layer.
const CELL_PIXELS = u32(SIDE * SIDE);

@group(1) @binding(1) var<storage, read_write> planes: array<u32>;
@group(1) @binding(2) var<storage, read_write> scratch: array<u32>;

// The pixel that the passes have made.
fn backdrop_at(at: vec2<i32>) -> u32 {
    if color_plane.is_used == 0u || !is_drawn(at) {
        return color_plane.background;
    }
    let bits = SUBPIXEL_BITS - grid.bits;
    var sum = vec4(0u);
    var last = 0u;
    for (var number = 0u; number < 1u << (2u * bits); number++) {
        let offset = vec2<i32>(vec2(number & ((1u << bits) - 1u), number >> bits));
        last = planes[color_plane.at + sample_index((at << vec2(bits)) + offset)] ^ color_plane.background;
        sum += weighted(last);
    }
    return mean(sum, 2u * bits, last);
}

fn keep(at: u32, color: vec4<i32>) {
    scratch[at] = u32(color.r | (color.g << 16u));
    scratch[at + CELL_PIXELS] = u32(color.b | (color.a << 16u));
}

fn kept(at: u32) -> vec4<i32> {
    let words = vec2(scratch[at], scratch[at + CELL_PIXELS]);
    return vec4<i32>((words.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu));
}

fn painted(below: vec4<i32>, paint: u32, coverage: i32) -> vec4<i32> {
    let color = widened(paint);
    return toward(below, vec4(color.rgb, OPAQUE), vec4(share(weight_of(color.a), coverage)));
}

fn filled(command: Command, sum: i32, at: vec2<i32>, below: vec4<i32>) -> vec4<i32> {
    let threshold = i32(command.verb >> 16u);
    let exact = covered(vec4(sum), command.verb).x;
    let coverage = select(exact, select(0, FULL, exact >= threshold), threshold != 0);
    if VARYING && (command.verb & 255u) == BRUSH {
        return layer_over(scaled(brush_color(command.paint, at), vec4(coverage)), below);
    }
    return painted(below, command.paint, coverage);
}

// What is left of the `upper` layer and the one `below`, once it ends.
fn popped(command: Command, upper: vec4<i32>, below: vec4<i32>) -> vec4<i32> {
    if command.verb == MASK {
        return scaled(below, vec4(kept_by(upper, command.paint)));
    }
    let faded = scaled(upper, vec4(select(0, i32(command.paint & 0xffffu), command.verb != DROP)));
    if MIXED && command.paint >> 16u != 0u {
        return blend(command.paint >> 16u, faded, below);
    }
    return layer_over(faded, below);
}

@compute @workgroup_size(GROUP_SIZE)
fn cover_pixels(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin_cell();
    let threads = params.threads;
    let first_cell = params.first_cell;
    let number = thread_number(thread);
    if number >= threads {
        return;
    }
    let cell = cell_at(first_cell + number / CELL_PIXELS);
    let within = vec2<i32>(vec2(number, number / u32(SIDE)) % u32(SIDE));
    let place = cell_origin(cell) + within;
    let own = (cell.scratch & ~3u) + number % CELL_PIXELS;
    let backdrop = backdrop_at(place);
    var color = premultiply(widened(backdrop));
    var sum = 0;
    if (cell.scratch & 1u) != 0u {
        sum = i32(scratch[own]);
        color = kept(own + CELL_PIXELS);
    }
    let sides = PIXEL * (within.x + vec4(0, 1, 0, 0));
    var at = cell.first;
    loop {
        let command = command_at(at);
        let end = min(at + (command.counts & 0xffffu), cell.end);
        while at < end {
            at++;
            let edge = crossing(record_at(at), within.y);
            let heights = levels(edge, sides);
            sum += areas(edge, sides.yyyy, heights.xxxx, heights.yyyy).x;
            if at == end {
                break;
            }
        }
        let verb = command.verb & 255u;
        let layer = own + (3u + 2u * u32(command.number)) * CELL_PIXELS;
        if verb == PAINT || verb == BRUSH {
            color = filled(command, sum + command.number * FULL, place, color);
            sum = 0;
        } else if verb == PUSH {
            keep(layer, color);
            color = vec4(0);
        } else if verb != SUM {
            color = popped(command, color, kept(layer));
        }
        let solids = command.counts >> 16u;
        for (var index = 0u; index < solids; index++) {
            color = painted(color, solid_after(at, index), FULL);
        }
        at += 1u + (solids + 3u) / 4u;
        if at >= cell.end {
            break;
        }
    }
    if (cell.scratch & 2u) != 0u {
        scratch[own] = u32(sum);
        keep(own + CELL_PIXELS, color);
    } else {
        put_pixel(place, finished(color, backdrop));
    }
    finish_thread(number, threads);
}
