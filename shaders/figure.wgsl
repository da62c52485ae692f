// Where 2D primitives come from, and how they are shaded. `space.wgsl` does this for meshes.
//
// No two primitives share a vertex, so each applies the matrix to its own as it is drawn.

const HAS_DEPTH = false;

// Whether any layer is a gradient.
override GRADIENTS: bool = false;

fn position_at(word: u32) -> vec2<i32> {
    return vec2<i32>(vec2(words[word], words[word + 1u]));
}

fn figure_vertex(vertex: u32) -> vec4<i32> {
    if MIXED {
        return vec4(place(matrices[words[job.matrices_at + vertex]], position_at(2u * vertex)), 0, 0);
    }
    return vec4(place(job.matrix, position_at(2u * vertex)), 0, 0);
}

// Its id is its tag, counted from 1.
fn fetch(index: u32) -> Primitive {
    let a = figure_vertex(CORNERS * index);
    var primitive = Primitive(a, a, a, words[job.tags_at + index] + 1u, CORNERS, false);
    if CORNERS > 1u {
        primitive.b = figure_vertex(CORNERS * index + 1u);
    }
    if CORNERS > 2u {
        primitive.c = figure_vertex(CORNERS * index + 2u);
    }
    return primitive;
}

// The plan has clipped 2D triangles already.
fn fan_part(whole: Primitive, part: u32) -> Primitive {
    return whole;
}

fn radii(index: u32) -> vec2<i32> {
    return position_at(job.extras_at + 2u * index);
}

fn gradient_corner(word: u32) -> vec4<i32> {
    return vec4(place(matrices[words[word + 2u]], position_at(word)), 0, 0);
}

// Here `words` holds each layer's colour, each layer's gradient, and the gradients.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    let layer = id - 1u;
    if !GRADIENTS || words[job.tags_at + layer] == 0u {
        return Shade(words[layer], true);
    }
    // A record is three corners of three words, three colours, and how many corners count.
    let record = job.extras_at + 13u * (words[job.tags_at + layer] - 1u);
    let a = gradient_corner(record);
    let b = gradient_corner(record + 3u);
    let point = pixel_center(sample);
    var weights = Weights(dot_wide(point - b.xy, a.xy - b.xy), dot_wide(point - a.xy, b.xy - a.xy), Wide());
    if words[record + 12u] == 3u {
        weights = triangle_weights(Primitive(a, b, gradient_corner(record + 6u), id, 3u, false), point);
    }
    let colors = vec3(words[record + 9u], words[record + 10u], words[record + 11u]);
    return Shade(mix_colors(weights, colors), true);
}
