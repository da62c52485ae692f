//! What a library says of one material.

use std::path::Path;

use glam::Vec3;

use super::map::Map;
use crate::color::Color;
use crate::formats::mesh::colors::{Range, from_fractions, white};
use crate::formats::mesh::scanner::{Words, number, quoted, without_comment};

#[derive(Default)]
pub(super) struct Entry {
    pub diffuse: Option<Color>,
    pub specular: Option<Color>,
    pub emissive: Option<Color>,
    /// `d`.
    opacity: Option<f64>,
    /// `Tr`.
    transparency: Option<f64>,
    pub shininess: Option<f64>,
    pub roughness: Option<f64>,
    pub metallic: Option<f64>,
    /// Whether it has a `map_Kd`, even one that names nothing.
    is_textured: bool,
    pub maps: Vec<(Role, Map)>,
    /// The keywords of the maps that are not drawn.
    pub undrawn: Vec<String>,
}

/// What a map is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Color,
    Opacity,
    Emissive,
    Roughness,
    Metallic,
    Normal,
    /// Heights by the specification, but often normals.
    Bump,
}

impl Entry {
    /// Takes any statement but `Kd`. Its `keyword` is in lower case, and `written` is not.
    pub fn read(&mut self, keyword: &[u8], written: &[u8], words: Words, folder: &Path) {
        let data = || Words(without_comment(words.0));
        // `d` may have an option before its number.
        let value = || data().find_map(|word| number(word).ok()).filter(|it| it.is_finite());
        let role = match keyword {
            b"map_kd" => Role::Color,
            b"map_d" | b"map_opacity" => Role::Opacity,
            b"map_ke" => Role::Emissive,
            b"map_pr" => Role::Roughness,
            b"map_pm" => Role::Metallic,
            b"norm" | b"map_norm" | b"map_normal" | b"map_kn" => Role::Normal,
            b"bump" | b"map_bump" => Role::Bump,
            b"ks" => return self.specular = color(data()),
            b"ke" => return self.emissive = color(data()),
            b"d" => return self.opacity = value(),
            b"tr" => return self.transparency = value(),
            b"ns" => return self.shininess = value(),
            b"pr" => return self.roughness = value(),
            b"pm" => return self.metallic = value(),
            // Ambient light takes the diffuse colour here, and its map is nearly always the same.
            b"map_ka" => return,
            [b'm', b'a', b'p', b'_', ..] | b"disp" | b"decal" | b"refl" => {
                return self.undrawn.push(quoted(written));
            }
            _ => return,
        };
        self.is_textured |= role == Role::Color;
        if let Some(map) = Map::parse(words, folder.into()) {
            self.maps.retain(|(other, _)| *other != role);
            self.maps.push((role, map));
        }
    }

    /// The colour with no texture. Beside one, black or white only stands in for it.
    pub fn plain_color(&self) -> Color {
        let stands_in =
            |color: &Color| self.is_textured && [Color::BLACK, Color::WHITE].contains(color);
        self.diffuse.filter(|color| !stands_in(color)).unwrap_or(Color::TRANSPARENT)
    }

    /// From 0 to 1. Writers disagree on whether `Tr 1` is opaque or clear, and opaque is harmless.
    pub fn alpha(&self) -> f64 {
        let from_tr = self.transparency.filter(|&it| it < 1.0).map(|it| 1.0 - it);
        self.opacity.or(from_tr).unwrap_or(1.0).clamp(0.0, 1.0)
    }
}

/// Three channels, or one for a grey.
pub(super) fn color(words: Words) -> Option<Color> {
    let channels: Vec<f32> =
        words.take(3).map(|word| Some(number(word).ok()? as f32)).collect::<Option<_>>()?;
    let color = match channels[..] {
        [grey] => Vec3::splat(grey),
        [r, g, b] => Vec3::new(r, g, b),
        _ => return None,
    };
    Some(from_fractions(color / white(&[color], Range::Unknown).0.min(255.0)))
}
