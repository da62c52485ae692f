//! What each mode draws of a mesh.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::chunk::Subset;
use super::draw::Shader;
use super::models::Models;
use super::studio::{Dress, Normals, Wardrobe};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::normals::face_normal;
use crate::plan::matrix::SUBPIXELS;
use crate::plan::{Canvas, walk};
use crate::scene::Scene;
use crate::scene::mesh::Mesh;
use crate::scene::shape::Geometry;
use crate::scene::style::{Edges, Look, Mode, Style};
use crate::scene::tally::Tally;

pub(super) const SURFACE_COLOR: Color = Color::rgb(148, 178, 214);
const DARK_INK: Color = Color::rgb(24, 32, 48);
const LIGHT_INK: Color = Color::rgb(228, 232, 240);
pub(super) const CREASE_DEGREES: f64 = 30.0;
/// No more points than this make a surface.
const FEW_POINTS: usize = 500;
/// The widest wire, in pixels. It keeps the products in a wire's round ends within 32 bits.
const WIDEST: f64 = 64.0;

/// A mesh in a scene.
#[derive(Clone)]
pub(in crate::plan) struct Instance {
    pub(super) mesh: Arc<Mesh>,
    pub(super) transform: DMat4,
    pub(super) style: Style,
    /// A magnified style has a width in any case.
    pub(super) has_width: bool,
    pub(super) pixel_ratio: f64,
}

/// A subset of a mesh, and how to colour it.
#[derive(Clone)]
pub(super) struct Finish {
    pub subset: Subset,
    pub color: Color,
    /// Whether the mesh's own colours come before `color`.
    pub own_colors: bool,
    /// Half a wire's width in subpixels, or 0 for Bresenham's line.
    pub radius: u32,
    /// For points that take their size from the camera: their [spacing](super::studio::spacing).
    pub spacing: Option<f64>,
    /// These three are as in a [`Draw`](super::Draw).
    pub lit: bool,
    pub shader: Shader,
    pub first_material: u32,
}

impl Finish {
    /// In one colour, with no light.
    pub fn plain(subset: Subset, color: Color) -> Self {
        let (own_colors, radius, spacing, lit, first_material) = Default::default();
        Self {
            subset,
            color,
            own_colors,
            radius,
            spacing,
            lit,
            shader: Shader::Gouraud,
            first_material,
        }
    }

    /// With the materials from `first_material` on.
    pub fn dressed((dress, first_material): (Arc<Dress>, u32), color: Color) -> Self {
        Self {
            shader: Shader::Material,
            first_material,
            ..Self::plain(Subset::Dressed(dress), color)
        }
    }

    /// Triangles that only hide what is behind them.
    pub fn occluder(canvas: Canvas) -> Self {
        Self::plain(Subset::Occluder, canvas.background)
    }
}

/// The scene's meshes, each of which must have something to draw.
pub(in crate::plan) fn instances(scene: &Scene) -> Result<Vec<Instance>> {
    let (mut instances, mut tally) = (Vec::new(), Tally::default());
    if !scene.has_meshes() {
        return Ok(instances);
    }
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
        leaf.style.material.iter().try_for_each(|material| material.check())?;
        let (transform, style) = (leaf.transform.matrix(), leaf.style.clone());
        instances.push(Instance {
            mesh: Arc::clone(mesh),
            transform,
            style,
            has_width: leaf.has_width(),
            pixel_ratio: scene.pixel_ratio,
        });
        Ok(())
    })?;
    Ok(instances)
}

impl Instance {
    pub(super) fn finishes(
        &self,
        look: Look,
        canvas: Canvas,
        wardrobe: &mut Wardrobe,
        models: &mut Models,
    ) -> Result<Vec<Finish>> {
        let (mesh, style) = (&self.mesh, &self.style);
        let crease = style.crease.unwrap_or(CREASE_DEGREES).to_bits();
        let ink = style.stroke_color().or(style.color);
        let plain = |subset| Finish {
            radius: radius(style.width.unwrap_or(1.0), canvas.aa),
            ..Finish::plain(subset, opaque(ink.unwrap_or(ink_on(canvas.background))))
        };
        let stand_out = |colors: &[Color]| ink.is_none() && shows_on(colors, canvas.background);
        let own_colors = stand_out(&mesh.vertex_colors) || stand_out(&mesh.triangle_colors);
        let wire = |subset| Finish { own_colors, ..plain(subset) };
        // Lines and points that have colours are judged by those, and not by the faces'.
        let colored = |subset, colors: &[Color]| match colors {
            [] => wire(subset),
            _ => Finish {
                own_colors: stand_out(colors) || stand_out(&mesh.vertex_colors),
                ..plain(subset)
            },
        };
        let mode = style.mode.unwrap_or(Mode::Shaded);
        let mut finishes = match mode {
            Mode::Points => {
                return Ok(vec![self.points(wire(Subset::Vertices), look, canvas, models)]);
            }
            Mode::Shaded | Mode::Flat | Mode::Unlit => {
                let surface = self.surface(look, mode, crease, wardrobe, models)?;
                let color = opaque(style.stroke_color().unwrap_or(ink_on(surface.color)));
                let edges = match style.edges.unwrap_or(Edges::None) {
                    Edges::None => None,
                    Edges::All => Some(Subset::Edges),
                    Edges::Outline => Some(Subset::Outline { crease }),
                };
                [surface].into_iter().chain(edges.map(|it| Finish { color, ..plain(it) })).collect()
            }
            Mode::Wireframe => vec![wire(Subset::Edges)],
            Mode::HiddenLine => vec![Finish::occluder(canvas), wire(Subset::Edges)],
            Mode::Edges => vec![Finish::occluder(canvas), plain(Subset::Outline { crease })],
            Mode::Drawing => vec![Finish::occluder(canvas)],
        };
        // A drawing's lines are drafted.
        finishes.extend((mode != Mode::Drawing).then(|| colored(Subset::Lines, &mesh.line_colors)));
        finishes.push(self.points(
            colored(Subset::Points, &mesh.point_colors),
            look,
            canvas,
            models,
        ));
        Ok(finishes)
    }

    /// Sizes a mesh's points, or all its vertices.
    pub(super) fn points(
        &self,
        finish: Finish,
        look: Look,
        canvas: Canvas,
        models: &mut Models,
    ) -> Finish {
        let (mesh, style) = (&self.mesh, &self.style);
        let count =
            if finish.subset == Subset::Points { mesh.points.len() } else { mesh.positions.len() };
        let size = style.point_size.unwrap_or(default_point_size(count) * self.pixel_ratio);
        let finish = Finish { radius: radius(size, canvas.aa), ..finish };
        match look == Look::Studio && count > FEW_POINTS {
            true => self.cloud(finish, style.mode.unwrap_or(Mode::Shaded), models),
            false => finish,
        }
    }

    fn surface(
        &self,
        look: Look,
        mode: Mode,
        crease: u64,
        wardrobe: &mut Wardrobe,
        models: &mut Models,
    ) -> Result<Finish> {
        let style = &self.style;
        let given = style.color.or(style.material.as_ref().map(|material| material.color));
        let color = opaque(given.unwrap_or(SURFACE_COLOR));
        if look == Look::Classic && mode != Mode::Unlit && style.material.is_none() {
            let subset =
                if mode == Mode::Flat { Subset::Faceted } else { Subset::Smooth { crease } };
            let own_colors = style.color.is_none();
            return Ok(Finish { own_colors, lit: true, ..Finish::plain(subset, color) });
        }
        let normals = match mode {
            Mode::Unlit => Normals::None,
            Mode::Flat => Normals::Faces,
            _ if style.crease.is_some() => Normals::Smoothed { crease },
            _ => Normals::Own { crease },
        };
        Ok(Finish::dressed(wardrobe.dress(self, normals, &mut models.textures)?, color))
    }

    /// Points as the studio look shows them.
    fn cloud(&self, mut finish: Finish, mode: Mode, models: &mut Models) -> Finish {
        let style = &self.style;
        let is_sized = style.point_size.is_none();
        finish.spacing = is_sized.then(|| models.spacing(&self.mesh, &finish.subset));
        if mode != Mode::Unlit {
            let ink =
                style.stroke_color().or(style.color).or(style.material.as_ref().map(|it| it.color));
            // Shading makes even white points show on white.
            finish.own_colors = ink.is_none();
            finish.color = opaque(ink.unwrap_or(SURFACE_COLOR));
            (finish.lit, finish.shader) = (self.mesh.vertex_normal(0).is_some(), Shader::Cloud);
        }
        finish
    }
}

/// A few points must be easy to find, and a dense cloud must keep its detail.
fn default_point_size(count: usize) -> f64 {
    match count {
        _ if count <= FEW_POINTS => 6.0,
        ..=50_000 => 3.0,
        _ => 2.0,
    }
}

pub(super) fn radius(width: f64, aa: u32) -> u32 {
    if aa == 1 && width <= 1.0 {
        return 0;
    }
    // A wire that is thinner than a sample would break up.
    (width.max(1.0 / f64::from(aa)) * SUBPIXELS / 2.0).round() as u32
}

fn opaque(color: Color) -> Color {
    Color { a: 255, ..color }
}

pub(super) fn ink_on(color: Color) -> Color {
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
