//! A scene as a list of passes, made of flat integer lists and fixed-point matrices. Floats end here.

mod canvas;
mod caption;
mod check;
mod chunking;
pub(crate) mod coverage;
mod image;
pub(crate) mod matrix;
pub(crate) mod meshes;
pub(crate) mod shapes;
pub(crate) mod walk;

use glam::DMat4;

use crate::error::Result;
use crate::picture::Image;
use crate::scene::Scene;
use crate::scene::camera::Camera;
pub(crate) use canvas::Canvas;
pub(crate) use chunking::Chunking;
use coverage::{Backing, Coverage};
pub(crate) use image::{ImagePass, STRIP_PIXELS, Strip};
use meshes::{Cast, Draft, Meshes, Models};
use shapes::ShapeChunk;
use shapes::lower::lower_scene;
pub(crate) use shapes::{Fold, Hit, Hits, Tally};

/// What every back end draws from.
pub(crate) struct Plan {
    pub canvas: Canvas,
    /// Each is drawn over those before it.
    pub passes: Vec<Pass>,
    /// Under exact coverage, the 2D shapes. They go over the pixels that the passes make.
    pub coverage: Option<Coverage>,
    /// From 2D coordinates to pixels from the top left. No back end reads it.
    pub planar_view: DMat4,
    /// About the 2D shapes. The meshes have their own, which follow the camera.
    pub warnings: Vec<String>,
}

/// One way of putting colours on a tile's samples.
pub(crate) enum Pass {
    /// All of a scene's meshes, which share a depth test. It comes first.
    Meshes(Box<Meshes>),
    /// Layers of 2D primitives, in painter's order.
    Primitives(Vec<ShapeChunk>),
    Image(ImagePass),
}

impl Plan {
    /// Plans `scene`, taking from `models` the mesh geometry that an earlier plan built. Its data
    /// shapes come as `images`, in their order, and `draw` makes its patterns' tiles.
    pub fn new(
        (scene, cast): (&Scene, &Cast),
        images: Vec<ImagePass>,
        draw: &dyn Fn(Self) -> Result<Image>,
        chunking: Chunking,
        models: &mut Models,
    ) -> Result<Self> {
        let canvas = Canvas::of(scene)?;
        let meshes = Meshes::new(scene, cast, canvas, chunking, models)?;
        let draft = Draft::new(scene, cast, meshes.as_ref().and_then(|it| it.view), models)?;
        // Over meshes, 2D shapes are an overlay that stays put.
        let Camera { zoom, pan, .. } =
            if meshes.is_some() { Camera::default() } else { scene.camera };
        let view = canvas::view_matrix(scene, zoom, pan)?;
        let upright = canvas::upright(view, canvas);
        let (mut images, mut coverage) = (images.into_iter(), None);
        let (stretches, warnings) = if canvas.is_exact {
            let backing = Backing { images: std::mem::take(&mut images), draw };
            let (lowered, mut warnings) =
                coverage::lower(scene, canvas, (upright, zoom), &draft.shapes, backing)?;
            warnings.extend(draft.warnings);
            coverage = Some(lowered).filter(|it| !it.chunks.is_empty());
            if !scene.exact && scene.aa > 1 && meshes.is_none() {
                let aa = scene.aa;
                warnings.push(format!("`aa` is \"exact\" and not {aa}, since a shape needs that"));
            }
            (Vec::new(), warnings)
        } else {
            lower_scene(scene, canvas, view, zoom, chunking)?
        };

        let spacing = meshes.as_ref().and_then(Meshes::grid_spacing);
        let mut passes = Vec::from_iter(meshes.map(|meshes| Pass::Meshes(meshes.into())));
        for chunks in stretches {
            passes.extend((!chunks.is_empty()).then_some(Pass::Primitives(chunks)));
            passes.extend(images.next().filter(|image| !image.strips.is_empty()).map(Pass::Image));
        }
        if let Some(spacing) = spacing {
            passes.push(Pass::Primitives(caption::of_grid(spacing, canvas, chunking)?));
        }
        Ok(Self { canvas, passes, coverage, planar_view: canvas::in_space(upright), warnings })
    }

    /// For a pattern's tile.
    fn of_tile(size: [u32; 2], coverage: Coverage) -> Self {
        let (passes, planar_view, warnings) = Default::default();
        Self {
            canvas: Canvas::plain(size),
            passes,
            coverage: Some(coverage),
            planar_view,
            warnings,
        }
    }

    pub fn meshes(&self) -> Option<&Meshes> {
        match self.passes.first() {
            Some(Pass::Meshes(meshes)) => Some(meshes),
            _ => None,
        }
    }

    /// Whether drawing it leaves the visibility buffer that its arrays are made from.
    pub fn shows_its_arrays(&self) -> bool {
        self.canvas.aa == 1
            && self.passes.len() == 1
            && self.meshes().is_some_and(Meshes::shows_its_arrays)
    }

    /// Shows the meshes as `camera` sees them, and says whether that made new chunks.
    pub fn aim(&mut self, camera: &Camera, chunking: Chunking) -> Result<bool> {
        let [Pass::Meshes(meshes), rest @ ..] = &mut self.passes[..] else {
            return meshes::check_camera(camera).map(|()| false);
        };
        let before = meshes.grid_spacing();
        meshes.aim(camera, self.canvas)?;
        // Another `up` puts the grid below another side of the meshes.
        match (meshes.grid_spacing().filter(|&spacing| Some(spacing) != before), rest) {
            (Some(spacing), [.., last]) => {
                *last = Pass::Primitives(caption::of_grid(spacing, self.canvas, chunking)?);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// An image counts as a point for each pixel that it covers.
    pub fn primitive_count(&self) -> u64 {
        let count = |pass: &Pass| match pass {
            Pass::Meshes(meshes) => meshes.draws().map(|draw| draw.chunk.len()).sum(),
            Pass::Primitives(chunks) => {
                chunks.iter().flat_map(|chunk| &chunk.runs).map(|run| run.range.len()).sum()
            }
            Pass::Image(image) => image.covered,
        };
        let edges = self.coverage.iter().map(Coverage::edge_count);
        self.passes.iter().map(count).chain(edges).map(|count| count as u64).sum()
    }
}
