// Translucent layers, from their masks into the plane of colours.

#import common/color_plane
#import common/composite
#import common/dispatch
#import common/grid
#import shapes/paint
#import shapes/scratch

struct BlendParams {
    grid: GridParams,
    color_plane: ColorPlaneParams,
    first_cell: u32,
    // The rows of all the cells that this dispatch takes.
    rows: u32,
    padding: vec2<u32>,
}

// A cell of the tile that translucent layers touch.
struct Cell {
    column: u32,
    band: u32,
    // Its `marks`, in painter's order.
    first_mark: u32,
    end_mark: u32,
}

// One layer's part in a cell.
struct Mark {
    // The cell of `scratch` that has its mask there.
    mask: u32,
    id: u32,
}

@group(0) @binding(0) var<uniform> params: BlendParams;
// These are one buffer, with the marks after the cells.
@group(3) @binding(0) var<storage, read> cells: array<Cell>;
@group(3) @binding(1) var<storage, read> marks: array<Mark>;

// A thread for each row of each cell.
@compute @workgroup_size(GROUP_SIZE)
fn blend(@builtin(global_invocation_id) thread: vec3<u32>) {
    grid = params.grid;
    color_plane = params.color_plane;
    shading.first_id = 1u;
    let rows = params.rows;
    let number = thread_number(thread);
    let cell_number = params.first_cell + number / CELL.y;
    if number >= rows {
        return;
    }
    let cell = cells[cell_number];
    let row = number % CELL.y;
    let first = sample_at(vec2<i32>(CELL * vec2(cell.column, cell.band) + vec2(0u, row)));
    for (var entry = cell.first_mark; entry < cell.end_mark; entry++) {
        let mark = marks[entry];
        for (var mask = atomicExchange(&scratch[CELL.y * mark.mask + row], 0u); mask != 0u; mask &= mask - 1u) {
            let sample = first + vec2(i32(firstTrailingBit(mask)), 0);
            let index = sample_index(sample);
            // A later opaque layer hides this one.
            if planes[index] < mark.id {
                composite(index, shade(mark.id, sample).color);
            }
        }
    }
    finish_thread(number, rows);
}
