//! The mirrors that `--reflect` takes.

use rastrum::Transform;
use rastrum::glam::DVec3;

use super::vectors::{nonzero, point};
use crate::flags::values;

const EXPECTED: &str = "expected x, y, xy, yz, xz, origin, an equation such as y=x, X,Y or X,Y,Z";

/// The reflection in a line or a plane, and whether it is of space.
pub(super) fn reflection(text: &str) -> Result<(Transform, bool), String> {
    let text = text.to_lowercase().replace('−', "-");
    if let Some((left, right)) = text.replace(' ', "").split_once('=') {
        let [left, right] = [side(left)?, side(right)?];
        let [x, y, z, constant] = std::array::from_fn(|index| left[index] - right[index]);
        let normal = DVec3::new(x, y, z);
        if normal == DVec3::ZERO {
            return Err("the equation is not that of a line or a plane".into());
        }
        let shift = normal * (-2.0 * constant / normal.length_squared());
        let mirror = Transform::reflect_3d(normal.into());
        return Ok((mirror.then(Transform::translate_3d(shift.into())), text.contains('z')));
    }
    let name = text.trim_end_matches("axis").trim_end_matches("plane").trim_end_matches(['-', ' ']);
    let (vector, is_spatial) = point(match name {
        "x" => "1,0",
        "y" => "0,1",
        "yz" | "zy" => "1,0,0",
        "xz" | "zx" => "0,1,0",
        "xy" | "yx" => "0,0,1",
        _ => &text,
    })
    .map_err(|_| EXPECTED)?;
    let [x, y, z] = nonzero(vector)?;
    let mirror =
        if is_spatial { Transform::reflect_3d([x, y, z]) } else { Transform::reflect([x, y]) };
    Ok((mirror, is_spatial))
}

/// The factors of x, y and z in a sum such as `2x - y/2 + 1`, and then its constant.
fn side(text: &str) -> Result<[f64; 4], String> {
    let mut factors = [0.0; 4];
    let signed = text.replace('-', "+-");
    for term in signed.strip_prefix('+').unwrap_or(&signed).split('+') {
        let (index, before, after) = (0..3)
            .zip(['x', 'y', 'z'])
            .find_map(|(index, name)| term.split_once(name).map(|(a, b)| (index, a, b)))
            .unwrap_or((3, term, ""));
        let factor = match before.trim_end_matches('*') {
            sign @ ("" | "-") if index < 3 => format!("{sign}1"),
            factor => factor.replace(['(', ')'], ""),
        };
        let divisor = if after.is_empty() { Some("1") } else { after.strip_prefix('/') };
        let value = || Some(values::fraction(&factor).ok()? / values::positive(divisor?).ok()?);
        factors[index] += value().ok_or("expected a line or a plane, such as y=2x+1 or z=0")?;
    }
    Ok(factors)
}
