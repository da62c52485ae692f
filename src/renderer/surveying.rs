//! Rasterizing meshes for their [`Surfaces`].

use std::sync::Arc;

use super::engine::Engine;
use super::work::Work;
use super::{Backend, Prepared, Renderer, Surfaces};
use crate::error::Result;
use crate::picture::Image;
use crate::plan::meshes::{Cast, Meshes, Models, Roster};
use crate::plan::{Canvas, Chunking};
use crate::raster::gpu::Session;
use crate::raster::{Region, Visibility};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// What a prepared scene keeps for its arrays.
pub(super) struct Surveyor {
    pub cast: Cast,
    pub roster: Arc<Roster>,
    canvas: Canvas,
    /// The scene's.
    pub camera: Camera,
    /// They are made when they are first wanted, and have the camera that they were last aimed for.
    meshes: Option<(Option<Meshes>, Camera)>,
    /// Those of an earlier scene, which keep their chunks in use until then.
    older: Option<(Option<Meshes>, Camera)>,
    /// It keeps what it has uploaded.
    work: Option<Work>,
}

impl Surveyor {
    pub fn new(scene: &Scene, models: &mut Models) -> Result<Self> {
        let (canvas, cast) = (Canvas::plain(Canvas::of(scene)?.size), Cast::of(scene, models)?);
        Ok(Self {
            roster: cast.roster().into(),
            cast,
            canvas,
            camera: scene.camera,
            meshes: None,
            older: None,
            work: None,
        })
    }

    /// Becomes the `next`, and keeps the geometry that the two share.
    pub fn succeed(&mut self, next: Self) {
        let (mut work, older) = (self.work.take(), self.meshes.take().or(self.older.take()));
        work.iter_mut().filter_map(Work::session).for_each(Session::forget_plan);
        *self = Self { work, older, ..next };
    }

    /// On the CPU, if there is no `engine`.
    pub fn survey(
        &mut self,
        engine: Option<&Engine>,
        chunking: Chunking,
        models: &mut Models,
        region: Region,
    ) -> Result<Surfaces> {
        let (canvas, camera) = (self.canvas, self.cast.camera(&self.camera));
        region.check(canvas.size)?;
        let (meshes, aimed) = match &mut self.meshes {
            Some(made) => made,
            None => self.meshes.insert((
                Meshes::for_arrays(&self.cast, &camera, canvas, chunking, models)?,
                camera,
            )),
        };
        self.older = None;
        let work = match engine {
            Some(engine) => self.work.get_or_insert_with(|| Work::new(engine)),
            None => &mut Work::new(&Engine::new(Backend::Cpu)?),
        };
        let mut all = Visibility::default();
        match meshes {
            Some(meshes) => {
                if *aimed != camera {
                    meshes.aim(&camera, canvas)?;
                    *aimed = camera;
                }
                for tile in work.tiling().cut(region, 1) {
                    crate::worker::go_on()?;
                    all.paste(work.visibility(meshes, &canvas, tile)?, tile, region, canvas.size)?;
                }
            }
            None => all = Visibility::blank(region, canvas.size)?,
        }
        Ok(Surfaces::new(all, meshes.as_ref(), self.roster.clone(), region))
    }
}

impl Visibility {
    fn blank(region: Region, size: [u32; 2]) -> Result<Self> {
        Ok(Self { depths: region.buffer(size)?, ids: region.buffer(size)? })
    }

    /// Takes in one `tile` of its `region`.
    fn paste(&mut self, own: Self, tile: Region, region: Region, size: [u32; 2]) -> Result<()> {
        if tile == region {
            *self = own;
            return Ok(());
        }
        if self.ids.is_empty() {
            *self = Self::blank(region, size)?;
        }
        tile.paste(own.depths, region, &mut self.depths);
        tile.paste(own.ids, region, &mut self.ids);
        Ok(())
    }
}

impl Renderer {
    /// The depth and the triangle at each pixel of `region`. For many views, use [`Prepared::surfaces`].
    pub fn surfaces(&self, scene: &Scene, region: Region) -> Result<Surfaces> {
        region.check_area(&scene.limits)?;
        let models = &mut Models::default();
        Surveyor::new(scene, models)?.survey(
            Some(&self.engine),
            self.engine.chunking(),
            models,
            region,
        )
    }
}

impl Prepared {
    /// As [`Renderer::surfaces`], from the camera as it stands. Only the first call builds or uploads geometry.
    pub fn surfaces(&mut self, region: Region) -> Result<Surfaces> {
        region.check_area(&self.limits)?;
        let engine = &self.renderer.engine;
        self.surveyor.survey(Some(engine), engine.chunking(), &mut self.models, region)
    }

    /// Gives what [`render_region`](Self::render_region) and [`surfaces`](Self::surfaces) do. If `aa` is 1 and
    /// the picture has only opaque triangles that show from both sides, they are rasterized once for both.
    pub fn render_with_surfaces(&mut self, region: Region) -> Result<(Image, Surfaces)> {
        if !self.plan.shows_its_arrays() {
            return Ok((self.render_region(region)?, self.surfaces(region)?));
        }
        let (mut pixels, mut all) = (self.buffer(region)?, Visibility::default());
        for tile in self.work.tiling().cut(region, 1) {
            let mut apart = bytemuck::zeroed_vec(if tile == region { 0 } else { tile.area() });
            let own = if tile == region { &mut pixels } else { &mut apart };
            let visible = self.work.render_visible(&self.plan, tile, own)?;
            all.paste(visible, tile, region, self.size())?;
            tile.paste(apart, region, &mut pixels);
        }
        let surfaces = Surfaces::new(all, self.plan.meshes(), self.surveyor.roster.clone(), region);
        Ok((Image { size: [region.width, region.height], pixels }, surfaces))
    }

    /// The camera as it stands, with a [`Calibration`](crate::Calibration) that gives the same picture.
    /// There is none if the scene has no mesh, or is a sheet of views.
    pub fn calibrated_camera(&self) -> Option<Camera> {
        self.plan
            .meshes()
            .filter(|_| !self.surveyor.cast.is_sheet())?
            .calibrated(&self.surveyor.camera, self.size())
    }
}
