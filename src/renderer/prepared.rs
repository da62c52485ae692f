//! A scene that is ready to draw again and again.

use std::path::Path;
use std::sync::mpsc;

use super::Renderer;
use super::counting::Framed;
use super::surveying::Surveyor;
use super::work::Work;
use crate::color::Color;
use crate::error::Result;
use crate::formats::image::{ImageFormat, write_png};
use crate::formats::output::write_whole;
use crate::limits::Limits;
use crate::picture::Image;
use crate::plan::meshes::Models;
use crate::plan::{ImagePass, Plan};
use crate::raster::gpu::{PassTime, Session};
use crate::raster::{Backdrop, Region};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// The pixels in a band of a PNG. Two are held at a time.
const BAND_PIXELS: u32 = 1 << 24;

/// A scene as integer lists, from [`Renderer::prepare`]. On a GPU, they upload once.
pub struct Prepared {
    pub(super) renderer: Renderer,
    pub(super) plan: Plan,
    pub(super) models: Models,
    pub(super) limits: Limits,
    pub(super) surveyor: Surveyor,
    /// The scene, if its plan has 2D shapes that follow the camera.
    drafted: Option<Scene>,
    pub(super) work: Work,
    pub(super) figure: Option<Framed>,
}

impl Prepared {
    pub(super) fn new(renderer: Renderer, scene: &Scene) -> Result<Self> {
        let (images, figure) = renderer.data_images(scene)?;
        Ok(Self { figure, ..Self::with_images(renderer, scene, images)? })
    }

    /// The scene's data has been counted and coloured.
    pub(super) fn with_images(
        renderer: Renderer,
        scene: &Scene,
        images: Vec<ImagePass>,
    ) -> Result<Self> {
        let mut models = Models::default();
        let (plan, surveyor) = plan(&renderer, scene, images, &mut models)?;
        let drafted = scene.is_drafted().then(|| scene.clone());
        Ok(Self { drafted, ..Self::of(renderer, plan, models, surveyor, scene.limits) })
    }

    fn of(
        renderer: Renderer,
        plan: Plan,
        models: Models,
        surveyor: Surveyor,
        limits: Limits,
    ) -> Self {
        let work = Work::new(&renderer.engine);
        Self { work, renderer, plan, models, limits, surveyor, drafted: None, figure: None }
    }

    /// The picture's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.plan.canvas.size
    }

    /// Moves the camera, which changes matrices only. It moves meshes; to zoom or pan 2D shapes,
    /// use [`update`](Self::update). A drawing's lines, notes and a sheet are made anew.
    pub fn set_camera(&mut self, camera: &Camera) -> Result<()> {
        if let Some(scene) = &self.drafted {
            return self.update(&Scene { camera: *camera, ..scene.clone() });
        }
        self.work.session().into_iter().for_each(Session::forget_camera);
        if self.plan.aim(camera, self.renderer.engine.chunking())? {
            self.work.session().into_iter().for_each(Session::forget_plan);
        }
        self.surveyor.camera = *camera;
        Ok(())
    }

    /// Takes another scene, or the same one changed. Meshes that are still in it, by the same
    /// `Arc` and in the same mode, keep their geometry. After an error, the old scene stays.
    pub fn update(&mut self, scene: &Scene) -> Result<()> {
        let (images, figure) = self.renderer.data_images(scene)?;
        let (plan, surveyor) = plan(&self.renderer, scene, images, &mut self.models)?;
        self.surveyor.succeed(surveyor);
        (self.plan, self.limits, self.figure) = (plan, scene.limits, figure);
        self.drafted = scene.is_drafted().then(|| scene.clone());
        self.models.drop_unused();
        self.work.session().into_iter().for_each(Session::forget_plan);
        Ok(())
    }

    /// Draws the whole picture.
    pub fn render(&mut self) -> Result<Image> {
        self.render_region(Region::whole(self.size()))
    }

    /// Draws a part of the picture, byte for byte as it is in the whole.
    pub fn render_region(&mut self, region: Region) -> Result<Image> {
        let mut pixels = self.buffer(region)?;
        self.draw(region, Backdrop::Background, &mut pixels)?;
        Ok(Image { size: [region.width, region.height], pixels })
    }

    /// Replaces `image` with the whole picture. If it has that size already its memory is used
    /// again, which saves an allocation for each frame. After an error it may be partly drawn.
    pub fn render_into(&mut self, image: &mut Image) -> Result<()> {
        if image.size == self.size() {
            return self.draw(Region::whole(image.size), Backdrop::Background, &mut image.pixels);
        }
        *image = self.render()?;
        Ok(())
    }

    /// Draws a frame on the GPU, a pass at a time, and gives each pass's time by its timestamps.
    ///
    /// The list is empty on the CPU, and on a device without `Features::TIMESTAMP_QUERY`.
    pub fn time_passes(&mut self) -> Result<Vec<PassTime>> {
        self.work.session().map_or(Ok(Vec::new()), |session| session.time_passes(&self.plan))
    }

    /// Draws `region` to an image file, whole or not at all, and tells `progress` how many rows
    /// are done. A PNG is written in bands, so it may be larger than memory.
    pub fn save(
        &mut self,
        path: impl AsRef<Path>,
        region: Region,
        mut progress: impl FnMut(u32),
    ) -> Result<()> {
        let mut rows = 0;
        // A band is done once the next has been drawn, and the last once the file is whole.
        self.save_as(&path, ImageFormat::of(&path)?, region, |band| {
            progress(rows);
            rows += band.height();
        })?;
        progress(region.height);
        Ok(())
    }

    /// As [`save`](Self::save), in `format` whatever the file's name. `inspect` sees each band of
    /// rows as it is drawn, from the top.
    pub fn save_as(
        &mut self,
        path: impl AsRef<Path>,
        format: ImageFormat,
        region: Region,
        mut inspect: impl FnMut(&Image),
    ) -> Result<()> {
        let (path, size) = (path.as_ref(), [region.width, region.height]);
        region.check(self.size())?;
        region.check_area(&self.limits)?;
        format.check_size(size)?;
        if !matches!(format, ImageFormat::Png | ImageFormat::Apng) {
            // Opening the file first finds a missing folder before the time is spent.
            return write_whole(path, |file| {
                self.render_region(region).inspect(&mut inspect)?.write(file, format)
            });
        }
        self.work.wager.expect(region.area() as u64);
        let rows = BAND_PIXELS / region.width;
        // Another thread compresses each band while this one draws the next.
        let (sender, bands) = mpsc::sync_channel(0);
        let written = std::thread::scope(|scope| {
            let writer =
                scope.spawn(move || write_whole(path, |file| write_png(file, size, bands)));
            for done in (0..region.height).step_by(rows as usize) {
                let height = rows.min(region.height - done);
                let band = self
                    .render_region(Region { y: region.y + done, height, ..region })
                    .inspect(&mut inspect);
                // The writer gives a band's error back, and stops taking bands after one of its own.
                let is_drawn = band.is_ok();
                if sender.send(band).is_err() || !is_drawn {
                    break;
                }
            }
            drop(sender);
            writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        self.work.wager.expect_nothing();
        written
    }

    /// Room for the pixels of `region`, if it may be drawn.
    pub(super) fn buffer(&self, region: Region) -> Result<Vec<Color>> {
        region.check(self.size())?;
        region.check_area(&self.limits)?;
        region.buffer(self.size())
    }
}

impl std::fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Prepared").field("size", &self.size()).finish_non_exhaustive()
    }
}

fn plan(
    renderer: &Renderer,
    scene: &Scene,
    images: Vec<ImagePass>,
    models: &mut Models,
) -> Result<(Plan, Surveyor)> {
    let draw = |tile| {
        let mut models = Models::default();
        let surveyor = Surveyor::new(&Scene::default(), &mut models)?;
        Prepared::of(renderer.clone(), tile, models, surveyor, scene.limits).render()
    };
    let surveyor = Surveyor::new(scene, models)?;
    Ok((
        Plan::new((scene, &surveyor.cast), images, &draw, renderer.engine.chunking(), models)?,
        surveyor,
    ))
}
