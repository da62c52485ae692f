// A mesh vertex's colour.

fn unpack_normal(packed: u32) -> vec3<i32> {
    let x = i32(packed << 16u) >> 16u;
    let y = i32(packed) >> 16u;
    return vec3(x, y, 32767 - abs(x) - abs(y));
}

// In 4096ths, and the same for a normal and its reverse.
fn cosine(direction: vec4<i32>, normal: vec3<i32>, size: u32) -> i32 {
    return i32(min(divide_small(u32(abs(dot(direction.xyz, normal))), size), 4096u));
}

fn lamp(light: vec4<i32>, normal: vec3<i32>, size: u32) -> i32 {
    return (cosine(light, normal, size) * light.w) >> 12u;
}

fn vertex_color(vertex: u32, packed_normal: u32) -> u32 {
    var base = job.color;
    if job.own_colors_at != 0u {
        let own = word(job.own_colors_at + vertex);
        base = select(base, own | 0xff000000u, own >> 24u != 0u);
    }
    if job.lit == 0u {
        return base;
    }
    let stored = unpack_normal(packed_normal);
    let rows = job.normal_matrix;
    let turned = vec3(dot(rows[0].xyz, stored), dot(rows[1].xyz, stored), dot(rows[2].xyz, stored));
    // Cut to 14 bits, so that its square fits.
    let sizes = vec3<u32>(abs(turned));
    let normal = turned >> vec3(firstLeadingBit(sizes.x | sizes.y | sizes.z | (1u << 13u)) - 13u);
    let size = max(square_root_small(u32(dot(normal, normal))), 1u);

    let lamps = job.lighting.lamps;
    let diffuse = lamp(lamps[0], normal, size) + lamp(lamps[1], normal, size) + lamp(lamps[2], normal, size);
    let strength = job.lighting.ambient.x + diffuse;
    var gleam = cosine(job.lighting.highlight, normal, size);
    for (var squaring = 0; squaring < 5; squaring++) {
        gleam = (gleam * gleam) >> 12u;
    }
    let white = u32(255 * ((gleam * job.lighting.highlight.w) >> 12u));
    let shaded = (unpack_color(base).rgb * u32(strength) + white + 2048u) >> vec3(12u);
    return pack_color(vec4(min(shaded, vec3(255u)), 255u));
}
