//! Angles in degrees.

/// The sine and cosine of an angle in degrees, exact at every quarter turn.
pub(crate) fn sin_cos(degrees: f64) -> (f64, f64) {
    let turn = degrees % 360.0;
    let quarters = (turn / 90.0).round();
    let (sine, cosine) = libm::sincos((turn - quarters * 90.0).to_radians());
    // Subtracting from zero, unlike negating, never makes a negative zero.
    match (quarters as i32).rem_euclid(4) {
        0 => (sine, cosine),
        1 => (cosine, 0.0 - sine),
        2 => (0.0 - sine, -cosine),
        _ => (-cosine, sine),
    }
}
