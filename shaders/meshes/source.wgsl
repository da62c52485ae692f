// Where a mesh's primitives come from: the assembled list.

#import common/lookup
#import common/primitive
#import meshes/assembled

const HAS_DEPTH = true;

struct SourceParams {
    // The id of the batch's first primitive.
    first_id: u32,
    // Half a wire's width, in subpixels.
    radius: u32,
    padding: vec2<u32>,
}

var<private> source: SourceParams;

@group(2) @binding(0) var assembled: texture_2d<u32>;

fn texel(number: u32) -> vec4<u32> {
    return textureLoad(assembled, texel_place(number), 0);
}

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
    let clipped_at = select(0u, record.x, (record.w & CLIPPED) != 0u);
    var primitive = Primitive(on_canvas(record.x), b, b, source.first_id + index, record.w % CLIPPED, clipped_at);
    if CORNERS == 3u {
        primitive.c = on_canvas(record.z);
    }
    return primitive;
}
