//! Widths, caps, joins and dashes.

use rastrum::{Cap, Join, Topology, Transform};

use super::*;

#[test]
fn level_strokes_cover_the_same_pixels_with_and_without_anti_aliasing() {
    let shapes = [
        Shape::line([3.0, 10.0], [17.0, 10.0]),
        Shape::line([5.0, 15.0], [5.0, 2.0]),
        Shape::line([7.0, 7.0], [7.0, 7.0]),
        Shape::points([[0.0, 0.0], [9.0, 4.0]]),
        Shape::polyline([[2.0, 2.0], [12.0, 2.0], [12.0, 9.0], [4.0, 9.0]]),
        Shape::polyline([[2.0, 2.0], [18.0, 2.0], [6.0, 2.0]]),
        Shape::line([1.0, 4.0], [18.0, 4.0]).dash(&[3.0, 2.0]).dash_offset(1.0),
        Shape::rect([2.0, 2.0], [15.0, 11.0]).dash(&[4.0, 3.0]),
    ];
    for shape in shapes {
        let plain = draw([20, 20], 1, shape.clone());
        assert!(!plain.lit().is_empty());
        for aa in [2, 4, 8] {
            assert_eq!(draw([20, 20], aa, shape.clone()), plain);
        }
    }
}

#[test]
fn caps_end_a_stroke() {
    let line = Shape::line([2.5, 2.0], [6.5, 2.0]).width(5.0);
    let rows = |row: &str| [row; 5].join(" ");
    assert_draws(1, line.clone().cap(Cap::Butt), &rows("...####..."));
    assert_draws(1, line.clone().cap(Cap::Square), &rows("#########."));
    assert_draws(1, line.cap(Cap::Round), "..######.. .########. .########. .########. ..######..");
    assert_draws(1, Shape::line([2.0, 2.0], [6.0, 2.0]).width(5.0), &rows("..#####..."));
}

#[test]
fn joins_fill_the_outside_of_a_turn() {
    let corner = Shape::polyline([[4.5, 20.0], [4.5, 4.5], [20.0, 4.5]]).width(9.9);
    let mitered = "##### ##### ##### ##### #####";
    let bevelled = "..... ....# ...## ..### .####";
    assert_draws(1, corner.clone(), mitered);
    assert_draws(1, corner.clone().miter_limit(1.42), mitered);
    assert_draws(1, corner.clone().miter_limit(1.41), bevelled);
    assert_draws(1, corner.clone().join(Join::Bevel), bevelled);
    assert_draws(1, corner.join(Join::Round), "...## ..### .#### ##### #####");
}

#[test]
fn a_stroke_of_no_length_shows_and_one_of_no_width_does_not() {
    let dot = Shape::line([2.0, 2.0], [2.0, 2.0]);
    assert_draws(1, dot.clone().width(3.0).cap(Cap::Butt), "..... .###. .###. .###. .....");
    assert_draws(1, dot.clone().width(5.0).cap(Cap::Round), ".###. ##### ##### ##### .###.");
    assert_draws(1, dot.width(0.0), "... ... ...");
}

#[test]
fn a_stroke_narrower_than_a_sample_stays_unbroken() {
    let line = Shape::line([0.0, 1.0], [7.0, 1.0]).width(0.01);
    assert_draws(1, line.clone(), "........ ######## ........");
    assert_draws(4, line, "........ ++++++++ ........");
}

#[test]
fn widths_and_dashes_are_in_pixels_whatever_the_transform() {
    let style = |shape: Shape| shape.width(3.0).dash(&[5.0, 2.0]);
    let scaled = Shape::line([1.0, 1.0], [7.0, 9.0]).transform(Transform::scale([4.0, 2.0]));
    let plain = Shape::line([4.0, 2.0], [28.0, 18.0]);
    assert_eq!(draw([32, 24], 2, style(scaled)), draw([32, 24], 2, style(plain)));
}

#[test]
fn a_round_stroke_is_everything_near_its_polyline() {
    let mut random = Random(3);
    for _ in 0..40 {
        let (points, width) = (random.points(6, 0.0, 48.0), random.between(1.5, 14.0));
        let chain: Vec<DVec2> = points.iter().map(|&point| DVec2::from(point) + 0.5).collect();
        let shape = Shape::polyline(points).width(width).cap(Cap::Round).join(Join::Round);
        draw([48, 48], 1, shape)
            .assert_follows(0.01, |point| distance_to_chain(point, &chain) - width / 2.0);
    }
}

#[test]
fn strokes_agree_with_tiny_skia() {
    use tiny_skia::{LineCap, LineJoin};
    let mut random = Random(4);
    for round in 0..54 {
        let (cap, line_cap) = [
            (Cap::Butt, LineCap::Butt),
            (Cap::Round, LineCap::Round),
            (Cap::Square, LineCap::Square),
        ][round % 3];
        let (join, line_join) = [
            (Join::Miter, LineJoin::Miter),
            (Join::Round, LineJoin::Round),
            (Join::Bevel, LineJoin::Bevel),
        ][round / 3 % 3];
        let (points, closed, dashed) = (random.points(4, 8.0, 56.0), round % 2 == 0, round >= 27);
        let mut builder = tiny_skia::PathBuilder::new();
        for (index, point) in points.iter().enumerate() {
            let [x, y] = point.map(|value| value as f32 + 0.5);
            if index == 0 { builder.move_to(x, y) } else { builder.line_to(x, y) }
        }
        if closed {
            builder.close();
        }
        let topology = if closed { Topology::LineLoop } else { Topology::LineStrip };
        let mut shape = Shape::list(topology, points).width(5.0).cap(cap).join(join);
        let mut path = builder.finish().unwrap();
        if dashed {
            shape = shape.dash(&[17.0, 8.0]).dash_offset(-20.0);
            path = path
                .dash(&tiny_skia::StrokeDash::new(vec![17.0, 8.0], -20.0).unwrap(), 1.0)
                .unwrap();
        }
        let stroke = tiny_skia::Stroke { width: 5.0, line_cap, line_join, ..Default::default() };
        let difference = Difference::between(
            &draw([64, 64], 8, shape),
            &path.stroke(&stroke, 8.0).unwrap(),
            tiny_skia::FillRule::Winding,
        );
        assert!(difference.worst <= 64 && difference.mean < 1.0, "round {round}: {difference:?}");
    }
}

#[test]
fn a_translucent_stroke_blends_each_pixel_once() {
    let mut random = Random(5);
    for round in 0..120 {
        let points = random.points(7, 0.0, 40.0);
        let shape = match round % 5 {
            0 => Shape::polyline(points),
            1 => Shape::polygon(points),
            2 => Shape::b_spline(points, 3),
            3 => Shape::circle([20.0, 20.0], random.between(0.0, 18.0)),
            _ => Shape::ellipse([20.0, 20.0], random.point(0.0, 18.0)),
        };
        let shape = shape.stroke(HALF_BLACK).width(random.pick(&[1.0, 2.0, 9.0]));
        let shape = shape.cap(random.pick(Cap::ALL)).join(random.pick(Join::ALL));
        let picture = draw([40, 40], 1, shape.dash(random.pick(&[&[][..], &[6.0, 2.0]])));
        let shades: BTreeSet<u8> = picture.colors.iter().map(|color| color.r).collect();
        assert_eq!(shades, [127, 255].into(), "round {round}");
    }
}

#[test]
fn dashes_follow_their_pattern() {
    let line = Shape::line([0.0, 0.0], [15.0, 0.0]);
    assert_draws(1, line.clone().dash(&[3.0, 1.0, 1.0, 1.0]), "###.#.###.#.###.");
    assert_draws(1, line.clone().dash(&[2.0]), "##..##..##..##..");
    assert_draws(1, line.clone().dash(&[3.0, 2.0]).dash_offset(-1.0), ".###..###..###..");
    assert_draws(1, line.clone().dash(&[0.0, 5.0]).cap(Cap::Round), "#....#....#....#");
    assert_draws(1, line.dash(&[0.0, 0.0]), "################");
    let dotted = Shape::line([1.0, 1.0], [11.0, 1.0]).dash(&[0.0, 5.0]).width(3.0);
    assert_draws(1, dotted.cap(Cap::Square), "###..###..###. ###..###..###. ###..###..###.");
}

#[test]
fn thin_dashes_and_their_gaps_make_up_the_solid_line() {
    let mut random = Random(6);
    for _ in 0..100 {
        let line = Shape::line(random.point(-10.0, 15.0), random.point(16.0, 42.0));
        let line =
            line.transform(Transform::rotate(random.pick(&[0.0, 90.0, 180.0])).about([16.0; 2]));
        let lit = |shape| draw([32, 32], 1, shape).lit();
        let [dashes, gaps] =
            [0.0, 3.0].map(|offset| lit(line.clone().dash(&[3.0]).dash_offset(offset)));
        assert!(dashes.is_disjoint(&gaps));
        assert_eq!(&dashes | &gaps, lit(line));
    }
}

/// These would take hours or all memory if the hidden parts cost anything.
#[test]
fn a_stroke_with_far_ends_draws_its_visible_part() {
    for far in [1e9, 1e30, 1e300] {
        let level = Shape::line([-far, 2.0], [far, 2.0]).width(3.0);
        assert_draws(2, level, "..... ##### ##### ##### .....");
        let diagonal = Shape::line([-far, -far], [far, far]).width(2.0).cap(Cap::Round);
        assert_draws(1, diagonal, "##... ###.. .###. ..### ...##");
    }
    let dashed = Shape::line([-1e9, 1.0], [1e9, 1.0]).dash(&[3.0, 2.0]);
    assert_draws(1, dashed.clone(), ".......... ###..###.. ..........");
    assert_draws(1, dashed.clone().width(1e6), "###..###.. ###..###.. ###..###..");
    assert_draws(4, dashed.width(3.0), "###..###.. ###..###.. ###..###..");
}
