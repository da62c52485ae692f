//! The reference against the tables and closed forms of `docs/pixel-rules.md`.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rastrum::{Color, Coordinates, Scene, Shape, Transform};

use crate::support::{draw, lit};

type Pixels = BTreeSet<[i32; 2]>;

fn pixels(size: [u32; 2], shape: Shape) -> Pixels {
    lit(Scene::new(size[0], size[1]).add(shape)).into_iter().collect()
}

fn line(from: [i32; 2], to: [i32; 2]) -> Shape {
    Shape::line(from.map(f64::from), to.map(f64::from))
}

/// The closed form, for the steps whose major coordinate is below `limit`.
fn closed_line(from: [i32; 2], to: [i32; 2], limit: i32) -> Pixels {
    let major = usize::from((to[0] - from[0]).abs() < (to[1] - from[1]).abs());
    let (start, end) = if from[major] <= to[major] { (from, to) } else { (to, from) };
    let (n, rise) =
        (i64::from(end[major] - start[major]), i64::from(end[1 - major] - start[1 - major]));
    let pixel = |position: i32| {
        let offset = (2 * rise.abs() * i64::from(position - start[major]) + n) / (2 * n).max(1);
        let minor = start[1 - major] + (offset * rise.signum()) as i32;
        if major == 0 { [position, minor] } else { [minor, position] }
    };
    let on_canvas = |pixel: &[i32; 2]| pixel.iter().all(|value| (0..limit).contains(value));
    (start[major].max(0)..=end[major].min(limit)).map(pixel).filter(on_canvas).collect()
}

/// An ellipse's pixels, measured from its centre.
fn ellipse([a, b]: [i32; 2], filled: bool) -> Pixels {
    let shape = Shape::ellipse([a + 1, b + 1].map(f64::from), [a, b].map(f64::from));
    let shape = if filled { shape.fill(Color::BLACK) } else { shape };
    let drawn = pixels([a, b].map(|radius| 2 * radius as u32 + 3), shape);
    drawn.into_iter().map(|[x, y]| [x - a - 1, y - b - 1]).collect()
}

/// The pixels nearest the curve in every column and in every row, by floating point.
fn nearest_pixels([a, b]: [i32; 2]) -> Pixels {
    let reach = |at: i32, along: i32, across: i32| {
        let share = if along == 0 { 0.0 } else { f64::from(at) / f64::from(along) };
        (f64::from(across) * (1.0 - share * share).sqrt()).round() as i32
    };
    let columns = (-a..=a).flat_map(|x| [1, -1].map(|side| [x, side * reach(x, a, b)]));
    columns.chain((-b..=b).flat_map(|y| [1, -1].map(|side| [side * reach(y, b, a), y]))).collect()
}

#[test]
fn the_table_of_lines() {
    let along = |from, to, axis: usize| {
        let mut drawn = Vec::from_iter(pixels([32, 32], line(from, to)));
        drawn.sort_by_key(|pixel| pixel[1 - axis]);
        drawn.iter().map(|pixel| pixel[axis]).collect::<Vec<_>>()
    };
    assert_eq!(along([20, 10], [30, 18], 1), [10, 11, 12, 12, 13, 14, 15, 16, 16, 17, 18]);
    assert_eq!(along([2, 0], [10, 5], 1), [0, 1, 1, 2, 3, 3, 4, 4, 5]);
    assert_eq!(along([2, 2], [8, 9], 0), [2, 3, 4, 5, 5, 6, 7, 8]);
    assert_eq!(along([0, 0], [4, 1], 1), [0, 0, 1, 1, 1]);
    assert_eq!(along([0, 1], [4, 0], 1), [1, 1, 0, 0, 0]);
    assert_eq!(pixels([320, 160], line([50, 50], [300, 150])).len(), 251);
}

#[test]
fn the_table_of_circles_and_ellipses() {
    let quadrant = |radii| {
        Pixels::from_iter(ellipse(radii, false).into_iter().filter(|&[x, y]| x >= 0 && y >= 0))
    };
    let octant = Pixels::from_iter(quadrant([10, 10]).into_iter().filter(|[x, y]| x <= y));
    assert_eq!(octant, [[0, 10], [1, 10], [2, 10], [3, 10], [4, 9], [5, 9], [6, 8], [7, 7]].into());
    let wide =
        [[0, 6], [1, 6], [2, 6], [3, 6], [4, 5], [5, 5], [6, 4], [7, 3], [8, 2], [8, 1], [8, 0]];
    assert_eq!(quadrant([8, 6]), wide.into());
    assert_eq!(quadrant([8, 1]), (0..=6).map(|x| [x, 1]).chain([[7, 0], [8, 0]]).collect());
    assert_eq!([false, true].map(|filled| ellipse([50, 50], filled).len()), [284, 8005]);
}

#[test]
fn every_line_of_a_small_grid_follows_the_closed_form() {
    // The grid overhangs the canvas on every side, so this covers clipping too.
    let grid = || (-2..7).flat_map(|x| (-2..7).map(move |y| [x, y]));
    for (from, to) in grid().flat_map(|from| grid().map(move |to| (from, to))) {
        assert_eq!(pixels([5, 5], line(from, to)), closed_line(from, to, 5), "{from:?} to {to:?}");
    }
}

#[test]
fn ellipses_are_the_pixels_nearest_the_curve_and_fill_between_them() {
    let small = (0..20).flat_map(|a| (0..20).map(move |b| [a, b]));
    for radii in small.chain([[580, 200], [59, 8], [8, 59], [300, 1]]) {
        let outline = nearest_pixels(radii);
        assert_eq!(ellipse(radii, false), outline, "{radii:?}");
        if radii[1] < 100 {
            let between = outline.iter().flat_map(|&[x, y]| (-x..=x).map(move |x| [x, y]));
            assert_eq!(ellipse(radii, true), between.collect(), "{radii:?}");
        }
    }
}

#[test]
fn thin_ellipses_are_closed() {
    for radii in [[580, 200], [59, 8]] {
        let outline = ellipse(radii, false);
        for &[x, y] in &outline {
            let around =
                (0..9).filter(|step| outline.contains(&[x + step % 3 - 1, y + step / 3 - 1]));
            assert!(around.count() >= 3, "{radii:?} ends at {x}, {y}");
        }
    }
}

#[test]
fn a_circle_is_the_textbook_midpoint_loop() {
    for radius in 0..70 {
        let (mut x, mut y, mut decision, mut expected) = (0, radius, 1 - radius, Pixels::new());
        while x <= y {
            expected.extend(
                [[x, y], [y, x]]
                    .into_iter()
                    .flat_map(|[x, y]| [[x, y], [-x, y], [x, -y], [-x, -y]]),
            );
            x += 1;
            y -= i32::from(decision >= 0);
            decision += 2 * x + 1 - if decision >= 0 { 2 * y } else { 0 };
        }
        assert_eq!(ellipse([radius; 2], false), expected, "radius {radius}");
    }
}

#[test]
fn the_cases_that_others_get_wrong() {
    assert_eq!(pixels([20, 20], line([10, 10], [10, 10])), [[10, 10]].into());
    assert_eq!(pixels([320, 320], line([200, 300], [300, 300])).len(), 101);
    let doubled_back = Shape::polyline([[10.0, 10.0], [90.0, 10.0], [20.0, 10.0]]);
    assert_eq!(pixels([100, 20], doubled_back), (10..=90).map(|x| [x, 10]).collect());
    let far = pixels([480, 360], line([263, 214], [80_120_779, 11_846_827]));
    assert_eq!((far.len(), far.last()), (217, Some(&[479, 246])));
    assert_eq!(pixels([8, 8], Shape::rect([0.0; 2], [4.0, 3.0]).fill(Color::BLACK)).len(), 12);
}

#[test]
fn a_vertex_snaps_to_the_nearest_256th_with_halves_upward() {
    let column = |x: f64, scale: f64| {
        let point = Shape::points([[x, 0.0]]).transform(Transform::scale([scale, 1.0]));
        pixels([20, 1], point).first().unwrap()[0]
    };
    let tie = 10.0 - 1.0 / 512.0;
    assert_eq!([9.999_999_9, tie, tie - 1e-9].map(|x| column(x, 1.0)), [10, 10, 9]);
    for scale in [-1.0, 3.0, -7.0] {
        assert_eq!(
            [1e-9, -1e-9].map(|nudge| column((tie + nudge) / scale, scale)),
            [10, 9],
            "{scale}"
        );
    }
    let turned = Shape::points([[3.0, -10.0]]).transform(Transform::rotate(90.0));
    assert_eq!(pixels([20, 20], turned), [[10, 3]].into());
}

#[test]
fn far_vertices_and_far_origins_cost_no_detail() {
    let near = [[1.0, 2.0, 17.0, 9.0], [3.0, 15.0, 4.0, 1.0]];
    let with_outlier = [near[0], [1e30, 1e30, 2e30, 1e30], near[1]];
    assert_eq!(
        pixels([20, 20], Shape::lines(&with_outlier)),
        pixels([20, 20], Shape::lines(&near))
    );
    assert_eq!(
        pixels([9, 9], Shape::line([-1e30; 2], [1e30; 2])),
        (0..9).map(|at| [at, at]).collect()
    );

    let mut scene = Scene::new(100, 10);
    scene.coordinates = Coordinates::Window { x: [1.7e9, 1.7e9 + 1.0], y: [0.0, 1.0] };
    assert_eq!(lit(scene.add(Shape::points([[1.7e9 + 0.255, 0.05]]))), [[25, 9]]);
}

#[test]
fn y_can_run_up_and_a_window_shows_its_boundary() {
    let mut scene = Scene::new(9, 6);
    let upright = lit(scene.add(line([0, 0], [8, 3])));
    scene.coordinates = Coordinates::BottomLeft;
    assert_eq!(Pixels::from_iter(lit(&scene)), upright.iter().map(|&[x, y]| [x, 5 - y]).collect());

    scene.coordinates = Coordinates::Window { x: [0.0, 4.0], y: [-1.0, 1.0] };
    scene.shapes =
        vec![Shape::points([[0.0, -1.0], [4.0, -1.0], [0.0, 1.0], [4.0, 1.0], [4.1, 0.0]])];
    assert_eq!(lit(&scene), [[0, 0], [8, 0], [0, 5], [8, 5]]);
}

#[test]
fn later_shapes_cover_and_blend_over_earlier_ones() {
    let dot = |color| Shape::points([[0.0; 2]]).color(color);
    let pixel = |background, colors: &[Color]| {
        let mut scene = Scene::new(1, 1);
        (scene.background, scene.shapes) = (background, colors.iter().copied().map(dot).collect());
        draw(&scene).pixels()[0]
    };
    let (red, half_blue) = (Color::rgb(255, 0, 0), Color::rgba(0, 0, 255, 128));
    assert_eq!(pixel(Color::WHITE, &[half_blue, red]), red);
    assert_eq!(pixel(Color::WHITE, &[red, half_blue]), Color::rgb(127, 0, 128));
    assert_eq!(pixel(Color::TRANSPARENT, &[half_blue]), half_blue);
    assert_eq!(pixel(Color::TRANSPARENT, &[half_blue, half_blue]), Color::rgba(0, 0, 255, 192));
}

#[test]
fn a_transparent_background_leaves_no_dark_fringe() {
    let mut scene = Scene::new(1, 1);
    (scene.background, scene.aa) = (Color::TRANSPARENT, 4);
    scene.add(Shape::rect([0.0; 2], [0.25, 1.0]).fill(Color::rgb(250, 200, 10)));
    assert_eq!(draw(&scene).pixels(), [Color::rgba(250, 200, 10, 64)]);
}

fn end() -> impl Strategy<Value = [i32; 2]> {
    prop_oneof![[-20..60, -20..60], [-4_000_000..4_000_000, -4_000_000..4_000_000]]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_line_is_the_same_both_ways_and_clipping_moves_no_pixel(from in end(), through in [0..40, 0..40]) {
        let to = [0, 1].map(|axis| 2 * through[axis] - from[axis] + axis as i32);
        let drawn = pixels([40, 40], line(from, to));
        prop_assert_eq!(&drawn, &closed_line(from, to, 40));
        prop_assert_eq!(&drawn, &pixels([40, 40], line(to, from)));
    }

    #[test]
    fn a_whole_translation_moves_every_pixel_alike(from in end(), to in end(), radii in [0..50, 0..50], by in [0..20, 0..20]) {
        let shape = Shape::group([line(from, to), Shape::ellipse(from.map(f64::from), radii.map(f64::from))]);
        let moved = pixels([60, 60], shape.clone().transform(Transform::translate(by.map(f64::from))));
        let moved_back = moved.into_iter().map(|[x, y]| [x - by[0], y - by[1]]);
        let on_canvas = |pixel: &[i32; 2]| pixel.iter().all(|value| (0..40).contains(value));
        prop_assert_eq!(Pixels::from_iter(moved_back.filter(on_canvas)), pixels([40, 40], shape));
    }
}
