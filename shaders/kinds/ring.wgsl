// Discs and rings, by their true geometry. The radii are the inner and the outer.

#import common/grid
#import common/int64
#import common/matrix
#import common/primitive
#import kinds/span

// A centre may lie a little outside the box, so sums with a radius stop at the box's edge.
fn toward(middle: vec2<i32>, offset: vec2<i32>) -> vec2<i32> {
    return clamp(middle, -LIMIT - offset, LIMIT - offset) + offset;
}

fn extent(ring: Primitive, size: vec2<i32>) -> Bounds {
    return Bounds(first_from(toward(ring.a.xy, vec2(-size.y))), first_from(toward(ring.a.xy, vec2(size.y))));
}

// The first sample of a row that is nearer than `radius`, and one past the last.
fn chord(middle: vec2<i32>, radius: i32, y: i32) -> vec2<i32> {
    let rise = abs(center(vec2(y)).y - middle.y);
    var half = vec2(0);
    if rise < radius {
        let reach = i32(square_root(subtract(multiply(u32(radius - rise), u32(radius + rise)), Int64(1u, 0u))));
        half = vec2(-reach, reach + 1);
    }
    let ends = toward(middle.xx, half);
    return vec2(first_from(ends.xx).x, first_from(ends.yy).x);
}

fn row(ring: Primitive, size: vec2<i32>, y: i32, left: i32, right: i32) {
    let outer = clamp(chord(ring.a.xy, size.y, y), vec2(left), vec2(right));
    let inner = clamp(chord(ring.a.xy, size.x, y), outer.xx, outer.yy);
    plot_span(outer.x, inner.x, y, ring.id);
    plot_span(inner.y, outer.y, y, ring.id);
}
