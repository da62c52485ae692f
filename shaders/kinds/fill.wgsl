// The filled midpoint ellipse: each row from its leftmost outline pixel to its rightmost.

#import common/grid
#import common/primitive
#import kinds/curve
#import kinds/span

fn extent(ellipse: Primitive, size: vec2<i32>) -> Bounds {
    let middle = pixel(ellipse.a.xy);
    return Bounds(max(middle - size, grid.low), min(middle + size + 1, grid.high));
}

fn row(ellipse: Primitive, size: vec2<i32>, y: i32, left: i32, right: i32) {
    let middle = pixel(ellipse.a.xy);
    let curve = curve_of(size.yx);
    let doubled = 2u * u32(abs(y - middle.y));
    // The row's own pixel, or a column farther out whose pixel is in this row.
    var half = size.x;
    if doubled > 0u {
        half = i32(max(doubled_reach(curve, doubled) + 1u, doubled_reach(curve, doubled - 1u)) / 2u);
    }
    plot_span(max(middle.x - half, left), min(middle.x + half + 1, right), y, ellipse.id);
}
