// Where a mesh's primitives come from, and how they are shaded. `figure.wgsl` does this for 2D.
//
// `lookup` holds a batch of chunks. First comes a record for each primitive: the texels of three
// corners, and how many corners it has. Each corner is x, y, depth and colour.

const HAS_DEPTH = true;

// Marks a record whose corners are its own, and lie in a row.
const CLIPPED = 16u;

fn on_canvas(corner: u32) -> vec4<i32> {
    return vec4<i32>(texel(corner));
}

// A clipped triangle is a fan. This is its triangle number `part`.
fn fan_part(whole: Primitive, part: u32) -> Primitive {
    var primitive = whole;
    if is_clipped(whole) {
        primitive.b = on_canvas(whole.clipped_at + part + 1u);
        primitive.c = on_canvas(whole.clipped_at + part + 2u);
    }
    return primitive;
}

fn fetch(index: u32) -> Primitive {
    let record = texel(index);
    let b = on_canvas(record.y);
    let clipped_at = select(0u, record.x, record.w >= CLIPPED);
    var primitive = Primitive(on_canvas(record.x), b, b, job.first_id + index, record.w % CLIPPED, clipped_at);
    if CORNERS == 3u {
        primitive.c = on_canvas(record.z);
    }
    return primitive;
}

fn solid_color(id: u32) -> u32 {
    return job.color;
}

// A pixel is shaded once, at its centre. That may be outside every part of a clipped triangle,
// which is therefore shaded at each sample.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    var primitive = fetch(id - job.first_id);
    var point = pixel_center(sample);
    var weights: Weights;
    if CORNERS == 2u {
        let along = wire_weights(primitive, point);
        weights = Weights(Wide(along.x, 0u), Wide(along.y, 0u), Wide());
    } else {
        if is_clipped(primitive) {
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
    return Shade(mix_colors(corrected, colors), !is_clipped(primitive));
}
