//! Colours of five bits a channel, in the spare bytes of a binary STL's triangles.
//!
//! Materialise clears the top bit of a colour, and sets it for that of the whole object, which
//! follows `COLOR=` in the header. VisCAM sets the top bit of a colour, and puts blue first.

use crate::color::Color;
use crate::formats::mesh::colors::{from_fractions, vary};

const MARK: &[u8] = b"COLOR=";

/// A colour for each triangle, where that is clearly meant: ordinary files fill the spare bytes
/// with one arbitrary value, or with noise.
pub(super) fn of_triangles(header: &[u8], spare: &[u16]) -> Vec<Color> {
    let Some(mark) = memchr::memmem::find(header, MARK) else {
        let is_viscam = vary(spare) && spare.iter().all(|&word| word == 0 || word >> 15 == 1);
        let color =
            |&word: &u16| if word == 0 { Color::TRANSPARENT } else { unpack(word, [10, 5, 0]) };
        return if is_viscam { spare.iter().map(color).collect() } else { Vec::new() };
    };
    let object = object_color(&header[mark + MARK.len()..]);
    let color = |&word: &u16| if word >> 15 == 1 { object } else { unpack(word, [0, 5, 10]) };
    let Some(&word) = spare.first().filter(|_| !vary(spare)) else {
        return spare.iter().map(color).collect();
    };
    // Some writers leave every word at zero. One grey on each triangle is a CAD program's default.
    let only @ Color { r, g, b, a } = if word == 0 { object } else { color(&word) };
    let is_default = word >> 15 == 0 && r == g && g == b;
    if a == 0 || is_default { Vec::new() } else { vec![only; spare.len()] }
}

/// The four bytes after the mark, unless they are only padding or text.
fn object_color(rest: &[u8]) -> Color {
    let is_text = |byte: &u8| (b' '..=b'~').contains(byte);
    match rest.first_chunk() {
        Some(bytes @ &[r, g, b, _]) if *bytes != [0; 4] && !bytes.iter().all(is_text) => {
            Color::rgb(r, g, b)
        }
        _ => Color::TRANSPARENT,
    }
}

fn unpack(word: u16, shifts: [u32; 3]) -> Color {
    from_fractions(shifts.map(|shift| f32::from(word >> shift & 31) / 31.0).into())
}
