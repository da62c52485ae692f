// From a chunk's lists to the texels that `space.wgsl` describes.

@group(3) @binding(0) var assembled: texture_storage_2d<rgba32uint, write>;

fn write_texel(number: u32, value: vec4<u32>) {
    textureStore(assembled, texel_place(number), value);
}

// Its position, and its packed normal.
fn mesh_vertex(vertex: u32) -> vec4<i32> {
    return vec4<i32>(quads[vertex]);
}

// A primitive's vertices. A wire has its last one twice. A triangle's third lies above the others.
fn corners_of(primitive: u32) -> vec3<u32> {
    let packed = vec2<u32>(pair(job.tags_at + 2u * primitive));
    if CORNERS == 2u {
        return packed.xyy;
    }
    return vec3(packed & vec2(0xfffffu), ((packed.x >> 20u) << 10u) | (packed.y >> 20u));
}

fn to_clip(vertex: u32, position: vec3<i32>) -> Clip {
    if MIXED {
        return apply(matrices[word(job.matrices_at + vertex)], position);
    }
    return apply(job.matrix, position);
}

// A thread for each vertex.
@compute @workgroup_size(GROUP_SIZE)
fn transform(@builtin(global_invocation_id) thread: vec3<u32>) {
    job = given;
    let vertex = thread_number(thread);
    let count = job.clipped_at - job.vertices_at;
    if vertex >= count {
        return;
    }
    let own = mesh_vertex(vertex);
    let clip = to_clip(vertex, own.xyz);
    write_texel(job.vertices_at + vertex, vec4<u32>(project(clip, vertex_color(vertex, u32(own.w)))));
    if CLIPPING {
        outcodes[vertex] = outside(clip);
    }
    finish_thread(vertex, count);
}

fn looks_away(packed: u32, ray: vec3<i32>) -> bool {
    let normal = unpack_normal(packed);
    return is_negative(add(dot_wide(normal.xy, ray.xy), multiply_signed(normal.z, ray.z)));
}

// Whether a wire shows from where the eye is. Its silhouette is two normals, then 0 for always,
// 1 for when their signs differ, or 2 for when they agree.
fn shows(wire: u32, vertex: u32) -> bool {
    if CORNERS == 3u || job.extras_at == 0u {
        return true;
    }
    let at = job.extras_at + 3u * wire;
    let ray = job.eye.xyz - (mesh_vertex(vertex).xyz >> vec3(u32(job.eye.w)));
    let differ = looks_away(word(at), ray) != looks_away(word(at + 1u), ray);
    return word(at + 2u) != select(1u, 2u, differ);
}

// A thread for each primitive. One that crosses a plane gets corners of its own.
@compute @workgroup_size(GROUP_SIZE)
fn assemble(@builtin(global_invocation_id) thread: vec3<u32>) {
    job = given;
    let index = thread_number(thread);
    if index >= job.count {
        return;
    }
    let vertices = corners_of(index);
    var record = vec4(job.vertices_at + vertices, select(0u, CORNERS, shows(index, vertices.x)));
    if CLIPPING {
        let codes = vec3(outcodes[vertices.x], outcodes[vertices.y], outcodes[vertices.z]);
        if (codes.x & codes.y & codes.z) != 0u {
            record.w = 0u;
        }
        if (codes.x | codes.y | codes.z) != 0u && record.w != 0u {
            let first = job.clipped_at + MOST_CORNERS * index;
            record = vec4(first + vec3(0u, 1u, CORNERS - 1u), CLIPPED | clip(vertices, first));
        }
    }
    write_texel(job.first + index, record);
    finish_thread(index, job.count);
}
