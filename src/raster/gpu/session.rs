//! One plan's life on the device: its geometry uploads once, and its programs are kept.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::compile::{Compiler, Plane};
use super::fault::{failure, watch};
use super::ledger::Ledger;
use super::program::Program;
use super::reach::{self, PixelBox};
use super::readback::{self, Cargo, Flight, Framebuffer};
use super::sample_layout::SampleLayout;
use super::staging::Staging;
use super::submit::Pace;
use super::uploads::Uploads;
use super::{Counter, Gpu, PassTime, is_single_threaded, lock, timing};
use crate::color::Color;
use crate::error::Result;
use crate::plan::meshes::Meshes;
use crate::plan::{Canvas, Plan};
use crate::raster::{Region, SampleGrid, Tiling, Visibility};

/// The programs of more tiles than this are not worth their memory.
const MOST_PROGRAMS: usize = 16;
/// For work that nobody can stop.
static NEVER: AtomicBool = AtomicBool::new(false);

pub(crate) struct Session {
    pub(super) gpu: Arc<Gpu>,
    uploads: Uploads,
    /// The pixels that the plan's 2D passes may light.
    flat_reach: Option<PixelBox>,
    programs: HashMap<(Region, Destination), Arc<Program>>,
    framebuffer: Option<Framebuffer>,
    /// The caller's texture that was drawn into last.
    target: Option<Framebuffer>,
    /// Buffers for reading back, which no submitted program is using.
    stagings: Vec<Staging>,
    /// Once a tile has needed slices, the plan's others are likely to.
    pace: Pace,
    ledger: Option<Ledger>,
}

/// Where a tile's pixels go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Destination {
    /// The top left of our own framebuffer.
    Host,
    /// The same, with the meshes' ids and depths left in their planes.
    HostWithPlanes,
    /// Their place in the caller's texture.
    Texture,
    /// The same, in a submission that is the caller's, and so has no budget.
    Recording,
}

impl Session {
    pub fn new(gpu: Arc<Gpu>) -> Self {
        Self::at(gpu, Pace::Straight)
    }

    pub(super) fn at(gpu: Arc<Gpu>, pace: Pace) -> Self {
        let (uploads, flat_reach, programs, framebuffer, target, stagings, ledger) =
            Default::default();
        Self { gpu, uploads, flat_reach, programs, framebuffer, target, stagings, pace, ledger }
    }

    /// For the hits on a canvas of `size`.
    pub fn counter(&self, size: [u32; 2]) -> Counter {
        Counter::new(Arc::clone(&self.gpu), size)
    }

    pub fn tiling(&self) -> Tiling {
        self.gpu.tiling
    }

    /// Takes note that the plan's draws have changed.
    pub fn forget_camera(&mut self) {
        self.programs.clear();
    }

    /// Takes note that there is a new plan. The chunks that it still holds stay on the device.
    pub fn forget_plan(&mut self) {
        self.forget_camera();
        (self.flat_reach, self.pace) = Default::default();
        self.uploads.forget_plan();
    }

    /// Submits a tile, which goes over the pixels of `backdrop` if there is one, without
    /// waiting for its end.
    pub fn start(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Option<&[Color]>,
    ) -> Result<Flight> {
        self.in_turn(|session| {
            let program = session.program(plan, tile, backdrop, Destination::Host)?;
            let cargo = Cargo::Pixels(session.framebuffer(tile).clone(), tile, 0);
            session.launch_all(program, cargo)
        })
    }

    /// Waits for `tile`, and puts it among the `pixels` of `outer`.
    pub fn finish(
        &mut self,
        flight: Flight,
        tile: Region,
        outer: Region,
        pixels: &mut [Color],
    ) -> Result<()> {
        let paste = |bytes: &[u8]| {
            for (place, row) in tile.rows_in(outer).zip(readback::rows(bytes, tile)) {
                pixels[place].copy_from_slice(row);
            }
        };
        self.land_all(flight, paste)
    }

    /// Draws the whole picture into the top left of `texture`, and says whether it got to the end.
    pub fn draw(
        &mut self,
        plan: &Plan,
        texture: &wgpu::Texture,
        stop: &AtomicBool,
    ) -> Result<bool> {
        for tile in self.tiles(&plan.canvas) {
            let flight = self.in_turn(|session| {
                let program = session.program(plan, tile, None, Destination::Texture)?;
                let cargo = Cargo::Nothing(Some(session.target(texture).clone()));
                session.launch(program, cargo, stop)
            })?;
            let Some(flight) = flight else { return Ok(false) };
            if self.land(flight, stop, |_| {})?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Records the whole picture into the top left of `texture`.
    pub fn record(
        &mut self,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        self.in_turn(|session| {
            let group = session.target(texture).group.clone();
            for tile in session.tiles(&plan.canvas) {
                let program = session.program(plan, tile, None, Destination::Recording)?;
                let ledger = session.ledger.get_or_insert_with(|| Ledger::new(&session.gpu));
                ledger.record(&program, encoder, &group);
            }
            Ok(())
        })
    }

    pub fn check_recorded(&mut self) -> Result<()> {
        self.in_turn(|Self { gpu, ledger, .. }| {
            ledger.iter().try_for_each(|ledger| ledger.check(gpu))
        })
    }

    /// Draws the whole picture and times its passes, if the device has timestamps.
    pub fn time_passes(&mut self, plan: &Plan) -> Result<Vec<PassTime>> {
        self.in_turn(|session| {
            let mut times = Vec::new();
            if session.gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
                for tile in session.tiles(&plan.canvas) {
                    let program = session.program(plan, tile, None, Destination::Host)?;
                    let group = session.framebuffer(tile).group.clone();
                    timing::time(&session.gpu, &program, &group, &mut times)?;
                }
            }
            Ok(times)
        })
    }

    /// The nearest triangle at each sample of one tile.
    pub fn visibility(
        &mut self,
        meshes: &Meshes,
        canvas: &Canvas,
        tile: Region,
    ) -> Result<Visibility> {
        let (layout, flight) = self.in_turn(|session| {
            session.uploads.add_meshes(&session.gpu, meshes)?;
            let mut compiler = Compiler::new(&session.gpu, *canvas, tile);
            compiler.visibility(meshes, &session.uploads);
            let (layout, program) = (compiler.layout, Arc::new(compiler.finish()?));
            Ok((layout, session.launch_all(program, Cargo::Planes(2 * layout.words()))?))
        })?;
        self.land_all(flight, |bytes| unpack(layout, bytes))
    }

    /// Draws a tile of a plan that [shows its arrays](Plan::shows_its_arrays).
    pub fn render_visible(
        &mut self,
        plan: &Plan,
        tile: Region,
        pixels: &mut [Color],
    ) -> Result<Visibility> {
        let grid = SampleGrid::upright(&plan.canvas, tile);
        let layout = SampleLayout::of(&grid);
        let flight = self.in_turn(|session| {
            let program = session.program(plan, tile, None, Destination::HostWithPlanes)?;
            let cargo = Cargo::Pixels(session.framebuffer(tile).clone(), tile, 2 * layout.words());
            session.launch_all(program, cargo)
        })?;
        let mut visible = self.land_all(flight, |bytes| {
            let (colors, planes) = bytes.split_at(readback::pixel_bytes(tile) as usize);
            let rows = pixels.chunks_mut(tile.width as usize).zip(readback::rows(colors, tile));
            rows.for_each(|(place, row)| place.copy_from_slice(row));
            unpack(layout, planes)
        })?;
        // A picture's ids skip the draws that are out of sight.
        let (mut gaps, mut skipped) = (Vec::new(), 0);
        for draw in plan.meshes().iter().flat_map(|meshes| &meshes.surfaces) {
            if grid.samples_of(draw.bounds).is_none() {
                let (from, count) = (draw.first_id - skipped, draw.chunk.len() as u32);
                skipped += count;
                gaps.push((from, skipped));
            }
        }
        for id in visible.ids.iter_mut().take_while(|_| skipped > 0) {
            *id += gaps[..gaps.partition_point(|gap| gap.0 <= *id)].last().map_or(0, |gap| gap.1);
        }
        Ok(visible)
    }

    /// As [`launch`](Self::launch), for work that nobody can stop.
    pub(super) fn launch_all(&mut self, program: Arc<Program>, cargo: Cargo) -> Result<Flight> {
        self.launch(program, cargo, &NEVER)?.ok_or_else(stopped)
    }

    /// As [`land`](Self::land), likewise.
    pub(super) fn land_all<T>(
        &mut self,
        flight: Flight,
        take: impl FnMut(&[u8]) -> T,
    ) -> Result<T> {
        self.land(flight, &NEVER, take)?.ok_or_else(stopped)
    }

    fn launch(
        &mut self,
        program: Arc<Program>,
        cargo: Cargo,
        stop: &AtomicBool,
    ) -> Result<Option<Flight>> {
        let spare = self.stagings.pop().filter(|staging| staging.room() >= cargo.bytes());
        let staging = spare.unwrap_or_else(|| Staging::new(&self.gpu, cargo.bytes()));
        Flight::start(&self.gpu, program, cargo, staging, self.pace, stop)
    }

    /// Waits for a flight, and shows `take` its cargo, unless `stop` is set first.
    fn land<T>(
        &mut self,
        mut flight: Flight,
        stop: &AtomicBool,
        mut take: impl FnMut(&[u8]) -> T,
    ) -> Result<Option<T>> {
        loop {
            // Other threads may submit while this one waits.
            let wait = |session: &mut Self| flight.land(&session.gpu, &mut take);
            let landed = match is_single_threaded(&self.gpu.device) {
                true => self.in_turn(wait)?,
                false => self.watch(wait)?,
            };
            let Flight { program, cargo, arrival, .. } = flight;
            self.stagings.push(arrival.staging);
            if landed.is_some() {
                return Ok(landed);
            }
            self.pace = Pace::Sliced;
            match self.in_turn(|session| session.launch(program, cargo, stop))? {
                Some(again) => flight = again,
                None => return Ok(None),
            }
        }
    }

    pub(super) fn in_turn<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let gpu = Arc::clone(&self.gpu);
        let _turn = lock(&gpu.turn);
        self.watch(work)
    }

    fn watch<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let gpu = Arc::clone(&self.gpu);
        // What a failed device made is not to be used again.
        watch(&gpu.device, || work(self)).inspect_err(|_| {
            *self = Self::new(Arc::clone(&gpu));
            *lock(&gpu.reserves) = Default::default();
        })
    }

    pub(super) fn tiles(&self, canvas: &Canvas) -> impl Iterator<Item = Region> + use<> {
        self.gpu.tiling.cut(Region::whole(canvas.size), canvas.aa)
    }

    fn framebuffer(&mut self, tile: Region) -> &Framebuffer {
        self.framebuffer.take_if(|framebuffer| !framebuffer.holds(tile));
        self.framebuffer.get_or_insert_with(|| Framebuffer::new(&self.gpu, tile))
    }

    fn target(&mut self, texture: &wgpu::Texture) -> &Framebuffer {
        self.target.take_if(|last| last.texture != *texture);
        self.target.get_or_insert_with(|| Framebuffer::of(&self.gpu, texture.clone()))
    }

    fn program(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Option<&[Color]>,
        destination: Destination,
    ) -> Result<Arc<Program>> {
        if let Some(program) =
            self.programs.get(&(tile, destination)).filter(|_| backdrop.is_none())
        {
            return Ok(Arc::clone(program));
        }
        self.uploads.add(&self.gpu, plan)?;
        let flat = *self.flat_reach.get_or_insert_with(|| reach::of_flat_passes(plan));
        let keeps_planes = destination == Destination::HostWithPlanes;
        let is_whole = backdrop.is_some() || keeps_planes;
        let reached = is_whole.then_some(tile).or_else(|| reach::within(tile, plan.meshes(), flat));
        let coverage = plan.coverage.as_ref().zip(self.uploads.brushes.as_ref());
        // Coverage reads the samples under any pixel.
        let reached = reached.map(|part| if coverage.is_some() { tile } else { part });
        let mut compiler = Compiler::new(&self.gpu, plan.canvas, reached.unwrap_or(tile));
        compiler.is_bounded = destination != Destination::Recording;
        compiler.keeps_planes = keeps_planes;
        if let Some(meshes) = plan.meshes().filter(|_| reached.is_some()) {
            compiler.maps(meshes, &self.uploads);
        }
        backdrop.into_iter().for_each(|pixels| compiler.backdrop(pixels));
        if reached.is_some() {
            compiler.passes(plan, &self.uploads);
        }
        let corner = if destination == Destination::Host || keeps_planes {
            [0; 2]
        } else {
            [tile.x, tile.y]
        };
        let program = Arc::new(compiler.resolve(tile, corner, coverage)?);
        if backdrop.is_none() && self.programs.len() < MOST_PROGRAMS {
            self.programs.insert((tile, destination), Arc::clone(&program));
        }
        Ok(program)
    }
}

/// From the first two planes.
fn unpack(layout: SampleLayout, bytes: &[u8]) -> Visibility {
    let words: &[u32] = bytemuck::cast_slice(bytes);
    let plane = |plane: Plane| layout.unpack(&words[plane as usize * layout.words()..]);
    Visibility { depths: plane(Plane::Depths), ids: plane(Plane::Ids) }
}

fn stopped() -> crate::Error {
    failure("it was stopped")
}
