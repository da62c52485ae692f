//! What is done to a shape as a whole, once it has been drawn apart from the rest.

use std::sync::Arc;

use super::shape::Shape;
use crate::names::named_enum;

#[derive(Clone, Debug)]
pub(crate) struct Effects {
    pub opacity: f64,
    pub blend: Blend,
    /// Each keeps a share of the shape, in the shape's own coordinates.
    pub masks: Vec<(MaskKind, Arc<Shape>)>,
}

/// What share a mask keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MaskKind {
    /// What it covers, whatever its paints.
    Clip,
    Alpha,
    Luminance,
    /// Luminance in linear light, which only an SVG asks for.
    #[cfg_attr(not(feature = "svg"), expect(dead_code))]
    LinearLuminance,
}

named_enum! {
    /// How a shape's colours mix with those below it: CSS's `mix-blend-mode`.
    pub enum Blend as "blend mode" {
        /// It covers them.
        Normal = "normal",
        /// Their product.
        Multiply = "multiply",
        /// The complement of their complements' product.
        Screen = "screen",
        /// `Multiply` where they are dark, and `Screen` where they are light.
        Overlay = "overlay",
        /// The darker.
        Darken = "darken",
        /// The lighter.
        Lighten = "lighten",
        /// It brightens them.
        ColorDodge = "color-dodge",
        /// It darkens them.
        ColorBurn = "color-burn",
        /// `Multiply` where it is dark, and `Screen` where it is light.
        HardLight = "hard-light",
        /// A gentler `HardLight`.
        SoftLight = "soft-light",
        /// The lighter less the darker.
        Difference = "difference",
        /// A gentler `Difference`.
        Exclusion = "exclusion",
        /// Its hue, with their saturation and luminosity.
        Hue = "hue",
        /// Its saturation, with their hue and luminosity.
        Saturation = "saturation",
        /// Its hue and saturation, with their luminosity.
        Color = "color",
        /// Its luminosity, with their hue and saturation.
        Luminosity = "luminosity",
        /// Their sum.
        PlusLighter = "plus-lighter",
    }
}

impl Shape {
    /// Fades a 2D shape or a group as a whole, from 0 to 1, so that its parts do not show through
    /// one another. Even at 1, its members then [`blend`](Self::blend) only among themselves.
    pub fn opacity(self, opacity: f64) -> Self {
        self.with_effects(|effects| effects.opacity = opacity)
    }

    /// Sets how a 2D shape or a group mixes with what is below it.
    pub fn blend(self, blend: Blend) -> Self {
        self.with_effects(|effects| effects.blend = blend)
    }

    /// Keeps only the part that is inside `outline`, which moves with this shape's transform.
    ///
    /// ```
    /// # use rastrum::{Color, Shape};
    /// let disc = Shape::circle([50.0, 50.0], 40.0).fill(Color::BLACK);
    /// let half = disc.clip(Shape::rect([0.0, 0.0], [50.0, 100.0]));
    /// ```
    pub fn clip(self, outline: Shape) -> Self {
        self.masked(MaskKind::Clip, outline.into())
    }

    /// Keeps as much at each place as `mask` is light there. The mask moves with this shape's
    /// transform.
    pub fn mask(self, mask: Shape) -> Self {
        self.masked(MaskKind::Luminance, mask.into())
    }

    /// As [`mask`](Self::mask), by the mask's alpha alone.
    pub fn alpha_mask(self, mask: Shape) -> Self {
        self.masked(MaskKind::Alpha, mask.into())
    }

    pub(crate) fn masked(self, kind: MaskKind, mask: Arc<Shape>) -> Self {
        self.with_effects(|effects| effects.masks.push((kind, mask)))
    }

    fn with_effects(mut self, change: impl FnOnce(&mut Effects)) -> Self {
        let none = || Box::new(Effects { opacity: 1.0, blend: Blend::Normal, masks: Vec::new() });
        change(self.effects.get_or_insert_with(none));
        self
    }
}
