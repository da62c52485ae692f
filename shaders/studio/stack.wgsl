// Depth peeling: putting the peel that was just shaded under those before it. A thread for four samples.

#import common/color
#import common/color_plane
#import common/dispatch

struct StackParams {
    color_plane: ColorPlaneParams,
    // Where each plane starts: this peel's colours, those of the peels before it, and the depths
    // that the next peel will find.
    peel_at: u32,
    veil_at: u32,
    next_depths_at: u32,
    words: u32,
    // Which peel this is, from 0.
    peel: u32,
    // The last puts them all over the plane of colours.
    is_last: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: StackParams;
@group(1) @binding(1) var<storage, read_write> planes: array<vec4<u32>>;

fn all_over(upper: vec4<u32>, lower: vec4<u32>) -> vec4<u32> {
    return vec4(over(upper.x, lower.x), over(upper.y, lower.y), over(upper.z, lower.z), over(upper.w, lower.w));
}

@compute @workgroup_size(GROUP_SIZE)
fn stack(@builtin(global_invocation_id) thread: vec3<u32>) {
    let own = params;
    color_plane = own.color_plane;
    let at = thread_number(thread);
    if at >= own.words / 4u {
        return;
    }
    if any(planes[at] != vec4(0u)) {
        planes[own.veil_at / 4u + at] = all_over(planes[own.veil_at / 4u + at], planes[own.peel_at / 4u + at]);
        planes[own.peel_at / 4u + at] = vec4(0u);
        planes[at] = vec4(0u);
        if atomicLoad(&queue.peeled) <= own.peel {
            atomicMax(&queue.peeled, own.peel + 1u);
        }
    }
    planes[own.next_depths_at / 4u + at] = vec4(0u);
    if own.is_last != 0u {
        let background = vec4(color_plane.background);
        let place = color_plane.at / 4u + at;
        planes[place] = all_over(planes[own.veil_at / 4u + at], planes[place] ^ background) ^ background;
    }
    finish_thread(at, own.words / 4u);
}
