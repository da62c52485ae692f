//! The keys that apply to a 2D shape or a group as a whole.

use super::fields::Share;
use super::form::{Form, form};
use crate::scene::effects::{Blend, Effects, MaskKind};
use crate::scene::shape::Shape;

pub(super) const EFFECTS: Form<Option<Effects>> = form!(|table| {
    /// Fades it as a whole, from 0 to 1.
    opacity: Option<Share>,
    /// How it mixes with what is below it. By default "normal".
    blend: Option<Blend>,
    /// Only the part that is inside this shape is kept.
    clip: Option<Shape>,
    /// As much is kept at each place as this shape is light there.
    mask: Option<Shape>,
    /// As much is kept at each place as this shape is opaque there.
    alpha_mask: Option<Shape>,
} => {
    let masks = [(MaskKind::Clip, clip), (MaskKind::Luminance, mask), (MaskKind::Alpha, alpha_mask)];
    let masks = Vec::from_iter(masks.into_iter().filter_map(|(kind, shape)| Some((kind, shape?.into()))));
    let has_any = opacity.is_some() || blend.is_some() || !masks.is_empty();
    Ok(has_any.then(|| Effects { opacity: opacity.unwrap_or(1.0), blend: blend.unwrap_or(Blend::Normal), masks }))
});
