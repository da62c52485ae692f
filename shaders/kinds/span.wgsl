// A row of a primitive that has no depth.

#import $sink

// From `left` up to `right`, which are in the tile.
fn plot_span(left: i32, right: i32, y: i32, id: u32) {
    for (var x = left; x < right; x++) {
        plot(vec2(x, y), 0u, id);
    }
}
