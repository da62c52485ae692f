// Painting: from the 2D layer that a sample shows to its colour.

#import common/grid
#import common/int64
#import common/interpolate
#import common/lookup
#import common/matrix
#import common/primitive
#import common/shading

struct ShadeParams {
    // The ids of the chunk's layers.
    first_id: u32,
    count: u32,
    padding: vec2<u32>,
}

struct Vertex {
    position: array<i32, 2>,
    matrix: u32,
}

struct Gradient {
    corners: array<Vertex, 3>,
    colors: array<u32, 3>,
    // How many corners count: 2 or 3.
    count: u32,
}

var<private> shading: ShadeParams;

// A word for each layer. Where its alpha is 0, the rest is 1 + the index of a gradient, or 0.
@group(2) @binding(0) var paints: texture_2d<u32>;
@group(2) @binding(1) var<storage, read> gradients: array<Gradient>;
@group(2) @binding(2) var<storage, read> matrices: array<Matrix>;

fn solid_color(id: u32) -> u32 {
    return textureLoad(paints, texel_place(id - shading.first_id), 0).x;
}

fn gradient_corner(vertex: Vertex) -> vec4<i32> {
    return vec4(place(matrices[vertex.matrix], vec2(vertex.position[0], vertex.position[1])), 0, 0);
}

fn shade(id: u32, sample: vec2<i32>) -> Shade {
    let paint = solid_color(id);
    if !VARYING || paint == 0u || paint >> 24u != 0u {
        return Shade(paint, true);
    }
    let gradient = gradients[paint - 1u];
    let a = gradient_corner(gradient.corners[0]);
    let b = gradient_corner(gradient.corners[1]);
    let point = pixel_center(sample);
    var weights = Weights(dot64(point - b.xy, a.xy - b.xy), dot64(point - a.xy, b.xy - a.xy), Int64());
    if gradient.count == 3u {
        weights = triangle_weights(Primitive(a, b, gradient_corner(gradient.corners[2]), id, 3u, 0u), point);
    }
    return Shade(mix_colors(weights, vec3(gradient.colors[0], gradient.colors[1], gradient.colors[2])), true);
}
