//! A matrix that is written out, entry by entry.

use rastrum::Transform;
use rastrum::glam::DMat4;

use crate::flags::values;

/// The transform as it acts in the plane, if it can, and as it acts in space.
pub(super) fn transforms(text: &str) -> Result<(Option<Transform>, Transform), String> {
    let rows = rows(text)?;
    // Which row and column of a 4×4 matrix each one that was given is.
    let placed = |places: &[usize]| {
        let mut matrix = DMat4::IDENTITY;
        for (row, &y) in rows.iter().zip(places) {
            row.iter().zip(places).for_each(|(&entry, &x)| matrix.col_mut(x)[y] = entry);
        }
        Transform::from_matrix(matrix)
    };
    let (planar, spatial) = (|| placed(&[0, 1, 3]), || placed(&[0, 1, 2, 3]));
    match (rows.len(), rows[0].len()) {
        (2, 2 | 3) => Ok((Some(planar()), planar())),
        (3, 3) => Ok(((rows[2] == [0.0, 0.0, 1.0]).then(planar), spatial())),
        (4, 4) if rows[3] != [0.0, 0.0, 0.0, 1.0] => Err("the last row must be 0,0,0,1".into()),
        (3 | 4, 4) => Ok((None, spatial())),
        (height, width) => Err(format!("expected 2×2, 2×3, 3×3, 3×4 or 4×4, not {height}×{width}")),
    }
}

/// Rows of one length, from `1,2;3,4`, `[1 2; 3 4]`, `[[1, 2], [3, 4]]` or a square's `1,2,3,4`.
fn rows(text: &str) -> Result<Vec<Vec<f64>>, String> {
    let text = text.replace('−', "-");
    let row = |row: &str| -> Result<Vec<f64>, String> {
        let row =
            row.trim_matches(|letter: char| letter.is_whitespace() || "[({,".contains(letter));
        match row.contains(',') {
            true => row.split(',').map(values::fraction).collect(),
            false => row.split_whitespace().map(values::fraction).collect(),
        }
    };
    let mut rows =
        text.split([';', '\n', ']', ')', '}']).map(row).collect::<Result<Vec<_>, _>>()?;
    rows.retain(|row| !row.is_empty());
    match &rows[..] {
        [only] if only.len().isqrt().pow(2) == only.len() => {
            Ok(only.chunks(only.len().isqrt()).map(Vec::from).collect())
        }
        [first, rest @ ..]
            if !rest.is_empty() && rest.iter().all(|row| row.len() == first.len()) =>
        {
            Ok(rows)
        }
        _ => Err("expected rows of one length with `;` between them, such as 1,2;3,4".into()),
    }
}
