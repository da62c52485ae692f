// Shading: from the mesh primitive that a sample shows to its colour.
//
// The corners come lit already, so this is Gouraud's interpolation.

#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import common/shading
#import meshes/source

struct ShadeParams {
    // The ids of the batch that is assembled.
    first_id: u32,
    count: u32,
    // The colour of wires that all have one.
    ink: u32,
    is_perspective: u32,
}

var<private> shading: ShadeParams;

fn solid_color(id: u32) -> u32 {
    return shading.ink;
}

// A pixel is shaded once, at its centre. That may be outside every part of a clipped triangle,
// which is therefore shaded at each sample.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    var primitive = fetch(id - shading.first_id);
    var point = pixel_center(sample);
    var weights: Weights;
    if CORNERS == 2u {
        let along = wire_weights(primitive, point);
        weights = Weights(Int64(along.x, 0u), Int64(along.y, 0u), Int64());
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
    let factors = select(vec3(1u), depths, shading.is_perspective != 0u);
    let cut = leading_bits(weights, 31u);
    let corrected = Weights(multiply(cut.x, factors.x), multiply(cut.y, factors.y), multiply(cut.z, factors.z));
    let colors = vec3<u32>(vec3(primitive.a.w, primitive.b.w, primitive.c.w));
    return Shade(mix_colors(corrected, colors), !is_clipped(primitive));
}
