//! A scene that is ready to draw again and again.

use std::path::Path;

use super::Renderer;
use super::engine::Work;
use crate::color::Color;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::image::{ImageFormat, write_png};
use crate::formats::output::write_whole;
use crate::limits::Limits;
use crate::picture::Image;
use crate::plan::Plan;
use crate::plan::space::Models;
use crate::raster::Region;
use crate::raster::gpu::{PassTime, Session};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// How many pixels of a PNG are held at a time.
const BAND_PIXELS: u32 = 1 << 25;

/// A scene as integer lists, from [`Renderer::prepare`]. On a GPU, they upload once.
pub struct Prepared {
    renderer: Renderer,
    pub(super) plan: Plan,
    models: Models,
    limits: Limits,
    work: Work,
}

impl Prepared {
    pub(super) fn new(renderer: Renderer, scene: &Scene) -> Result<Self> {
        let mut models = Models::default();
        let plan = plan(&renderer, scene, &mut models)?;
        Ok(Self { work: renderer.engine.work(), renderer, plan, models, limits: scene.limits })
    }

    /// The picture's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.plan.canvas.size
    }

    /// Moves the camera, which changes matrices only. It moves meshes; to zoom or pan 2D shapes,
    /// use [`update`](Self::update).
    pub fn set_camera(&mut self, camera: &Camera) -> Result<()> {
        self.work.session.iter_mut().for_each(Session::forget_camera);
        self.plan.space.aim(camera, self.plan.canvas)
    }

    /// Takes another scene, or the same one changed. Meshes that are still in it, by the same
    /// `Arc` and in the same mode, keep their geometry. After an error, the old scene stays.
    pub fn update(&mut self, scene: &Scene) -> Result<()> {
        self.plan = plan(&self.renderer, scene, &mut self.models)?;
        self.limits = scene.limits;
        self.models.drop_unused();
        self.work.session.iter_mut().for_each(Session::forget_plan);
        Ok(())
    }

    /// Draws the whole picture.
    pub fn render(&mut self) -> Result<Image> {
        self.render_region(Region::whole(self.size()))
    }

    /// Draws a part of the picture, byte for byte as it is in the whole.
    pub fn render_region(&mut self, region: Region) -> Result<Image> {
        region.check(self.size())?;
        region.check_area(&self.limits)?;
        let mut pixels = region.buffer(self.size())?;
        self.draw(region, None, &mut pixels)?;
        Ok(Image { size: [region.width, region.height], pixels })
    }

    /// Replaces `image` with the whole picture. If it has that size already its memory is used
    /// again, which saves an allocation for each frame. After an error it may be partly drawn.
    pub fn render_into(&mut self, image: &mut Image) -> Result<()> {
        if image.size == self.size() {
            return self.draw(Region::whole(image.size), None, &mut image.pixels);
        }
        *image = self.render()?;
        Ok(())
    }

    /// Records the passes that draw the picture into the top left of `texture`. It neither
    /// submits nor waits: that is for the caller.
    ///
    /// The renderer must be [on the caller's device](Renderer::from_device). The texture must be
    /// `Rgba8Unorm` with `STORAGE_BINDING`, and at least the picture's size. It gets sRGB bytes.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        let [width, height] = self.size();
        if texture.format() != wgpu::TextureFormat::Rgba8Unorm
            || !texture.usage().contains(wgpu::TextureUsages::STORAGE_BINDING)
            || texture.width() < width
            || texture.height() < height
        {
            let cause = format!(
                "the texture must be Rgba8Unorm, with STORAGE_BINDING, and at least {width}x{height}"
            );
            return Err(Error::input(cause));
        }
        match &mut self.work.session {
            Some(session) => session.record(&self.plan, encoder, texture),
            None => Err(Error::new(ErrorKind::NoAdapter, "only a renderer on a GPU can record")),
        }
    }

    /// Draws a frame on the GPU, a pass at a time, and gives each pass's time by its timestamps.
    ///
    /// The list is empty on the CPU, and on a device without `Features::TIMESTAMP_QUERY`.
    pub fn time_passes(&mut self) -> Result<Vec<PassTime>> {
        let session = self.work.session.as_mut().filter(|_| self.renderer.engine.gpu().is_some());
        session.map_or(Ok(Vec::new()), |session| session.time_passes(&self.plan))
    }

    /// Draws `region` to an image file, whole or not at all, and tells `progress` how many rows
    /// are done. A PNG is written in bands, so it may be larger than memory.
    pub fn save(
        &mut self,
        path: impl AsRef<Path>,
        region: Region,
        progress: impl FnMut(u32),
    ) -> Result<()> {
        self.save_as(&path, ImageFormat::of(&path)?, region, progress)
    }

    /// As [`save`](Self::save), in `format` whatever the file's name.
    pub fn save_as(
        &mut self,
        path: impl AsRef<Path>,
        format: ImageFormat,
        region: Region,
        mut progress: impl FnMut(u32),
    ) -> Result<()> {
        region.check(self.size())?;
        region.check_area(&self.limits)?;
        if format != ImageFormat::Png {
            return self
                .render_region(region)?
                .save_as(path, format)
                .inspect(|()| progress(region.height));
        }
        let rows = BAND_PIXELS / region.width;
        let bands = (0..region.height).step_by(rows as usize).map(|done| {
            progress(done);
            let height = rows.min(region.height - done);
            self.render_region(Region { y: region.y + done, height, ..region })
        });
        write_whole(path.as_ref(), |file| write_png(file, [region.width, region.height], bands))?;
        progress(region.height);
        Ok(())
    }

    /// `backdrop` has the size of the whole picture.
    pub(super) fn draw(
        &mut self,
        region: Region,
        backdrop: Option<&Image>,
        pixels: &mut [Color],
    ) -> Result<()> {
        let (whole, mut apart) = (Region::whole(self.size()), Vec::new());
        for tile in self.renderer.engine.tiling().cut(region, self.plan.canvas.aa) {
            let behind: Option<Vec<Color>> = backdrop.map(|image| {
                tile.rows_in(whole).flat_map(|row| &image.pixels[row]).copied().collect()
            });
            if tile.width == region.width {
                let rows = &mut pixels[(tile.y - region.y) as usize * tile.width as usize..];
                self.work.render(&self.plan, tile, behind.as_deref(), &mut rows[..tile.area()])?;
            } else {
                apart.resize(tile.area(), Color::TRANSPARENT);
                self.work.render(&self.plan, tile, behind.as_deref(), &mut apart)?;
                tile.paste(apart.iter().copied(), region, pixels);
            }
        }
        Ok(())
    }
}

impl std::fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Prepared").field("size", &self.size()).finish_non_exhaustive()
    }
}

fn plan(renderer: &Renderer, scene: &Scene, models: &mut Models) -> Result<Plan> {
    Plan::new(scene, renderer.engine.chunking(), models, |data| {
        Region::whole(scene.size).check_area(&scene.limits)?;
        renderer.shade(data, scene.background)
    })
}
