//! 2D scenes.

use rastrum::{Color, Image, Region, Scene, Shape, Topology, Transform};

use crate::random::Random;
use crate::{Subject, Test, reference, seeds};

pub const TESTS: &[Test] = &[
    ("every_small_line", every_small_line),
    ("every_small_ellipse", every_small_ellipse),
    ("long_lines", long_lines),
    ("large_ellipses", large_ellipses),
    ("crowd_of_lines_and_circles", crowd_of_lines_and_circles),
    ("random_drawings", random_drawings),
    ("random_lists", random_lists),
    ("scattered_lists", scattered_lists),
    ("shapes_with_room_round_them", shapes_with_room_round_them),
    ("deep_translucent_stack", deep_translucent_stack),
    ("drawing_over_an_image", drawing_over_an_image),
    ("regions", regions),
];

/// Each shape of `count` in a cell of its own, so that none hides another.
fn sheet(count: u32, cell: u32, shape: impl Fn(u32, [f64; 2]) -> Shape) -> Scene {
    let across = count.isqrt() + 1;
    let mut scene = Scene::new(across * cell, across * cell);
    let corner = |index: u32| [index % across, index / across].map(|place| f64::from(place * cell));
    scene.shapes = (0..count).map(|index| shape(index, corner(index))).collect();
    scene
}

fn every_small_line(subject: &Subject) {
    let line = |index: u32, [x, y]: [f64; 2]| {
        let [x0, y0, x1, y1] = [1, 7, 49, 343].map(|place| f64::from(index / place % 7));
        Shape::line([x + x0, y + y0], [x + x1, y + y1])
    };
    subject.check("small lines", &sheet(7u32.pow(4), 7, line));
}

fn every_small_ellipse(subject: &Subject) {
    let ellipse = |index: u32, [x, y]: [f64; 2]| {
        Shape::ellipse([x + 20.0, y + 20.0], [index % 21, index / 21].map(f64::from))
    };
    subject.check("small outlines", &sheet(21 * 21, 41, ellipse));
    subject.check(
        "small fills",
        &sheet(21 * 21, 41, |index, corner| ellipse(index, corner).fill(Color::BLACK)),
    );
}

/// Lines that are cut into pieces, or joined far from their start.
fn long_lines(subject: &Subject) {
    let mut random = Random(1);
    let mut scene = Scene::new(900, 600);
    for _ in 0..200 {
        let through = [random.between(0.0, 900.0), random.between(0.0, 600.0)];
        let reach = random.pick(&[300.0, 5e3, 4e6, 1e12]);
        let away = [(); 2].map(|()| random.between(-reach, reach));
        let end = |share: f64| [0, 1].map(|axis| through[axis] + away[axis] * share);
        scene.add(Shape::line(end(1.0), end(-random.unit())).stroke(random.opaque()));
    }
    subject.check("long lines", &scene);
}

/// Curves of every size up to the limits, each through a point of the canvas.
fn large_ellipses(subject: &Subject) {
    for seed in seeds(6) {
        let mut random = Random(seed);
        let mut scene = Scene::new(400, 300);
        scene.aa = 1 + (seed % 3 / 2) as u32;
        for index in 0..40 {
            let radii = match random.below(2) {
                0 => [random.between(0.0, 22.0).exp2() - 1.0; 2],
                _ => [(); 2].map(|()| random.between(0.0, 15.0).exp2() - 1.0),
            };
            let any = random.between(0.0, 6.3);
            let (sine, cosine) =
                random.pick(&[any, any, 0.0, std::f64::consts::FRAC_PI_4]).sin_cos();
            let center = [
                random.between(0.0, 400.0) + radii[0] * cosine,
                random.between(0.0, 300.0) + radii[1] * sine,
            ];
            let ellipse = Shape::ellipse(center, radii);
            scene.add(if index < 3 {
                ellipse.fill(random.opaque())
            } else {
                ellipse.stroke(random.opaque())
            });
        }
        subject.check(&format!("large ellipses {seed}"), &scene);
    }
}

fn crowd_of_lines_and_circles(subject: &Subject) {
    let mut random = Random(2);
    let mut scene = Scene::new(320, 240);
    for _ in 0..50_000 {
        let [x, y] = [random.between(-10.0, 330.0), random.between(-10.0, 250.0)];
        let [across, down] = [(); 2].map(|()| random.between(-12.0, 12.0));
        scene.add(Shape::line([x, y], [x + across, y + down]).stroke(random.opaque()));
        scene.add(Shape::circle([x, y], across.abs()).stroke(random.opaque()));
    }
    subject.check("crowd", &scene);
}

fn random_drawings(subject: &Subject) {
    for seed in seeds(80) {
        subject.check(&format!("drawing {seed}"), &Random(seed).drawing());
    }
}

fn random_lists(subject: &Subject) {
    for seed in seeds(12) {
        subject.check(&format!("lists {seed}"), &Random(seed).lists());
    }
}

/// Lists that are long and scattered enough for the GPU to put them in another order.
fn scattered_lists(subject: &Subject) {
    let mut random = Random(6);
    let mut triangle = |_| {
        let from = [random.between(0.0, 300.0), random.between(0.0, 200.0)];
        [(); 3].map(|()| from.map(|value| value + random.between(-4.0, 4.0)))
    };
    let triangles: Vec<[[f64; 2]; 3]> = (0..5000).map(&mut triangle).collect();
    let colors: Vec<Color> = (0..5000).map(|_| random.opaque()).collect();
    let mut scene = Scene::new(300, 200);
    scene.add(Shape::list(Topology::Triangles, triangles.as_flattened()).colors(&colors[..]));
    let ends: Vec<[f64; 2]> = triangles.iter().flat_map(|&[from, to, _]| [from, to]).collect();
    scene.add(Shape::list(Topology::Lines, &ends[..]));
    subject.check("scattered", &scene);
    // Each copy has a matrix of its own.
    for degrees in [3.0, -5.0] {
        let dots = Shape::points(&ends[..5000]).colors(&colors[..]).point_size(3.0);
        scene.add(dots.transform(Transform::rotate(degrees)));
    }
    subject.check("scattered and turned", &scene);
}

/// The GPU keeps samples only for the box that the shapes can reach.
fn shapes_with_room_round_them(subject: &Subject) {
    for seed in seeds(40) {
        let mut scene = Random(seed).drawing();
        let shape = scene.shapes.swap_remove(0);
        let shrunk = Transform::scale([0.2; 2]).then(Transform::translate([30.0, 20.0]));
        scene.shapes = vec![shape.transform(shrunk)];
        subject.check(&format!("room {seed}"), &scene);
    }
}

/// More layers on one pixel than one pass blends.
fn deep_translucent_stack(subject: &Subject) {
    let mut random = Random(3);
    let points: Vec<[f64; 2]> = (0..5000).map(|_| [random.between(0.0, 30.0), 3.0]).collect();
    let colors: Vec<Color> = (0..5000).map(|_| Color { a: 3, ..random.opaque() }).collect();
    subject.check("stack", Scene::new(40, 8).add(Shape::points(points).colors(colors)));
}

fn drawing_over_an_image(subject: &Subject) {
    for seed in seeds(4) {
        let mut random = Random(seed);
        let mut expected = Image::new(70, 50, Color::BLACK);
        for index in 0..70 * 50 {
            expected.set_pixel(
                index % 70,
                index / 70,
                Color { a: random.pick(&[0, 90, 255]), ..random.opaque() },
            );
        }
        let (scene, mut actual) = (random.drawing(), expected.clone());
        reference().draw_over(&scene, &mut expected).unwrap();
        subject.renderer().draw_over(&scene, &mut actual).unwrap();
        subject.assert_equal(&format!("over {seed}"), &expected, &actual);
    }
}

/// A region equals the same part of the reference's whole picture.
fn regions(subject: &Subject) {
    for seed in seeds(16) {
        let mut random = Random(seed);
        let scene = if seed % 2 == 0 { random.drawing() } else { random.space() };
        let [x, y, width, height] = [(); 4].map(|()| 1 + random.below(24) as u32);
        let whole = rastrum::image::RgbaImage::from(reference().render(&scene).unwrap());
        let expected = rastrum::image::imageops::crop_imm(&whole, x, y, width, height).to_image();
        let actual = subject.renderer().prepare(&scene).unwrap().render_region(Region {
            x,
            y,
            width,
            height,
        });
        subject.assert_equal(&format!("region {seed}"), &expected.into(), &actual.unwrap());
    }
}
