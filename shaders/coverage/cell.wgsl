// The cells of 8 × 8 pixels and their commands, as src/raster/gpu/cells.rs lists them.

#import common/color_plane
#import common/framebuffer
#import common/grid
#import common/lookup

const SIDE = 8;

struct CoverParams {
    grid: GridParams,
    color_plane: ColorPlaneParams,
    // Where the tile goes in the framebuffer.
    corner: vec2<i32>,
    threads: u32,
    // The record that the cells start at. The commands come before them.
    first_cell: u32,
}

struct Cell {
    // Its row among the tile's cells, then its column, in 16 bits each.
    place: u32,
    // Its commands.
    first: u32,
    end: u32,
    // Its first word of scratch. Bit 0 says that it carries on from an earlier dispatch, and bit 1
    // that it is to carry on in a later one.
    scratch: u32,
}

// What a command does. The first three add their edges' areas.
const PAINT = 0u;
const BRUSH = 1u;
const SUM = 2u;
const PUSH = 3u;
const DROP = 4u;
const BLEND = 5u;
const MASK = 6u;

struct Command {
    //   31         16       8 7        0
    //   [ threshold  |  even-odd |   verb   ]
    verb: u32,
    // The low 16 bits say how many records follow it as its edges. The high 16 say how many colours
    // follow those, four to a record. They are of the fills after it that cover the whole cell.
    counts: u32,
    // How often a fill winds round the cell's top left corner, or which layer is under the top one.
    number: i32,
    // A colour, a brush's entry, a kind of mask, or a blend mode over 16 bits of opacity.
    paint: u32,
}

@group(0) @binding(0) var<uniform> params: CoverParams;
// In a texture, since Mesa loads from a buffer one thread at a time.
@group(2) @binding(0) var records: texture_2d_array<u32>;

var<private> corner: vec2<i32>;

fn begin_cell() {
    grid = params.grid;
    color_plane = params.color_plane;
    corner = params.corner;
}

fn record_at(at: u32) -> vec4<u32> {
    let place = page_place(at);
    return textureLoad(records, place.xy, place.z, 0);
}

fn cell_at(at: u32) -> Cell {
    let words = record_at(at);
    return Cell(words.x, words.y, words.z, words.w);
}

fn command_at(at: u32) -> Command {
    let words = record_at(at);
    return Command(words.x, words.y, i32(words.z), words.w);
}

// One of the colours that follow the record `at`.
fn solid_after(at: u32, index: u32) -> u32 {
    let colors = record_at(at + 1u + index / 4u);
    let pair = select(colors.xy, colors.zw, (index & 2u) != 0u);
    return select(pair.x, pair.y, (index & 1u) != 0u);
}

// The tile's first pixel on the canvas, and one past its last.
fn tile_pixels() -> Bounds {
    let bits = vec2(SUBPIXEL_BITS - grid.bits);
    return Bounds(grid.low >> bits, grid.high >> bits);
}

// A cell's first pixel on the canvas.
fn cell_origin(cell: Cell) -> vec2<i32> {
    return (tile_pixels().low & vec2(-SIDE)) + SIDE * vec2<i32>(vec2(cell.place & 0xffffu, cell.place >> 16u));
}

fn is_drawn(at: vec2<i32>) -> bool {
    let tile = tile_pixels();
    return all(vec2<u32>(at - tile.low) < vec2<u32>(tile.high - tile.low));
}

fn put_pixel(at: vec2<i32>, color: u32) {
    if is_drawn(at) {
        textureStore(framebuffer, corner + at - tile_pixels().low, unpack4x8unorm(color));
    }
}
