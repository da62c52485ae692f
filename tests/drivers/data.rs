//! Counted data, and the image passes that show it.

use rastrum::{Color, Coordinates, Data, Region, Scene, Shape};

use crate::random::Random;
use crate::{Subject, Test, reference};

pub const TESTS: &[Test] = &[
    ("counts", counts),
    ("counts_of_several_blocks", counts_of_several_blocks),
    ("images_among_shapes", images_among_shapes),
];

fn counts(subject: &Subject) {
    let mut random = Random(8);
    let points: Vec<[f64; 2]> =
        (0..2000).map(|_| [random.between(-1.0, 2.0), random.unit().powi(3)]).collect();
    let segments: Vec<[f64; 4]> =
        points.chunks(2).map(|ends| [ends[0][0], ends[0][1], ends[1][0], ends[1][1]]).collect();
    for data in [Data::points(points.clone()), Data::segments(&segments), Data::polyline(points)] {
        let (kind, mut scene) = (data.kind(), Scene::new(300, 40));
        scene.add(Shape::data(data.x_range([0.0, 1.0])));
        let [actual, expected] = [subject.renderer(), &reference()]
            .map(|renderer| renderer.counts(&scene, Region::whole(scene.size)).unwrap());
        assert!(expected.values.iter().any(|&count| count > 1));
        assert!(actual == expected, "counts of {kind}");
    }
}

fn counts_of_several_blocks(subject: &Subject) {
    // Each row of pixels gets this many segments of two pixels, and each column half of them.
    let (each, mut scene) = (1 << 18, Scene::new(4, 5));
    let segment = |index: u32| {
        let [x, y] = [index / 5 % 2 * 2, index % 5].map(|at| f64::from(at) + 0.5);
        [x, y, x + 1.0, y]
    };
    let data = Data::segments(&Vec::from_iter((0..5 * each).map(segment)));
    scene.add(Shape::data(data.x_range([0.0, 4.0]).y_range([0.0, 5.0])));
    let counts = subject.renderer().counts(&scene, Region::whole(scene.size)).unwrap();
    assert_eq!(counts.values, [each / 2; 20]);
}

/// Opaque and translucent data, over, under and between shapes.
pub fn layered(aa: u32) -> Scene {
    let (mut random, mut scene) = (Random(9), Scene::new(75, 41));
    (scene.aa, scene.background) = (aa, Color::rgba(250, 240, 200, 130));
    scene.coordinates = if aa == 2 { Coordinates::BottomLeft } else { Coordinates::TopLeft };
    let mut data =
        |count| Data::polyline(Vec::from_iter((0..count).map(|_| [random.unit(), random.unit()])));
    scene.add(Shape::circle([30.0, 20.0], 15.0).fill(Color::rgb(0, 90, 200)));
    scene.add(Shape::data(data(30)));
    scene.add(Shape::data(data(9)).color(Color::rgba(255, 0, 0, 100)).width(3.0));
    scene.add(Shape::line([0.0, 3.0], [70.0, 38.0]).width(5.0).stroke(Color::rgba(0, 200, 0, 150)));
    scene.add(Shape::data(data(4)).color(Color::BLACK));
    scene
}

fn images_among_shapes(subject: &Subject) {
    for aa in [1, 2, 4, 8] {
        let scene = layered(aa);
        subject.check(&format!("layered data at aa {aa}"), &scene);
        let region = Region { x: 13, y: 7, width: 29, height: 18 };
        let [expected, actual] = [&reference(), subject.renderer()]
            .map(|renderer| renderer.prepare(&scene).unwrap().render_region(region).unwrap());
        subject.assert_equal(&format!("a region of layered data at aa {aa}"), &expected, &actual);
    }
}
