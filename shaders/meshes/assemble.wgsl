// The first stage for meshes: from a chunk's lists to lit primitives on the canvas.

#import common/dispatch
#import common/primitive
#import meshes/chunk
#import meshes/light
#import meshes/placement

struct AssembleParams {
    draw: DrawParams,
    lighting: Lighting,
    placement: Placement,
}

@group(0) @binding(0) var<uniform> params: AssembleParams;
// The planes that each of the chunk's vertices is outside, if any may be.
@group(1) @binding(3) var<storage, read_write> outcodes: array<u32>;

fn begin() -> Placement {
    draw = params.draw;
    lighting = params.lighting;
    return params.placement;
}

// A thread for each vertex.
@compute @workgroup_size(GROUP_SIZE)
fn transform(@builtin(global_invocation_id) thread: vec3<u32>) {
    let placement = begin();
    let vertex = thread_number(thread);
    let count = placement.vertices;
    if vertex >= count {
        return;
    }
    let code = place_vertex(placement, vertex);
    if CLIPPING {
        outcodes[vertex] = code;
    }
    finish_thread(vertex, count);
}

// A thread for each primitive.
@compute @workgroup_size(GROUP_SIZE)
fn assemble(@builtin(global_invocation_id) thread: vec3<u32>) {
    let placement = begin();
    let index = thread_number(thread);
    if index >= placement.records {
        return;
    }
    let corners = corners_of(index);
    var codes = vec3(0u);
    if CLIPPING {
        codes = vec3(outcodes[corners.x], outcodes[corners.y], outcodes[corners.z]);
    }
    place_primitive(placement, index, corners, codes);
    finish_thread(index, placement.records);
}
