// The first stage for meshes: from a chunk's lists to lit primitives on the canvas.

#import common/dispatch
#import common/int64
#import common/primitive
#import meshes/assembled
#import meshes/assembling
#import meshes/chunk
#import meshes/clip
#import meshes/dress
#import meshes/light
#import meshes/project

// Where the chunk's texels go in the assembled list.
struct Placement {
    first_record: u32,
    records: u32,
    vertices_at: u32,
    vertices: u32,
    // The texels that each vertex has.
    stride: u32,
    clipped_at: u32,
    padding: vec2<u32>,
}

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
    let own = vertices[vertex];
    let clip = to_clip(vertex, own.position);
    let first = placement.vertices_at + select(1u, placement.stride, DRESSED) * vertex;
    write_texel(first, vec4<u32>(project(clip, vertex_color(vertex, own.normal))));
    if DRESSED {
        dress(vertex, clip, first);
    }
    if CLIPPING {
        outcodes[vertex] = outside(clip);
    }
    finish_thread(vertex, count);
}

fn looks_away(packed: u32, ray: vec3<i32>) -> bool {
    let normal = unpack_normal(packed);
    return is_negative(add(dot64(normal.xy, ray.xy), multiply_signed(normal.z, ray.z)));
}

// Whether a wire shows from where the eye is.
fn shows(wire: u32, vertex: u32) -> bool {
    if CORNERS == 3u || draw.has_silhouettes == 0u {
        return true;
    }
    let silhouette = silhouettes[wire];
    let ray = draw.eye.xyz - (vertices[vertex].position >> vec3(u32(draw.eye.w)));
    let differ = looks_away(silhouette.normals[0], ray) != looks_away(silhouette.normals[1], ray);
    return silhouette.shows != select(1u, 2u, differ);
}

// A thread for each primitive. One that crosses a plane gets corners of its own.
@compute @workgroup_size(GROUP_SIZE)
fn assemble(@builtin(global_invocation_id) thread: vec3<u32>) {
    let placement = begin();
    let index = thread_number(thread);
    if index >= placement.records {
        return;
    }
    let corners = corners_of(index);
    let firsts = placement.vertices_at + select(1u, placement.stride, DRESSED) * corners;
    var record = vec4(firsts, select(0u, CORNERS, shows(index, corners.x)));
    if CLIPPING {
        let codes = vec3(outcodes[corners.x], outcodes[corners.y], outcodes[corners.z]);
        if (codes.x & codes.y & codes.z) != 0u {
            record.w = 0u;
        }
        if (codes.x | codes.y | codes.z) != 0u && record.w != 0u {
            let first = placement.clipped_at + (MOST_CORNERS + 1u) * index;
            if DRESSED {
                write_texel(first + MOST_CORNERS, record);
            }
            record = vec4(first + vec3(0u, 1u, CORNERS - 1u), CLIPPED | clip(corners, first));
        }
    }
    if DRESSED {
        record.w |= material_at(corners.x) << MATERIAL_SHIFT;
    }
    write_texel(placement.first_record + index, record);
    finish_thread(index, placement.records);
}
