// Room for what is kept for many samples at once: the pyramid of depths, and the cells of large triangles.

@group(1) @binding(6) var<storage, read_write> coarse: array<atomic<u32>>;
