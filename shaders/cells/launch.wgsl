// Sizing the two dispatches that draw large primitives by cells.

#import cells/setup
#import common/coarse
#import common/dispatch
#import common/launch
#import shapes/scratch

@compute @workgroup_size(1)
fn launch_bin() {
    let threads = min(atomicLoad(&queue.arriving), params.most_setups);
    launch(threads, f32(threads) * params.setup_share);
}

var<workgroup> busy_cells: atomic<u32>;
var<workgroup> all_entries: atomic<u32>;

// Lists the cells that have entries, and leaves their counts at 0 again.
@compute @workgroup_size(GROUP_SIZE)
fn launch_fill(@builtin(local_invocation_index) thread: u32) {
    let given = params;
    if thread == 0u {
        atomicStore(&busy_cells, 0u);
        atomicStore(&all_entries, 0u);
    }
    workgroupBarrier();
    for (var cell = thread; cell < given.cells.x * given.cells.y; cell += GROUP_SIZE) {
        let count = min(atomicLoad(&scratch[cell]), given.room);
        if count > 0u {
            atomicStore(&scratch[cell], 0u);
            atomicStore(&coarse[given.lists_at + atomicAdd(&busy_cells, 1u)], cell | (count << 16u));
            atomicAdd(&all_entries, count);
        }
    }
    workgroupBarrier();
    if thread == 0u {
        launch(CELL_BLOCKS * CELL_BLOCKS * atomicLoad(&busy_cells), f32(atomicLoad(&all_entries)) * given.entry_share);
    }
}
