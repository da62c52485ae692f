// Reading the depth maps. A finished texel is
//
//   31                          8 7          0
//   [ the depth's leading 24 bits | darkness  ]
//
// and is 0 where nothing was drawn.

#import common/int64
#import common/lookup

// As src/plan/meshes/studio/maps.rs describes them.
struct MapParams {
    size: vec2<i32>,
    at: u32,
    reduction: u32,
    unit: vec2<u32>,
    radius: i32,
    strength: i32,
}

// The depth that every texel of the shadow's map is given, so that all of them mix.
const GROUND_DEPTH = 1u << 29u;

@group(2) @binding(1) var maps: texture_2d<u32>;

// 0 outside the map.
fn map_texel(map: MapParams, place: vec2<i32>) -> u32 {
    let is_inside = all(vec2<u32>(place) < vec2<u32>(map.size));
    let number = select(0u, map.at + u32(place.y * map.size.x + place.x), is_inside);
    return select(0u, textureLoad(maps, texel_place(number), 0).x, is_inside);
}

// By how much depth changes over a distance as long as a texel is wide.
fn unit_at(map: MapParams, depth: u32) -> u32 {
    return multiply(depth, map.unit.x).y + map.unit.y;
}

// A texel's darkness times its weight, and its weight.
fn weighed(found: u32, share: u32, depth: u32, near: u32) -> vec2<u32> {
    let gap = max(found >> 8u, depth >> 6u) - min(found >> 8u, depth >> 6u);
    let miss = min(max(firstLeadingBit(gap | 1u), near) - near, 4u);
    return vec2(found & 255u, 1u) * (((share >> 8u) + 1u) << (12u - 3u * miss));
}

// In 256ths, at a place in 256ths of a texel. Texels at other depths hardly count, so edges get no halo.
fn darkness_at(map: MapParams, place: vec2<i32>, depth: u32) -> u32 {
    let near = firstLeadingBit((unit_at(map, depth) >> 6u) | 1u) + 1u;
    let first = place >> vec2(8u);
    let far = vec2<u32>(place & vec2(255));
    let own = 256u - far;
    let sums = weighed(map_texel(map, first), own.x * own.y, depth, near)
        + weighed(map_texel(map, first + vec2(1, 0)), far.x * own.y, depth, near)
        + weighed(map_texel(map, first + vec2(0, 1)), own.x * far.y, depth, near)
        + weighed(map_texel(map, first + 1), far.x * far.y, depth, near);
    return divide_small(sums.x + sums.y / 2u, sums.y);
}

// The same for what has this `depth` at a point of the picture.
fn darkness_at_pixel(map: MapParams, point: vec2<i32>, depth: u32) -> u32 {
    return darkness_at(map, point >> vec2(map.reduction), depth);
}
