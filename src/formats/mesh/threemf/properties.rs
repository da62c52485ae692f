//! A model's colours, materials and textures, as it lists them.

use foldhash::HashMap;

use super::xml::{Element, Value, optional, real, required, text, whole};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::mesh::scanner::{Words, coordinate, quoted};
use crate::scene::material::Filter;

/// The most layers in a multiproperty, or materials in a composite. Real ones have a few.
const MOST_LAYERS: usize = 64;

#[derive(Default)]
pub(super) struct Properties {
    pub groups: Vec<Group>,
    /// Each id's place in `groups`.
    ids: HashMap<u32, usize>,
}

pub(super) enum Group {
    /// Base materials or a colour group. A composite's mixtures become these as they are read.
    Colors {
        colors: Vec<Color>,
        is_material: bool,
        finishes: Option<u32>,
        mixed: Vec<Color>,
    },
    /// Display properties, in the order of the colours that they belong to.
    Finishes(Vec<Finish>),
    Image(ImageFile),
    /// Places in an image. v goes down.
    Coordinates {
        image: u32,
        uvs: Vec<[f32; 2]>,
    },
    /// Each entry has an index into each layer's group.
    Layers {
        layers: Vec<(u32, Blend)>,
        indices: Vec<u32>,
    },
    /// Display properties that are not drawn.
    Textured,
}

/// How a layer goes on those below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Blend {
    Mix,
    Multiply,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Finish {
    /// Both run to 255.
    Opaque {
        metallic: u8,
        roughness: u8,
    },
    Translucent,
}

pub(super) struct ImageFile {
    pub path: String,
    pub tiles: [Tile; 2],
    pub filter: Filter,
}

/// What lies past an image's edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tile {
    Wrap,
    Mirror,
    Clamp,
    /// What is under the image.
    None,
}

impl Properties {
    pub(super) fn group(&self, id: u32) -> Option<&Group> {
        self.ids.get(&id).map(|&place| &self.groups[place])
    }

    /// Begins a resource, and says whether it is one of properties.
    pub(super) fn add_group(&mut self, name: &[u8], element: &Element) -> Result<bool> {
        let [id, finishes] = element.attributes([b"id", b"displaypropertiesid"])?;
        let colors = |is_material, mixed| {
            let finishes = optional(finishes, "displaypropertiesid")?;
            Ok::<_, Error>(Group::Colors { colors: Vec::new(), is_material, finishes, mixed })
        };
        let group = match name {
            b"basematerials" => colors(true, Vec::new())?,
            b"colorgroup" => colors(false, Vec::new())?,
            b"compositematerials" => colors(true, self.ingredients(element)?)?,
            b"texture2d" => Group::Image(image_file(element)?),
            b"texture2dgroup" => {
                let [image] = element.attributes([b"texid"])?;
                Group::Coordinates { image: whole(image, "texid")?, uvs: Vec::new() }
            }
            b"multiproperties" => Group::Layers { layers: layers(element)?, indices: Vec::new() },
            _ if name.ends_with(b"texturedisplayproperties") => Group::Textured,
            _ if name.ends_with(b"displayproperties") => Group::Finishes(Vec::new()),
            _ => return Ok(false),
        };
        let id = whole(id, "id")?;
        if self.ids.insert(id, self.groups.len()).is_some() {
            return Err(Error::input(format!("two resources have the id {id}")));
        }
        self.groups.push(group);
        Ok(true)
    }

    /// Adds to the last group.
    pub(super) fn add_entry(&mut self, name: &[u8], element: &Element) -> Result<()> {
        match (self.groups.last_mut(), name) {
            (Some(Group::Colors { colors, .. }), b"base" | b"color") => {
                let [base, own] = element.attributes([b"displaycolor", b"color"])?;
                colors.push(base.or(own).map_or(Ok(Color::WHITE), color)?);
            }
            (Some(Group::Colors { colors, mixed, .. }), b"composite") => {
                let [shares] = element.attributes([b"values"])?;
                colors.push(mixture(mixed, required(shares, "values")?)?);
            }
            (Some(Group::Coordinates { uvs, .. }), b"tex2coord") => {
                let [u, v] = element.attributes([b"u", b"v"])?;
                let uv = [real(u, "u")?, 1.0 - real(v, "v")?];
                uvs.push(uv.map(|value| (value as f32).clamp(f32::MIN, f32::MAX)));
            }
            (Some(Group::Layers { layers, indices }), b"multi") => {
                let [own] = element.attributes([b"pindices"])?;
                let mut own = list(own, "pindices")?;
                own.resize(layers.len(), 0);
                indices.extend(own);
            }
            (Some(Group::Finishes(finishes)), _) => finishes.push(finish(name, element)?),
            _ => {}
        }
        Ok(())
    }

    /// The colours of the base materials that a composite mixes.
    fn ingredients(&self, element: &Element) -> Result<Vec<Color>> {
        let [id, indices] = element.attributes([b"matid", b"matindices"])?;
        let id = whole(id, "matid")?;
        let base = |index: u32| match self.group(id) {
            Some(Group::Colors { colors, .. }) => colors.get(index as usize).copied(),
            _ => None,
        };
        let lacks = |index| Error::input(format!("the group {id} has no base material {index}"));
        let indices = list(indices, "matindices")?.into_iter();
        indices.map(|index| base(index).ok_or_else(|| lacks(index))).collect()
    }
}

/// `#RRGGBB` or `#RRGGBBAA`.
pub(super) fn color(value: &[u8]) -> Result<Color> {
    let parsed = str::from_utf8(value).ok().and_then(|text| text.parse().ok());
    parsed.ok_or_else(|| Error::input(format!("{} is not a colour", quoted(value))))
}

fn list(value: Value, name: &str) -> Result<Vec<u32>> {
    let words = Words(required(value, name)?);
    if !(1..=MOST_LAYERS).contains(&words.clone().count()) {
        return Err(Error::input(format!("`{name}` takes 1 to {MOST_LAYERS} numbers")));
    }
    words.map(|word| whole(Some(word), name)).collect()
}

fn mixture(colors: &[Color], shares: &[u8]) -> Result<Color> {
    let shares = Words(shares).take(colors.len()).map(|word| Ok(coordinate(word)?.clamp(0.0, 1.0)));
    let mut shares = shares.collect::<Result<Vec<_>>>()?;
    if shares.iter().all(|&share| share == 0.0) {
        shares = vec![1.0; colors.len()];
    }
    let mean = |channel: usize| {
        let levels = colors.iter().map(|&color| f64::from(<[u8; 4]>::from(color)[channel]));
        let sum: f64 = levels.zip(&shares).map(|(level, share)| level * share).sum();
        (sum / shares.iter().sum::<f64>()).round() as u8
    };
    Ok([0, 1, 2, 3].map(mean).into())
}

fn layers(element: &Element) -> Result<Vec<(u32, Blend)>> {
    let [groups, methods] = element.attributes([b"pids", b"blendmethods"])?;
    let method = |word| if word == b"multiply" { Blend::Multiply } else { Blend::Mix };
    // The first layer has no method.
    let methods = [Blend::Mix].into_iter().chain(Words(methods.unwrap_or_default()).map(method));
    Ok(list(groups, "pids")?
        .into_iter()
        .zip(methods.chain(std::iter::repeat(Blend::Mix)))
        .collect())
}

fn image_file(element: &Element) -> Result<ImageFile> {
    let [path, u, v, filter] =
        element.attributes([b"path", b"tilestyleu", b"tilestylev", b"filter"])?;
    let tiles = [u, v].map(|style| match style {
        Some(b"mirror") => Tile::Mirror,
        Some(b"clamp") => Tile::Clamp,
        Some(b"none") => Tile::None,
        _ => Tile::Wrap,
    });
    let filter = if filter == Some(b"nearest") { Filter::Nearest } else { Filter::Trilinear };
    Ok(ImageFile { path: text(required(path, "path")?), tiles, filter })
}

fn finish(name: &[u8], element: &Element) -> Result<Finish> {
    let [metal, rough, gloss] =
        element.attributes([b"metallicness", b"roughness", b"glossiness"])?;
    let level = |value: Value, name, default| {
        Ok::<_, Error>((value.map_or(Ok(default), |_| real(value, name))? * 255.0).round() as u8)
    };
    let roughness = match name {
        b"translucent" => return Ok(Finish::Translucent),
        b"pbspecular" => 255 - level(gloss, "glossiness", 0.0)?,
        _ => level(rough, "roughness", 1.0)?,
    };
    Ok(Finish::Opaque { metallic: level(metal, "metallicness", 0.0)?, roughness })
}
