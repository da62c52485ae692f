// A point lights the pixel that holds it.

#import common/grid
#import shapes/layers
#import shapes/source

fn draw_or_split(index: u32) -> u32 {
    let point = fetch(index);
    let sample = pixel(point.a.xy);
    if is_in_tile(sample) {
        plot(sample, 0u, point.id);
    }
    return 0u;
}

// A point is never queued.
fn draw_piece(index: u32, number: u32, total: u32) {}
