// Putting one vertex or one primitive of a chunk in the assembled list.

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

// Gives the planes that the vertex is outside.
fn place_vertex(placement: Placement, vertex: u32) -> u32 {
    let own = vertices[vertex];
    let clip = to_clip(vertex, own.position);
    let first = placement.vertices_at + select(1u, placement.stride, DRESSED) * vertex;
    write_texel(first, vec4<u32>(project(clip, vertex_color(vertex, own.normal))));
    if DRESSED {
        dress(vertex, clip, first);
    }
    return outside(clip);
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

// `codes` are the planes that its `corners` are outside. If it crosses any, it gets corners of its own.
fn place_primitive(placement: Placement, index: u32, corners: vec3<u32>, codes: vec3<u32>) {
    let firsts = placement.vertices_at + select(1u, placement.stride, DRESSED) * corners;
    var record = vec4(firsts, select(0u, CORNERS, shows(index, corners.x)));
    if CLIPPING {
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
}
