//! SVG's paint servers.

use usvg::{BaseGradient, ColorInterpolation, Opacity, SpreadMethod};

use super::convert::{Converter, transform};
use crate::color::Color;
use crate::error::Result;
use crate::scene::paint::{Paint, PaintSource, Spread};
use crate::scene::transform::Transform;

/// So many stops stand for each stretch of a gradient that mixes in linear light.
const LINEAR_STEPS: u32 = 32;

impl Converter<'_> {
    pub fn paint(&mut self, paint: &usvg::Paint, opacity: Opacity) -> Result<Paint> {
        let point = |x: f32, y: f32| [f64::from(x), f64::from(y)];
        let paint = match paint {
            usvg::Paint::Color(own) => return Ok(color(*own, opacity).into()),
            usvg::Paint::LinearGradient(it) => placed(
                Paint::linear(point(it.x1(), it.y1()), point(it.x2(), it.y2()), stops(it)),
                it,
            ),
            usvg::Paint::RadialGradient(it) => {
                let paint = Paint::radial(point(it.cx(), it.cy()), it.r().get().into(), stops(it));
                placed(paint.focus(point(it.fx(), it.fy()), it.fr().get().into()), it)
            }
            usvg::Paint::Pattern(it) => {
                let (tile, area) = (self.once(&**it, |this| this.group(it.root()))?, it.rect());
                let corners = [[0.0; 2], point(area.width(), area.height())];
                Paint::varying(PaintSource::Pattern { tile, corners })
                    .transform(Transform::translate(point(area.x(), area.y())))
                    .transform(transform(it.transform()))
            }
        };
        Ok(paint.with(|paint| paint.opacity = opacity.get().into()))
    }
}

fn color(usvg::Color { red, green, blue }: usvg::Color, opacity: Opacity) -> Color {
    Color::rgba(red, green, blue, opacity.to_u8())
}

fn placed(paint: Paint, gradient: &BaseGradient) -> Paint {
    paint.transform(transform(gradient.transform())).spread(match gradient.spread_method() {
        SpreadMethod::Pad => Spread::Pad,
        SpreadMethod::Reflect => Spread::Reflect,
        SpreadMethod::Repeat => Spread::Repeat,
    })
}

fn stops(gradient: &BaseGradient) -> Vec<(f64, Color)> {
    let own = gradient
        .stops()
        .iter()
        .map(|it| (f64::from(it.offset().get()), color(it.color(), it.opacity())));
    let own = Vec::from_iter(own);
    if gradient.color_interpolation() == ColorInterpolation::SRGB {
        return own;
    }
    let light = |byte: u8| match f64::from(byte) / 255.0 {
        value @ ..=0.04045 => value / 12.92,
        value => libm::pow((value + 0.055) / 1.055, 2.4),
    };
    let byte = |light: f64| match light {
        ..=0.003_130_8 => 255.0 * 12.92 * light,
        _ => 255.0 * (1.055 * libm::pow(light, 1.0 / 2.4) - 0.055),
    };
    let between = own.array_windows().flat_map(|&[(start, from), (end, to)]| {
        (0..=LINEAR_STEPS).map(move |step| {
            // Steps are closer near the ends, where sRGB's curve is steep.
            let share = f64::from(step) / f64::from(LINEAR_STEPS);
            let share = share * share * (3.0 - 2.0 * share);
            let mix = |from: f64, to: f64| from + (to - from) * share;
            let channel = |from, to| byte(mix(light(from), light(to))).round() as u8;
            let alpha = mix(from.a.into(), to.a.into()).round() as u8;
            (
                mix(start, end),
                Color::rgba(
                    channel(from.r, to.r),
                    channel(from.g, to.g),
                    channel(from.b, to.b),
                    alpha,
                ),
            )
        })
    });
    between.collect()
}
