//! Meshes as integer chunks, which are built once, and draws, which follow the camera.

mod aabb;
mod bulk;
mod chunk;
mod draw;
mod fit;
mod instance;
mod light;
mod models;
mod numbering;
mod quantizer;
mod view;
mod warnings;

use std::sync::Arc;

use super::{Canvas, Chunking};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::mesh::Mesh;
#[cfg(test)]
pub(crate) use chunk::MeshVertex;
pub(crate) use chunk::{MeshChunk, Silhouette, unpack_normal};
pub(crate) use draw::Draw;
use instance::{Instance, Look, instances};
pub(crate) use light::Lighting;
pub(crate) use models::Models;
use numbering::Numbering;
use quantizer::Quantizer;
use view::Viewpoint;
pub(crate) use view::check_camera;

/// A scene's meshes, as one camera sees them.
///
/// Surfaces are drawn first. Wires (lines and points) are then tested against the surfaces pushed
/// back by [`reach`](Self::reach), so that a surface never hides its own edges.
#[derive(Default)]
pub(crate) struct Meshes {
    pub surfaces: Vec<Draw>,
    pub wires: Vec<Draw>,
    /// A surface is pushed back by as much as its depth can change over this many subpixels.
    pub reach: u32,
    /// What lights the surfaces.
    pub lighting: Lighting,
    pub view: Option<Viewpoint>,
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
    parts: Vec<(Look, Arc<[Arc<MeshChunk>]>)>,
}

impl Body {
    /// Its mesh, if the triangles are drawn.
    fn surface(&self) -> Option<&Mesh> {
        self.parts
            .iter()
            .any(|(look, _)| look.part.is_surface())
            .then_some(&self.placed.quantizer.mesh)
    }
}

/// A mesh's grid and where it stands: all that a camera needs to know of it.
#[derive(Clone)]
struct Placed {
    quantizer: Arc<Quantizer>,
    transform: glam::DMat4,
}

impl Meshes {
    /// There are none if `scene` has no mesh.
    pub(super) fn new(
        scene: &Scene,
        canvas: Canvas,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Option<Self>> {
        Self::build(scene, |instance| instance.looks(canvas), canvas, chunking, models)
    }

    /// Every triangle, whatever its mesh's mode, numbered in input order.
    pub fn surfaces(scene: &Scene, canvas: Canvas, chunking: Chunking) -> Result<Option<Self>> {
        let looks = |_: &Instance| vec![Look::occluder(canvas)];
        Self::build(scene, looks, canvas, chunking, &mut Models::default())
    }

    fn build(
        scene: &Scene,
        looks: impl Fn(&Instance) -> Vec<Look>,
        canvas: Canvas,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Option<Self>> {
        let body = |instance: &Instance| {
            let placed = models.place(instance);
            let part = |look: Look| (look, models.chunks(&instance.mesh, look.part, chunking));
            Body { placed, parts: looks(instance).into_iter().map(part).collect() }
        };
        let bodies: Vec<Body> = instances(scene)?.iter().map(body).collect();
        if bodies.is_empty() {
            return check_camera(&scene.camera).map(|()| None);
        }
        let mut meshes = Self {
            lighting: light::CLASSIC,
            numbering: Numbering::new(bodies.iter().filter_map(Body::surface)),
            lasting_warnings: warnings::of_bodies(&bodies, canvas.background),
            bodies,
            ..Self::default()
        };
        meshes.aim(&scene.camera, canvas)?;
        Ok(Some(meshes))
    }

    /// Makes the draws anew for `camera`. No chunk changes.
    pub fn aim(&mut self, camera: &Camera, canvas: Canvas) -> Result<()> {
        check_camera(camera)?;
        let placed: Vec<Placed> = self.bodies.iter().map(|body| body.placed.clone()).collect();
        let settled = fit::settle(camera, &placed, canvas.size, false)?;
        let view = Viewpoint::new(&settled, &placed, canvas.size);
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

    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.surfaces.iter().chain(&self.wires)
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
pub(crate) fn settled_camera(scene: &Scene, turning: bool) -> Result<Camera> {
    check_camera(&scene.camera)?;
    let mut models = Models::default();
    let placed: Vec<Placed> = instances(scene)?.iter().map(|each| models.place(each)).collect();
    if placed.is_empty() {
        return Ok(scene.camera);
    }
    fit::settle(&scene.camera, &placed, Canvas::of(scene)?.size, turning)
}
