//! Textures, with the layers over and under them baked in: a material has one map of colour.

use std::sync::Arc;

use foldhash::HashMap;

use super::archive::{Archive, Entry};
use super::properties::{Blend, ImageFile, Tile};
use crate::color::Color;
use crate::error::Result;
use crate::formats::mesh::Context;
use crate::formats::texture::Texels;
use crate::limits::Limit;
use crate::picture::Image;
use crate::scene::material::{Filter, Texture, Wrap};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    Color(Color),
    Image(Entry),
}

#[derive(Default)]
pub(super) struct Images {
    /// None for one that cannot be read.
    decoded: HashMap<Entry, Option<Arc<Image>>>,
    texels: Texels,
    /// How many texels baking has gone over.
    baked: u64,
}

impl Images {
    /// The entry of an image, unless it cannot be read. The model is then drawn without it.
    pub(super) fn open(
        &mut self,
        file: &ImageFile,
        archive: &mut Archive,
        context: &mut Context,
    ) -> Result<Option<Entry>> {
        let entry = archive.require(&file.path);
        let Ok(entry) =
            entry.inspect_err(|error| context.warn(format_args!("a texture is left out: {error}")))
        else {
            return Ok(None);
        };
        if !self.decoded.contains_key(&entry) {
            let image = self.texels.decode(&archive.bytes(entry)?, &context.limits);
            let image = match image.map_err(|error| error.at(archive.place(entry))) {
                Err(error) if error.limit().is_some() => return Err(error),
                Err(error) => {
                    context.warn(format_args!("a texture is left out: {error}"));
                    None
                }
                Ok(image) => Some(image).filter(|image| !image.pixels.is_empty()).map(Arc::new),
            };
            self.decoded.insert(entry, image);
        }
        Ok(self.decoded[&entry].as_ref().map(|_| entry))
    }

    fn image(&self, layer: Layer) -> Option<&Arc<Image>> {
        match layer {
            Layer::Image(entry) => self.decoded[&entry].as_ref(),
            Layer::Color(_) => None,
        }
    }

    pub(super) fn is_opaque(&self, entry: Entry) -> bool {
        self.image(Layer::Image(entry))
            .is_some_and(|it| it.pixels.iter().all(|pixel| pixel.a == 255))
    }

    /// The texture that `layers` make over `ground`. They lie as `file` does, which is among them.
    pub(super) fn bake(
        &mut self,
        ground: Color,
        layers: &[(Layer, Blend)],
        file: &ImageFile,
        context: &Context,
    ) -> Result<Texture> {
        let sources = Vec::from_iter(layers.iter().map(|&(layer, _)| self.image(layer).cloned()));
        let size =
            [0, 1].map(|axis| sources.iter().flatten().map(|it| it.size[axis]).fold(1, u32::max));
        // Where nothing lies past an edge, a border shows what is under the images.
        let border = file.tiles.map(|tile| u32::from(tile == Tile::None));
        let [width, height] = [0, 1].map(|axis| size[axis] + 2 * border[axis]);
        let image = match (layers, &sources[..]) {
            (&[(Layer::Image(entry), _)], [Some(image)])
                if border == [0; 2] && ground == Color::WHITE && self.is_opaque(entry) =>
            {
                Arc::clone(image)
            }
            _ => {
                self.baked += u64::from(width) * u64::from(height) * layers.len() as u64;
                context.limits.check(
                    Limit::Texels,
                    self.baked,
                    "the layers have too many texels",
                )?;
                let texel = |at: [u32; 2]| {
                    let at = [0, 1].map(|axis| at[axis].wrapping_sub(border[axis]));
                    layers.iter().zip(&sources).fold(ground, |below, (&(layer, method), image)| {
                        match (layer, image) {
                            (Layer::Color(color), _) => blend(color, below, method),
                            (_, Some(image)) => {
                                sample(image, at, size).map_or(below, |it| blend(it, below, method))
                            }
                            _ => below,
                        }
                    })
                };
                let pixels = (0..height).flat_map(|y| (0..width).map(move |x| [x, y])).map(texel);
                Arc::new(Image { size: [width, height], pixels: pixels.collect() })
            }
        };
        let share = |part: [u32; 2]| {
            [f64::from(part[0]) / f64::from(width), f64::from(part[1]) / f64::from(height)]
        };
        let ([a, d], [e, f]) = (share(size), share(border));
        // A mipmap would smear the image into its border.
        let is_bordered = border != [0; 2] && file.filter == Filter::Trilinear;
        Ok(Texture {
            wrap: file.tiles.map(wrap),
            filter: if is_bordered { Filter::Bilinear } else { file.filter },
            transform: [a, 0.0, 0.0, d, e, f],
            ..Texture::new(image)
        })
    }
}

/// The texel at a place in `image`, were it stretched to `size`.
fn sample(image: &Image, at: [u32; 2], size: [u32; 2]) -> Option<Color> {
    let scaled = |axis: usize| {
        let place = (2 * u64::from(at[axis]) + 1) * u64::from(image.size[axis]) / 2;
        (place / u64::from(size[axis])) as u32
    };
    (at[0] < size[0] && at[1] < size[1]).then(|| image.get_pixel(scaled(0), scaled(1)))?
}

fn wrap(tile: Tile) -> Wrap {
    match tile {
        Tile::Wrap => Wrap::Repeat,
        Tile::Mirror => Wrap::Mirror,
        Tile::Clamp | Tile::None => Wrap::Clamp,
    }
}

pub(super) fn blend(top: Color, below: Color, method: Blend) -> Color {
    let times = |a: u8, b: u8| ((u32::from(a) * u32::from(b) + 127) / 255) as u8;
    match method {
        Blend::Mix => top.over(below),
        Blend::Multiply => Color::rgba(
            times(top.r, below.r),
            times(top.g, below.g),
            times(top.b, below.b),
            below.a,
        ),
    }
}
