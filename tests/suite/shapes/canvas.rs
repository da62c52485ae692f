//! What the canvas does to shapes, and what it must not.

use rastrum::{Cap, Coordinates, Join, Transform};

use super::*;

fn random_shape(random: &mut Random) -> Shape {
    let reach = random.pick(&[60.0, 300.0, 1e5]);
    let mut points = random.points(6, -reach, reach);
    points[0] = random.point(0.0, 24.0);
    let (middle, radii) = (random.point(0.0, 60.0), random.point(0.0, 60.0));
    let shape = match random.between(0.0, 8.0) as u32 {
        0 => Shape::polyline(points),
        1 => Shape::polygon(points),
        2 => Shape::bezier(points),
        3 => Shape::b_spline(points, 2),
        4 => Shape::ellipse(middle, radii),
        5 => Shape::arc(middle, radii, random.point(-360.0, 360.0)),
        6 => Shape::superellipse(middle, radii, random.between(0.3, 6.0)),
        _ => Shape::text(middle, "g&").font_size(90.0).align(rastrum::Align::Center),
    };
    let shape = shape.stroke(HALF_BLACK).fill(Color::rgba(255, 0, 0, 60));
    let shape = shape.width(random.pick(&[1.0, 1.0, 3.0, 15.0])).miter_limit(20.0);
    let shape = shape.cap(random.pick(Cap::ALL)).join(random.pick(Join::ALL));
    let shape = shape.dash(random.pick(&[&[][..], &[], &[7.0, 4.5]]));
    shape.transform(Transform::rotate(random.pick(&[0.0, 25.0])))
}

#[test]
fn the_size_of_the_canvas_never_changes_a_pixel() {
    let mut random = Random(12);
    for round in 0..300 {
        let (shape, aa) = (random_shape(&mut random), random.pick(&[1, 2]));
        let (small, large) = (draw([24, 20], aa, shape.clone()), draw([90, 80], aa, shape));
        assert!(small.pixels().all(|(pixel, color)| large.at(pixel) == color), "round {round}");
    }
}

fn in_window(aa: u32, shape: Shape) -> String {
    let mut scene = scene([6, 4], aa, [shape]);
    scene.coordinates = Coordinates::Window { x: [0.0, 3.0], y: [0.0, 1.0] };
    format!("{:?}", Picture::of(&scene)).trim().replace('\n', " ")
}

#[test]
fn strokes_do_not_shift_under_a_window() {
    let line = Shape::line([0.5, 0.5], [2.5, 0.5]).width(2.0).cap(Cap::Butt);
    assert_eq!(in_window(4, line), "...... .####. .####. ......");
    let point = Shape::points([[1.0, 0.25]]).point_size(2.0);
    assert_eq!(in_window(4, point), "...... ...... .##... .##...");
}

#[test]
fn a_dashed_line_on_the_boundary_of_a_window_shows() {
    let top = Shape::line([0.0, 1.0], [3.0, 1.0]).dash(&[3.0, 1.0]);
    assert_eq!(in_window(1, top), "###.## ...... ...... ......");
}

#[test]
fn extreme_numbers_draw_or_fail_cleanly() {
    let mut random = Random(13);
    let mut drawn = 0;
    for _ in 0..300 {
        let scale =
            [0; 2].map(|_| random.pick(&[0.0, 1e-300, 1.0, -1e9, 1e18, 1e150, 1e302, 1e307]));
        let shape = random_shape(&mut random).dash(&[]).transform(Transform::scale(scale));
        match try_render(&scene([8, 8], random.pick(&[1, 2]), [shape])) {
            Ok(_) => drawn += 1,
            Err(error) => assert!(error.cause().contains("too large"), "{error}"),
        }
    }
    assert!(drawn > 150);
}
