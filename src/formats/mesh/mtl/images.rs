//! The images that maps name, and those that are made by joining two of them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::map::Map;
use super::unescaped;
use crate::color::Color;
use crate::formats::mesh::scanner::{quoted, without_comment};
use crate::formats::mesh::{Context, named};
use crate::formats::text::decode;
use crate::formats::texture::Texels;
use crate::picture::Image;

/// Each file is decoded once, and each pair is joined once.
#[derive(Default)]
pub(super) struct Images {
    texels: Texels,
    decoded: Vec<Option<Decoded>>,
    /// Places in `decoded`, by a map's folder and name.
    places: HashMap<(PathBuf, Vec<u8>), Option<usize>>,
    joined: HashMap<(Join, [Option<Channel>; 2]), Option<Decoded>>,
}

/// An image, and what takes a pass over its texels to know.
#[derive(Clone)]
pub(super) struct Decoded {
    pub image: Arc<Image>,
    pub is_opaque: bool,
    /// Whether every texel is either opaque or clear.
    pub is_cutout: bool,
}

/// An image by its place, and red, green, blue or alpha.
pub(super) type Channel = (usize, usize);

/// A material has one image where MTL has two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Join {
    ColorAndAlpha,
    RoughnessAndMetal,
}

impl Images {
    /// Reads and decodes the files of `maps`, and warns of each that is left out.
    pub fn load<'a>(maps: impl Iterator<Item = &'a Map>, context: &mut Context) -> Self {
        let (mut images, mut files, mut names) = (Self::default(), Vec::new(), Vec::new());
        let mut by_file = HashMap::new();
        for map in maps {
            images.places.entry((map.folder.clone(), map.name.clone())).or_insert_with(|| {
                let (name, resolver) = (quoted(&map.name), context.resolver);
                let Some(path) = find(map, context) else {
                    let absence = named::absence(resolver, Some(&map.folder));
                    context.warn(format_args!("the texture {name} {absence}, and is left out"));
                    return None;
                };
                *by_file.entry(resolver.identity(&path)).or_insert_with(|| {
                    let read = named::read(resolver, &path, u64::MAX, &context.limits);
                    let warn = |error| {
                        context.warn(format_args!("the texture {name} is left out: {error}"))
                    };
                    let (bytes, path) = read.map_err(warn).ok()?;
                    context.files.extend(path);
                    files.push(bytes);
                    names.push(name);
                    Some(files.len() - 1)
                })
            });
        }
        // Release 0.1 drew the model with no textures, so even their limit is no error.
        let decoded = images.texels.decode_all(&files, &context.limits).unwrap_or_else(|error| {
            context.warn(format_args!("the textures are left out: {error}"));
            Vec::new()
        });
        for (image, name) in decoded.into_iter().zip(names) {
            let warn =
                |error| context.warn(format_args!("the texture {name} is left out: {error}"));
            images.decoded.push(image.map_err(warn).ok().map(Decoded::new));
        }
        images
    }

    /// A map's image and its place, unless it was left out.
    pub fn get(&self, map: &Map) -> Option<(usize, &Decoded)> {
        let place = (*self.places.get(&(map.folder.clone(), map.name.clone()))?)?;
        Some((place, self.decoded.get(place)?.as_ref()?))
    }

    /// One image from two, as large as the larger. One that is absent counts as white.
    pub fn join(
        &mut self,
        join: Join,
        sources: [Option<Channel>; 2],
        context: &mut Context,
    ) -> Option<Decoded> {
        let Self { texels, decoded, joined, .. } = self;
        let make = || {
            let images = sources.map(|it| Some(&*decoded[it?.0].as_ref()?.image));
            let longest = |axis: usize| images.iter().flatten().map(|it| it.size[axis]).max();
            let (size, limits) = ([longest(0)?, longest(1)?], context.limits);
            let warn = |error| context.warn(format_args!("a texture is left out: {error}"));
            texels.add(size, &limits).map_err(warn).ok()?;
            let channels = sources.map(|source| source.map_or(0, |(_, channel)| channel));
            let texel = |at| {
                let colors = images.map(|it| it.map_or(Color::WHITE, |it| stretched(it, size, at)));
                let [first, second] = [0, 1].map(|it| <[u8; 4]>::from(colors[it])[channels[it]]);
                match join {
                    Join::ColorAndAlpha => Color { a: second, ..colors[0] },
                    Join::RoughnessAndMetal => Color::rgb(255, first, second),
                }
            };
            let places = (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| [x, y]));
            Some(Decoded::new(Image { size, pixels: places.map(texel).collect() }))
        };
        joined.entry((join, sources)).or_insert_with(make).clone()
    }
}

/// The texel that would be `at` that place if the image had that `size`.
fn stretched(image: &Image, size: [u32; 2], at: [u32; 2]) -> Color {
    let [x, y] = [0, 1].map(|axis| match image.size[axis] {
        own if own == size[axis] => at[axis] as usize,
        own => (u64::from(at[axis]) * u64::from(own) / u64::from(size[axis])) as usize,
    });
    image.pixels[y * image.width() as usize + x]
}

impl Decoded {
    fn new(image: Image) -> Self {
        let is_opaque = image.pixels.iter().all(|texel| texel.a == 255);
        let is_cutout = is_opaque || image.pixels.iter().all(|texel| matches!(texel.a, 0 | 255));
        Self { image: image.into(), is_opaque, is_cutout }
    }

    /// Whether it is the pale blue of normals that mostly face outward. Heights are grey.
    pub fn holds_normals(&self) -> bool {
        let pixels = &self.image.pixels;
        let sample = pixels.iter().step_by((pixels.len() / 4096) | 1);
        let is_normal = |texel: &&Color| texel.b > 160 && texel.b - 32 > texel.r.min(texel.g);
        // The gaps between the islands of a baked map may be black.
        let filled = sample.filter(|texel| texel.r > 8 || texel.g > 8 || texel.b > 8);
        2 * filled.clone().filter(is_normal).count() > filled.count()
    }
}

/// A name is relative to its library, or else to the model.
fn find(map: &Map, context: &Context) -> Option<PathBuf> {
    let names =
        [&map.name[..], without_comment(&map.name).trim_ascii()].map(|it| decode(it.into()));
    let names = names.iter().map(|name| name.trim_matches('"'));
    names.flat_map(|name| [name.to_owned(), unescaped(name)]).find_map(|name| {
        let mut folders = std::iter::once(&map.folder).chain(&context.folder);
        folders.find_map(|folder| named::search(context.resolver, folder, &name))
    })
}
