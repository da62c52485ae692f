//! Strokes against their areas, and against the distance from their curves.

use std::f64::consts::PI;

use rastrum::glam::DVec2;
use rastrum::{Arrows, Cap, Color, Join, Paint, Shape, Transform};

use super::{BLACK, assert_near, at, draw, ink, pixels};
use crate::random::Random;

#[test]
fn nothing_shifts_by_half_a_pixel() {
    let image = draw(8, [Shape::line([1.0, 4.0], [7.0, 4.0])]);
    assert_eq!([2, 3, 4, 5].map(|y| at(&image, 3, y).a), [0, 128, 128, 0]);
    assert_eq!([0, 1, 6, 7].map(|x| at(&image, x, 4).a), [0, 128, 128, 0]);
}

#[test]
fn hairlines_fade() {
    for width in [0.05, 0.25, 0.5] {
        let line = Shape::line([2.0, 3.0], [42.0, 33.0]).width(width);
        assert_near(ink(&draw(48, [line])), 50.0 * width, 0.2);
    }
}

#[test]
fn caps_joins_and_dashes_have_their_areas() {
    let area = |shape: Shape| ink(&draw(64, [shape.width(8.0)]));
    let line = Shape::line([10.0, 10.0], [50.0, 40.0]);
    for (cap, more) in [(Cap::Butt, 0.0), (Cap::Square, 64.0), (Cap::Round, 16.0 * PI)] {
        assert_near(area(line.clone().cap(cap)), 400.0 + more, 0.3);
    }
    let corner = Shape::polyline([[10.0, 10.0], [50.0, 10.0], [50.0, 50.0]]);
    for (join, outside) in [(Join::Miter, 16.0), (Join::Bevel, 8.0), (Join::Round, 4.0 * PI)] {
        assert_near(area(corner.clone().join(join)), 640.0 - 16.0 + outside, 0.2);
    }
    assert_near(area(corner.miter_limit(1.4)), 632.0, 0.2);
    // Of the line's 50, the dashes have 0 to 4, 10 to 17, 23 to 30, 36 to 43 and 49 to 50.
    assert_near(area(line.dash(&[7.0, 6.0]).dash_offset(3.0)), 8.0 * 26.0, 0.2);
    // Chords lie up to 1/16 pixel inside the curve.
    let ring = Shape::circle([32.0; 2], 20.0);
    assert_near(area(ring.clone()), 320.0 * PI, 4.0);
    assert_near(area(ring.dash(&[3.0 * PI, PI])), 240.0 * PI, 4.0);
}

#[test]
fn a_stroke_follows_its_transform_only_if_it_is_asked_to() {
    let ring = Shape::circle([0.0; 2], 10.0).width(4.0);
    let placed = Transform::scale([2.5, 0.8]).then(Transform::translate([32.0; 2]));
    let area = |shape: Shape| ink(&draw(64, [shape.transform(placed)]));
    assert_near(area(ring.scale_stroke(true)), 80.0 * PI * 2.5 * 0.8, 1.5);
    assert_near(area(Shape::line([-10.0, 0.0], [10.0, 0.0]).width(4.0)), 200.0, 0.0);
}

#[test]
fn round_strokes_reach_just_what_is_near_them_at_cusps_and_loops() {
    let cusp = [[8.0, 40.0], [40.0, 8.0], [8.0, 8.0], [40.0, 40.0]];
    let folded = [[10.0, 24.0], [60.0, 24.0], [-10.0, 24.0], [30.0, 24.0]];
    let mut random = Random(1);
    let others = (0..40).map(|_| [(); 4].map(|()| [(); 2].map(|()| random.between(8.0, 40.0))));
    for (index, points) in [cusp, folded].into_iter().chain(others).enumerate() {
        let (radius, [a, b, c, d]) = ([7.0, 2.0, 12.0][index % 3], points.map(DVec2::from));
        let along =
            |t: f64| a.lerp(b, t).lerp(b.lerp(c, t), t).lerp(b.lerp(c, t).lerp(c.lerp(d, t), t), t);
        let curve = Vec::from_iter((0..=300).map(|step| along(f64::from(step) / 300.0)));
        let shape = Shape::bezier(points).width(2.0 * radius).cap(Cap::Round).join(Join::Round);
        for (corner, color) in pixels(&draw(48, [shape.stroke(Color::rgba(0, 0, 0, 100))])) {
            let distances = curve.iter().map(|point| point.distance(DVec2::from(corner) + 0.5));
            let beyond = distances.fold(f64::INFINITY, f64::min) - radius;
            let expected = if beyond < 0.0 { 100 } else { 0 };
            assert!(
                beyond.abs() < 0.85 || color.a == expected,
                "{points:?} at {corner:?}: {color}"
            );
        }
    }
}

#[test]
fn an_arrowhead_has_its_tip_at_the_end_and_blends_once_with_its_shaft() {
    let line = Shape::line([4.0, 16.0], [28.0, 16.0]).width(2.0).stroke(Color::rgba(0, 0, 0, 100));
    let image = draw(32, [line.arrows(Arrows::End).arrow_size(12.0)]);
    let column = |x: u32| (0..32).map(|y| f64::from(at(&image, x, y).a) / 100.0).sum::<f64>();
    assert_eq!([3, 4, 12, 28].map(column), [0.0, 2.0, 2.0, 0.0]);
    assert!(column(19) > 4.0 && column(27) < 1.0 && column(27) > 0.0);
    assert_eq!(image.pixels().iter().map(|color| color.a).max(), Some(100));
}

#[test]
fn no_paint_turns_a_groups_off() {
    let square = Shape::rect([4.0; 2], [12.0; 2]).fill_with(Paint::NONE).width(2.0);
    assert_near(ink(&draw(16, [Shape::group([square]).fill(BLACK).stroke(BLACK)])), 64.0, 0.0);
}
