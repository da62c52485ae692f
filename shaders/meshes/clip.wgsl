// Clipping in homogeneous coordinates, to the near plane and to the box that integers can hold.

#import common/color
#import common/int64
#import common/primitive
#import meshes/assembled
#import meshes/assembling
#import meshes/chunk
#import meshes/light
#import meshes/project

const PLANES = 5u;

struct Corner {
    clip: Clip,
    // With 16 bits of fraction.
    color: vec3<u32>,
}

fn is_inside(corner: Corner, plane: u32) -> bool {
    return ((outside(corner.clip) >> plane) & 1u) == 0u;
}

fn halfway(a: Int64, b: Int64) -> Int64 {
    return shift_down(add(a, b), 1u);
}

// Midpoint subdivision needs no division, and the two triangles on an edge reach the same point.
fn meeting(one: Corner, other: Corner, plane: u32) -> Corner {
    var inner = one;
    var outer = other;
    if !is_inside(one, plane) {
        inner = other;
        outer = one;
    }
    for (var halving = 0; halving < 62; halving++) {
        let a = inner.clip;
        let b = outer.clip;
        let clip = Clip(halfway(a.x, b.x), halfway(a.y, b.y), halfway(a.z, b.z), halfway(a.w, b.w));
        let middle = Corner(clip, (inner.color + outer.color) >> vec3(1u));
        if is_inside(middle, plane) {
            inner = middle;
        } else {
            outer = middle;
        }
    }
    return inner;
}

// Sutherland–Hodgman. A wire differs only in having no side from its last corner to its first.
// It writes the corners that are left from the texel `first` on, and says how many they are.
fn clip(numbers: vec3<u32>, first: u32) -> u32 {
    // Each plane reads one half and writes the other.
    var corners: array<Corner, 2u * MOST_CORNERS>;
    var count = CORNERS;
    var alpha = 0u;
    for (var at = 0u; at < CORNERS; at++) {
        let own = vertices[numbers[at]];
        let color = unpack_color(vertex_color(numbers[at], own.normal));
        corners[at] = Corner(to_clip(numbers[at], own.position), color.rgb << vec3(16u));
        alpha = select(alpha, color.a, at == 0u);
    }
    var source = 0u;
    for (var plane = 0u; plane < PLANES; plane++) {
        let destination = MOST_CORNERS - source;
        var kept = 0u;
        for (var at = 0u; at < count; at++) {
            let corner = corners[source + at];
            let next = corners[source + select(at + 1u, 0u, at + 1u == count)];
            if is_inside(corner, plane) && kept < MOST_CORNERS {
                corners[destination + kept] = corner;
                kept++;
            }
            let has_side = CORNERS == 3u || at == 0u;
            if has_side && is_inside(corner, plane) != is_inside(next, plane) && kept < MOST_CORNERS {
                corners[destination + kept] = meeting(corner, next, plane);
                kept++;
            }
        }
        source = destination;
        count = kept;
    }
    for (var at = 0u; at < count; at++) {
        let corner = corners[source + at];
        let color = pack_color(vec4((corner.color + 0x8000u) >> vec3(16u), alpha));
        write_texel(first + at, vec4<u32>(project(corner.clip, color)));
    }
    return count;
}
