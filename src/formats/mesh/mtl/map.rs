//! A statement that names an image, such as `map_Kd -s 2 2 1 brick wall.png`.

use std::path::PathBuf;

use crate::formats::mesh::scanner::{Words, keyword, number};

#[derive(Clone)]
pub(super) struct Map {
    /// As written, with any comment after it, since a name may hold a `#`.
    pub name: Vec<u8>,
    /// That of its library.
    pub folder: PathBuf,
    pub scale: [f64; 2],
    pub offset: [f64; 2],
    pub is_clamped: bool,
    /// Multiplies a bump's height.
    pub strength: f64,
    /// The one that a map of single values is read from: red, green, blue or alpha.
    pub channel: Option<usize>,
}

impl Map {
    /// Reads what follows the keyword, if that names a file.
    pub fn parse(mut words: Words, folder: PathBuf) -> Option<Self> {
        let (scale, offset, name) = ([1.0; 2], [0.0; 2], Vec::new());
        let mut map =
            Self { name, folder, scale, offset, is_clamped: false, strength: 1.0, channel: None };
        loop {
            let rest = words.0;
            match keyword(words.next()?, &mut [0; 24]) {
                b"-s" => numbers(&mut words, &mut map.scale, 3),
                b"-o" => numbers(&mut words, &mut map.offset, 3),
                b"-bm" => numbers(&mut words, std::slice::from_mut(&mut map.strength), 1),
                b"-clamp" => map.is_clamped = words.next()?.eq_ignore_ascii_case(b"on"),
                b"-imfchan" => {
                    let letter = words.next()?[0].to_ascii_lowercase();
                    map.channel = b"rgbm".iter().position(|&it| it == letter);
                }
                b"-t" | b"-mm" | b"-boost" | b"-texres" => numbers(&mut words, &mut [], 3),
                b"-blendu" | b"-blendv" | b"-cc" | b"-type" | b"-colorspace" => drop(words.next()),
                _ => {
                    let end = rest.iter().rposition(|&byte| byte > b' ')?;
                    return Some(Self { name: rest[..=end].trim_ascii_start().into(), ..map });
                }
            }
        }
    }

    /// As a texture has it, where v grows down the image and not up.
    pub fn transform(&self) -> [f64; 6] {
        let ([x, y], [u, v]) = (self.scale, self.offset);
        [x, 0.0, 0.0, y, u, 1.0 - y - v]
    }
}

/// Takes up to `most` numbers, of which the first go into `values`. The last word is the name.
fn numbers(words: &mut Words, values: &mut [f64], most: usize) {
    for index in 0..most {
        let mut rest = words.clone();
        let found = rest.next().and_then(|word| number(word).ok()).filter(|it| it.abs() < 1e30);
        let Some(found) = found.filter(|_| rest.clone().next().is_some()) else { return };
        values.get_mut(index).into_iter().for_each(|value| *value = found);
        *words = rest;
    }
}
