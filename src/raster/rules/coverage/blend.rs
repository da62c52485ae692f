//! CSS's blend modes. Their colours are straight, and each channel is a weight.

use super::composite::{OPAQUE, Premultiplied, over, scale, straight, weight_of};
use crate::plan::coverage::FULL;
use crate::scene::effects::Blend;

type Rgb = [i32; 3];

/// Where `below` has nothing, `upper` keeps its own colour. Elsewhere it takes their mix.
pub(crate) fn blend(mode: Blend, upper: Premultiplied, below: Premultiplied) -> Premultiplied {
    let (own, other) = (straight(upper), straight(below));
    let mixed = match mode {
        Blend::Normal => return over(upper, below),
        Blend::PlusLighter => return std::array::from_fn(|at| (upper[at] + below[at]).min(OPAQUE)),
        Blend::Hue => with_luminosity(with_saturation(own, other), other),
        Blend::Saturation => with_luminosity(with_saturation(other, own), other),
        Blend::Color => with_luminosity(own, other),
        Blend::Luminosity => with_luminosity(other, own),
        _ => std::array::from_fn(|at| separable(mode, own[at], other[at])),
    };
    let channel = |at: usize| {
        let mixed = scale(upper[3], mixed[at].clamp(0, FULL));
        upper[at] + scale(mixed - upper[at], weight_of(below[3]))
    };
    over([channel(0), channel(1), channel(2), upper[3]], below)
}

fn separable(mode: Blend, upper: i32, below: i32) -> i32 {
    let screen = |one: i32, other: i32| one + other - scale(one, other);
    let hard_light = |light: i32, lit: i32| match light <= FULL / 2 {
        true => scale(lit, 2 * light),
        false => screen(lit, 2 * light - FULL),
    };
    let dodge = |light: i32, lit: i32| match lit.min(FULL - light) {
        0 if lit > 0 => FULL,
        least => least * FULL / (FULL - light).max(1),
    };
    match mode {
        Blend::Multiply => scale(upper, below),
        Blend::Screen => screen(upper, below),
        Blend::Overlay => hard_light(below, upper),
        Blend::Darken => upper.min(below),
        Blend::Lighten => upper.max(below),
        Blend::ColorDodge => dodge(upper, below),
        Blend::ColorBurn => FULL - dodge(FULL - upper, FULL - below),
        Blend::HardLight => hard_light(upper, below),
        Blend::SoftLight if upper <= FULL / 2 => {
            below - scale(FULL - 2 * upper, scale(below, FULL - below))
        }
        Blend::SoftLight => {
            let lifted = match below <= FULL / 4 {
                true => scale(scale(4 * below - 3 * FULL, below) + FULL, 4 * below),
                false => (below * FULL).isqrt(),
            };
            below + scale(lifted - below, 2 * upper - FULL)
        }
        Blend::Difference => (upper - below).abs(),
        _ => upper + below - 2 * scale(upper, below),
    }
}

/// CSS's 0.3, 0.59 and 0.11.
fn luminosity([r, g, b]: Rgb) -> i32 {
    (9830 * r + 19333 * g + 3605 * b + FULL / 2) >> 15
}

fn extremes([r, g, b]: Rgb) -> [i32; 2] {
    [r.min(g).min(b), r.max(g).max(b)]
}

fn with_saturation(color: Rgb, model: Rgb) -> Rgb {
    let ([least, most], [low, high]) = (extremes(color), extremes(model));
    color.map(|channel| (channel - least) * (high - low) / (most - least).max(1))
}

/// A colour that this would put out of range is drawn toward grey until it fits.
fn with_luminosity(color: Rgb, model: Rgb) -> Rgb {
    let (own, wanted, [least, most]) = (luminosity(color), luminosity(model), extremes(color));
    let share = |room: i32, reach: i32| if room < reach { room * FULL / reach } else { FULL };
    let kept = share(wanted, own - least).min(share(FULL - wanted, most - own));
    color.map(|channel| wanted + scale(channel - own, kept))
}
