//! What each mode draws of a mesh.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::chunk::Part;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::normals::face_normal;
use crate::plan::matrix::SUBPIXELS;
use crate::plan::{Canvas, walk};
use crate::scene::Scene;
use crate::scene::mesh::Mesh;
use crate::scene::shape::Geometry;
use crate::scene::style::{Edges, Mode, Style};
use crate::scene::tally::Tally;

const SURFACE_COLOR: Color = Color::rgb(148, 178, 214);
const DARK_INK: Color = Color::rgb(24, 32, 48);
const LIGHT_INK: Color = Color::rgb(228, 232, 240);
const CREASE_DEGREES: f64 = 30.0;
/// The widest wire, in pixels. It keeps the products in a wire's round ends within 32 bits.
const WIDEST: f64 = 64.0;

/// A mesh in a scene.
pub(in crate::plan) struct Instance {
    pub(super) mesh: Arc<Mesh>,
    pub(super) transform: DMat4,
    style: Style,
}

/// A part of a mesh, and how to colour it.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub part: Part,
    pub color: Color,
    /// Whether the mesh's own colours come before `color`.
    pub own_colors: bool,
    /// Half a wire's width in subpixels, or 0 for Bresenham's line.
    pub radius: u32,
}

impl Look {
    /// Triangles that only hide what is behind them.
    pub fn occluder(canvas: Canvas) -> Self {
        Self { part: Part::Occluder, color: canvas.background, own_colors: false, radius: 0 }
    }
}

/// The scene's meshes, each of which must have something to draw.
pub(in crate::plan) fn instances(scene: &Scene) -> Result<Vec<Instance>> {
    let (mut instances, mut tally) = (Vec::new(), Tally::default());
    walk::leaves(scene, |leaf| {
        let Geometry::Mesh(mesh) = leaf.geometry else { return Ok(()) };
        tally.add(mesh.filled_count() as u64, &scene.limits)?;
        for (name, value) in [("width", leaf.style.width), ("point size", leaf.style.point_size)] {
            if let Some(value) = value.filter(|value| !(*value > 0.0 && *value <= WIDEST)) {
                let cause =
                    format!("a mesh's {name} must be above 0 and at most {WIDEST}, not {value}");
                return Err(Error::input(cause));
            }
        }
        if let Some(angle) = leaf.style.crease.filter(|angle| !(0.0..=180.0).contains(angle)) {
            return Err(Error::input(format!("the crease angle must be 0 to 180, not {angle}")));
        }
        if mesh.is_empty() {
            return Err(Error::input("the mesh has nothing to draw"));
        }
        let has_area = |&triangle: &[u32; 3]| face_normal(&mesh.positions, triangle) != DVec3::ZERO;
        if mesh.lines.is_empty()
            && mesh.points.is_empty()
            && leaf.style.mode != Some(Mode::Points)
            && leaf.style.mode != Some(Mode::Wireframe)
            && !mesh.triangles.iter().any(has_area)
        {
            let cause = "the mesh has nothing to draw: no face has any area; try the `points` mode";
            return Err(Error::input(cause));
        }
        let (transform, style) = (leaf.transform.matrix(), leaf.style.clone());
        instances.push(Instance { mesh: Arc::clone(mesh), transform, style });
        Ok(())
    })?;
    Ok(instances)
}

impl Instance {
    pub(super) fn looks(&self, canvas: Canvas) -> Vec<Look> {
        let (mesh, style) = (&self.mesh, &self.style);
        let crease = style.crease.unwrap_or(CREASE_DEGREES).to_bits();
        let surface = |part| Look {
            part,
            color: opaque(style.color.unwrap_or(SURFACE_COLOR)),
            own_colors: style.color.is_none(),
            radius: 0,
        };
        let ink = style.stroke.or(style.color);
        let plain = Look {
            part: Part::Lines,
            color: opaque(ink.unwrap_or(ink_on(canvas.background))),
            own_colors: false,
            radius: radius(style.width.unwrap_or(1.0), canvas.aa),
        };
        let stand_out = |colors: &[Color]| ink.is_none() && shows_on(colors, canvas.background);
        let own_colors = stand_out(&mesh.vertex_colors) || stand_out(&mesh.triangle_colors);
        let wire = Look { own_colors, ..plain };
        // Lines and points that have colours are judged by those, and not by the faces'.
        let colored = |look: Look, colors: &[Color]| match colors {
            [] => look,
            _ => Look { own_colors: stand_out(colors) || stand_out(&mesh.vertex_colors), ..look },
        };
        let points = |part, count: usize| {
            let size = style.point_size.unwrap_or(default_point_size(count));
            Look { part, radius: radius(size, canvas.aa), ..wire }
        };
        let mode = style.mode.unwrap_or(Mode::Shaded);
        let mut looks = match mode {
            Mode::Points => return vec![points(Part::Vertices, mesh.positions.len())],
            Mode::Shaded | Mode::Unlit => vec![surface(Part::Smooth { crease })],
            Mode::Flat => vec![surface(Part::Faceted)],
            Mode::Wireframe => vec![Look { part: Part::Edges, ..wire }],
            Mode::HiddenLine => vec![Look::occluder(canvas), Look { part: Part::Edges, ..wire }],
            Mode::Edges => {
                vec![Look::occluder(canvas), Look { part: Part::Outline { crease }, ..plain }]
            }
        };
        if matches!(mode, Mode::Shaded | Mode::Flat) {
            let color = opaque(style.stroke.unwrap_or(ink_on(looks[0].color)));
            match style.edges.unwrap_or(Edges::None) {
                Edges::None => {}
                Edges::All => looks.push(Look { part: Part::Edges, color, ..plain }),
                Edges::Outline => {
                    looks.push(Look { part: Part::Outline { crease }, color, ..plain })
                }
            }
        }
        looks.push(colored(wire, &mesh.line_colors));
        looks.push(colored(points(Part::Points, mesh.points.len()), &mesh.point_colors));
        looks
    }
}

/// A few points must be easy to find, and a dense cloud must keep its detail.
fn default_point_size(count: usize) -> f64 {
    match count {
        ..=500 => 6.0,
        501..=50_000 => 3.0,
        _ => 2.0,
    }
}

fn radius(width: f64, aa: u32) -> u32 {
    if aa == 1 && width <= 1.0 {
        return 0;
    }
    // A wire that is thinner than a sample would break up.
    (width.max(1.0 / f64::from(aa)) * SUBPIXELS / 2.0).round() as u32
}

fn opaque(color: Color) -> Color {
    Color { a: 255, ..color }
}

fn ink_on(color: Color) -> Color {
    if color.brightness() < 900 { LIGHT_INK } else { DARK_INK }
}

/// Whether any of a mesh's own colours stands out, unlit, from the background.
fn shows_on(colors: &[Color], background: Color) -> bool {
    let background = background.over(Color::WHITE);
    colors.iter().any(|&color| color.a > 0 && contrast(color, background) > 64)
}

/// The greatest difference in any of red, green and blue.
pub(super) fn contrast(color: Color, Color { r, g, b, .. }: Color) -> u8 {
    color.r.abs_diff(r).max(color.g.abs_diff(g)).max(color.b.abs_diff(b))
}
