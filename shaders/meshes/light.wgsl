// Lighting a mesh's vertices.

#import common/color
#import common/int64
#import meshes/chunk

// As src/plan/meshes/light.rs describes them.
struct Lighting {
    lamps: array<vec4<i32>, 3>,
    highlight: vec4<i32>,
    ambient: vec4<i32>,
}

var<private> lighting: Lighting;

// In 4096ths, and the same for a normal and its reverse.
fn cosine(direction: vec4<i32>, normal: vec3<i32>, size: u32) -> i32 {
    return i32(min(divide_small(u32(abs(dot(direction.xyz, normal))), size), 4096u));
}

fn lamp(light: vec4<i32>, normal: vec3<i32>, size: u32) -> i32 {
    return (cosine(light, normal, size) * light.w) >> 12u;
}

fn vertex_color(vertex: u32, packed_normal: u32) -> u32 {
    let base = base_color(vertex);
    if draw.is_lit == 0u {
        return base;
    }
    let stored = unpack_normal(packed_normal);
    let rows = draw.normal_matrix;
    let whole = vec3(dot(rows[0].xyz, stored), dot(rows[1].xyz, stored), dot(rows[2].xyz, stored));
    // Cut to 14 bits, so that its square fits.
    let sizes = vec3<u32>(abs(whole));
    let normal = whole >> vec3(firstLeadingBit(sizes.x | sizes.y | sizes.z | (1u << 13u)) - 13u);
    let size = max(square_root_small(u32(dot(normal, normal))), 1u);

    let lamps = lighting.lamps;
    let diffuse = lamp(lamps[0], normal, size) + lamp(lamps[1], normal, size) + lamp(lamps[2], normal, size);
    let strength = lighting.ambient.x + diffuse;
    var gleam = cosine(lighting.highlight, normal, size);
    for (var squaring = 0; squaring < 5; squaring++) {
        gleam = (gleam * gleam) >> 12u;
    }
    let white = u32(255 * ((gleam * lighting.highlight.w) >> 12u));
    let shaded = (unpack_color(base).rgb * u32(strength) + white + 2048u) >> vec3(12u);
    return pack_color(vec4(min(shaded, vec3(255u)), 255u));
}
