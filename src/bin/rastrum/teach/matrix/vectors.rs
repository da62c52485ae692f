//! Points and directions, as the flags give them.

use crate::flags::values;

/// A point of the plane or of space, and whether it is of space.
pub fn point(text: &str) -> Result<([f64; 3], bool), String> {
    match values::list(text.trim().trim_matches(['(', ')']))?[..] {
        [x, y] => Ok(([x, y, 0.0], false)),
        [x, y, z] => Ok(([x, y, z], true)),
        _ => Err("expected X,Y or X,Y,Z".into()),
    }
}

pub fn nonzero(vector: [f64; 3]) -> Result<[f64; 3], String> {
    if vector == [0.0; 3] { Err("a direction cannot be all zeros".into()) } else { Ok(vector) }
}
