// One chunk of a mesh, and the draw that places it.

#import common/matrix
#import common/primitive
#import meshes/project

// Whether vertices name their own matrices, rather than all taking the draw's.
override MIXED: bool = false;

struct DrawParams {
    matrix: Matrix,
    // Its rows take a normal to the lights' space.
    normal_matrix: array<vec4<i32>, 3>,
    tangent_matrix: array<vec4<i32>, 3>,
    // The ray from a vertex to the eye is eye.xyz − (vertex >> eye.w).
    eye: vec4<i32>,
    color: u32,
    is_lit: u32,
    has_colors: u32,
    has_silhouettes: u32,
    // Where the vertices' matrix numbers start in `attributes`.
    tiers_at: u32,
    // Where the words for materials start there, and how many pairs of texture coordinates a vertex has.
    surface_at: u32,
    slots: u32,
    first_material: u32,
}

struct MeshVertex {
    position: vec3<i32>,
    normal: u32,
}

// The normals of an edge's two faces.
struct Silhouette {
    normals: array<u32, 2>,
    // 0 for always, 1 for when one looks toward the eye and one away, 2 for when they agree.
    shows: u32,
}

var<private> draw: DrawParams;

@group(2) @binding(0) var<storage, read> vertices: array<MeshVertex>;
@group(2) @binding(1) var<storage, read> indices: array<vec2<u32>>;
@group(2) @binding(2) var<storage, read> silhouettes: array<Silhouette>;
// A colour for each vertex, if they have any, and then a matrix number for each. Last come the
// words that dress.wgsl reads.
@group(2) @binding(3) var<storage, read> attributes: array<u32>;
@group(3) @binding(0) var<storage, read> matrices: array<Matrix>;

// A primitive's vertices. A wire has its last one twice. A triangle's three take two words:
//
//   31   30 29            20 19              0
//   [  0   | c, high 10 bits |       a        ]
//   [  0   | c, low 10 bits  |       b        ]
fn corners_of(primitive: u32) -> vec3<u32> {
    let packed = indices[primitive];
    if CORNERS == 2u {
        return packed.xyy;
    }
    return vec3(packed & vec2(0xfffffu), ((packed.x >> 20u) << 10u) | (packed.y >> 20u));
}

fn to_clip(vertex: u32, position: vec3<i32>) -> Clip {
    if MIXED {
        return apply(matrices[attributes[draw.tiers_at + vertex]], position);
    }
    return apply(draw.matrix, position);
}

// A vertex's clip coordinates are the true ones over 2 to this power.
fn exponent_of(vertex: u32) -> i32 {
    if MIXED {
        return matrices[attributes[draw.tiers_at + vertex]].rows[3].exponent;
    }
    return draw.matrix.rows[3].exponent;
}

// The vertex's own colour if it has one, else the draw's.
fn base_color(vertex: u32) -> u32 {
    if draw.has_colors == 0u {
        return draw.color;
    }
    let own = attributes[vertex];
    return select(draw.color, own | 0xff000000u, own >> 24u != 0u);
}

// A normal is two signed halves, y above x. The magnitudes of x, y and z sum to 32,767.
fn unpack_normal(packed: u32) -> vec3<i32> {
    let x = i32(packed << 16u) >> 16u;
    let y = i32(packed) >> 16u;
    return vec3(x, y, 32767 - abs(x) - abs(y));
}
