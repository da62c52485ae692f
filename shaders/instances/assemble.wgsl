// Assembling the whole of each of a chunk's instances.

#import common/dispatch
#import instances/table
#import meshes/chunk
#import meshes/light
#import meshes/placement

struct InstancesParams {
    lighting: Lighting,
    // For all the instances, and for each. They are few, since each must load its instance.
    threads: u32,
    threads_each: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: InstancesParams;

@compute @workgroup_size(GROUP_SIZE)
fn assemble_instances(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = params;
    lighting = given.lighting;
    let number = thread_number(thread);
    if number >= given.threads {
        return;
    }
    draw = instances[number / given.threads_each].draw;
    let placement = instances[number / given.threads_each].placement;
    let own = number % given.threads_each;
    for (var vertex = own; vertex < placement.vertices; vertex += given.threads_each) {
        place_vertex(placement, vertex);
    }
    for (var index = own; index < placement.records; index += given.threads_each) {
        place_alone(placement, index);
    }
    finish_thread(number, given.threads);
}
