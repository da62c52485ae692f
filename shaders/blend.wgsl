// Translucent layers, from their masks into the colour plane.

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
    job = given;
    let number = thread_number(thread);
    if number >= job.count {
        return;
    }
    let cell = job.table_at + 4u * (number / 8u);
    let row = i32(8u * tables[cell + 1u] + number % 8u);
    let first = sample_at(vec2(i32(32u * tables[cell]), row));
    for (var entry = tables[cell + 2u]; entry < tables[cell + 3u]; entry += 2u) {
        let at = 8u * tables[entry] + number % 8u;
        let id = tables[entry + 1u];
        for (var mask = atomicExchange(&scratch[at], 0u); mask != 0u; mask &= mask - 1u) {
            let sample = first + vec2(i32(firstTrailingBit(mask)), 0);
            let index = sample_index(sample);
            // A later opaque layer hides this one.
            if planes[index / 4u][index % 4u] < id {
                // No other thread has a sample of this quad.
                let color = &planes[(job.colors_at + index) / 4u];
                let blended = over(shade(id, sample).color, (*color)[index % 4u] ^ job.background);
                let is_it = vec4(0u, 1u, 2u, 3u) == vec4(index % 4u);
                *color = select(*color, vec4(blended ^ job.background), is_it);
            }
        }
    }
    finish_thread(number, job.count);
}
