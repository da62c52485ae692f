// The plane of colours. It holds differences from the background, so that clearing it to 0 fills it.

struct ColorPlaneParams {
    // Where it starts among the planes.
    at: u32,
    background: u32,
    // Whether anything has been put in it.
    is_used: u32,
    padding: u32,
}

var<private> color_plane: ColorPlaneParams;
