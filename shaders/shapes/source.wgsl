// Where 2D primitives come from: a slice of one of a chunk's lists.
//
// No two primitives share a vertex, so each applies the matrix to its own as it is drawn.

#import common/matrix
#import common/primitive

const HAS_DEPTH = false;

// Whether vertices name their own matrices, rather than all taking the slice's.
override MIXED: bool = false;
// Whether the matrix only moves and divides by a power of two, so that 32-bit shifts can replace it.
override SHIFTED: bool = false;

struct SourceParams {
    matrix: Matrix,
    // The fields of `Shift` in src/plan/matrix.rs, for x and for y.
    shift_bits: vec2<u32>,
    shift_part: vec2<i32>,
    shift_whole: vec2<i32>,
    // A tag is a primitive's layer, or an edge's polygon. If none are stored, tag i is first_tag + i · tag_step.
    first_tag: u32,
    tag_step: u32,
    // The words of `lists` where these start, or 0 for tags that are not stored.
    tags_at: u32,
    matrices_at: u32,
    radii_at: u32,
    // Added to a polygon's number, with wrapping, it gives its place in the tile's table.
    polygon_offset: u32,
    // The layers of the earlier chunks that share the plane of ids.
    ids_before: u32,
    padding: u32,
    more_padding: vec2<u32>,
}

var<private> source: SourceParams;

// The vertices' positions, and after them the other lists. One load fetches a whole line.
@group(2) @binding(0) var<storage, read> lists: array<vec4<u32>>;
@group(2) @binding(1) var<storage, read> matrices: array<Matrix>;

fn number_in(list: u32, index: u32) -> u32 {
    return lists[(list + index) / 4u][(list + index) % 4u];
}

fn pair_in(list: u32, index: u32) -> vec2<i32> {
    return vec2<i32>(vec2(number_in(list, 2u * index), number_in(list, 2u * index + 1u)));
}

fn radii(index: u32) -> vec2<i32> {
    return pair_in(source.radii_at, index);
}

fn on_canvas(vertex: u32, position: vec2<i32>) -> vec4<i32> {
    if MIXED {
        return vec4(place(matrices[number_in(source.matrices_at, vertex)], position), 0, 0);
    }
    if SHIFTED {
        let below = position & ((vec2(1) << source.shift_bits) - 1);
        let carry = (below + source.shift_part) >> source.shift_bits;
        return vec4((position >> source.shift_bits) + carry + source.shift_whole, 0, 0);
    }
    return vec4(place(source.matrix, position), 0, 0);
}

// Its id is its tag, counted on from the earlier chunks' ids.
fn fetch(index: u32) -> Primitive {
    var tag = source.first_tag + source.tag_step * index;
    if source.tags_at != 0u {
        tag = number_in(source.tags_at, index);
    }
    let id = source.ids_before + tag + 1u;
    let first = CORNERS * index;
    if CORNERS == 2u {
        let ends = vec4<i32>(lists[index]);
        let a = on_canvas(first, ends.xy);
        return Primitive(a, on_canvas(first + 1u, ends.zw), a, id, CORNERS, 0u);
    }
    let a = on_canvas(first, pair_in(0u, first));
    var primitive = Primitive(a, a, a, id, CORNERS, 0u);
    if CORNERS == 3u {
        primitive.b = on_canvas(first + 1u, pair_in(0u, first + 1u));
        primitive.c = on_canvas(first + 2u, pair_in(0u, first + 2u));
    }
    return primitive;
}

// The plan has clipped 2D triangles already.
fn fan_part(whole: Primitive, part: u32) -> Primitive {
    return whole;
}
