// The midpoint circle and ellipse: columns where the curve is flat, and rows where it is steep.

#import common/grid
#import common/int64
#import common/primitive
#import kinds/curve
#import shapes/layers
#import shapes/source

// The most columns, or rows, that one thread steps through.
const ARC_STEPS = 64;

// One of the two regions, in coordinates whose x is the axis that it steps along.
struct Arc {
    transposed: bool,
    middle: vec2<i32>,
    curve: Curve,
    // The distances from the middle at which it meets the tile.
    first: i32,
    end: i32,
}

fn arc_of(ellipse: Primitive, radii: vec2<i32>, transposed: bool) -> Arc {
    let middle = swapped(pixel(ellipse.a.xy), transposed);
    let size = swapped(radii, transposed);
    let low = swapped(grid.low, transposed) - middle;
    let high = swapped(grid.high, transposed) - 1 - middle;
    // The slope passes 1 at a²/√(a² + b²). Going a little past lights only pixels of the outline.
    let real = vec2<f32>(size);
    let turn = min(i32(real.x * real.x / max(length(real), 1.0) * 1.00001) + 2, size.x);
    let first = max(max(low.x, -high.x), 0);
    let last = min(max(-low.x, high.x), turn);
    let visible = all(low <= size) & all(high >= -size);
    return Arc(transposed, middle, curve_of(size), first, select(first, max(last + 1, first), visible));
}

fn mirror(arc: Arc, offset: vec2<i32>, id: u32) {
    let sample = swapped(arc.middle + offset, arc.transposed);
    if is_in_tile(sample) {
        plot(sample, 0u, id);
    }
}

// Steps from `position`, which is on the outline, up to the distance `end`.
fn step_arc(arc: Arc, position: vec2<i32>, end: i32, id: u32) {
    let factors = arc.curve.factors;
    var y = position.y;
    // Negative when the midpoint below (x, y) is outside the curve.
    var decision = subtract(room_at(arc.curve, 2u * u32(position.x)), taken_by(arc.curve, u32(abs(2 * y - 1))));
    var across = multiply(8u * u32(position.x) + 4u, factors.x);
    var down = multiply_signed(8 * y - 8, i32(factors.y));
    for (var x = position.x; x < end; x++) {
        mirror(arc, vec2(x, y), id);
        mirror(arc, vec2(-x, y), id);
        mirror(arc, vec2(x, -y), id);
        mirror(arc, vec2(-x, -y), id);
        decision = subtract(decision, across);
        across = add(across, multiply(8u, factors.x));
        if is_negative(decision) && y > 0 {
            y--;
            decision = add(decision, down);
            down = subtract(down, multiply(8u, factors.y));
            // A drop of two means that the curve is steep here, and the other region has it.
            if is_negative(decision) && y > 0 {
                break;
            }
        }
    }
}

fn draw_or_split(index: u32) -> u32 {
    let ellipse = fetch(index);
    let size = radii(index);
    let columns = arc_of(ellipse, size, false);
    let rows = arc_of(ellipse, size, true);
    if max(columns.end, rows.end) <= ARC_STEPS {
        for (var region = 0; region < 2; region++) {
            let arc = arc_of(ellipse, size, region == 1);
            step_arc(arc, vec2(0, i32(arc.curve.radii.y)), select(0, arc.end, arc.first < arc.end), ellipse.id);
        }
        return 0u;
    }
    // The regions' pieces alternate.
    return 2u * parts(max(columns.end - columns.first, rows.end - rows.first), ARC_STEPS);
}

fn draw_piece(index: u32, number: u32, total: u32) {
    let ellipse = fetch(index);
    let arc = arc_of(ellipse, radii(index), number % 2u == 1u);
    let x = arc.first + i32(number / 2u) * ARC_STEPS;
    if x < arc.end {
        let y = (doubled_reach(arc.curve, 2u * u32(x)) + 1u) / 2u;
        step_arc(arc, vec2(x, i32(y)), min(x + ARC_STEPS, arc.end), ellipse.id);
    }
}
