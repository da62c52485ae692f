//! What the benchmark draws. Every 2D primitive has a colour of its own.

use rastrum::{Color, Look, Mesh, Mode, Result, Scene, Shape, Topology, Transform};

use crate::random::Random;

pub const FULL_HD: [u32; 2] = [1920, 1080];
const ULTRA_HD: [u32; 2] = [3840, 2160];

pub struct Workload {
    pub size: [u32; 2],
    pub content: Content,
}

pub enum Content {
    List(Topology, Vec<[f64; 2]>, Vec<Color>),
    Circles(Vec<[f64; 3]>, Vec<Color>),
    Mesh(Box<Mesh>, Mode),
    /// A mesh, and where each of its instances stands.
    Instances(Box<Mesh>, Vec<[f64; 3]>),
    /// A mesh in the studio look, which no peer has.
    Studio(Box<Mesh>),
}

type Maker = fn() -> Result<Workload>;

pub const ORDINARY: &[(&str, Maker)] = &[
    ("lines-short", || Ok(short_lines(1_000_000))),
    ("lines-medium", || Ok(lines(FULL_HD, 100_000, Some(100.0)))),
    ("lines-long", || Ok(lines(FULL_HD, 10_000, None))),
    ("circles", || Ok(circles(100_000))),
    ("points", || Ok(points(10_000_000))),
    ("mesh-1m", || torus(1000)),
    ("assembly", || assembly(10)),
    ("teapot", || teapot(Mode::Shaded)),
    ("teapot-wireframe", || teapot(Mode::Wireframe)),
    ("teapot-studio", || teapot(Mode::Shaded).map(Workload::in_studio)),
    ("mesh-1m-studio", || torus(1000).map(Workload::in_studio)),
];

/// Enough to fill a large GPU. Each takes up to 12 GB of the host's memory.
pub const GIANTS: &[(&str, Maker)] = &[
    ("giant-points", || Ok(scatter(ULTRA_HD, 100_000_000))),
    ("giant-lines", || Ok(lines(ULTRA_HD, 10_000_000, Some(8.0)))),
    ("giant-mesh", || {
        Ok(Workload { size: ULTRA_HD, content: Content::Mesh(terrain(5000)?.into(), Mode::Shaded) })
    }),
];

impl Workload {
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::new(self.size[0], self.size[1]);
        let shape = match &self.content {
            Content::List(topology, vertices, colors) => {
                Shape::list(*topology, &vertices[..]).colors(&colors[..])
            }
            Content::Circles(circles, colors) => Shape::circles(circles).colors(&colors[..]),
            Content::Mesh(mesh, mode) => Shape::mesh(Mesh::clone(mesh)).mode(*mode),
            Content::Studio(mesh) | Content::Instances(mesh, _) => Shape::mesh(Mesh::clone(mesh)),
        };
        scene.add(match &self.content {
            Content::Instances(_, places) => Shape::group(
                places.iter().map(|&place| shape.clone().transform(Transform::translate_3d(place))),
            ),
            _ => shape,
        });
        if matches!(self.content, Content::Studio(_)) {
            scene.look = Look::Studio;
        }
        scene
    }

    fn in_studio(self) -> Self {
        match self.content {
            Content::Mesh(mesh, _) => Self { content: Content::Studio(mesh), ..self },
            _ => self,
        }
    }
}

fn anywhere(size: [u32; 2], random: &mut Random) -> [f64; 2] {
    size.map(|side| random.between(0.0, side.into()).floor())
}

fn colors(count: usize) -> Vec<Color> {
    let mut random = Random(1);
    let mut channel = || random.pick(&[0, 51, 102, 153, 204]);
    (0..count).map(|_| Color::rgb(channel(), channel(), channel())).collect()
}

/// Lines whose ends are within `reach` of each other on both axes, or else anywhere.
fn lines(size: [u32; 2], count: usize, reach: Option<f64>) -> Workload {
    let mut random = Random(2);
    let line = |_| {
        let from = anywhere(size, &mut random);
        match reach {
            Some(reach) => {
                [from, from.map(|value| value + random.between(-reach, reach + 1.0).floor())]
            }
            None => [from, anywhere(size, &mut random)],
        }
    };
    let ends = (0..count).flat_map(line).collect();
    Workload { size, content: Content::List(Topology::Lines, ends, colors(count)) }
}

pub fn short_lines(count: usize) -> Workload {
    lines(FULL_HD, count, Some(8.0))
}

fn circles(count: usize) -> Workload {
    let mut random = Random(3);
    let circle = |_| {
        let [x, y] = anywhere(FULL_HD, &mut random);
        [x, y, random.between(1.0, 51.0).floor()]
    };
    Workload {
        size: FULL_HD,
        content: Content::Circles((0..count).map(circle).collect(), colors(count)),
    }
}

pub fn points(count: usize) -> Workload {
    scatter(FULL_HD, count)
}

fn scatter(size: [u32; 2], count: usize) -> Workload {
    let mut random = Random(4);
    let points = (0..count).map(|_| anywhere(size, &mut random)).collect();
    Workload { size, content: Content::List(Topology::Points, points, colors(count)) }
}

/// It has `steps` squared triangles.
pub fn torus(steps: u32) -> Result<Workload> {
    Ok(Workload {
        size: FULL_HD,
        content: Content::Mesh(Mesh::torus(2.0, 1.0, steps)?.into(), Mode::Shaded),
    })
}

/// A block of `side`³ rings of 20,164 triangles. They touch, and each layer covers the gaps of the one below.
pub fn assembly(side: u32) -> Result<Workload> {
    let place = |number: u32| {
        let [x, y, z] = [number % side, number / side % side, number / side / side].map(f64::from);
        let shift = 3.0 * (z % 2.0);
        [6.0 * x + shift, 6.0 * y + shift, 2.0 * z]
    };
    let places = (0..side.pow(3)).map(place).collect();
    Ok(Workload {
        size: FULL_HD,
        content: Content::Instances(Mesh::torus(2.0, 1.0, 142)?.into(), places),
    })
}

/// Hills of `side` by `side` squares, each two triangles.
fn terrain(side: u32) -> Result<Mesh> {
    let grid =
        |side: u32| (0..side).flat_map(move |row| (0..side).map(move |column| [column, row]));
    let position = |place: [u32; 2]| {
        let [x, y] = place.map(|step| 40.0 * f64::from(step) / f64::from(side));
        [x, y, 2.0 * libm::sin(x) * libm::cos(0.7 * y)]
    };
    let square = |[column, row]: [u32; 2]| {
        let [a, b, c, d] = [0, 1, side + 2, side + 1].map(|step| row * (side + 1) + column + step);
        [[a, b, c], [a, c, d]]
    };
    Mesh::new(
        &Vec::from_iter(grid(side + 1).map(position)),
        Vec::from_iter(grid(side).flat_map(square)),
    )
}

pub fn teapot(mode: Mode) -> Result<Workload> {
    Ok(Workload {
        size: FULL_HD,
        content: Content::Mesh(Mesh::open("builtin:teapot")?.value.into(), mode),
    })
}
