//! The scenes that the benchmark draws. Every 2D primitive has a colour of its own.

use rastrum::{Color, Mesh, Mode, Result, Scene, Shape};

use crate::random::Random;

pub const SIZE: [u32; 2] = [1920, 1080];

type Workload = (&'static str, fn() -> Result<Scene>);

pub const ALL: &[Workload] = &[
    ("lines-short", || lines(1_000_000, Some(8.0))),
    ("lines-medium", || lines(100_000, Some(100.0))),
    ("lines-long", || lines(10_000, None)),
    ("circles", circles),
    ("points", points),
    ("mesh-1m", || scene(Shape::mesh(Mesh::torus(2.0, 1.0, 1000)?))),
    ("teapot", || teapot(Mode::Shaded)),
    ("teapot-wireframe", || teapot(Mode::Wireframe)),
];

fn scene(shape: Shape) -> Result<Scene> {
    let mut scene = Scene::new(SIZE[0], SIZE[1]);
    scene.add(shape);
    Ok(scene)
}

fn anywhere(random: &mut Random) -> [f64; 2] {
    SIZE.map(|side| random.between(0.0, side.into()).floor())
}

fn colored(list: Shape, count: usize) -> Result<Scene> {
    let mut random = Random(1);
    let mut channel = || random.pick(&[0, 51, 102, 153, 204]);
    scene(
        list.colors(Vec::from_iter(
            (0..count).map(|_| Color::rgb(channel(), channel(), channel())),
        )),
    )
}

/// Lines whose ends are within `reach` of each other on both axes, or else anywhere.
fn lines(count: usize, reach: Option<f64>) -> Result<Scene> {
    let mut random = Random(2);
    let line = |_| {
        let from = anywhere(&mut random);
        let to = match reach {
            Some(reach) => from.map(|value| value + random.between(-reach, reach + 1.0).floor()),
            None => anywhere(&mut random),
        };
        [from[0], from[1], to[0], to[1]]
    };
    colored(Shape::lines(&Vec::from_iter((0..count).map(line))), count)
}

fn circles() -> Result<Scene> {
    let mut random = Random(3);
    let circle = |_| {
        let [x, y] = anywhere(&mut random);
        [x, y, random.between(1.0, 51.0).floor()]
    };
    colored(Shape::circles(&Vec::from_iter((0..100_000).map(circle))), 100_000)
}

fn points() -> Result<Scene> {
    let mut random = Random(4);
    colored(
        Shape::points(Vec::from_iter((0..10_000_000).map(|_| anywhere(&mut random)))),
        10_000_000,
    )
}

fn teapot(mode: Mode) -> Result<Scene> {
    scene(Shape::mesh(Mesh::open("builtin:teapot")?.value).mode(mode))
}
