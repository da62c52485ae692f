// Lays one texture on the screen, texel for texel or under the loupe. The scissor bounds it.

struct Layer {
    // Where on the screen it starts, and the texel that goes there.
    corner: vec2<i32>,
    first: vec2<i32>,
    // The screen pixels across a texel. Above 1, a grid parts the texels.
    cell: i32,
    // The row and column of the cell to ring.
    middle: i32,
    // Whether a chequerboard shows through it, in place of the layers below.
    backed: i32,
    padding: i32,
}

@group(0) @binding(0) var<uniform> layer: Layer;
@group(0) @binding(1) var picture: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn paint(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = vec2<i32>(position.xy) - layer.corner;
    let texel = layer.first + pixel / layer.cell;
    var color = vec4(0.2, 0.2, 0.2, 1.0);
    if all(texel >= vec2(0)) && all(texel < vec2<i32>(textureDimensions(picture))) {
        color = textureLoad(picture, texel, 0);
    }
    if layer.backed != 0 && color.a < 1.0 {
        let square = select(0.8, 0.95, ((texel.x ^ texel.y) & 8) == 0);
        color = vec4(mix(vec3(square), color.rgb, color.a), 1.0);
    }
    if layer.cell > 1 {
        let from_middle = pixel - layer.middle * layer.cell;
        let inset = min(from_middle, layer.cell - from_middle);
        if min(inset.x, inset.y) == 0 || min(inset.x, inset.y) == -1 {
            return vec4(1.0, 0.2, 0.2, 1.0);
        }
        if any(pixel % layer.cell == vec2(0)) {
            return vec4(mix(color.rgb, vec3(0.4), 0.4), 1.0);
        }
    }
    return color;
}
