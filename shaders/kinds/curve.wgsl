// The equation of a midpoint circle or ellipse, for `ellipse.wgsl` and `fill.wgsl`.
//
// In doubled coordinates X and Y, a point is inside while X²·b² + Y²·a² < 4·a²·b². For a circle
// both sides are divided by r², which keeps radii up to 2²² within 64 bits.

#import common/int64

struct Curve {
    radii: vec2<u32>,
    // The factors of X² and Y².
    factors: vec2<u32>,
}

fn curve_of(radii: vec2<i32>) -> Curve {
    let size = vec2<u32>(radii);
    return Curve(size, select(size.yx * size.yx, vec2(1u), size.x == size.y));
}

// How far the right side exceeds the first term of the left.
fn room_at(curve: Curve, doubled_x: u32) -> Int64 {
    let diameter = 2u * curve.radii.x;
    return multiply96(multiply(diameter - doubled_x, diameter + doubled_x), curve.factors.x).xy;
}

fn taken_by(curve: Curve, doubled_y: u32) -> Int64 {
    return multiply96(multiply(doubled_y, doubled_y), curve.factors.y).xy;
}

// The largest Y that is not outside at X.
fn doubled_reach(curve: Curve, doubled_x: u32) -> u32 {
    if curve.radii.x == 0u {
        return 2u * curve.radii.y;
    }
    let root = square_root(room_at(curve, doubled_x));
    return select(divide_small(root, curve.radii.x), root, curve.radii.x == curve.radii.y);
}
