//! How a material's images are sampled, and where they lie.

use std::sync::Arc;

use super::document::{Document, Sampler, TextureInfo, item, under};
use crate::error::Result;
use crate::picture::Image;
use crate::scene::material::{Filter, Texture, Wrap};

// OpenGL's codes.
const NEAREST: usize = 9728;
const LINEAR: usize = 9729;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;

/// A texture's image and its sampler.
pub(super) fn source<'a>(
    document: &'a Document,
    info: &TextureInfo,
) -> Result<(Option<usize>, Option<&'a Sampler>)> {
    let texture = item(&document.textures, info.index, "texture")?;
    under(format_args!("textures[{}]", info.index), || {
        let image = texture.extensions.webp.as_ref().and_then(|it| it.source).or(texture.source);
        image.map(|index| item(&document.images, index, "image")).transpose()?;
        let sampler = texture.sampler.map(|index| item(&document.samplers, index, "sampler"));
        Ok((image.map(|index| index.0), sampler.transpose()?))
    })
}

pub(super) fn sampled(image: &Arc<Image>, sampler: Option<&Sampler>) -> Texture {
    let mut texture = Texture::new(Arc::clone(image));
    let Some(sampler) = sampler else { return texture };
    texture.wrap = [sampler.wrap_s.0, sampler.wrap_t.0].map(|code| match code {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    texture.filter = match (sampler.mag_filter.0, sampler.min_filter.0) {
        (NEAREST, _) => Filter::Nearest,
        (_, NEAREST | LINEAR) => Filter::Bilinear,
        _ => Filter::Trilinear,
    };
    texture
}

/// Gives a texture its transform, and one of the material's two `uv_sets` if one is left.
pub(super) fn place(
    info: &TextureInfo,
    mut texture: Texture,
    uv_sets: &mut [Option<usize>; 2],
) -> Option<Texture> {
    let mut set = info.tex_coord.0;
    if let Some(transform) = &info.extensions.transform {
        let (sin, cos) = libm::sincos(transform.rotation);
        let ([x, y], [u, v]) = (transform.scale.unwrap_or([1.0; 2]), transform.offset);
        texture.transform = [cos * x, -sin * x, sin * y, cos * y, u, v];
        set = transform.tex_coord.map_or(set, |own| own.0);
    }
    texture.uv_set = uv_sets.iter_mut().position(|slot| *slot.get_or_insert(set) == set)?;
    Some(texture)
}
