// The draws of one chunk, for kernels that take them all in one dispatch.

#import clusters/screen_box
#import common/primitive
#import meshes/chunk
#import meshes/placement
#import meshes/project

struct Instance {
    draw: DrawParams,
    placement: Placement,
    rough: RoughMatrix,
}

@group(3) @binding(1) var<storage, read> instances: array<Instance>;

fn outcode(vertex: u32) -> u32 {
    return outside(to_clip(vertex, vertices[vertex].position));
}

// Other threads place its vertices meanwhile, so it cannot take their outcodes.
fn place_alone(placement: Placement, index: u32) {
    let corners = corners_of(index);
    var codes = vec3(0u);
    if CLIPPING {
        codes = vec3(outcode(corners.x), outcode(corners.y), outcode(corners.z));
    }
    place_primitive(placement, index, corners, codes);
}
