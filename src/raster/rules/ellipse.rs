//! The equation of an ellipse.

/// The largest 2y for which (x, y) is not outside x²/a² + y²/b² = 1, given 2x.
pub(crate) fn doubled_reach(doubled_x: i32, a: u32, b: u32) -> i32 {
    let [x, a, b] = [doubled_x.unsigned_abs(), a, b].map(u64::from);
    let room = 4 * a * a - x * x;
    // The plan keeps unequal radii under 2¹⁵, so the product fits.
    let square = match a {
        0 => 4 * b * b,
        _ if a == b => room,
        _ => room * b * b / (a * a),
    };
    square.isqrt() as i32
}
