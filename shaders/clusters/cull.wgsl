// Choosing which clusters to draw, with a thread for each cluster of each instance.
//
// `survey` finds their boxes. In each round `vote` drops those that are hidden so far, and has the
// others vote, and `choose` lists the elected ones. The last round lists all that are not hidden.

#import $counting
#import clusters/list
#import clusters/pyramid
#import clusters/screen_box
#import clusters/words
#import common/coarse
#import common/dispatch
#import instances/table

struct CullParams {
    list: ListParams,
    pyramid: PyramidParams,
    // The tile's, in samples.
    size: vec2<u32>,
    // The clusters of all the instances.
    count: u32,
    // Where in `coarse` their boxes are kept: a word for the depth, which is 0 once a cluster is
    // dropped or listed, and three for the rest.
    boxes_at: u32,
    is_first_round: u32,
    is_last_round: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: CullParams;

fn three_floats(at: u32) -> vec3<f32> {
    return bitcast<vec3<f32>>(vec3(cluster_word(at), cluster_word(at + 1u), cluster_word(at + 2u)));
}

@compute @workgroup_size(GROUP_SIZE)
fn survey(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = params;
    pyramid = given.pyramid;
    let number = thread_number(thread);
    if number >= given.count {
        return;
    }
    let words = CLUSTER_WORDS * (number % given.list.clusters);
    let rough = instances[number / given.list.clusters].rough;
    let screen = screen_box(rough, three_floats(words), three_floats(words + 3u), given.size);
    let at = given.boxes_at + 4u * number;
    atomicStore(&coarse[at], screen.nearest);
    if screen.nearest != 0u && pyramid.levels > 0u {
        atomicStore(&coarse[at + 1u], screen.low.x | (screen.high.x << 16u));
        atomicStore(&coarse[at + 2u], screen.low.y | (screen.high.y << 16u));
        atomicStore(&coarse[at + 3u], screen.thickness);
    }
    finish_thread(number, given.count);
}

fn kept_box(at: u32, nearest: u32) -> ScreenBox {
    let sides = vec2(atomicLoad(&coarse[at + 1u]), atomicLoad(&coarse[at + 2u]));
    return ScreenBox(sides & vec2(0xffffu), sides >> vec2(16u), nearest, atomicLoad(&coarse[at + 3u]));
}

@compute @workgroup_size(GROUP_SIZE)
fn vote(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = params;
    pyramid = given.pyramid;
    let number = thread_number(thread);
    if number >= given.count {
        return;
    }
    let at = given.boxes_at + 4u * number;
    let nearest = atomicLoad(&coarse[at]);
    if nearest != 0u {
        let screen = kept_box(at, nearest);
        if is_hidden(screen) {
            atomicStore(&coarse[at], 0u);
        } else {
            cast_votes(screen);
        }
    }
    finish_thread(number, given.count);
}

@compute @workgroup_size(GROUP_SIZE)
fn choose(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = params;
    pyramid = given.pyramid;
    let number = thread_number(thread);
    let at = given.boxes_at + 4u * min(number, given.count - 1u);
    let nearest = atomicLoad(&coarse[at]);
    var is_chosen = number < given.count && nearest != 0u;
    if is_chosen && pyramid.levels > 0u {
        let screen = kept_box(at, nearest);
        if given.is_last_round == 0u {
            is_chosen = is_elected(screen);
        } else {
            is_chosen = !is_hidden(screen);
        }
    }
    let place = arrive(is_chosen);
    if is_chosen {
        let earlier = select(queue.entries[given.list.at].y, 0u, given.is_first_round != 0u);
        let first_record = instances[number / given.list.clusters].placement.first_record;
        queue.entries[given.list.at + 1u + earlier + place] = vec2(number, first_record);
        atomicStore(&coarse[at], 0u);
    }
    if number < given.count {
        finish_thread(number, given.count);
    }
}
