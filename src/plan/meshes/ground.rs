//! The ground below a scene's meshes: its grid, and the square that their shadow falls on.

use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::chunk::Subset;
use super::instance::{Finish, ink_on, radius};
use super::studio::MapParams;
use super::view::{Viewpoint, compass};
use super::{Body, Placed, fit};
use crate::color::Color;
use crate::error::Result;
use crate::plan::Canvas;
use crate::scene::camera::Fit;
use crate::scene::mesh::Mesh;

/// The texels along each side of the shadow's map.
const SHADOW_SIDE: u32 = 256;
/// How far the shadow spreads, in those texels.
const SHADOW_REACH: f64 = 36.0;
/// The cells from the grid's middle to its rim.
const CELLS: i32 = 12;

/// Where the ground is. Its axes are right, back and up.
#[derive(Clone, Copy)]
pub(super) struct Ground {
    axes: DMat3,
    /// Below the middle of the meshes, along those axes.
    middle: DVec3,
    /// The longer side of the meshes' footprint, or more if they are tall.
    size: f64,
}

impl Ground {
    pub fn below(bodies: &[Placed], fit: Fit, up: DVec3) -> Self {
        let [right, up, front] = compass(up);
        let directions = [right, -front, up, -right, front, -up];
        let reaches = fit::reaches(bodies, fit, DVec3::ZERO, directions, None);
        let (high, low) = (DVec3::from_slice(&reaches), -DVec3::from_slice(&reaches[3..]));
        let size = ((high - low) * DVec3::new(1.0, 1.0, 0.5)).max_element();
        let size = if size > 0.0 { size } else { 1.0 };
        // A little gap keeps it from fighting with a face that lies on it.
        let middle = low.midpoint(high).with_z(low.z - size / 1000.0);
        Self { axes: DMat3::from_cols(right, -front, up), middle, size }
    }

    /// The side of a cell: 1, 2 or 5 times a power of ten.
    pub fn spacing(&self) -> f64 {
        let least = self.size / 11.0;
        let power = libm::log10(least).floor();
        let steps = [1, 2, 5, 10].map(|digit| format!("{digit}e{power}").parse().unwrap_or(least));
        steps.into_iter().find(|&step| step >= least).unwrap_or(least)
    }

    /// For the mesh from [`grid`], whose lines then lie on multiples of the spacing.
    pub fn grid_transform(&self) -> DMat4 {
        let spacing = self.spacing();
        self.transform(((self.middle / spacing).round() * spacing).with_z(self.middle.z), spacing)
    }

    /// For the mesh from [`square`].
    pub fn square_transform(&self) -> DMat4 {
        self.transform(self.middle, self.texel())
    }

    fn transform(&self, middle: DVec3, scale: f64) -> DMat4 {
        DMat4::from_translation(self.axes * middle) * DMat4::from_mat3(self.axes * scale)
    }

    /// The width of a texel of the shadow's map, which leaves room for the shadow's spread.
    fn texel(&self) -> f64 {
        self.size / (f64::from(SHADOW_SIDE) - 2.0 * SHADOW_REACH - 8.0)
    }

    /// The shadow's map, and the view up through the ground that leads to its texels.
    pub fn shadow_map(&self) -> (MapParams, Viewpoint) {
        // Rows go toward the back, as the square's v does.
        let axes = self.axes * DMat3::from_diagonal(DVec3::new(1.0, -1.0, 1.0));
        let (eye, center) = (self.axes * self.middle, DVec2::splat(f64::from(SHADOW_SIDE) / 2.0));
        let view = Viewpoint::parallel(axes, eye, self.texel().recip(), center, 2.5 * self.size);
        (MapParams::new([SHADOW_SIDE; 2], &view, SHADOW_REACH, 170), view)
    }
}

/// A square about the origin with a unit for each texel of the shadow's map, and the same for its uvs.
pub(super) fn square() -> Result<Arc<Mesh>> {
    let last = f64::from(SHADOW_SIDE - 1);
    let uvs = [[0.0, 0.0], [last, 0.0], [last, last], [0.0, last]];
    let corners = uvs.map(|[u, v]| [u - last / 2.0, v - last / 2.0, 0.0]);
    let mesh = Mesh::new(&corners, [[0, 1, 2], [0, 2, 3]])?;
    mesh.with_uvs(uvs.map(|uv| uv.map(|value| value as f32))).map(Arc::new)
}

/// A disc of unit cells about the origin, which fades into the background toward its rim.
pub(super) fn grid(canvas: Canvas) -> Result<(Arc<Mesh>, Finish)> {
    let (side, paper) = (2 * CELLS as u32 + 1, canvas.background.over(Color::WHITE));
    let knots = Vec::from_iter(
        (0..side * side)
            .map(|knot| DVec2::new((knot % side).into(), (knot / side).into()) - f64::from(CELLS)),
    );
    let strength = |knot: DVec2| (1.0 - knot.length_squared() / f64::from(CELLS * CELLS)).max(0.0);
    let color =
        |&knot: &DVec2| Color { a: (strength(knot) * 80.0) as u8, ..ink_on(paper) }.over(paper);
    let ends = (0..side * side).flat_map(|knot| [[knot, knot + 1], [knot, knot + side]]);
    let shows = |ends: &[u32; 2]| match ends.map(|knot| knots.get(knot as usize)) {
        [Some(&from), Some(&to)] => {
            from.distance(to) == 1.0 && strength(from).max(strength(to)) > 0.0
        }
        _ => false,
    };
    let positions = Vec::from_iter(knots.iter().map(|knot| [knot.x, knot.y, 0.0]));
    let mesh = Mesh::from_lines(&positions, Vec::from_iter(ends.filter(shows)))?
        .with_vertex_colors(Vec::from_iter(knots.iter().map(color)))?;
    let plain = Finish::plain(Subset::Lines, paper);
    Ok((mesh.into(), Finish { own_colors: true, radius: radius(1.0, canvas.aa), ..plain }))
}

/// What stands on the ground, with the ground that it was last placed on.
#[derive(Default)]
pub(super) struct Scenery {
    pub square: Option<Body>,
    pub grid: Option<Body>,
    /// With the `up` and the fit that it is for. Finding it visits every vertex.
    ground: Option<([f64; 3], Fit, Ground)>,
}

impl Scenery {
    /// Moves it below `bodies`, as a settled camera has them.
    pub fn place(&mut self, bodies: &[Placed], up: [f64; 3], fit: Fit) {
        self.ground.take_if(|known| (known.0, known.1) != (up, fit));
        if self.ground.is_some() || self.bodies().next().is_none() {
            return;
        }
        let ground = self.ground.insert((up, fit, Ground::below(bodies, fit, up.into()))).2;
        self.square.iter_mut().for_each(|body| body.placed.transform = ground.square_transform());
        self.grid.iter_mut().for_each(|body| body.placed.transform = ground.grid_transform());
    }

    pub fn ground(&self) -> Option<Ground> {
        self.ground.map(|known| known.2)
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.square.iter().chain(&self.grid)
    }
}
