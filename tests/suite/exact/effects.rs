//! Opacity, clips, masks and blend modes.

use rastrum::glam::DVec3;
use rastrum::{Blend, Color, Shape, Transform};

use super::{BLACK, BLUE, RED, assert_color, assert_near, at, draw, everywhere, ink};
use crate::random::Random;

fn columns(from: f64, to: f64) -> Shape {
    Shape::rect([from, 0.0], [to, 40.0])
}

#[test]
fn a_group_fades_as_a_whole() {
    let group = Shape::group([columns(0.0, 2.0).fill(RED), columns(1.0, 3.0).fill(BLUE)]);
    let image = draw(4, [Shape::group([group.opacity(0.5)]).opacity(0.8)]);
    let faded = |color| Color { a: 102, ..color };
    assert_eq!([0, 1, 2].map(|x| at(&image, x, 0)), [RED, BLUE, BLUE].map(faded));
    assert_eq!(at(&image, 3, 0).a, 0);
}

#[test]
fn clips_meet_and_move_with_their_shape() {
    let area = |shape: Shape| ink(&draw(40, [shape]));
    let clipped = everywhere().fill(BLACK).clip(columns(3.25, 20.0).stroke(RED).width(9.0));
    assert_near(area(clipped.clone()), 16.75 * 40.0, 0.1);
    assert_near(area(clipped.clone().clip(Shape::rect([10.0, 9.5], [30.0, 27.0]))), 175.0, 0.1);
    assert_near(area(clipped.clone().clip(columns(24.0, 30.0))), 0.0, 0.0);
    assert_near(area(clipped.clone().clip(Shape::group([]))), 0.0, 0.0);
    assert_near(area(clipped.transform(Transform::scale([0.5; 2]))), 8.375 * 20.0, 0.1);
}

#[test]
fn a_mask_keeps_its_luminance_or_its_alpha() {
    let (shape, mask) =
        (everywhere().fill(BLUE), columns(0.0, 1.0).fill(Color::rgba(200, 100, 50, 153)));
    let luminance = 0.2125 * 200.0 + 0.7154 * 100.0 + 0.0721 * 50.0;
    let image = draw(2, [shape.clone().mask(mask.clone())]);
    assert_color(at(&image, 0, 0), [0.0, 0.0, 255.0, 0.6 * luminance], 0.6);
    assert_eq!(at(&image, 1, 0).a, 0);
    assert_eq!(at(&draw(2, [shape.alpha_mask(mask)]), 0, 0), Color { a: 153, ..BLUE });
}

#[test]
fn groups_nest_as_deeply_as_the_limit_allows() {
    let nested =
        (0..90).fold(everywhere().fill(RED), |inner, _| Shape::group([inner]).opacity(0.99));
    assert_color(at(&draw(2, [nested]), 0, 0), [255.0, 0.0, 0.0, 255.0 * 0.99f64.powi(90)], 1.0);
}

/// The function B of CSS's "Compositing and Blending".
fn mixed(mode: Blend, upper: DVec3, below: DVec3) -> DVec3 {
    let luminosity = |color: DVec3| color.dot(DVec3::new(0.3, 0.59, 0.11));
    let range = |color: DVec3| color.max_element() - color.min_element();
    let saturated =
        |color: DVec3, model| (color - color.min_element()) * range(model) / range(color);
    let lit = |color: DVec3, model| {
        let (grey, offsets) = (luminosity(model), color - luminosity(color));
        grey + offsets
            * (grey / -offsets.min_element()).min((1.0 - grey) / offsets.max_element()).min(1.0)
    };
    let hard =
        |a: f64, b: f64| if a <= 0.5 { 2.0 * a * b } else { 1.0 - 2.0 * (1.0 - a) * (1.0 - b) };
    let channel = |a: f64, b: f64| match mode {
        Blend::Multiply => a * b,
        Blend::Screen => a + b - a * b,
        Blend::Overlay => hard(b, a),
        Blend::Darken => a.min(b),
        Blend::Lighten => a.max(b),
        Blend::ColorDodge => (b / (1.0 - a)).min(1.0),
        Blend::ColorBurn => 1.0 - ((1.0 - b) / a).min(1.0),
        Blend::HardLight => hard(a, b),
        Blend::SoftLight if a <= 0.5 => b - (1.0 - 2.0 * a) * b * (1.0 - b),
        Blend::SoftLight if b <= 0.25 => {
            b + (2.0 * a - 1.0) * (((16.0 * b - 12.0) * b + 4.0) * b - b)
        }
        Blend::SoftLight => b + (2.0 * a - 1.0) * (b.sqrt() - b),
        Blend::Difference => (a - b).abs(),
        Blend::Exclusion => a + b - 2.0 * a * b,
        _ => a,
    };
    match mode {
        Blend::Hue => lit(saturated(upper, below), below),
        Blend::Saturation => lit(saturated(below, upper), below),
        Blend::Color => lit(upper, below),
        Blend::Luminosity => lit(below, upper),
        _ => std::array::from_fn(|at| channel(upper[at], below[at])).into(),
    }
}

#[test]
fn blend_modes_are_those_of_css() {
    let mut random = Random(2);
    for &mode in Blend::ALL.iter().cycle().take(60 * Blend::ALL.len()) {
        let colors = [(); 2].map(|()| {
            let [r, g, b] = [(); 3].map(|()| random.between(4.0, 252.0) as u8);
            Color::rgba(r, g, b, random.pick(&[255, 255, 200, 90]))
        });
        let [(upper, top), (below, bottom)] = colors.map(|Color { r, g, b, a }| {
            (DVec3::new(r.into(), g.into(), b.into()) / 255.0, f64::from(a) / 255.0)
        });
        let (sum, alpha) = match mode {
            Blend::PlusLighter => {
                ((upper * top + below * bottom).min(DVec3::ONE), (top + bottom).min(1.0))
            }
            _ => (
                (upper.lerp(mixed(mode, upper, below), bottom)) * top
                    + below * bottom * (1.0 - top),
                top + bottom - top * bottom,
            ),
        };
        let image =
            draw(1, [everywhere().fill(colors[1]), everywhere().fill(colors[0]).blend(mode)]);
        assert_color(at(&image, 0, 0), ((sum / alpha).extend(alpha) * 255.0).into(), 0.8);
    }
}

#[test]
fn a_faded_group_blends_only_among_its_members() {
    let member = Shape::group([everywhere().fill(RED).blend(Blend::Multiply)]);
    let over_blue = |shape| at(&draw(1, [everywhere().fill(BLUE), shape]), 0, 0);
    assert_eq!([member.clone(), member.opacity(1.0)].map(over_blue), [BLACK, RED]);
}
