// Cells that have only plain colours over the background. A thread takes a row of a cell.

#import common/color_plane
#import common/dispatch
#import coverage/area
#import coverage/cell
#import coverage/composite

// Four pixels, channel by channel.
struct Four {
    r: vec4<i32>,
    g: vec4<i32>,
    b: vec4<i32>,
    a: vec4<i32>,
}

// The left sides of the first four pixels.
const LEFTS = vec4(0, 1, 2, 3) * PIXEL;

fn painted(below: Four, color: vec4<i32>, coverage: vec4<i32>) -> Four {
    let weights = scaled(coverage, vec4(weight_of(color.a)));
    return Four(
        toward(below.r, color.rrrr, weights),
        toward(below.g, color.gggg, weights),
        toward(below.b, color.bbbb, weights),
        toward(below.a, vec4(OPAQUE), weights),
    );
}

fn put_four(at: vec2<i32>, pixels: Four) {
    let backdrop = color_plane.background;
    put_pixel(at, finished(vec4(pixels.r.x, pixels.g.x, pixels.b.x, pixels.a.x), backdrop));
    put_pixel(at + vec2(1, 0), finished(vec4(pixels.r.y, pixels.g.y, pixels.b.y, pixels.a.y), backdrop));
    put_pixel(at + vec2(2, 0), finished(vec4(pixels.r.z, pixels.g.z, pixels.b.z, pixels.a.z), backdrop));
    put_pixel(at + vec2(3, 0), finished(vec4(pixels.r.w, pixels.g.w, pixels.b.w, pixels.a.w), backdrop));
}

@compute @workgroup_size(GROUP_SIZE)
fn cover_rows(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin_cell();
    let threads = params.threads;
    let first_cell = params.first_cell;
    let number = thread_number(thread);
    if number >= threads {
        return;
    }
    let cell = cell_at(first_cell + number / u32(SIDE));
    let row = i32(number % u32(SIDE));
    let start = premultiply(widened(color_plane.background));
    var left = Four(start.rrrr, start.gggg, start.bbbb, start.aaaa);
    var right = left;
    var left_sum = vec4(0);
    var right_sum = vec4(0);
    var at = cell.first;
    loop {
        let command = command_at(at);
        let end = min(at + (command.counts & 0xffffu), cell.end);
        while at < end {
            at++;
            let edge = crossing(record_at(at), row);
            let first = levels(edge, LEFTS);
            let second = levels(edge, LEFTS + 4 * PIXEL);
            let last = levels(edge, vec4(SIDE * PIXEL)).x;
            left_sum += areas(edge, LEFTS + PIXEL, first, vec4(first.yzw, second.x));
            right_sum += areas(edge, LEFTS + 5 * PIXEL, second, vec4(second.yzw, last));
            if at == end {
                break;
            }
        }
        var left_cover = covered(left_sum + command.number * FULL, command.verb);
        var right_cover = covered(right_sum + command.number * FULL, command.verb);
        var paint = command.paint;
        let solids = command.counts >> 16u;
        for (var index = 0u; ; index++) {
            left = painted(left, widened(paint), left_cover);
            right = painted(right, widened(paint), right_cover);
            if index == solids {
                break;
            }
            paint = solid_after(at, index);
            left_cover = vec4(FULL);
            right_cover = left_cover;
        }
        // A command that only sums has no colour.
        left_sum = select(vec4(0), left_sum, command.verb == SUM);
        right_sum = select(vec4(0), right_sum, command.verb == SUM);
        at += 1u + (solids + 3u) / 4u;
        if at >= cell.end {
            break;
        }
    }
    let origin = cell_origin(cell) + vec2(0, row);
    put_four(origin, left);
    put_four(origin + vec2(4, 0), right);
    finish_thread(number, threads);
}
