// Where a mesh's primitives come from, and how they are shaded. `figure.wgsl` does this for 2D.

const HAS_DEPTH = true;

// A clipped primitive has its number of corners here, and the corners after it.
fn clipped_slot(index: u32) -> u32 {
    return job.clipped_at + 9u * index;
}

// A clipped triangle is a fan. This is its triangle number `part`.
fn fan_part(whole: Primitive, part: u32) -> Primitive {
    var primitive = whole;
    if CLIPPING && whole.clipped {
        let slot = clipped_slot(whole.id - job.first_id) + 1u;
        primitive.a = projected[slot];
        primitive.b = projected[slot + part + 1u];
        primitive.c = projected[slot + part + CORNERS - 1u];
    }
    return primitive;
}

// Drawing has no use for the colour.
fn on_canvas(vertex: u32, colored: bool) -> vec4<i32> {
    if colored {
        return projected[vertex];
    }
    return vec4(projected[vertex].x, projected[vertex].y, projected[vertex].z, 0);
}

fn fetch_corners(index: u32, colored: bool) -> Primitive {
    let vertices = corners_of(index);
    let a = on_canvas(vertices.x, colored);
    let b = on_canvas(vertices.y, colored);
    var primitive = Primitive(a, b, b, job.first_id + index, CORNERS, false);
    if CORNERS == 3u {
        primitive.c = on_canvas(vertices.z, colored);
    }
    if CLIPPING && min(min(a.z, b.z), primitive.c.z) == 0 {
        primitive.clipped = true;
        primitive.corners = u32(projected[clipped_slot(index)].x);
    }
    return fan_part(primitive, 0u);
}

fn fetch(index: u32) -> Primitive {
    var primitive = fetch_corners(index, false);
    if CORNERS == 2u && !shows(index) {
        primitive.corners = 0u;
    }
    return primitive;
}

fn solid_color(id: u32) -> u32 {
    return job.color;
}

// A thread's next sample is often of the same primitive.
var<private> shaded_last: Primitive;

// A pixel is shaded once, at its centre. That may be outside every part of a clipped triangle,
// which is therefore shaded at each sample.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    if shaded_last.id != id {
        shaded_last = fetch_corners(id - job.first_id, true);
    }
    var primitive = shaded_last;
    var point = pixel_center(sample);
    var weights: Weights;
    if CORNERS == 2u {
        let along = wire_weights(primitive, point);
        weights = Weights(Wide(along.x, 0u), Wide(along.y, 0u), Wide());
    } else {
        if CLIPPING && primitive.clipped {
            point = center(sample);
            let whole = primitive;
            for (var part = whole.corners - 2u; part > 0u; part--) {
                let candidate = fan_part(whole, part - 1u);
                if covers(candidate, point) {
                    primitive = candidate;
                }
            }
        }
        weights = triangle_weights(primitive, point);
    }
    // In perspective, depth is proportional to 1/w: just the factor that makes the mix correct.
    let depths = vec3<u32>(vec3(primitive.a.z, primitive.b.z, primitive.c.z));
    let factors = select(vec3(1u), depths, job.perspective != 0u);
    let cut = leading_bits(weights, 31u);
    let corrected = Weights(multiply(cut.x, factors.x), multiply(cut.y, factors.y), multiply(cut.z, factors.z));
    let colors = vec3<u32>(vec3(primitive.a.w, primitive.b.w, primitive.c.w));
    return Shade(mix_colors(corrected, colors), !(CLIPPING && primitive.clipped));
}
