// A vertex's colour, and which edges are silhouettes.

fn unpack_color(color: u32) -> vec4<u32> {
    return (vec4(color) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}

fn pack_color(color: vec4<u32>) -> u32 {
    return color.r | (color.g << 8u) | (color.b << 16u) | (color.a << 24u);
}

fn unpack_normal(packed: u32) -> vec3<i32> {
    let x = i32(packed << 16u) >> 16u;
    let y = i32(packed) >> 16u;
    return vec3(x, y, 32767 - abs(x) - abs(y));
}

// In 4096ths, and the same for a normal and its reverse.
fn cosine(direction: vec4<i32>, normal: vec3<i32>, size: u32) -> i32 {
    return i32(min(divide_small(u32(abs(dot(direction.xyz, normal))), size), 4096u));
}

fn vertex_color(vertex: u32) -> u32 {
    var base = job.color;
    if job.own_colors_at != 0u {
        let own = words[job.own_colors_at + vertex];
        base = select(base, own | 0xff000000u, own >> 24u != 0u);
    }
    if job.lit == 0u {
        return base;
    }
    let given = unpack_normal(words[4u * vertex + 3u]);
    let rows = job.normal_matrix;
    let turned = vec3(dot(rows[0].xyz, given), dot(rows[1].xyz, given), dot(rows[2].xyz, given));
    // Cut to 14 bits, so that its square fits.
    let sizes = vec3<u32>(abs(turned));
    let normal = turned >> vec3(firstLeadingBit(sizes.x | sizes.y | sizes.z | (1u << 13u)) - 13u);
    let size = max(square_root_small(u32(dot(normal, normal))), 1u);

    var strength = job.lighting.ambient.x;
    for (var index = 0; index < 3; index++) {
        let lamp = job.lighting.lamps[index];
        strength += (cosine(lamp, normal, size) * lamp.w) >> 12u;
    }
    var gleam = cosine(job.lighting.highlight, normal, size);
    for (var squaring = 0; squaring < 5; squaring++) {
        gleam = (gleam * gleam) >> 12u;
    }
    let white = u32(255 * ((gleam * job.lighting.highlight.w) >> 12u));
    let shaded = (unpack_color(base).rgb * u32(strength) + white + 2048u) >> vec3(12u);
    return pack_color(vec4(min(shaded, vec3(255u)), 255u));
}

fn looks_away(packed: u32, ray: vec3<i32>) -> bool {
    let normal = unpack_normal(packed);
    return is_negative(add(dot_wide(normal.xy, ray.xy), multiply_signed(normal.z, ray.z)));
}

// Whether a wire shows from where the eye is. Its record is two normals, then 0 for always,
// 1 for when their signs differ, or 2 for when they agree.
fn shows(wire: u32) -> bool {
    if job.extras_at == 0u {
        return true;
    }
    let record = job.extras_at + 3u * wire;
    let ray = job.eye.xyz - (mesh_position(mesh_vertex(wire, 0u)) >> vec3(u32(job.eye.w)));
    let differ = looks_away(words[record], ray) != looks_away(words[record + 1u], ray);
    return words[record + 2u] != select(1u, 2u, differ);
}
