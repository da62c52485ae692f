//! Building paths, and measuring them.

use rastrum::{Path, bezier_point};

use super::*;

fn assert_bounds(path: &Path, points: impl Iterator<Item = DVec2> + Clone) {
    let expected = [DVec2::min, DVec2::max].map(|keep| points.clone().reduce(keep).unwrap());
    let found = path.bounds().unwrap().map(DVec2::from);
    assert!(
        (0..2).all(|end| found[end].abs_diff_eq(expected[end], 1e-3)),
        "{found:?} for {expected:?}"
    );
}

#[test]
fn an_arc_is_the_one_that_svg_text_gives() {
    let built = Path::new().move_to([3.0, 4.0]).line_to([9.0, 9.0]).close();
    let built = built.arc_to([8.0, 5.0], 30.0, true, false, [7.0, 1.0]);
    let built = built.arc_to([0.0, 5.0], 0.0, false, true, [2.0, 2.0]);
    assert_eq!(built, "M3 4 L9 9 Z A8 5 30 1 0 7 1 L2 2".parse().unwrap());
}

#[test]
fn bounds_touch_the_curves_and_not_their_control_points() {
    let (mut random, steps) = (Random(31), (0..=2000).map(|step| f64::from(step) / 2000.0));
    for _ in 0..20 {
        let points = random.points(4, -9.0, 9.0);
        let start = Path::new().move_to([99.0, 99.0]).move_to(points[0]);
        let quadratic = start.clone().quad_to(points[1], points[2]);
        for (path, count) in [(quadratic, 3), (start.curve_to(points[1], points[2], points[3]), 4)]
        {
            assert_bounds(
                &path,
                steps.clone().map(|u| bezier_point(&points[..count], u).unwrap().into()),
            );
        }
        let (from, sweep, tilt) =
            (random.between(0.0, 6.0), random.between(0.2, 6.0), random.between(0.0, 3.0));
        let at = |u: f64| {
            DVec2::from_angle(tilt)
                .rotate(DVec2::from_angle(from + sweep * u) * DVec2::new(7.0, 3.0))
        };
        let (start, is_large) = (Path::new().move_to(at(0.0).into()), sweep > std::f64::consts::PI);
        let arc = start.arc_to([7.0, 3.0], tilt.to_degrees(), is_large, true, at(1.0).into());
        assert_bounds(&arc, steps.clone().map(at));
    }
    assert_eq!(Path::new().move_to([1.0, 1.0]).bounds(), None);
}
