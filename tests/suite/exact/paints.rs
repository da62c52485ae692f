//! Gradients, images and patterns.

use rastrum::glam::DVec2;
use rastrum::{Color, Filter, Image, Paint, Shape, Spread, Transform};

use super::{
    BLACK, BLUE, RED, assert_color, assert_near, at, draw, everywhere, ink, pixels, scene,
};

const STOPS: [(f64, Color); 3] = [(0.1, RED), (0.5, Color::rgba(0, 255, 0, 155)), (1.0, BLUE)];

fn color_at(place: f64, spread: Spread) -> [f64; 4] {
    let place = match spread {
        Spread::Repeat => place.rem_euclid(1.0),
        Spread::Reflect => 1.0 - (place.rem_euclid(2.0) - 1.0).abs(),
        _ => place,
    };
    let [(start, from), (end, to)] = [0, 1].map(|next| STOPS[next + usize::from(place > 0.5)]);
    let (share, [from, to]) =
        (((place - start) / (end - start)).clamp(0.0, 1.0), [from, to].map(<[u8; 4]>::from));
    std::array::from_fn(|at| f64::from(from[at]) * (1.0 - share) + f64::from(to[at]) * share)
}

#[track_caller]
fn assert_gradient(paint: &Paint, place: impl Fn(DVec2) -> f64) {
    for &spread in Spread::ALL {
        for (corner, color) in
            pixels(&draw(40, [everywhere().fill_with(paint.clone().spread(spread))]))
        {
            let place = place(DVec2::from(corner) + 0.5);
            if (place - place.round()).abs() > 1e-3 {
                assert_color(color, color_at(place, spread), 0.6);
            }
        }
    }
}

#[test]
fn a_linear_gradient_is_its_formula() {
    let (from, along) = (DVec2::new(11.0, 9.0), DVec2::new(13.0, 6.0));
    let paint = Paint::linear(from.into(), (from + along).into(), STOPS);
    let place = |point: DVec2| (point - from).dot(along) / along.length_squared();
    assert_gradient(&paint, place);
    let stretched = paint.transform(Transform::scale([2.0, 0.5]));
    assert_gradient(&stretched, |point| place(point / DVec2::new(2.0, 0.5)));
}

#[test]
fn a_radial_gradient_takes_the_circle_that_passes_through_the_pixel() {
    let (focus, center) = (DVec2::new(15.0, 17.0), DVec2::new(20.0, 21.0));
    let paint = Paint::radial(center.into(), 12.0, STOPS);
    assert_gradient(&paint, |point| point.distance(center) / 12.0);
    assert_gradient(&paint.focus(focus.into(), 2.0), |point| {
        let is_inside = |place: f64| point.distance(focus.lerp(center, place)) < 2.0 + 10.0 * place;
        let halve = |[low, high]: [f64; 2], _| match low.midpoint(high) {
            middle if is_inside(middle) => [low, middle],
            middle => [middle, high],
        };
        (0..40).fold([-0.2, 50.0], halve)[0]
    });
}

fn chequers(side: u32) -> Image {
    let mut image = Image::new(side, side, RED);
    for (x, y) in (0..side * side).map(|index| (index % side, index / side)) {
        image.set_pixel(x, y, [RED, Color::rgba(0, 255, 0, 0)][(x + y) as usize % 2]);
    }
    image
}

#[test]
fn an_image_is_itself_at_its_own_size_and_its_mean_when_shrunk() {
    let filled = |side: u32, filter: Filter| {
        let paint = Paint::image(chequers(60), [0.0; 2], [side.into(); 2]).filter(filter);
        draw(side, [everywhere().fill_with(paint)])
    };
    for &filter in Filter::ALL {
        let image = filled(60, filter);
        assert!(
            image.pixels().iter().zip(chequers(60).pixels()).all(|(one, other)| one.a == other.a)
        );
    }
    // The colour of a transparent texel does not leak.
    for &color in filled(7, Filter::Trilinear).pixels() {
        assert_color(color, [255.0, 0.0, 0.0, 127.5], 3.0);
    }
    let blocks = filled(180, Filter::Nearest);
    assert_eq!([2, 3, 5, 6].map(|x| at(&blocks, x, 1).a), [255, 0, 0, 255]);
}

#[test]
fn a_pattern_is_its_tile_again_and_again() {
    let dot = |x: f64, y: f64| Shape::circle([x + 4.0, y + 5.0], 3.3).fill(BLUE);
    let paint = Paint::pattern(dot(0.0, 0.0), [0.0; 2], [10.0; 2]);
    let dots = (0..9).map(|index| dot(f64::from(index % 3 * 10), f64::from(index / 3 * 10)));
    let (found, expected) = (draw(30, [everywhere().fill_with(paint.clone())]), draw(30, dots));
    assert!(
        found
            .pixels()
            .iter()
            .zip(expected.pixels())
            .all(|(one, other)| one.a.abs_diff(other.a) <= 1)
    );

    // A tile that is far larger than the canvas stays sharp.
    let huge = Transform::translate([-4.0, -1.7]).then(Transform::scale([1e4; 2]));
    let paint = paint.transform(huge.then(Transform::translate([15.0; 2])));
    assert_near(ink(&draw(30, [everywhere().fill_with(paint)])), 450.0, 2.0);
}

#[test]
fn a_bad_paint_is_an_error_with_its_place() {
    for (paint, cause) in [
        (Paint::linear([0.0; 2], [1.0; 2], []), "a gradient needs a stop"),
        (Paint::linear([f64::NAN; 2], [1.0; 2], STOPS), "must be finite"),
        (Paint::radial([0.0; 2], -1.0, STOPS), "radius must be 0 or more"),
        (Paint::image(Image::new(0, 0, BLACK), [0.0; 2], [1.0; 2]), "no pixels"),
    ] {
        let shapes = [everywhere(), Shape::group([everywhere().fill_with(paint)]).opacity(0.5)];
        let said = rastrum::render(&scene(8, shapes)).unwrap_err().to_string();
        assert!(said.contains("shapes[1].shapes[0]") && said.contains(cause), "{said}");
    }
}
