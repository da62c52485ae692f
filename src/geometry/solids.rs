//! Closed solids, wound counter-clockwise from outside, with z up.

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::angle::sin_cos;
use super::faces::Faces;
use super::surface::{Surface, cubic};

const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// The cube spans −1 to 1. The others have their vertices on the unit sphere.
#[derive(Clone, Copy)]
pub(crate) enum Platonic {
    Tetrahedron,
    Cube,
    Octahedron,
    Dodecahedron,
    Icosahedron,
}

impl Platonic {
    fn vertices(self) -> Vec<DVec3> {
        let mut vertices = orbit(match self {
            Self::Tetrahedron | Self::Cube | Self::Dodecahedron => DVec3::ONE,
            Self::Octahedron => DVec3::X,
            Self::Icosahedron => dvec3(0.0, 1.0, GOLDEN_RATIO),
        });
        match self {
            Self::Cube => return vertices,
            Self::Tetrahedron => vertices.retain(|vertex| vertex.element_product() > 0.0),
            Self::Dodecahedron => {
                vertices.extend(orbit(dvec3(0.0, GOLDEN_RATIO, GOLDEN_RATIO - 1.0)))
            }
            Self::Octahedron | Self::Icosahedron => {}
        }
        vertices.into_iter().map(DVec3::normalize).collect()
    }

    /// Each face looks toward a vertex of the dual solid.
    pub(crate) fn faces(self) -> (Vec<DVec3>, Faces) {
        let normals: Vec<_> = match self {
            Self::Tetrahedron => self.vertices().iter().map(|vertex| -*vertex).collect(),
            Self::Cube => Self::Octahedron.vertices(),
            Self::Octahedron => Self::Cube.vertices(),
            Self::Dodecahedron => Self::Icosahedron.vertices(),
            Self::Icosahedron => Self::Dodecahedron.vertices(),
        };
        let (vertices, mut faces) = (self.vertices(), Faces::default());
        let at = |index: &u32| vertices[*index as usize];
        for &normal in &normals {
            let top = vertices.iter().map(|vertex| vertex.dot(normal)).fold(0.0, f64::max);
            let on_top = |index: &u32| at(index).dot(normal) > top - 1e-9;
            let mut face: Vec<u32> = (0..vertices.len() as u32).filter(on_top).collect();
            // Seen from one corner of a convex face, the others lie within half a turn.
            let first = at(&face[0]);
            let turn = |from: &u32, to: &u32| (at(from) - first).cross(at(to) - first).dot(normal);
            face[1..].sort_by(|left, right| turn(right, left).total_cmp(&turn(left, right)));
            faces.push(&face);
        }
        if matches!(self, Self::Cube | Self::Octahedron) {
            return (vertices, faces);
        }
        // Stand it on a face, with a side of that face along x. As it is, the isometric view would
        // look along an axis of symmetry, where edges hide each other.
        let side = faces.iter().next().map_or(DVec3::X, |face| at(&face[1]) - at(&face[0]));
        let (x, z) = (-side.normalize(), -normals[0].normalize());
        let stand = |vertex: &DVec3| dvec3(vertex.dot(x), vertex.dot(z.cross(x)), vertex.dot(z));
        (vertices.iter().map(stand).collect(), faces)
    }
}

/// The distinct points made by cycling a point's coordinates and changing their signs.
fn orbit(DVec3 { x, y, z }: DVec3) -> Vec<DVec3> {
    let mut points = Vec::new();
    for point in [dvec3(x, y, z), dvec3(z, x, y), dvec3(y, z, x)] {
        for bits in 0..8 {
            let signs = [1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 });
            let image = point * DVec3::from(signs) + 0.0;
            if !points.contains(&image) {
                points.push(image);
            }
        }
    }
    points
}

/// A point of the unit circle. The last step comes back exactly to the first.
fn circle(step: u32, steps: u32) -> DVec2 {
    let (sine, cosine) = sin_cos(360.0 * f64::from(step) / f64::from(steps));
    dvec2(cosine, sine)
}

/// Turns a profile of radii and heights about z. The profile rises on the outside.
fn lathe(surface: &mut Surface, rows: u32, segments: u32, profile: impl Fn(u32) -> DVec2) {
    surface.add_grid(rows, segments, |row, column| {
        let DVec2 { x: radius, y: height } = profile(row);
        (circle(column, segments) * radius).extend(height)
    });
}

/// `exponents` shape it from pole to pole, and round the equator. An ellipsoid's are 1.
pub(crate) fn superellipsoid(radii: DVec3, exponents: [f64; 2], segments: u32) -> Surface {
    let power =
        |point: DVec2, exponent| point.map(|part| libm::pow(part.abs(), exponent).copysign(part));
    let (mut surface, rows) = (Surface::default(), segments.div_ceil(2));
    surface.add_grid(rows, segments, |row, column| {
        let DVec2 { x: depth, y: radius } = power(circle(row, 2 * rows), exponents[0]);
        (power(circle(column, segments), exponents[1]) * radius).extend(0.0 - depth) * radii
    });
    surface
}

pub(crate) fn torus(ring: f64, tube: f64, segments: u32) -> Surface {
    let (mut surface, rows) = (Surface::default(), segments.div_ceil(2).max(3));
    lathe(&mut surface, rows, segments, |row| dvec2(ring, 0.0) + circle(row, rows) * tube);
    surface
}

/// A cup that stands on z = 0 with its handle toward +x, of a size to go with the teapot.
pub(crate) fn cup() -> Surface {
    /// Bézier curves and their steps: the underside, the foot, the wall, the lip and the inside.
    const PROFILE: [([[f64; 2]; 4], u32); 5] = [
        ([[0.0, 0.0], [0.2, 0.0], [0.4, 0.0], [0.52, 0.0]], 1),
        ([[0.52, 0.0], [0.56, 0.03], [0.48, 0.07], [0.48, 0.12]], 6),
        ([[0.48, 0.12], [0.9, 0.3], [1.0, 0.8], [1.0, 1.3]], 12),
        ([[1.0, 1.3], [1.0, 1.36], [0.92, 1.36], [0.92, 1.3]], 8),
        ([[0.92, 1.3], [0.92, 0.6], [0.75, 0.2], [0.0, 0.2]], 12),
    ];
    /// The handle's middle line, which starts and ends inside the wall.
    const HANDLE: [[f64; 2]; 4] = [[0.8, 0.49], [1.55, 0.3], [1.9, 1.2], [0.945, 1.03]];
    const STEPS: u32 = 24;
    const SIDES: u32 = 20;
    let along = |curve: [[f64; 2]; 4], step, steps| {
        cubic(curve.map(|[x, y]| dvec3(x, y, 0.0)), step, steps).truncate()
    };
    let mut surface = Surface::default();
    for (curve, steps) in PROFILE {
        lathe(&mut surface, steps, 48, |row| along(curve, row, steps));
    }
    // The first and last rows shrink to a point, and close the tube.
    surface.add_grid(STEPS + 2, SIDES, |row, column| {
        let step = row.clamp(1, STEPS + 1) - 1;
        let at = |step: u32| along(HANDLE, step.min(STEPS), STEPS);
        let across = -(at(step + 1) - at(step.saturating_sub(1))).normalize().perp();
        let size = if row == step + 1 { dvec2(0.055, 0.09) } else { DVec2::ZERO };
        let offset = circle(column, SIDES) * size;
        let DVec2 { x, y: z } = at(step) + across * offset.x;
        dvec3(x, offset.y, z)
    });
    surface
}
