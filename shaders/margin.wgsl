// The pixels of a tile that nothing can reach, which have no samples.

// The rows that a thread fills in its column.
const MARGIN_ROWS = 16;

// Fills the `paint_high` pixels with the background, but for those from `low` up to `high`.
@compute @workgroup_size(GROUP_SIZE)
fn margin(@builtin(global_invocation_id) thread: vec3<u32>) {
    job = given;
    let x = i32(thread.x);
    if x >= job.paint_high.x {
        return;
    }
    let first = i32(thread.y) * MARGIN_ROWS;
    let end = min(first + MARGIN_ROWS, job.paint_high.y);
    let is_beside = x < job.low.x || x >= job.high.x;
    let skipped = select(clamp(vec2(job.low.y, job.high.y), vec2(first), vec2(end)), vec2(end), is_beside);
    let gap = skipped.y - skipped.x;
    let color = unpack4x8unorm(job.background);
    for (var row = first; row < end - gap; row++) {
        textureStore(framebuffer, job.texture_corner + vec2(x, row + select(0, gap, row >= skipped.x)), color);
    }
    finish_thread(thread.x, u32(job.paint_high.x));
}
