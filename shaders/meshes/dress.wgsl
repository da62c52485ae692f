// The texels that a vertex needs for its material.

#import common/int64
#import meshes/assembled
#import meshes/assembling
#import meshes/chunk
#import meshes/project

// Whether the chunk has materials.
override DRESSED: bool = false;

// A vertex's words in `attributes` are pairs: its normal and material, its tint, and if it has any
// slots, its tangent and each slot's u and v.
fn pair_at(vertex: u32, number: u32) -> vec2<u32> {
    let at = draw.surface_at + 2u * (vertex * (2u + draw.slots + u32(draw.slots > 0u)) + number);
    return vec2(attributes[at], attributes[at + 1u]);
}

fn material_at(vertex: u32) -> u32 {
    return draw.first_material + (pair_at(vertex, 0u).y >> 16u);
}

fn turned(rows: array<vec4<i32>, 3>, vector: vec3<i32>) -> vec3<i32> {
    return vec3(dot(rows[0].xyz, vector), dot(rows[1].xyz, vector), dot(rows[2].xyz, vector)) >> vec3(14u);
}

// Writes them after the texel `first`.
fn dress(vertex: u32, clip: Clip, first: u32) {
    // On a canvas of a usual size, x and y are about this much smaller than w.
    let z = shift_down(clip.z, 12u);
    let w = shift_down(clip.w, 12u);
    let cut = excess(significant(clip.x) | significant(clip.y) | significant(z) | significant(w), 30u);
    let place = vec4(narrowed(clip.x, cut), narrowed(clip.y, cut), narrowed(z, cut), narrowed(w, cut));
    write_texel(first + HOMOGENEOUS, vec4<u32>(place));

    let normal = turned(draw.normal_matrix, signed_halves(pair_at(vertex, 0u)).xyz);
    let numbers = vec4<u32>(vec4(normal, i32(cut) + exponent_of(vertex))) & vec4(0xffffu);
    write_texel(first + SURFACE, vec4(numbers.xz | (numbers.yw << vec2(16u)), pair_at(vertex, 1u)));
    if draw.slots > 0u {
        let tangent = signed_halves(pair_at(vertex, 2u));
        write_texel(first + TANGENT, vec4<u32>(vec4(turned(draw.tangent_matrix, tangent.xyz), tangent.w)));
    }
    for (var slot = 0u; slot < draw.slots; slot += 2u) {
        let next = min(slot + 1u, draw.slots - 1u);
        write_texel(first + UVS + slot / 2u, vec4(pair_at(vertex, 3u + slot), pair_at(vertex, 3u + next)));
    }
}
