//! Strokes that are wider than their curve's radius, against the pen's sweep in f64.

use rastrum::{Cap, Join, bezier_point};

use super::*;

/// Points of a curve on the canvas, each with its direction.
struct Sweep(Vec<[DVec2; 2]>);

impl Sweep {
    fn of(curve: impl Fn(f64) -> [f64; 2]) -> Self {
        let at = |u: f64| DVec2::from(curve(u));
        let pen = |u: f64| [at(u) + 0.5, at(u + 1e-6) - at(u - 1e-6)];
        Self((0..=300).map(|step| pen(f64::from(step) / 300.0)).collect())
    }

    fn arc(middle: [f64; 2], radii: [f64; 2], [from, to]: [f64; 2]) -> Self {
        Self::of(|u| {
            let unit = DVec2::from_angle((from + (to - from) * u).to_radians());
            (DVec2::from(middle) + unit * DVec2::from(radii)).into()
        })
    }

    /// Whether a pen that lies square to the curve passes over `point`.
    fn covers(&self, point: DVec2, width: f64) -> bool {
        self.0.windows(2).any(|pens| {
            let [before, after] = [pens[0], pens[1]].map(|[at, ahead]| (point - at).dot(ahead));
            let foot = || pens[0][0].lerp(pens[1][0], before / (before - after));
            (before < 0.0) != (after < 0.0) && point.distance(foot()) < width / 2.0
        })
    }
}

/// A pixel may be other than `covers` says only if the edge passes within `slack` of its centre.
#[track_caller]
fn assert_covers(picture: &Picture, slack: f64, covers: impl Fn(DVec2) -> bool) {
    for (pixel, color) in picture.pixels() {
        let is_inside = covers(center(pixel));
        // Where two parts of a stroke meet, the notch between them can be very narrow.
        let mut around =
            (0..710).map(|step| center(pixel) + DVec2::from_angle(step.into()) * slack);
        let is_right = color == if is_inside { BLACK } else { Color::WHITE };
        assert!(is_right || around.any(|near| covers(near) != is_inside), "{pixel:?}{picture:?}");
    }
}

#[test]
fn a_tight_half_circle_is_two_solid_half_discs() {
    let arc = Shape::arc([32.0; 2], [6.0; 2], [180.0, 360.0]).width(44.0).cap(Cap::Butt);
    let radius = |point: DVec2| if point.y < 32.5 { 28.0 } else { 16.0 };
    assert_covers(&draw([64, 64], 8, arc), 0.9, |point| (point - 32.5).length() < radius(point));
}

#[test]
fn arcs_cover_what_the_pen_sweeps() {
    for (middle, radii, angles, width) in [
        ([32.0; 2], [8.0; 2], [10.0, 100.0], 46.0),
        ([32.0; 2], [3.0; 2], [200.0, 40.0], 50.0),
        ([32.0; 2], [0.2; 2], [0.0, 70.0], 50.0),
        ([32.0; 2], [14.0, 5.0], [-50.0, 75.0], 36.0),
        ([32.0; 2], [4.0, 12.0], [60.0, 250.0], 40.0),
        // Only the centre of curvature, where the pens cross, is in view.
        ([32.0; 2], [300.0; 2], [25.0, 95.0], 900.0),
        ([32.0; 2], [300.0; 2], [25.0, 95.0], 590.0),
    ] {
        let sweep = Sweep::arc(middle, radii, angles);
        let arc = Shape::arc(middle, radii, angles).width(width).cap(Cap::Butt);
        for (aa, slack) in [(1, 0.3), (4, 0.9)] {
            assert_covers(&draw([64, 64], aa, arc.clone()), slack, |at| sweep.covers(at, width));
        }
    }
}

#[test]
fn bezier_curves_cover_what_the_pen_sweeps() {
    let mut random = Random(21);
    for round in 0..12 {
        let (points, width) =
            (random.points(3 + round % 2, 20.0, 44.0), random.between(20.0, 44.0));
        let sweep = Sweep::of(|u| bezier_point(&points, u).unwrap());
        let curve = Shape::bezier(points.clone()).width(width).cap(Cap::Butt);
        assert_covers(&draw([64, 64], 4, curve), 0.9, |at| sweep.covers(at, width));
    }
}

#[test]
fn the_pen_swings_all_the_way_where_a_curve_changes_its_sense_of_turning() {
    for (points, width) in [
        (vec![[40.4, 35.2], [38.3, 19.7], [35.9, 46.4], [29.7, 20.4]], 57.8),
        (vec![[41.9, 27.8], [38.1, 42.8], [36.2, 33.5], [39.9, 38.5], [31.0, 34.2]], 46.8),
    ] {
        let sweep = Sweep::of(|u| bezier_point(&points, u).unwrap());
        let curve = Shape::bezier(points.clone()).width(width).cap(Cap::Butt);
        assert_covers(&draw([64, 64], 1, curve), 0.4, |at| sweep.covers(at, width));
    }
}

#[test]
fn each_dash_of_a_tight_ellipse_covers_what_the_pen_sweeps() {
    let sixth = std::f64::consts::PI * 5.0 / 3.0;
    let circle =
        Shape::circle([32.0; 2], 5.0).width(50.0).cap(Cap::Butt).dash(&[sixth, 2.0 * sixth]);
    let sweeps =
        [[0.0, 60.0], [180.0, 240.0]].map(|angles| Sweep::arc([32.0; 2], [5.0; 2], angles));
    let picture = draw([64, 64], 4, circle);
    assert_covers(&picture, 0.9, |at| sweeps.iter().any(|sweep| sweep.covers(at, 50.0)));
    let dash = Shape::circle([32.0; 2], 5.0).width(50.0).cap(Cap::Butt).dash(&[sixth, 99.0]);
    assert_covers(&draw([64, 64], 4, dash), 0.9, |at| sweeps[0].covers(at, 50.0));
}

#[test]
fn a_tight_bend_is_solid_behind_a_bevel_and_blends_once() {
    // The line turns straight back from the arc's end, so the bevel leaves that end flat.
    let path = Shape::path("M26 32A6 6 0 0 1 38 32L38 31".parse().unwrap());
    let picture = draw([64, 64], 1, path.width(44.0).cap(Cap::Round).join(Join::Bevel));
    assert!(
        picture.pixels().all(|(at, color)| color == BLACK || (center(at) - 32.5).length() > 15.7)
    );

    let arc = Shape::arc([32.0; 2], [6.0; 2], [20.0, 290.0]).width(44.0).stroke(HALF_BLACK);
    let shades: BTreeSet<u8> = draw([64, 64], 1, arc).colors.iter().map(|color| color.r).collect();
    assert_eq!(shades, [127, 255].into());
}

#[test]
fn the_size_of_the_canvas_changes_no_pixel_of_a_tight_bend() {
    let mut random = Random(22);
    for round in 0..60 {
        let curve =
            Shape::b_spline(random.points(6, 0.0, 80.0), 2).width(random.between(10.0, 40.0));
        let curve = curve.cap(Cap::Butt).miter_limit(1.0);
        let (small, large) = (draw([20, 20], 2, curve.clone()), draw([80, 80], 2, curve));
        assert!(small.pixels().all(|(pixel, color)| large.at(pixel) == color), "round {round}");
    }
}
