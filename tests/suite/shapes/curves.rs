//! Bézier curves, B-splines and paths.

use rastrum::{Cap, Path, Transform, bezier_point, bezier_weights};

use super::*;

const CUBIC: [[f64; 2]; 4] = [[1.0, 1.0], [2.0, 3.0], [4.0, 3.0], [3.0, 1.0]];

fn sample(low: f64, high: f64, curve: impl Fn(f64) -> [f64; 2]) -> Vec<DVec2> {
    (0..=600).map(|step| curve(low + (high - low) * f64::from(step) / 600.0).into()).collect()
}

/// Checks a stroke of width 6 against a chain of points on the true curve.
#[track_caller]
fn assert_traces(shape: Shape, curve: &[DVec2]) {
    let picture = draw([40, 40], 1, shape.width(6.0).cap(Cap::Round));
    picture.assert_follows(0.25, |point| distance_to_chain(point - 0.5, curve) - 3.0);
}

#[test]
fn the_textbook_cubic_passes_through_its_three_points() {
    let drawn =
        draw([44, 36], 1, Shape::bezier(CUBIC).transform(Transform::scale([10.0; 2]))).lit();
    for (u, point) in [(0.25, [1.875, 2.125]), (0.5, [2.75, 2.5]), (0.75, [3.25, 2.125])] {
        assert_eq!(bezier_point(&CUBIC, u), Some(point));
        let point = DVec2::from(point) * 10.0;
        assert!(drawn.iter().any(|&pixel| center(pixel).distance(point) < 0.75), "{point}");
    }
    assert_eq!(bezier_weights(3, 0.25), [27.0, 27.0, 9.0, 1.0].map(|share| share / 64.0));
    assert_eq!(bezier_point(&[], 0.5), None);
}

#[test]
fn bezier_curves_stay_within_a_quarter_pixel_at_any_zoom() {
    let mut random = Random(7);
    for (degree, zoom) in
        [2, 3, 9].into_iter().flat_map(|degree| [1e3, 1e6, 1e9, 1e12].map(|zoom| (degree, zoom)))
    {
        // With x in step with u, the curve crosses the canvas only near `u`.
        let points: Vec<[f64; 2]> = (0..=degree)
            .map(|index| [f64::from(index) / f64::from(degree), random.between(0.0, 1.0)])
            .collect();
        let u = random.between(0.2, 0.8);
        let focus = bezier_point(&points, u).unwrap().map(|value| 20.0 - value * zoom);
        let view = Transform::scale([zoom; 2]).then(Transform::translate(focus));
        let curve = sample(u - 30.0 / zoom, u + 30.0 / zoom, |u| {
            view.apply(bezier_point(&points, u).unwrap())
        });
        assert_traces(Shape::bezier(points).transform(view), &curve);
    }
}

#[test]
fn arcs_and_superellipses_stay_within_a_quarter_pixel_at_any_zoom() {
    for zoom in [1e2, 1e5, 1e8, 1e12] {
        let focus = (20.0 - DVec2::from_angle(0.7) * zoom).into();
        let view = Transform::scale([zoom; 2]).then(Transform::translate(focus));
        let curve = sample(0.7 - 40.0 / zoom, 0.7 + 40.0 / zoom, |angle| {
            view.apply(DVec2::from_angle(angle).into())
        });
        for shape in [
            Shape::circle([0.0; 2], 1.0),
            Shape::arc([0.0; 2], [1.0; 2], [-15.0, 200.0]),
            Shape::superellipse([0.0; 2], [1.0; 2], 2.0),
            Shape::path("M0 -1A1 1 0 1 1 -1 0".parse().unwrap()),
        ] {
            assert_traces(shape.transform(view), &curve);
        }
    }
}

#[test]
fn loops_and_cusps_keep_their_shape() {
    let mut random = Random(8);
    let cusp = vec![[4.0, 34.0], [36.0, 4.0], [4.0, 4.0], [36.0, 34.0]];
    let folded = vec![[10.0, 20.0], [70.0, 20.0], [-30.0, 20.0], [30.0, 20.0]];
    for points in
        [cusp, folded].into_iter().chain((3..12).map(|count| random.points(count, -10.0, 50.0)))
    {
        let curve = sample(0.0, 1.0, |u| bezier_point(&points, u).unwrap());
        assert_traces(Shape::bezier(points), &curve);
    }
}

/// The Cox–de Boor recursion.
fn basis(knots: &[f64], index: usize, degree: usize, u: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[index] <= u && u < knots[index + 1]);
    }
    let ramp = |index: usize| {
        let span = knots[index + degree] - knots[index];
        if span == 0.0 { 0.0 } else { (u - knots[index]) / span }
    };
    ramp(index) * basis(knots, index, degree - 1, u)
        + (1.0 - ramp(index + 1)) * basis(knots, index + 1, degree - 1, u)
}

#[test]
fn b_splines_follow_their_basis_functions() {
    let mut random = Random(9);
    for degree in 2..=5 {
        let points = random.points(8, 0.0, 40.0);
        let end = (8 - degree) as f64;
        let knots: Vec<f64> =
            (0..9 + degree).map(|index| (index as f64 - degree as f64).clamp(0.0, end)).collect();
        let curve = sample(0.0, end - 1e-9, |u| {
            let terms =
                (0..8).map(|index| DVec2::from(points[index]) * basis(&knots, index, degree, u));
            terms.sum::<DVec2>().into()
        });
        assert_traces(Shape::b_spline(points, degree), &curve);
    }
    let points = random.points(5, 0.0, 40.0);
    assert_eq!(
        draw([40, 40], 1, Shape::b_spline(points.clone(), 1)),
        draw([40, 40], 1, Shape::polyline(points))
    );
}

#[test]
fn a_thin_curve_is_one_unbroken_chain_of_pixels_near_the_true_one() {
    let mut random = Random(10);
    for _ in 0..200 {
        let points = random.points(5, 1.0, 47.0);
        let curve = sample(0.0, 1.0, |u| bezier_point(&points, u).unwrap());
        let mut lit = draw([48, 48], 1, Shape::bezier(points.clone())).lit();
        assert!(lit.iter().all(|&pixel| distance_to_chain(center(pixel), &curve) < 0.85));
        let [first, last] =
            [points[0], points[4]].map(|end| end.map(|value| (value + 0.5 / 256.0) as i32));
        assert!(lit.contains(&last) && lit.remove(&first));
        let mut reached = vec![first];
        while let Some([x, y]) = reached.pop() {
            reached
                .extend((0..9).filter_map(|near| lit.take(&[x + near % 3 - 1, y + near / 3 - 1])));
        }
        assert!(lit.is_empty(), "{points:?} breaks off before {lit:?}");
    }
}

#[test]
fn svg_shorthands_mean_what_their_long_forms_do() {
    let parse = |text: &str| text.parse::<Path>().unwrap();
    assert_eq!(parse("m1 2 3 4h5v-6z l1 1"), parse("M1 2L4 6L9 6L9 0Z L2 3"));
    assert_eq!(parse("M0 0c1 1 2 1 3 0s2-1 3 0"), parse("M0 0C1 1 2 1 3 0C4-1 5-1 6 0"));
    assert_eq!(parse("M0 0q1 1 2 0t2 0s1 1 2 0"), parse("M0 0Q1 1 2 0Q3-1 4 0C4 0 5 1 6 0"));
    assert_eq!(parse("M0 0A0 5 0 0 0 3 4"), Path::new().move_to([0.0; 2]).line_to([3.0, 4.0]));
}

#[test]
fn svg_arc_flags_choose_among_the_four_arcs() {
    let cases = [
        ("M20 10A10 10 0 0 1 30 20", [20.0, 20.0], [-90.0, 0.0]),
        ("M20 10A10 10 0 1 0 30 20", [20.0, 20.0], [-90.0, -360.0]),
        ("M20 10A10 10 0 0 0 30 20", [30.0, 10.0], [180.0, 90.0]),
        ("M20 10A10 10 0 1 1 30 20", [30.0, 10.0], [180.0, 450.0]),
        ("M10 20A1 1 0 0 1 30 20", [20.0, 20.0], [180.0, 360.0]),
    ];
    for (text, middle, [from, to]) in cases {
        let curve = sample(from, to, |angle| {
            (DVec2::from_angle(angle.to_radians()) * 10.0 + DVec2::from(middle)).into()
        });
        assert_traces(Shape::path(text.parse().unwrap()), &curve);
    }
    let tilt = Transform::rotate(30.0).then(Transform::translate([20.0; 2]));
    let curve = sample(0.5, 4.5, |angle| tilt.apply([16.0 * angle.cos(), 7.0 * angle.sin()]));
    let text =
        format!("M{} {}A16 7 30 1 1 {} {}", curve[0].x, curve[0].y, curve[600].x, curve[600].y);
    assert_traces(Shape::path(text.parse().unwrap()), &curve);
}
