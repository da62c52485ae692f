//! Meshes as integer chunks, which are built once, and draws, which follow the camera.

mod bulk;
mod chunk;
mod draw;
mod fit;
mod grid;
mod instance;
mod light;
mod models;
mod numbering;
mod view;
mod warnings;

use std::sync::Arc;

use super::{Canvas, Chunking};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::camera::Camera;
use crate::scene::mesh::Mesh;
pub(crate) use chunk::{Chunk, Silhouette, unpack_normal};
pub(crate) use draw::Draw;
use grid::Grid;
pub(super) use instance::instances;
use instance::{Instance, Look};
pub(crate) use light::{LIGHTING, Lighting};
pub(crate) use models::Models;
use numbering::Numbering;
pub(crate) use view::View;

/// A scene's meshes, as one camera sees them.
///
/// Surfaces are drawn first. Wires (lines and points) are then tested against the surfaces pushed
/// back by [`reach`](Self::reach), so that a surface never hides its own edges.
#[derive(Default)]
pub(crate) struct Space {
    pub surfaces: Vec<Draw>,
    pub wires: Vec<Draw>,
    /// A surface is pushed back by as much as its depth can change over this many subpixels.
    pub reach: u32,
    pub view: Option<View>,
    /// What may be wrong with the meshes, as this camera sees them.
    pub warnings: Vec<String>,
    /// Those of the warnings that no camera changes.
    lasting_warnings: Vec<String>,
    pub numbering: Numbering,
    bodies: Vec<Body>,
}

/// An instance, with the geometry that its style calls for.
struct Body {
    placed: Placed,
    parts: Vec<(Look, Arc<[Arc<Chunk>]>)>,
}

impl Body {
    /// Its mesh, if the triangles are drawn.
    fn surface(&self) -> Option<&Mesh> {
        self.parts.iter().any(|(look, _)| look.part.is_surface()).then_some(&self.placed.grid.mesh)
    }
}

/// A mesh's grid and where it stands: all that a camera needs to know of it.
#[derive(Clone)]
struct Placed {
    grid: Arc<Grid>,
    transform: glam::DMat4,
}

impl Space {
    pub(super) fn new(
        instances: Vec<Instance>,
        camera: &Camera,
        canvas: Canvas,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Self> {
        let looks = |instance: &Instance| instance.looks(canvas);
        Self::build(&instances, looks, chunking, models).seen_by(camera, canvas)
    }

    /// Every triangle, whatever its mesh's mode, numbered in input order.
    pub(super) fn surfaces(
        instances: Vec<Instance>,
        camera: &Camera,
        canvas: Canvas,
        chunking: Chunking,
    ) -> Result<Self> {
        let looks = |_: &Instance| vec![Look::occluder(canvas)];
        Self::build(&instances, looks, chunking, &mut Models::default()).seen_by(camera, canvas)
    }

    fn build(
        instances: &[Instance],
        looks: impl Fn(&Instance) -> Vec<Look>,
        chunking: Chunking,
        models: &mut Models,
    ) -> Self {
        let mut body = |instance: &Instance| {
            let placed = models.place(instance);
            let part = |look: Look| (look, models.chunks(&instance.mesh, look.part, chunking));
            Body { placed, parts: looks(instance).into_iter().map(part).collect() }
        };
        let bodies: Vec<Body> = instances.iter().map(&mut body).collect();
        let numbering = Numbering::new(bodies.iter().filter_map(Body::surface));
        Self { bodies, numbering, ..Self::default() }
    }

    fn seen_by(mut self, camera: &Camera, canvas: Canvas) -> Result<Self> {
        self.lasting_warnings = warnings::of_bodies(&self.bodies, canvas.background);
        self.aim(camera, canvas)?;
        Ok(self)
    }

    /// Makes the draws anew for `camera`. No chunk changes.
    pub fn aim(&mut self, camera: &Camera, canvas: Canvas) -> Result<()> {
        view::check(camera)?;
        if self.bodies.is_empty() {
            return Ok(());
        }
        let placed: Vec<Placed> = self.bodies.iter().map(|body| body.placed.clone()).collect();
        let settled = fit::settle(camera, &placed, canvas.size, false)?;
        let view = View::new(&settled, &placed, canvas.size);
        let (mut surfaces, mut wires) = (Vec::new(), Vec::new());
        for body in &self.bodies {
            for (look, chunks) in &body.parts {
                for chunk in chunks.iter() {
                    let draws = if chunk.corners == 3 { &mut surfaces } else { &mut wires };
                    let first_id =
                        draws.last().map_or(Some(1), Draw::next_id).ok_or_else(|| {
                            Error::input("the scene has more than two billion primitives")
                        })?;
                    draws.push(Draw::new(chunk, look, &body.placed, &view, first_id)?);
                }
            }
        }
        // A Bresenham pixel's centre can be a pixel from the true line.
        self.reach = wires.iter().map(|wire| (2 * wire.radius).max(256)).max().unwrap_or(0);
        (self.surfaces, self.wires, self.view) = (surfaces, wires, Some(view));
        self.warnings.clone_from(&self.lasting_warnings);
        self.warnings.extend(warnings::strays(camera, &placed));
        self.warnings.extend(warnings::narrowed(camera, &settled));
        self.warnings.extend(warnings::coarse_depth(&view).filter(|_| self.ink().is_none()));
        Ok(())
    }

    pub fn is_perspective(&self) -> bool {
        self.view.is_some_and(|view| !view.orthographic)
    }

    /// The one colour of all wires, if they have one and nothing hides them. Depth then plays no part.
    pub fn ink(&self) -> Option<Color> {
        let ink = self.wires.first()?.color;
        let is_plain = |wire: &Draw| wire.color == ink && !wire.own_colors;
        (self.surfaces.is_empty() && self.wires.iter().all(is_plain)).then_some(ink)
    }

    /// Whether any surface shows, rather than only hiding wires.
    pub fn shows_surfaces(&self) -> bool {
        self.surfaces.iter().any(|draw| draw.lit)
    }
}

/// `scene`'s camera with nothing left to choose. If `turning`, it fits from every azimuth.
pub(crate) fn settled_camera(scene: &crate::scene::Scene, turning: bool) -> Result<Camera> {
    view::check(&scene.camera)?;
    let mut models = Models::default();
    let placed: Vec<Placed> = instances(scene)?.iter().map(|each| models.place(each)).collect();
    if placed.is_empty() {
        return Ok(scene.camera);
    }
    fit::settle(&scene.camera, &placed, Canvas::of(scene)?.size, turning)
}
