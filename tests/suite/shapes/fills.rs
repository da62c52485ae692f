//! Rectangles, polygons and filled paths.

use rastrum::{FillRule, Path, Topology, Transform};

use super::*;

#[test]
fn a_rectangle_fills_the_pixels_between_its_corners_and_its_stroke_goes_through_them() {
    let rect = Shape::rect([4.0, 3.0], [0.0, 0.0]).fill(RED);
    for aa in [1, 4] {
        assert_draws(aa, rect.clone(), "rrrr.. rrrr.. rrrr.. ...... ......");
        assert_draws(aa, rect.clone().stroke(BLACK), "#####. #rrr#. #rrr#. #####. ......");
    }
}

#[test]
fn a_shape_with_no_area_fills_nothing_but_its_stroke_shows() {
    let flat = Shape::rect([1.0, 1.0], [4.0, 1.0]);
    for aa in [1, 2] {
        assert_draws(aa, flat.clone().fill(RED), "...... ...... ......");
        assert_draws(aa, flat.clone().color(BLUE), "...... .bbbb. ......");
    }
}

#[test]
fn a_hole_is_empty_whichever_way_it_runs() {
    let square = |low, high| vec![[low, low], [high, low], [high, high], [low, high]];
    for &rule in FillRule::ALL {
        for hole in [square(1.0, 3.0), square(1.0, 3.0).into_iter().rev().collect()] {
            let shape = Shape::polygon_with_holes(square(0.0, 4.0), [hole]).rule(rule);
            assert_draws(1, shape.fill(BLACK), "#### #..# #..# ####");
        }
    }
}

#[test]
fn the_rules_differ_where_an_outline_winds_twice() {
    let shape = Shape::path("M0 0h3v2h-3z M2 1h3v2h-3z".parse().unwrap()).fill(BLACK);
    assert_draws(1, shape.clone(), "###.. ##### ..###");
    assert_draws(1, shape.rule(FillRule::EvenOdd), "###.. ##.## ..###");
}

#[test]
fn a_polygon_cut_into_triangles_at_random_covers_each_pixel_once() {
    let mut random = Random(1);
    for round in 0..40 {
        // Half the rounds put every vertex on a pixel's centre or corner, where ties are.
        let grid = if round % 2 == 0 { 2.0 } else { 256.0 };
        let snap = |point: DVec2| (point * grid).round() / grid;
        let spoke = |index| DVec2::from_angle(f64::from(index) * std::f64::consts::TAU / 9.0);
        let rim: Vec<DVec2> =
            (0..9).map(|index| snap(spoke(index) * random.between(8.0, 22.0) + 24.0)).collect();
        let mut triangles: Vec<[DVec2; 3]> =
            (0..9).map(|index| [DVec2::splat(24.0), rim[index], rim[(index + 1) % 9]]).collect();
        for _ in 0..60 {
            let index = random.between(0.0, triangles.len() as f64) as usize;
            let [a, b, c] = triangles[index];
            let inner = snap(a.lerp(b.lerp(c, random.between(0.0, 1.0)), random.between(0.0, 1.0)));
            let parts = [[a, b, inner], [b, c, inner], [c, a, inner]];
            if parts.iter().all(|[a, b, c]| (b - a).perp_dot(c - a) >= 0.0) {
                triangles.splice(index..=index, parts);
            }
        }
        let plain = |points: &[DVec2]| points.iter().map(DVec2::to_array).collect::<Vec<_>>();
        let turn = Transform::rotate(random.pick(&[0.0, 90.0, 33.0])).about([24.0, 24.0]);
        let [cut, whole] = [
            Shape::list(Topology::Triangles, plain(triangles.as_flattened())),
            Shape::polygon(plain(&rim)),
        ]
        .map(|shape| draw([48, 48], 1 + round % 3 / 2, shape.fill(HALF_BLACK).transform(turn)));
        assert!(whole.lit().len() > 150);
        assert_eq!(cut, whole, "round {round}");
    }
}

#[test]
fn a_coastline_of_100_000_vertices_fills_its_inside() {
    let radius = |angle: f64| 40.0 + 6.0 * (7.0 * angle).sin() + 0.2 * (5000.0 * angle).sin();
    let coast: Vec<[f64; 2]> = (0..100_000)
        .map(|index| f64::from(index) * std::f64::consts::TAU / 1e5)
        .map(|angle| (DVec2::from_angle(angle) * radius(angle) + 50.0).into())
        .collect();
    let picture = draw([100, 100], 1, Shape::polygon(coast).fill(BLACK));
    picture
        .assert_follows(0.25, |point| (point - 50.0).length() - radius((point - 50.0).to_angle()));
}

/// tiny-skia takes 4 rows of samples to our 8, and flattens curves more coarsely.
#[test]
fn anti_aliased_fills_agree_with_tiny_skia() {
    let mut random = Random(2);
    for round in 0..30 {
        let points = random.points(10, 2.0, 62.0);
        let [x, y] =
            [0, 1].map(|axis| points.iter().map(|point| point[axis] as f32).collect::<Vec<_>>());
        let (mut ours, mut theirs) =
            (Path::new().move_to(points[0]), tiny_skia::PathBuilder::new());
        theirs.move_to(x[0], y[0]);
        for i in [1, 4, 7] {
            if round % 3 == 0 {
                ours = ours.line_to(points[i]).quad_to(points[i + 1], points[i + 2]);
                theirs.line_to(x[i], y[i]);
                theirs.quad_to(x[i + 1], y[i + 1], x[i + 2], y[i + 2]);
            } else {
                ours = ours.curve_to(points[i], points[i + 1], points[i + 2]);
                theirs.cubic_to(x[i], y[i], x[i + 1], y[i + 1], x[i + 2], y[i + 2]);
            }
        }
        let (rule, their_rule) = [
            (FillRule::NonZero, tiny_skia::FillRule::Winding),
            (FillRule::EvenOdd, tiny_skia::FillRule::EvenOdd),
        ][round % 2];
        let picture = draw([64, 64], 8, Shape::path(ours).fill(BLACK).rule(rule));
        let difference = Difference::between(&picture, &theirs.finish().unwrap(), their_rule);
        assert!(difference.worst <= 64 && difference.mean < 1.0, "round {round}: {difference:?}");
    }
}
