//! Fills against their areas.

use std::f64::consts::{PI, TAU};

use rastrum::{Backend, Color, FillRule, Image, Renderer, Shape, Topology, Transform};

use super::{BLACK, RED, assert_near, at, draw, ink, pixels, scene};
use crate::random::Random;

/// The area of a polygon within the pixel at `corner`, by Sutherland and Hodgman's clipping.
fn area_within(polygon: &[[f64; 2]], corner: [f64; 2]) -> f64 {
    let mut points =
        Vec::from_iter(polygon.iter().map(|it| [it[0] - corner[0], it[1] - corner[1]]));
    let sides = |points: &[[f64; 2]]| {
        Vec::from_iter(points.iter().copied().zip(points.iter().copied().cycle().skip(1)))
    };
    for (axis, level, sense) in [(0, 0.0, 1.0), (0, 1.0, -1.0), (1, 0.0, 1.0), (1, 1.0, -1.0)] {
        for (from, to) in sides(&std::mem::take(&mut points)) {
            let [before, after] = [from, to].map(|point| sense * (point[axis] - level));
            points.extend((before >= 0.0).then_some(from));
            let crossing =
                [0, 1].map(|it| from[it] + (to[it] - from[it]) * before / (before - after));
            points.extend((before * after < 0.0).then_some(crossing));
        }
    }
    sides(&points).iter().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
}

#[track_caller]
fn assert_covers(image: &Image, area: impl Fn([f64; 2]) -> f64) {
    for (corner, color) in pixels(image) {
        let expected = 255.0 * area(corner);
        assert!((f64::from(color.a) - expected).abs() <= 1.0, "{corner:?}: {color} for {expected}");
    }
}

/// Its corners go once round a centre, so it never crosses itself.
fn simple_polygon(random: &mut Random) -> Vec<[f64; 2]> {
    let (count, reach) = (random.pick(&[4, 5, 9, 16]), random.pick(&[1.5, 8.0, 25.0, 90.0, 1e6]));
    let center = [(); 2].map(|()| random.between(0.0, 48.0));
    let sense = random.pick(&[1.0, -1.0]);
    let corner = |index: i32| {
        let angle = sense * TAU * (f64::from(index) + random.between(0.0, 0.9)) / f64::from(count);
        let radius =
            reach * random.pick(&[1.0, 1.0, 5.0 / (reach + 5.0)]) * random.between(0.2, 1.0);
        [center[0] + radius * angle.cos(), center[1] + radius * angle.sin()]
    };
    (0..count).map(corner).collect()
}

#[test]
fn simple_polygons_cover_each_pixel_within_a_level_of_their_area() {
    for seed in 0..200 {
        let mut random = Random(seed);
        let polygon = simple_polygon(&mut random);
        let shape = Shape::polygon(&polygon[..]).fill(BLACK).rule(random.pick(FillRule::ALL));
        assert_covers(&draw(48, [shape]), |corner| area_within(&polygon, corner));
    }
}

#[test]
fn the_rules_differ_where_an_outline_winds_twice() {
    let path = "M 1 1 H 15 V 15 H 1 Z M 4.25 4.5 H 11 V 11.75 H 4.25 Z";
    let by = |rule| ink(&draw(16, [Shape::path(path.parse().unwrap()).fill(BLACK).rule(rule)]));
    assert_near(by(FillRule::NonZero), 196.0, 0.0);
    assert_near(by(FillRule::EvenOdd), 196.0 - 6.75 * 7.25, 0.05);
}

#[test]
fn curves_keep_their_area_at_any_size() {
    for radius in [0.4, 1.0, 3.0, 10.0, 45.0] {
        let disc = Shape::circle([48.3, 47.6], radius).fill(BLACK);
        assert_near(ink(&draw(96, [disc])), PI * radius * radius, 0.01 + radius / 100.0);
    }
    let rounded = Shape::rounded_rect([50.0, 40.0], [2.0, 4.0], 10.0).fill(BLACK);
    assert_near(ink(&draw(64, [rounded])), 48.0 * 36.0 - (4.0 - PI) * 100.0, 0.2);
    // The radius stops at half the shorter side.
    let pill = Shape::rounded_rect([2.0, 4.0], [50.0, 14.0], 99.0).fill(BLACK);
    assert_near(ink(&draw(64, [pill])), 380.0 + PI * 25.0, 0.2);
}

#[test]
fn a_deep_zoom_finds_a_curves_edge() {
    let disc = Shape::circle([0.0; 2], 1.0).fill(BLACK).transform(Transform::scale([1e6; 2]));
    let image = draw(8, [disc.transform(Transform::translate([4.5 - 1e6, 4.0]))]);
    assert!([3, 5].map(|x| at(&image, x, 4).a) == [255, 0]);
    assert_near(ink(&image), 8.0 * 4.5, 8.0 / 16.0);
}

#[test]
fn faces_that_share_an_edge_leave_no_seam() {
    let corners = [[0.0, 0.0], [16.0, 0.0], [0.0, 13.0], [16.0, 13.0]];
    let strip = Shape::list(Topology::TriangleStrip, corners);
    for shape in [strip.clone().fill(BLACK), strip.colors([RED, BLACK])] {
        assert_near(ink(&draw(16, [shape])), 16.0 * 13.0, 0.0);
    }
}

#[test]
fn pixels_that_nothing_covers_keep_their_bytes() {
    let mut image = Image::new(256, 256, BLACK);
    for (x, y) in (0..1 << 16).map(|index| (index % 256, index / 256)) {
        image.set_pixel(x, y, Color::rgba(x as u8, 255 - x as u8, 77, y as u8));
    }
    let (before, veil) = (image.clone(), super::everywhere().fill(RED).opacity(0.0));
    let frame = Shape::rect([-1.0; 2], [257.0; 2]).stroke(RED).width(2.0);
    for backend in [Backend::Reference, Backend::Cpu] {
        let scene = scene(256, [veil.clone(), frame.clone()]);
        Renderer::new(backend).unwrap().draw_over(&scene, &mut image).unwrap();
        assert!(image == before, "{backend}");
    }
}
