// Where 2D primitives come from, and how they are shaded. `space.wgsl` does this for meshes.
//
// No two primitives share a vertex, so each applies the matrix to its own as it is drawn.

const HAS_DEPTH = false;

// Whether the job's shifts stand for its matrix.
override SHIFTED: bool = false;

fn figure_vertex(vertex: u32, position: vec2<i32>) -> vec4<i32> {
    if MIXED {
        return vec4(place(matrices[word(job.matrices_at + vertex)], position), 0, 0);
    }
    if SHIFTED {
        let below = position & ((vec2(1) << job.shift_bits) - 1);
        let carry = (below + job.shift_part) >> job.shift_bits;
        return vec4((position >> job.shift_bits) + carry + job.shift_whole, 0, 0);
    }
    return vec4(place(job.matrix, position), 0, 0);
}

// Its id is its tag, counted from 1. Tags that rise evenly are not stored.
fn fetch(index: u32) -> Primitive {
    var tag = job.first_tag + job.tag_step * index;
    if job.tags_at != 0u {
        tag = word(job.tags_at + index);
    }
    let first = CORNERS * index;
    if CORNERS == 2u {
        let ends = vec4<i32>(quads[index]);
        let a = figure_vertex(first, ends.xy);
        return Primitive(a, figure_vertex(first + 1u, ends.zw), a, tag + 1u, CORNERS, 0u);
    }
    let a = figure_vertex(first, pair(2u * first));
    var primitive = Primitive(a, a, a, tag + 1u, CORNERS, 0u);
    if CORNERS == 3u {
        primitive.b = figure_vertex(first + 1u, pair(2u * first + 2u));
        primitive.c = figure_vertex(first + 2u, pair(2u * first + 4u));
    }
    return primitive;
}

// The plan has clipped 2D triangles already.
fn fan_part(whole: Primitive, part: u32) -> Primitive {
    return whole;
}

fn radii(index: u32) -> vec2<i32> {
    return pair(job.extras_at + 2u * index);
}

fn gradient_corner(at: u32) -> vec4<i32> {
    return vec4(place(matrices[word(at + 2u)], pair(at)), 0, 0);
}

fn solid_color(id: u32) -> u32 {
    return texel(id - 1u).x;
}

// Here `quads` holds each layer's gradient, and the gradients.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    let layer = id - 1u;
    if !GRADIENTS || word(layer) == 0u {
        return Shade(solid_color(id), true);
    }
    // A record is three corners of three words, three colours, and how many corners count.
    let record = job.extras_at + 13u * (word(layer) - 1u);
    let a = gradient_corner(record);
    let b = gradient_corner(record + 3u);
    let point = pixel_center(sample);
    var weights = Weights(dot_wide(point - b.xy, a.xy - b.xy), dot_wide(point - a.xy, b.xy - a.xy), Wide());
    if word(record + 12u) == 3u {
        weights = triangle_weights(Primitive(a, b, gradient_corner(record + 6u), id, 3u, 0u), point);
    }
    let colors = vec3(word(record + 9u), word(record + 10u), word(record + 11u));
    return Shade(mix_colors(weights, colors), true);
}
