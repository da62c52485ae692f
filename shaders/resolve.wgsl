// From each sample's winning id to colours, and from samples to pixels.

@group(3) @binding(0) var framebuffer: texture_storage_2d<rgba8unorm, write>;

// Samples along each side of a pixel.
override AA: i32 = 1;

// The colour plane holds differences from the background, so that clearing it to 0 fills it.
fn load_color(index: u32) -> u32 {
    return atomicLoad(&planes[job.colors_at + index]) ^ job.background;
}

fn store_color(index: u32, color: u32) {
    atomicStore(&planes[job.colors_at + index], color ^ job.background);
}

// A pixel's samples go in their stored order.
fn sample_of(corner: vec2<i32>, number: u32) -> vec2<i32> {
    let row = i32(number) / AA;
    return corner + vec2(i32(number) % AA, select(row, AA - 1 - row, job.row_step < 0));
}

// Sets of up to 64 samples.
fn only(number: u32) -> Wide {
    return select(Wide(1u << (number & 31u), 0u), Wide(0u, 1u << (number & 31u)), number >= 32u);
}

fn first_of(samples: Wide) -> u32 {
    return select(firstTrailingBit(samples.x), 32u + firstTrailingBit(samples.y), AA == 8 && samples.x == 0u);
}

struct Sum {
    // Weighting by alpha keeps a transparent background from darkening edges.
    weighted: vec4<u32>,
    // The last sample's colour.
    last: u32,
}

fn with_sample(sum: Sum, number: u32, color: u32) -> Sum {
    let channels = unpack_color(color);
    let last = select(sum.last, color, number + 1u == u32(AA * AA));
    return Sum(sum.weighted + vec4(channels.rgb, 1u) * channels.a, last);
}

// Shades a pixel's samples, once for each primitive of this chunk that won any. It either stores
// their colours, or returns their mean with those of the samples that earlier chunks won.
fn shade_pixel(corner: vec2<i32>, storing: bool) -> u32 {
    let count = u32(AA * AA);
    var sum = Sum();
    var waiting = Wide();
    var id = 0u;
    for (var number = 0u; number < count; number++) {
        let index = sample_index(sample_of(corner, number));
        id = atomicLoad(&planes[index]);
        if id - job.first_id < job.count {
            waiting |= only(number);
        } else if !storing {
            var color = job.background;
            if job.has_colors != 0u {
                color = load_color(index);
            }
            sum = with_sample(sum, number, color);
        }
    }
    // Going by primitive, not by sample, keeps neighbouring threads shading at the same time.
    while !is_zero(waiting) {
        let first = first_of(waiting);
        if AA > 1 {
            id = atomicLoad(&planes[sample_index(sample_of(corner, first))]);
        }
        let shaded = shade(id, sample_of(corner, first));
        for (var others = select(only(first), waiting, shaded.fills_pixel); !is_zero(others);) {
            let number = first_of(others);
            let index = sample_index(sample_of(corner, number));
            others ^= only(number);
            if AA == 1 || atomicLoad(&planes[index]) == id {
                waiting ^= only(number);
                sum = with_sample(sum, number, shaded.color);
                if storing {
                    store_color(index, shaded.color);
                }
            }
        }
    }
    let alpha = sum.weighted.a;
    if AA == 1 || alpha == 0u {
        return sum.last;
    }
    return pack_color(vec4(rounded(sum.weighted, alpha).rgb, (alpha + count / 2u) / count));
}

fn pixel_corner(thread: vec3<u32>) -> vec2<i32> {
    return job.paint_low + vec2<i32>(thread.xy) * AA;
}

// A thread for each pixel that the chunk can reach, when more is still to be drawn.
@compute @workgroup_size(16, 4)
fn store(@builtin(global_invocation_id) thread: vec3<u32>) {
    let corner = pixel_corner(thread);
    if all(corner < job.paint_high) {
        shade_pixel(corner, true);
        finish(all(corner + AA == job.paint_high));
    }
}

// A thread for each pixel of the tile.
@compute @workgroup_size(16, 4)
fn resolve(@builtin(global_invocation_id) thread: vec3<u32>) {
    let corner = pixel_corner(thread);
    if all(corner < job.paint_high) {
        let color = unpack4x8unorm(shade_pixel(corner, false));
        textureStore(framebuffer, job.texture_corner + stored(corner) / AA, color);
        finish(all(corner + AA == job.paint_high));
    }
}

// Source-over on the sRGB bytes, with straight alpha.
fn over(upper: u32, lower: u32) -> u32 {
    let top = unpack_color(upper);
    let bottom = unpack_color(lower);
    let weights = vec2(top.a * 255u, bottom.a * (255u - top.a));
    let total = weights.x + weights.y;
    let mixed = rounded(top * weights.x + bottom * weights.y, max(total, 1u));
    return select(pack_color(vec4(mixed.rgb, (total + 127u) / 255u)), lower, top.a == 0u);
}

// A thread for each row of each cell that a translucent layer touches. It goes through the cell's
// masks in painter's order. A cell's record is its column, its band, and where its list starts and ends.
@compute @workgroup_size(GROUP_SIZE)
fn blend(@builtin(global_invocation_id) thread: vec3<u32>) {
    let number = thread_number(thread);
    if number >= job.count {
        return;
    }
    let cell = job.table_at + 4u * (number / 8u);
    let row = i32(8u * tables[cell + 1u] + number % 8u);
    let first = job.low + vec2(i32(32u * tables[cell]), (row - job.first_row) * job.row_step);
    for (var entry = tables[cell + 2u]; entry < tables[cell + 3u]; entry += 2u) {
        let word = 8u * tables[entry] + number % 8u;
        let id = tables[entry + 1u];
        for (var mask = atomicExchange(&scratch[word], 0u); mask != 0u; mask &= mask - 1u) {
            let sample = first + vec2(i32(firstTrailingBit(mask)), 0);
            let index = sample_index(sample);
            // A later opaque layer hides this one.
            if atomicLoad(&planes[index]) < id {
                store_color(index, over(shade(id, sample).color, load_color(index)));
            }
        }
    }
    finish(number + 1u == job.count);
}
