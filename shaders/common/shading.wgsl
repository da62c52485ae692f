// The interface of the `$shader` slot: from a sample's id to its colour.
//
// meshes/shade, studio/shade, studio/cloud and shapes/paint are the shaders. Each has `ShadeParams`, a
// private `shading` to keep them in, `shade(id, sample)`, and `solid_color(id)` for when no colour varies.

// Whether a colour may vary across a primitive.
override VARYING: bool = false;

struct Shade {
    color: u32,
    // Whether the pixel's other samples of the same primitive have this colour too.
    fills_pixel: bool,
}
