// Blending single samples into the plane of colours. No two threads may take the same sample.

#import common/color
#import common/color_plane

@group(1) @binding(1) var<storage, read_write> planes: array<u32>;

fn composite(index: u32, color: u32) {
    let at = color_plane.at + index;
    planes[at] = over(color, planes[at] ^ color_plane.background) ^ color_plane.background;
}
