//! Drawing pictures a tile at a time. A GPU is given the next tile, of this picture or the next,
//! before the last one is read back.

use std::time::Instant;

use super::Prepared;
use crate::color::Color;
use crate::error::Result;
use crate::picture::Image;
use crate::raster::gpu::Flight;
use crate::raster::{Backdrop, Region};
use crate::scene::camera::Camera;

/// A region of the picture, and where its pixels go.
struct Target<'a> {
    region: Region,
    backdrop: Backdrop,
    pixels: &'a mut [Color],
}

/// A tile that a GPU has yet to deliver.
struct Pending(Region, Flight);

/// A frame that is drawn but for its last tile.
struct StartedFrame {
    camera: Camera,
    pixels: Vec<Color>,
    last: Option<Pending>,
}

impl Prepared {
    /// Draws `region` from each of `cameras`, as [`set_camera`](Self::set_camera) and
    /// [`render_region`](Self::render_region) would.
    ///
    /// A GPU draws the next frame while the caller has the last, and
    /// [`Backend::Auto`](crate::Backend::Auto) chooses by the number of frames. The camera is left
    /// at the last that was taken, which may be one ahead.
    ///
    /// ```
    /// # use rastrum::{Backend, Mesh, Region, Renderer, Scene, Shape};
    /// let mut scene = Scene::new(64, 48);
    /// scene.add(Shape::mesh(Mesh::open("builtin:cup")?.value));
    /// let mut prepared = Renderer::new(Backend::Auto)?.prepare(&scene)?;
    /// for frame in prepared.render_frames(scene.turntable(4)?, Region::whole(scene.size)) {
    ///     assert_eq!(frame?.size(), [64, 48]);
    /// }
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn render_frames(
        &mut self,
        cameras: impl IntoIterator<Item = Camera>,
        region: Region,
    ) -> impl Iterator<Item = Result<Image>> {
        let (mut cameras, mut ahead) = (cameras.into_iter().fuse(), None);
        std::iter::from_fn(move || {
            self.work
                .wager
                .expect((cameras.size_hint().0 as u64).saturating_mul(region.area() as u64));
            let mut start =
                |prepared: &mut Self| Some(prepared.start_frame(cameras.next()?, region));
            let frame = ahead.take().or_else(|| start(self))?;
            if matches!(frame, Ok(StartedFrame { last: Some(_), .. })) {
                ahead = start(self);
            }
            let image = frame.and_then(|frame| self.finish_frame(frame, region));
            self.work.wager.expect_nothing();
            Some(image)
        })
    }

    fn start_frame(&mut self, camera: Camera, region: Region) -> Result<StartedFrame> {
        let mut pixels = self.buffer(region)?;
        self.set_camera(&camera)?;
        let last = self.start(&mut Target {
            region,
            backdrop: Backdrop::Background,
            pixels: &mut pixels,
        })?;
        Ok(StartedFrame { camera, pixels, last })
    }

    fn finish_frame(&mut self, frame: StartedFrame, region: Region) -> Result<Image> {
        let StartedFrame { camera, mut pixels, last } = frame;
        let mut target = Target { region, backdrop: Backdrop::Background, pixels: &mut pixels };
        if let Some(tile) = self.collect_last(last, &mut target)? {
            // The plan may have moved on to the next frame.
            self.set_camera(&camera)?;
            self.draw_on_processor(tile, &mut target);
        }
        Ok(Image { size: [region.width, region.height], pixels })
    }

    pub(super) fn draw(
        &mut self,
        region: Region,
        backdrop: Backdrop,
        pixels: &mut [Color],
    ) -> Result<()> {
        let mut target = Target { region, backdrop, pixels };
        let last = self.start(&mut target)?;
        if let Some(tile) = self.collect_last(last, &mut target)? {
            self.draw_on_processor(tile, &mut target);
        }
        Ok(())
    }

    /// Draws every tile, but leaves the last one pending if a GPU has it.
    fn start(&mut self, target: &mut Target<'_>) -> Result<Option<Pending>> {
        let (aa, mut pending) = (self.plan.canvas.aa, None);
        self.work.wager.expect(target.region.area() as u64);
        for stretch in self.work.stretches().cut(target.region, aa) {
            self.work.choose(|| self.plan.primitive_count());
            let started = Instant::now();
            for tile in self.work.tiling().cut(stretch, aa) {
                crate::worker::go_on()?;
                let behind = self.work.session().and_then(|_| target.behind(tile));
                let flight = self
                    .work
                    .on_gpu(|session| session.start(&self.plan, tile, behind.as_deref()))?;
                let left = flight.is_none().then_some(tile);
                let earlier = std::mem::replace(&mut pending, flight.map(|it| Pending(tile, it)));
                for tile in self.collect(earlier, target)?.into_iter().chain(left) {
                    self.draw_on_processor(tile, target);
                }
            }
            self.work.note(stretch.area() as u64, started);
        }
        Ok(pending)
    }

    fn collect_last(
        &mut self,
        pending: Option<Pending>,
        target: &mut Target<'_>,
    ) -> Result<Option<Region>> {
        let started = Instant::now();
        self.collect(pending, target).inspect(|_| self.work.note(0, started))
    }

    /// Waits for a pending tile. If the GPU fails or has been left, it gives the tile back.
    fn collect(
        &mut self,
        pending: Option<Pending>,
        target: &mut Target<'_>,
    ) -> Result<Option<Region>> {
        let Some(Pending(tile, flight)) = pending else { return Ok(None) };
        let finished = self
            .work
            .on_gpu(|session| session.finish(flight, tile, target.region, target.pixels))?;
        Ok(finished.is_none().then_some(tile))
    }

    fn draw_on_processor(&self, tile: Region, target: &mut Target<'_>) {
        let &mut Target { region, backdrop, .. } = target;
        if tile.width == region.width {
            let rows = &mut target.pixels[(tile.y - region.y) as usize * tile.width as usize..];
            self.work.render(&self.plan, tile, backdrop, &mut rows[..tile.area()]);
        } else {
            let mut apart =
                target.behind(tile).unwrap_or_else(|| bytemuck::zeroed_vec(tile.area()));
            self.work.render(&self.plan, tile, backdrop, &mut apart);
            tile.paste(apart, region, target.pixels);
        }
    }
}

impl Target<'_> {
    /// The pixels that `tile` is drawn over, unless it starts from the background.
    fn behind(&self, tile: Region) -> Option<Vec<Color>> {
        let rows = tile.rows_in(self.region).flat_map(|row| &self.pixels[row]);
        (self.backdrop == Backdrop::Pixels).then(|| rows.copied().collect())
    }
}
