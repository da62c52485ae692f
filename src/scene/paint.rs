//! What fills and strokes are painted with.

use std::sync::Arc;

use super::material::Filter;
use super::shape::Shape;
use super::transform::Transform;
use crate::color::Color;
use crate::names::named_enum;
use crate::picture::Image;

/// A colour, a gradient, an image or a pattern, for [`Shape::fill_with`] and [`Shape::stroke_with`].
///
/// Its coordinates are those of the shape that it paints.
///
/// ```
/// # use rastrum::{Color, Paint, Shape};
/// let dusk = Paint::linear([0.0, 0.0], [0.0, 90.0], [(0.0, Color::BLACK), (1.0, Color::WHITE)]);
/// let sky = Shape::rect([0.0, 0.0], [160.0, 90.0]).fill_with(dusk);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Paint(pub(crate) Ink);

#[derive(Clone, Debug)]
pub(crate) enum Ink {
    None,
    Solid(Color),
    Varying(Arc<Varying>),
}

/// A paint that differs from place to place.
#[derive(Clone, Debug)]
pub(crate) struct Varying {
    pub source: PaintSource,
    /// By default a pattern repeats, and the others pad.
    pub spread: Option<Spread>,
    pub filter: Filter,
    pub transform: Transform,
    pub opacity: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum PaintSource {
    Linear {
        ends: [[f64; 2]; 2],
        stops: Arc<[(f64, Color)]>,
    },
    /// From the first circle to the second, each a centre and a radius.
    Radial {
        circles: [([f64; 2], f64); 2],
        stops: Arc<[(f64, Color)]>,
    },
    Image {
        image: Arc<Image>,
        corners: [[f64; 2]; 2],
    },
    Pattern {
        tile: Arc<Shape>,
        corners: [[f64; 2]; 2],
    },
}

named_enum! {
    /// What lies past the ends of a gradient, or the sides of an image or a pattern's tile.
    pub enum Spread as "spread" {
        /// The last colour.
        Pad = "pad",
        /// The same again.
        Repeat = "repeat",
        /// The same again, forward and backward by turns.
        Reflect = "reflect",
    }
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self(Ink::Solid(color))
    }
}

impl Paint {
    /// No paint, whatever the groups around the shape say.
    pub const NONE: Self = Self(Ink::None);

    /// A gradient along a line. Each stop is a place from 0 to 1, and its colour.
    pub fn linear(from: [f64; 2], to: [f64; 2], stops: impl Into<Vec<(f64, Color)>>) -> Self {
        Self::varying(PaintSource::Linear { ends: [from, to], stops: stops.into().into() })
    }

    /// A gradient from a circle's centre to its rim.
    pub fn radial(center: [f64; 2], radius: f64, stops: impl Into<Vec<(f64, Color)>>) -> Self {
        let circles = [(center, 0.0), (center, radius)];
        Self::varying(PaintSource::Radial { circles, stops: stops.into().into() })
    }

    /// An image, with its top left corner at `from` and its bottom right one at `to`.
    pub fn image(image: impl Into<Arc<Image>>, from: [f64; 2], to: [f64; 2]) -> Self {
        Self::varying(PaintSource::Image { image: image.into(), corners: [from, to] })
    }

    /// The part of `tile` between two opposite corners, repeated.
    pub fn pattern(tile: Shape, from: [f64; 2], to: [f64; 2]) -> Self {
        Self::varying(PaintSource::Pattern { tile: tile.into(), corners: [from, to] })
    }

    /// Starts a radial gradient from this circle. Other paints ignore it.
    pub fn focus(self, center: [f64; 2], radius: f64) -> Self {
        self.with(|paint| {
            if let PaintSource::Radial { circles, .. } = &mut paint.source {
                circles[0] = (center, radius);
            }
        })
    }

    /// Sets what lies past its ends. By default a pattern repeats, and the others pad.
    pub fn spread(self, spread: Spread) -> Self {
        self.with(|paint| paint.spread = Some(spread))
    }

    /// Sets how an image is looked up. The default is [`Filter::Trilinear`], which averages it
    /// where it is shrunk, and is bicubic where it is enlarged.
    pub fn filter(self, filter: Filter) -> Self {
        self.with(|paint| paint.filter = filter)
    }

    /// Moves it within the shape, after the transforms that it has already.
    pub fn transform(self, transform: Transform) -> Self {
        self.with(|paint| paint.transform = paint.transform.then(transform))
    }

    pub(crate) fn varying(source: PaintSource) -> Self {
        let (filter, transform) = (Filter::Trilinear, Transform::IDENTITY);
        Self(Ink::Varying(Arc::new(Varying {
            source,
            spread: None,
            filter,
            transform,
            opacity: 1.0,
        })))
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Varying)) -> Self {
        if let Ink::Varying(paint) = &mut self.0 {
            change(Arc::make_mut(paint));
        }
        self
    }
}

impl Ink {
    pub fn color(&self) -> Option<Color> {
        match *self {
            Self::Solid(color) => Some(color),
            _ => None,
        }
    }

    pub fn varying(&self) -> Option<&Arc<Varying>> {
        match self {
            Self::Varying(paint) => Some(paint),
            _ => None,
        }
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }
}
