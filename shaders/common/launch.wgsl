// Sizing an indirect dispatch, in a kernel of one workgroup.

#import common/dispatch

@group(1) @binding(4) var<storage, read_write> workgroups: array<u32, 3>;

// One thread calls it. The dispatch may take `share` of a submission's budget.
fn launch(threads: u32, share: f32) {
    queue.pieces = threads;
    let groups = (threads + GROUP_SIZE - 1u) / GROUP_SIZE;
    // The host's total leaves out these workgroups. So they are subtracted now, and each adds itself back.
    atomicAdd(&queue.finished, 1u - groups);
    queue.first_piece = 0u;
    queue.spent += share;
    queue.overrun |= u32(queue.spent > 1.0);
    let allowed = select(0u, groups, queue.overrun == 0u);
    workgroups[0] = min(allowed, GROUPS_IN_ROW);
    workgroups[1] = (allowed + GROUPS_IN_ROW - 1u) / GROUPS_IN_ROW;
    workgroups[2] = 1u;
}
