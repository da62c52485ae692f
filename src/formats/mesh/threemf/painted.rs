//! The filaments that a slicer's brush leaves on a triangle.
//!
//! They are a tree, written in hexadecimal digits that are read from the last. A digit's low two
//! bits count the sides of the triangle that are halved, and its pieces follow. If none is, the high
//! two bits are the filament, where 0 is the part's own and 3 says that more digits follow.

/// The filament that covers most of the triangle, unless `code` is damaged.
pub(super) fn filament(code: &[u8], is_bambu: bool) -> Option<u8> {
    let mut digits = code.iter().rev().map(|&digit| char::from(digit).to_digit(16));
    let mut next = || digits.next().flatten();
    // The areas of the pieces that are yet to be read, and of each filament so far.
    let (mut pieces, mut areas) = (vec![1.0], Vec::<(u8, f64)>::new());
    while let Some(area) = pieces.pop() {
        let digit = next()?;
        let shares: &[f64] = match digit & 3 {
            0 => &[],
            1 => &[0.5, 0.5],
            2 => &[0.25, 0.25, 0.5],
            _ => &[0.25; 4],
        };
        pieces.extend(shares.iter().map(|share| area * share));
        if shares.is_empty() {
            let filament =
                if digit >> 2 < 3 { digit >> 2 } else { later_filament(&mut next, is_bambu)? };
            let filament = u8::try_from(filament).ok()?;
            match areas.iter_mut().find(|(known, _)| *known == filament) {
                Some((_, sum)) => *sum += area,
                None => areas.push((filament, area)),
            }
        }
    }
    areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(filament, _)| filament)
}

/// A filament from the third on. Past 16, each family of slicers has its own code.
fn later_filament(next: &mut impl FnMut() -> Option<u32>, is_bambu: bool) -> Option<u32> {
    let mut filament = 3;
    while filament < 256 {
        match next()? {
            15 if is_bambu => filament += 15,
            14 if !is_bambu => return Some(17 + next()? + 16 * next()?),
            digit => return Some(filament + digit),
        }
    }
    None
}
