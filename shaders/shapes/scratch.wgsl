// Room for translucent layers' masks and polygons' winding numbers.
//
// A mask is made of cells of 32 × 8 samples, each a word for each row, with bit 0 on the left.

const CELL = vec2(32u, 8u);

// Whoever reads a word leaves it at 0.
@group(1) @binding(2) var<storage, read_write> scratch: array<atomic<u32>>;
