//! Rasterizing meshes for their [`Surfaces`].

use std::sync::Arc;

use super::work::Work;
use super::{Prepared, Renderer, Surfaces};
use crate::error::Result;
use crate::picture::Image;
use crate::plan::Canvas;
use crate::plan::meshes::{Cast, Meshes, Models, Roster};
use crate::raster::{Region, Visibility};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// What a prepared scene keeps for its arrays.
pub(super) struct Surveyor {
    cast: Cast,
    roster: Arc<Roster>,
    canvas: Canvas,
    pub camera: Camera,
    /// It is made when it is first wanted, and has the camera that it was last aimed for.
    made: Option<(Option<Meshes>, Camera, Work)>,
}

impl Surveyor {
    pub fn new(scene: &Scene) -> Result<Self> {
        let (canvas, cast) = (Canvas::plain(Canvas::of(scene)?.size), Cast::of(scene)?);
        Ok(Self { roster: cast.roster().into(), cast, canvas, camera: scene.camera, made: None })
    }

    fn survey(
        &mut self,
        renderer: &Renderer,
        models: &mut Models,
        region: Region,
    ) -> Result<Surfaces> {
        let (canvas, camera, engine) = (self.canvas, self.camera, &renderer.engine);
        region.check(canvas.size)?;
        let (meshes, aimed, work) = match &mut self.made {
            Some(made) => made,
            None => {
                let meshes =
                    Meshes::for_arrays(&self.cast, &camera, canvas, engine.chunking(), models)?;
                self.made.insert((meshes, camera, Work::new(engine)))
            }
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
        Surveyor::new(scene)?.survey(self, &mut Models::default(), region)
    }
}

impl Prepared {
    /// As [`Renderer::surfaces`], from the camera as it stands. Only the first call builds or uploads geometry.
    pub fn surfaces(&mut self, region: Region) -> Result<Surfaces> {
        region.check_area(&self.limits)?;
        self.surveyor.survey(&self.renderer, &mut self.models, region)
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
    /// There is none if the scene has no mesh.
    pub fn calibrated_camera(&self) -> Option<Camera> {
        self.plan.meshes()?.calibrated(&self.surveyor.camera, self.size())
    }
}
