//! Meshes as integer chunks, which are built once, and draws, which follow the camera.

mod aabb;
mod aim;
mod axes;
mod bulk;
mod cast;
mod chunk;
mod clusters;
mod cutter;
mod drafting;
mod draw;
mod fit;
mod ground;
mod instance;
mod light;
mod models;
mod numbering;
mod quantizer;
mod roster;
pub(crate) mod studio;
mod view;
mod warnings;

use std::sync::Arc;

use super::{Canvas, Chunking};
use crate::color::Color;
use crate::error::Result;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::mesh::Mesh;
pub(crate) use cast::Cast;
pub(crate) use chunk::{MeshChunk, MeshVertex, Silhouette, unpack_normal};
pub(crate) use clusters::{Cluster, Clusters};
pub(crate) use drafting::Draft;
pub(crate) use draw::{Draw, Shader};
use ground::Scenery;
use instance::{Finish, Instance};
pub(crate) use light::Lighting;
pub(crate) use models::Models;
use numbering::Numbering;
use quantizer::Quantizer;
pub(crate) use roster::{Element, Roster};
use studio::{Studio, Wardrobe};
pub(crate) use view::{Viewpoint, check_camera};

/// The most translucent surfaces that one sample shows. Any behind those are left out.
const MOST_PEELS: usize = 16;

/// A scene's meshes, as one camera sees them.
///
/// The grid is drawn first, opaque surfaces over it, and translucent ones over them. Wires (lines and
/// points) are then tested against the opaque surfaces pushed back by [`reach`](Self::reach), so that a surface
/// never hides its own edges.
#[derive(Default)]
pub(crate) struct Meshes {
    /// The ground's lines. They are behind everything, so they need no test against the surfaces.
    pub grid: Vec<Draw>,
    pub surfaces: Vec<Draw>,
    pub translucent: Vec<Draw>,
    pub wires: Vec<Draw>,
    /// A surface is pushed back by as much as its depth can change over this many subpixels.
    pub reach: u32,
    /// What lights vertices.
    pub lighting: Lighting,
    /// What lights pixels.
    pub studio: Studio,
    pub view: Option<Viewpoint>,
    /// What may be wrong with the meshes, as this camera sees them.
    pub warnings: Vec<String>,
    /// Those of the warnings that no camera changes.
    lasting_warnings: Vec<String>,
    pub numbering: Numbering,
    bodies: Vec<Body>,
    /// What the camera and the ground are fitted to: the bodies, as they are before any section.
    framed: Vec<Placed>,
    scenery: Scenery,
    axes: Vec<Body>,
    /// Whether it is for arrays, so that its wires are among its `surfaces`, and share their depth test.
    is_for_arrays: bool,
}

/// An instance, with the geometry that its style calls for.
struct Body {
    placed: Placed,
    subsets: Vec<(Finish, Arc<[Arc<MeshChunk>]>)>,
}

impl Body {
    fn new(
        mesh: &Arc<Mesh>,
        transform: glam::DMat4,
        finishes: Vec<Finish>,
        chunking: Chunking,
        models: &mut Models,
    ) -> Self {
        let placed = models.place(mesh, transform);
        let cut = |finish: Finish| {
            let chunks = models.chunks(mesh, &finish.subset, chunking);
            (finish, chunks)
        };
        Self { placed, subsets: finishes.into_iter().map(cut).collect() }
    }

    /// Its mesh, if the triangles are drawn.
    fn surface(&self) -> Option<&Mesh> {
        self.subsets
            .iter()
            .any(|(finish, _)| finish.subset.is_surface())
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
        cast: &Cast,
        canvas: Canvas,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Option<Self>> {
        let mut wardrobe = Wardrobe::default();
        let mut body = |instance: Instance| {
            let finishes = instance.finishes(scene.look, canvas, &mut wardrobe, models)?;
            Ok(Body::new(&instance.mesh, instance.transform, finishes, chunking, models))
        };
        let bodies = cast.instances().map(&mut body).collect::<Result<_>>()?;
        let Some(mut meshes) = Self::of(bodies, cast, &scene.camera, scene.background, models)?
        else {
            return Ok(None);
        };
        let mut prop = |(mesh, finish): (Arc<Mesh>, Finish)| {
            Body::new(&mesh, glam::DMat4::IDENTITY, vec![finish], chunking, models)
        };
        let has_scenery = !cast.is_sheet();
        if scene.shadow && has_scenery {
            let finish = Finish::dressed(wardrobe.dress_ground(), Color::BLACK);
            meshes.scenery.square = Some(prop((ground::square()?, finish)));
        }
        meshes.scenery.grid =
            (scene.grid && has_scenery).then(|| ground::grid(canvas)).transpose()?.map(&mut prop);
        if scene.axes && has_scenery {
            meshes.axes = axes::meshes(canvas)?.into_iter().map(prop).collect();
        }
        meshes.studio.materials = wardrobe.materials.into();
        meshes.aim(&cast.camera(&scene.camera), canvas).map(|()| Some(meshes))
    }

    /// What the arrays of a `cast` hold, numbered as its [`Roster`] is.
    pub fn for_arrays(
        cast: &Cast,
        camera: &Camera,
        canvas: Canvas,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Option<Self>> {
        let body = |instance: Instance| {
            let finishes = cast.array_finishes(&instance, canvas, models);
            Body::new(&instance.mesh, instance.transform, finishes, chunking, models)
        };
        let bodies = cast.instances().map(body).collect();
        let Some(mut meshes) = Self::of(bodies, cast, camera, canvas.background, models)? else {
            return Ok(None);
        };
        meshes.is_for_arrays = true;
        meshes.aim(camera, canvas).map(|()| Some(meshes))
    }

    /// With no draws yet.
    fn of(
        bodies: Vec<Body>,
        cast: &Cast,
        camera: &Camera,
        background: Color,
        models: &mut Models,
    ) -> Result<Option<Self>> {
        check_camera(camera)?;
        Ok((!cast.sources.is_empty()).then(|| Self {
            lighting: light::CLASSIC,
            numbering: Numbering::new(bodies.iter().filter_map(Body::surface)),
            lasting_warnings: [cast.warnings.clone(), warnings::of_bodies(&bodies, background)]
                .concat(),
            framed: framed(cast, models),
            bodies,
            ..Self::default()
        }))
    }

    /// Those that the picture shows, and not those of depth maps.
    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        [&self.grid, &self.surfaces, &self.translucent, &self.wires].into_iter().flatten()
    }

    /// Whether its visibility buffer is also that of its [arrays](Self::for_arrays).
    pub fn shows_its_arrays(&self) -> bool {
        let is_whole = |draw: &Draw| {
            draw.culls == 0 && !draw.is_masked && draw.chunk.surface.numbers.is_empty()
        };
        self.draws().count() == self.surfaces.len()
            && self.shows_surfaces()
            && self.bodies.iter().all(|body| body.surface().is_some())
            && self.surfaces.iter().all(is_whole)
    }

    /// What gives the same picture of `size` as the `camera` that it is aimed for.
    pub fn calibrated(&self, camera: &Camera, size: [u32; 2]) -> Option<Camera> {
        let up = camera.up.filter(|_| self.scenery.ground().is_some());
        Some(Camera { up, fit: camera.fit, ..self.view?.calibrated(size) })
    }

    /// The translucent draws, but for the ground's.
    pub fn translucent_bodies(&self) -> &[Draw] {
        let ground = self.scenery.square.iter().map(|body| body.subsets[0].1.len()).sum::<usize>();
        &self.translucent[..self.translucent.len() - ground]
    }

    /// How many translucent surfaces a sample may show.
    pub fn peels(&self) -> usize {
        self.translucent.iter().map(|draw| draw.chunk.len()).sum::<usize>().min(MOST_PEELS)
    }

    /// The side of the grid's cells, if there is a grid.
    pub fn grid_spacing(&self) -> Option<f64> {
        self.scenery.grid.as_ref().and(self.scenery.ground()).map(|ground| ground.spacing())
    }

    pub fn is_perspective(&self) -> bool {
        self.view.is_some_and(|view| !view.orthographic)
    }

    /// The one colour of all wires, if they have one and nothing hides them. Depth then plays no part.
    pub fn ink(&self) -> Option<Color> {
        let ink = self.wires.first()?.color;
        let is_plain =
            |wire: &Draw| wire.color == ink && !wire.own_colors && wire.shader == Shader::Gouraud;
        let is_alone = self.draws().count() == self.wires.len();
        (is_alone && self.wires.iter().all(is_plain)).then_some(ink)
    }

    /// Whether any surface shows, rather than only hiding wires. One that hides the grid must be painted.
    pub fn shows_surfaces(&self) -> bool {
        let shows = |draw: &Draw| draw.lit || draw.shader == Shader::Material;
        !self.grid.is_empty() || !self.translucent.is_empty() || self.surfaces.iter().any(shows)
    }
}

fn framed(cast: &Cast, models: &mut Models) -> Vec<Placed> {
    let all =
        cast.stagings.iter().flat_map(|staging| cast.whole.all.iter().map(move |it| (staging, it)));
    all.map(|(staging, piece)| models.place(&piece.mesh, staging.transform(piece))).collect()
}

/// `scene`'s camera with nothing left to choose. If `turning`, it fits from every azimuth.
pub(crate) fn settled_camera(scene: &Scene, turning: bool) -> Result<Camera> {
    check_camera(&scene.camera)?;
    let mut models = Models::default();
    let placed = framed(&Cast::of(scene, &mut models)?, &mut models);
    if placed.is_empty() || !scene.inspection.views.is_empty() {
        return Ok(scene.camera);
    }
    fit::settle(&scene.camera, &placed, Canvas::of(scene)?.size, turning)
}
