//! What the benchmark draws. Every 2D primitive has a colour of its own.

use rastrum::{Color, Mesh, Mode, Result, Scene, Shape, Topology};

use crate::random::Random;

pub const SIZE: [u32; 2] = [1920, 1080];

pub enum Workload {
    List(Topology, Vec<[f64; 2]>, Vec<Color>),
    Circles(Vec<[f64; 3]>, Vec<Color>),
    Mesh(Mesh, Mode),
}

type Maker = fn() -> Result<Workload>;

pub const ALL: &[(&str, Maker)] = &[
    ("lines-short", || Ok(lines(1_000_000, Some(8.0)))),
    ("lines-medium", || Ok(lines(100_000, Some(100.0)))),
    ("lines-long", || Ok(lines(10_000, None))),
    ("circles", || Ok(circles(100_000))),
    ("points", || Ok(points(10_000_000))),
    ("mesh-1m", || Ok(Workload::Mesh(Mesh::torus(2.0, 1.0, 1000)?, Mode::Shaded))),
    ("teapot", || teapot(Mode::Shaded)),
    ("teapot-wireframe", || teapot(Mode::Wireframe)),
];

impl Workload {
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::new(SIZE[0], SIZE[1]);
        scene.add(match self {
            Self::List(topology, vertices, colors) => {
                Shape::list(*topology, &vertices[..]).colors(&colors[..])
            }
            Self::Circles(circles, colors) => Shape::circles(circles).colors(&colors[..]),
            Self::Mesh(mesh, mode) => Shape::mesh(mesh.clone()).mode(*mode),
        });
        scene
    }
}

fn anywhere(random: &mut Random) -> [f64; 2] {
    SIZE.map(|side| random.between(0.0, side.into()).floor())
}

fn colors(count: usize) -> Vec<Color> {
    let mut random = Random(1);
    let mut channel = || random.pick(&[0, 51, 102, 153, 204]);
    (0..count).map(|_| Color::rgb(channel(), channel(), channel())).collect()
}

/// Lines whose ends are within `reach` of each other on both axes, or else anywhere.
pub fn lines(count: usize, reach: Option<f64>) -> Workload {
    let mut random = Random(2);
    let line = |_| {
        let from = anywhere(&mut random);
        match reach {
            Some(reach) => {
                [from, from.map(|value| value + random.between(-reach, reach + 1.0).floor())]
            }
            None => [from, anywhere(&mut random)],
        }
    };
    Workload::List(Topology::Lines, (0..count).flat_map(line).collect(), colors(count))
}

fn circles(count: usize) -> Workload {
    let mut random = Random(3);
    let circle = |_| {
        let [x, y] = anywhere(&mut random);
        [x, y, random.between(1.0, 51.0).floor()]
    };
    Workload::Circles((0..count).map(circle).collect(), colors(count))
}

pub fn points(count: usize) -> Workload {
    let mut random = Random(4);
    Workload::List(
        Topology::Points,
        (0..count).map(|_| anywhere(&mut random)).collect(),
        colors(count),
    )
}

fn teapot(mode: Mode) -> Result<Workload> {
    Ok(Workload::Mesh(Mesh::open("builtin:teapot")?.value, mode))
}
