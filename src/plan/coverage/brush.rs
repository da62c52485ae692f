//! Paints that vary, as integers for each pixel of the canvas.

use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2, DVec3};

use super::{FULL, weight};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::picture::Image;
use crate::scene::material::Filter;
use crate::scene::paint::{PaintSource, Spread, Varying};

/// A value at pixel (x, y): the first number times x, the second times y, and the third. 1 is 2³².
pub(crate) type Plane = [i64; 3];

/// The most that a plane may change from pixel to pixel, and be at the origin. Then its values
/// stay under 2⁶¹ on any canvas.
const LARGEST: DVec3 = DVec3::new(128.0, 128.0, (1 << 27) as f64);
/// The place of a gradient's end.
pub(crate) const LAST_STOP: i32 = 1 << 16;

#[derive(Clone)]
pub(crate) struct Brush {
    pub kind: BrushKind,
    pub spread: Spread,
    pub planes: [Plane; 3],
    /// As a weight.
    pub opacity: i32,
    pub stops: Vec<Stop>,
    pub image: Option<Arc<Image>>,
}

/// What a brush's planes A, B and C mean.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BrushKind {
    /// A is the place along the gradient.
    Linear,
    /// The place is A + √(B² + C²).
    Radial,
    /// With its focus outside its circle: A + √(B² − C²), and nothing unless B ≥ |C|.
    Cone,
    /// A and B run from 0 to 1 across and down the image.
    Nearest,
    Bilinear,
    /// By Mitchell and Netravali's filter.
    Bicubic,
    /// A and B are the shares of the second stop's colour and of the third's.
    Triangle,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Stop {
    pub place: i32,
    /// 2³⁰ over the distance to the next.
    pub rate: i32,
    pub color: Color,
}

impl Brush {
    /// A pattern must have become an image. `matrix` takes the shape to the canvas. There is no
    /// brush for a paint that it flattens.
    pub(super) fn new(paint: &Varying, matrix: DAffine2) -> Result<Option<Self>> {
        check(paint)?;
        let inverse = (matrix * paint.transform.planar()).inverse();
        let brush = match &paint.source {
            PaintSource::Linear { ends, stops } => {
                Self::linear(ends.map(DVec2::from), stops, inverse)
            }
            PaintSource::Radial { circles, stops } => Self::radial(*circles, stops, inverse),
            PaintSource::Image { image, corners } => {
                let [from, to] = corners.map(DVec2::from);
                let to_unit = DAffine2::from_scale((to - from).recip())
                    * DAffine2::from_translation(-from)
                    * inverse;
                let [across, down] = rows(to_unit);
                let texels = |plane: DVec3, side: u32| plane.truncate().length() * f64::from(side);
                let is_magnified =
                    texels(across, image.size[0]).max(texels(down, image.size[1])) < 0.9;
                let kind = match paint.filter {
                    Filter::Nearest => BrushKind::Nearest,
                    Filter::Trilinear if is_magnified => BrushKind::Bicubic,
                    _ => BrushKind::Bilinear,
                };
                let brush = Self::of(kind, [across, down, DVec3::ZERO], Vec::new());
                brush.map(|brush| Self { image: Some(Arc::clone(image)), ..brush })
            }
            PaintSource::Pattern { .. } => None,
        };
        let (spread, opacity) = (paint.spread.unwrap_or(Spread::Pad), weight(paint.opacity));
        Ok(brush.map(|brush| Self { spread, opacity, ..brush }))
    }

    /// `inverse` takes the canvas to the space of the `ends`.
    pub(super) fn linear(
        [from, to]: [DVec2; 2],
        stops: &[(f64, Color)],
        inverse: DAffine2,
    ) -> Option<Self> {
        if from == to {
            return Self::flat(stops);
        }
        let along = (to - from) / (to - from).length_squared();
        let [x, y] = rows(DAffine2::from_translation(-from) * inverse);
        Self::of(
            BrushKind::Linear,
            [x * along.x + y * along.y, DVec3::ZERO, DVec3::ZERO],
            ramp(stops),
        )
    }

    /// With its corners on the canvas.
    pub(super) fn triangle([a, b, c]: [DVec2; 3], colors: [Color; 3]) -> Option<Self> {
        let [second, third] = rows(DAffine2::from_cols(b - a, c - a, a).inverse());
        let stops = colors.map(|color| Stop { place: 0, rate: 0, color });
        Self::of(BrushKind::Triangle, [second, third, DVec3::ZERO], stops.into())
    }

    /// A point's place is the largest t whose circle, so far from the first to the second, passes
    /// through it. That is a root of a quadratic, whose terms are planes.
    fn radial(
        [(focus, inner), (center, outer)]: [([f64; 2], f64); 2],
        stops: &[(f64, Color)],
        inverse: DAffine2,
    ) -> Option<Self> {
        let offset = DVec2::from(center) - DVec2::from(focus);
        let unit = offset.length().max((outer - inner).abs());
        if unit == 0.0 {
            return Self::flat(stops);
        }
        // The circles' centres move along x, from the origin.
        let along = offset.normalize_or(DVec2::X) * unit;
        let frame =
            DAffine2::from_mat2_translation(DMat2::from_cols(along, along.perp()), focus.into());
        let [x, y] = rows(frame.inverse() * inverse);
        let (shift, radius, growth) =
            (offset.length() / unit, inner / unit, (outer - inner) / unit);
        // With the focus on the rim there is no quadratic, so it counts as just inside.
        let square = shift * shift - growth * growth;
        let square = if square.abs() < 1.0 / 512.0 { -1.0 / 512.0 } else { square };
        let planes = [
            (x * shift + DVec3::Z * (radius * growth)) / square,
            (x * growth + DVec3::Z * (radius * shift)) / square.abs(),
            y / square.abs().sqrt(),
        ];
        Self::of(
            if square < 0.0 { BrushKind::Radial } else { BrushKind::Cone },
            planes,
            ramp(stops),
        )
    }

    /// A gradient of no length has its last colour, as in SVG.
    fn flat(stops: &[(f64, Color)]) -> Option<Self> {
        Self::of(BrushKind::Linear, [DVec3::ZERO; 3], ramp(&stops[stops.len() - 1..]))
    }

    /// `planes` are of points of the canvas, where a pixel's centre is half way across it.
    fn of(kind: BrushKind, planes: [DVec3; 3], stops: Vec<Stop>) -> Option<Self> {
        let planes = planes.map(|plane| plane.with_z(plane.z + (plane.x + plane.y) / 2.0));
        // Only a paint that is far smaller than a pixel, or far away, is stretched to fit.
        let excess = planes.iter().map(|it| (it.abs() / LARGEST).max_element()).fold(1.0, f64::max);
        let whole =
            |plane: DVec3| (plane / excess * (1u64 << 32) as f64).round().as_i64vec3().into();
        planes.iter().all(|plane| plane.is_finite()).then(|| Self {
            kind,
            spread: Spread::Pad,
            planes: planes.map(whole),
            opacity: FULL,
            stops,
            image: None,
        })
    }
}

/// What a matrix makes of a point's x and of its y.
fn rows(matrix: DAffine2) -> [DVec3; 2] {
    [0, 1].map(|axis| matrix.matrix2.row(axis).extend(matrix.translation[axis]))
}

/// The stops in order, between one that is before the start and one that is past the end.
fn ramp(stops: &[(f64, Color)]) -> Vec<Stop> {
    let stop = |place, color| Stop { place, rate: 0, color };
    let mut ramp = vec![stop(-1, stops[0].1)];
    for &(share, color) in stops {
        let place = (share.clamp(0.0, 1.0) * f64::from(LAST_STOP)).round() as i32;
        ramp.push(stop(place.max(ramp[ramp.len() - 1].place), color));
    }
    ramp.push(stop(LAST_STOP + 1, stops[stops.len() - 1].1));
    for index in 1..ramp.len() {
        ramp[index - 1].rate = (1 << 30) / (ramp[index].place - ramp[index - 1].place).max(1);
    }
    ramp
}

pub(super) fn check(paint: &Varying) -> Result<()> {
    let finite = |numbers: &[f64]| numbers.iter().all(|number| number.is_finite());
    let (stops, is_finite) = match &paint.source {
        PaintSource::Linear { ends, stops } => (Some(stops), finite(ends.as_flattened())),
        PaintSource::Radial { circles, .. } if circles.iter().any(|circle| circle.1 < 0.0) => {
            return Err(Error::input("a gradient's radius must be 0 or more"));
        }
        PaintSource::Radial { circles, stops } => {
            (Some(stops), circles.iter().all(|&([x, y], radius)| finite(&[x, y, radius])))
        }
        PaintSource::Image { image, .. } if image.pixels.is_empty() => {
            return Err(Error::input("the image has no pixels"));
        }
        PaintSource::Image { corners, .. } | PaintSource::Pattern { corners, .. } => {
            (None, finite(corners.as_flattened()))
        }
    };
    let places = stops.into_iter().flat_map(|stops| stops.iter().map(|stop| stop.0));
    match stops {
        Some(stops) if stops.is_empty() => Err(Error::input("a gradient needs a stop")),
        _ if is_finite && paint.transform.is_affine() && places.into_iter().all(f64::is_finite) => {
            Ok(())
        }
        _ => Err(Error::input("a paint's numbers must be finite")),
    }
}
