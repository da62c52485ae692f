//! Short cuts through costly strokes change no pixel, and what stays costly is refused.

use rastrum::{Cap, Limit, Plot, bezier_point};

use super::*;

/// Each dash of a line as a shape of its own, which leaves no room for a short cut.
fn single_dashes(from: DVec2, to: DVec2, [dash, gap]: [f64; 2]) -> Vec<Shape> {
    let (length, direction) = (from.distance(to), (to - from).normalize());
    let at = |distance: f64| (from + direction * distance.min(length)).into();
    let starts = (0..).map(|index| f64::from(index) * (dash + gap));
    let starts = starts.take_while(|&start| start < length);
    starts.map(|start| Shape::line(at(start), at(start + dash))).collect()
}

#[test]
fn fine_dashes_cover_what_they_do_one_by_one() {
    let mut random = Random(23);
    for round in 0..36 {
        let (cap, width) = (Cap::ALL[round % 3], random.pick(&[24.0, 60.0, 150.0]));
        let direction = random.pick(&[DVec2::X, DVec2::Y, DVec2::new(0.8, -0.6)]);
        // One of the stroke's sides or ends crosses the canvas.
        let side = direction.perp() * (width / 2.0) * random.pick(&[0.0, 1.0]);
        let from = DVec2::from(random.point(4.0, 20.0)) + side - direction * 70.1;
        let to = from + direction * random.pick(&[50.2, 140.2]);
        let pattern = random.pick(&[[0.25, 0.5], [0.125, 2.0], [1.0, 9.0]]);
        let style = |shape: Shape| shape.width(width).cap(cap);
        let dashed = style(Shape::line(from.into(), to.into()).dash(&pattern));
        let singles = single_dashes(from, to, pattern).into_iter().map(style);
        let expected = Picture::of(&scene([24, 24], 2, singles));
        assert_eq!(draw([24, 24], 2, dashed), expected, "round {round}");
    }
}

#[test]
fn a_crowd_of_steep_strokes_covers_what_they_do_one_by_one() {
    let mut random = Random(24);
    for aa in [1, 2, 8] {
        let mut steep = || {
            let (x, top) = (random.between(-1.0, 9.0), random.between(-9.0, 20.0));
            [x, top, x + random.between(-1.5, 1.5), top + random.between(25.0, 40.0)]
        };
        let lines: Vec<_> = (0..400).map(|_| steep()).collect();
        let singles = lines.iter().map(|line| Shape::lines(&[*line]).width(1.01));
        let cover = Shape::rect([2.0, 30.0], [5.0, 33.0]).fill(RED);
        let expected = Picture::of(&scene([12, 56], aa, singles.chain([cover.clone()])));
        let crowd = Shape::group([Shape::lines(&lines).width(1.01), cover]);
        assert_eq!(draw([12, 56], aa, crowd), expected);
    }
}

#[test]
fn a_curve_of_high_degree_keeps_its_dashes_in_place_after_a_long_way_out_of_view() {
    // A cubic is also a curve of any higher degree.
    let cubic = [[-9e4, 7e4], [8e4, 9e4], [-9e4, -8e3], [38.0, 30.0]];
    let mut points = cubic.map(DVec2::from).to_vec();
    while points.len() < 200 {
        let degree = points.len();
        let raised = |index: usize| {
            points[index.min(degree - 1)]
                .lerp(points[index.max(1) - 1], index as f64 / degree as f64)
        };
        points = (0..=degree).map(raised).collect();
    }
    let points: Vec<[f64; 2]> = points.into_iter().map(Into::into).collect();
    let at = |step: u32| DVec2::from(bezier_point(&cubic, f64::from(step) / 2e4).unwrap());
    let length: f64 = (0..20_000).map(|step| at(step).distance(at(step + 1))).sum();
    // One dash, from 20 to 10 pixels before the end.
    let curve =
        Shape::bezier(points).width(3.0).cap(Cap::Butt).dash(&[0.0, length - 20.0, 10.0, 99.0]);
    let [end, back] = [at(20_000) + 0.5, (at(19_999) - at(20_000)).normalize()];
    draw([40, 40], 1, curve).assert_follows(0.4, |point| {
        (((point - end).dot(back) - 15.0).abs() - 5.0).max((point - end).perp_dot(back).abs() - 1.5)
    });
}

/// A scene that may be lowered to a hundredth of what is usually allowed.
fn strict(shapes: impl IntoIterator<Item = Shape>) -> Scene {
    let mut scene = scene([64, 48], 1, shapes);
    scene.limits = scene.limits.with(Limit::Primitives, 1_000_000);
    scene
}

#[test]
fn fine_dashes_on_the_widest_strokes_come_to_few_primitives() {
    let line = Shape::line([-1e6, -3e5], [1e6, 3e5]);
    let shapes =
        [line, Shape::circle([0.0; 2], 2e4)].map(|shape| shape.dash(&[0.05; 2]).width(1e6));
    for (shape, cap) in shapes.iter().flat_map(|shape| [(shape, Cap::Round), (shape, Cap::Square)])
    {
        let image = try_render(&strict([shape.clone().cap(cap)])).unwrap();
        assert!(image.pixels().iter().all(|&color| color == BLACK));
    }
}

#[test]
fn every_kind_of_excess_is_refused_by_name() {
    let slanted = Shape::line([-1e6, 4e5], [1e6, 6e5]).width(995_040.0).cap(Cap::Square);
    let zigzag: Vec<_> = (0..900).map(|index| [f64::from(index % 2), 0.0]).collect();
    let dense = Plot::new((0..30).map(|index| format!("sin({index}000001x)")));
    for shapes in [
        vec![slanted.dash(&[0.05; 2])],
        vec![Shape::line([0.0; 2], [64.0, 9.0]).width(2.0).dash(&[0.05; 2]); 900],
        vec![Shape::line([0.0; 2], [64.0, 9.0]).dash(&[0.05; 2]); 7000],
        vec![Shape::circle([0.0; 2], 3e6).dash(&[1.0]); 70],
        vec![Shape::polyline(zigzag).width(1e6).join(rastrum::Join::Round)],
        vec![Shape::plot(dense).unwrap(); 3],
    ] {
        assert_eq!(try_render(&strict(shapes)).unwrap_err().limit(), Some(Limit::Primitives));
    }
}

#[test]
fn a_scene_that_is_counted_first_is_then_drawn_whole() {
    // A wide dash counts as many primitives, whether or not its butt ends leave it any area.
    let counted =
        Shape::line([0.0; 2], [4000.0, 0.0]).width(4000.0).cap(Cap::Butt).dash(&[0.0, 0.125]);
    let circle = Shape::circle([8.0; 2], 5.0).width(2.0).dash(&[3.0]);
    let mut wide = scene([4000, 16], 1, [counted, circle.clone()]);
    let part = rastrum::Region { x: 0, y: 0, width: 16, height: 16 };
    let renderer = Renderer::new(Backend::Cpu).unwrap();
    let found = renderer.prepare(&wide).unwrap().render_region(part).unwrap();
    assert_eq!(found, try_render(&scene([16, 16], 1, [circle])).unwrap());
    wide.limits = wide.limits.with(Limit::Primitives, 3_500_000);
    assert_eq!(try_render(&wide).unwrap_err().limit(), Some(Limit::Primitives));
}
