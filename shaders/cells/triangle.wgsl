// A large triangle as cells draw it. Its set-up takes four texels, and its corners go round so that
// its area is positive.
//
//   [ a.x          | a.y | b.x     | b.y  ]
//   [ c.x          | c.y | a.depth | id   ]
//   [ slope along x, 96 bits       | bias ]
//   [ slope along y, 96 bits       | 0    ]
//
// A slope is what depth gains over a subpixel, with 64 bits of fraction.

#import cells/setup
#import common/grid
#import common/int64
#import common/interpolate
#import common/lookup
#import common/primitive
#import common/sink
#import meshes/depth

// In samples. A smaller one is in the queue only to settle a tie.
const SHORTEST_SIDE = 16;
// In 2⁻⁶⁴. Slopes that were rounded lose less than this, so the depth is never too low. It is too
// high by under 2⁻⁴¹, and no true depth is that little short of a whole number, as areas are under 2⁴⁰.
const DEPTH_MARGIN = 1u << 22u;

// One texture, as `bin` and as `fill` have it.
@group(3) @binding(0) var new_setups: texture_storage_2d<rgba32uint, write>;
@group(3) @binding(0) var setups: texture_2d<u32>;

fn turned(triangle: Primitive) -> Primitive {
    let is_reversed = is_negative(edge(triangle.a.xy, triangle.b.xy, triangle.c.xy));
    let b = select(triangle.b, triangle.c, is_reversed);
    return Primitive(triangle.a, b, select(triangle.c, triangle.b, is_reversed), triangle.id, triangle.corners, 0u);
}

fn sides_of(a: vec2<i32>, b: vec2<i32>, c: vec2<i32>) -> Sides {
    return Sides(vec4(b, c), vec4(c, a), vec4(a, b));
}

fn outline_of(primitive: Primitive) -> Outline {
    let triangle = turned(primitive);
    let least = min(min(triangle.a.xy, triangle.b.xy), triangle.c.xy);
    let most = max(max(triangle.a.xy, triangle.b.xy), triangle.c.xy);
    let side = max(most.x - least.x, most.y - least.y);
    let b = triangle.b - triangle.a;
    let c = triangle.c - triangle.a;
    let rise = max(estimate(magnitude(cross64(b.zy, c.zy))), estimate(magnitude(cross64(b.xz, c.xz))));
    let area = estimate(area_of(triangle));
    let has_size = side >= SHORTEST_SIDE << grid.bits && side < LONGEST_SIDE;
    let suits = triangle.corners == 3u && has_size && rise < 1e9 * area;
    return Outline(suits, sides_of(triangle.a.xy, triangle.b.xy, triangle.c.xy), first_from(least), first_from(most), area);
}

// rise / area, rounded toward zero.
fn slope_of(rise: Int64, area: Int64) -> Int96 {
    var slope = Int96();
    var dividend = Int96(magnitude(rise), 0u);
    // The whole part, and then 16 bits at a time.
    for (var digit = 0; digit < 5; digit++) {
        let division = divide96(dividend, area);
        slope = shift_up96(slope, 16u) | Int96(division.quotient, 0u, 0u);
        dividend = shift_up96(Int96(division.remainder, 0u), 16u);
    }
    return select(slope, subtract96(Int96(), slope), is_negative(rise));
}

fn set_up(number: u32, primitive: Primitive) {
    let triangle = turned(primitive);
    let area = area_of(triangle);
    let b = triangle.b - triangle.a;
    let c = triangle.c - triangle.a;
    textureStore(new_setups, texel_place(4u * number), vec4<u32>(vec4(triangle.a.xy, triangle.b.xy)));
    textureStore(new_setups, texel_place(4u * number + 1u), vec4(vec3<u32>(vec3(triangle.c.xy, triangle.a.z)), triangle.id));
    textureStore(new_setups, texel_place(4u * number + 2u), vec4(slope_of(cross64(b.zy, c.zy), area), depth_bias(triangle)));
    textureStore(new_setups, texel_place(4u * number + 3u), vec4(slope_of(cross64(b.xz, c.xz), area), 0u));
}

// What depth gains from a row's first sample to each of the four, word by word.
struct Rises {
    low: vec4<u32>,
    middle: vec4<u32>,
    whole: vec4<u32>,
}

// A triangle's part in a row, from the edge functions and the depth at its first sample.
fn row_of(first: vec3<i32>, right: vec3<i32>, depth: Int96, rises: Rises, bias: u32, id: u32) -> Row {
    let steps = vec4(0, 1, 2, 3);
    let is_inside = ((first.x + right.x * steps) | (first.y + right.y * steps) | (first.z + right.z * steps)) >= vec4(0);
    let room = ~depth.xy;
    let carries = (rises.middle > room.yyyy) | ((rises.middle == room.yyyy) & (rises.low > room.xxxx));
    let depths = max(depth.z + rises.whole + vec4<u32>(carries), vec4(bias)) - bias;
    return Row(select(vec4(0u), vec4(id), is_inside), select(vec4(0u), depths, is_inside));
}

fn rows_of(number: u32, sample: vec2<i32>) -> Rows {
    let first = vec4<i32>(textureLoad(setups, texel_place(4u * number), 0));
    let second = textureLoad(setups, texel_place(4u * number + 1u), 0);
    let across = textureLoad(setups, texel_place(4u * number + 2u), 0);
    let along = textureLoad(setups, texel_place(4u * number + 3u), 0).xyz;
    let edges = edges_at(sides_of(first.xy, first.zw, vec2<i32>(second.xy)), sample);
    let away = center(sample) - first.xy;
    let a = add96(Int96(DEPTH_MARGIN, 0u, second.z), add96(scale96(across.xyz, away.x), scale96(along, away.y)));
    let down = shift_up96(along, grid.bits);
    let b = add96(a, down);
    let c = add96(b, down);
    let one = shift_up96(across.xyz, grid.bits);
    let two = add96(one, one);
    let three = add96(two, one);
    let rises = Rises(vec4(0u, one.x, two.x, three.x), vec4(0u, one.y, two.y, three.y), vec4(0u, one.z, two.z, three.z));
    let bias = select(0u, across.w, SINK == OCCLUDE);
    return Rows(
        row_of(edges.first, edges.right, a, rises, bias, second.w),
        row_of(edges.first + edges.down, edges.right, b, rises, bias, second.w),
        row_of(edges.first + 2 * edges.down, edges.right, c, rises, bias, second.w),
        row_of(edges.first + 3 * edges.down, edges.right, add96(c, down), rises, bias, second.w),
    );
}
