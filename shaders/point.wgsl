// A point lights the pixel that holds it.

fn start(index: u32) -> u32 {
    let point = fetch(index);
    let sample = pixel(point.a.xy);
    if is_in_tile(sample) {
        plot(sample, 0u, point.id);
    }
    return 0u;
}

// A point is never queued.
fn piece(index: u32, number: u32, total: u32) {}
