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

// Shades a pixel's samples, once for each primitive of this chunk that won any. It either stores
// their colours, or returns their mean with those of the samples that earlier chunks won.
fn shade_pixel(corner: vec2<i32>, storing: bool) -> u32 {
    var shaded_id = 0u;
    var shaded = Shade();
    var sums = vec4(0u);
    var last = 0u;
    for (var number = 0; number < AA * AA; number++) {
        // Rows go in their stored order.
        let row = select(number / AA, AA - 1 - number / AA, job.row_step < 0);
        let sample = corner + vec2(number % AA, row);
        let index = sample_index(sample);
        let id = atomicLoad(&planes[index]);
        last = job.background;
        if id - job.first_id < job.count {
            if id != shaded_id || !shaded.fills_pixel {
                shaded = shade(id, sample);
                shaded_id = id;
            }
            last = shaded.color;
            if storing {
                store_color(index, last);
            }
        } else if !storing && job.has_colors != 0u {
            last = load_color(index);
        }
        // Weighting by alpha keeps a transparent background from darkening edges.
        let color = unpack_color(last);
        sums += vec4(color.rgb, 1u) * color.a;
    }
    if AA == 1 || sums.a == 0u {
        return last;
    }
    let samples = u32(AA * AA);
    return pack_color(vec4(rounded(sums, sums.a).rgb, (sums.a + samples / 2u) / samples));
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
