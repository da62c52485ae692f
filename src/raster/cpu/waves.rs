//! Binning a plan's passes a wave at a time, which bounds the memory of the bins.

use rayon::prelude::*;

use super::bins::Banding;
use super::{Cpu, meshes, shapes};
use crate::plan::meshes::Meshes;
use crate::plan::shapes::ShapeChunk;
use crate::plan::{Canvas, ImagePass};

/// How many primitives are binned before the bands draw them.
const WAVE_PRIMITIVES: usize = 1 << 21;

/// As much of one pass as is in a wave.
pub(super) enum WavePart<'a> {
    Meshes(&'a Meshes, Vec<meshes::BinnedMesh<'a>>),
    Primitives(Vec<shapes::BinnedShapes<'a>>),
    Image(&'a ImagePass),
}

pub(super) struct Waves<'a, Draw> {
    cpu: &'a Cpu,
    /// It is given each wave, and whether that is the last. There is at least one.
    draw: Draw,
    wave: Vec<WavePart<'a>>,
    primitives: usize,
}

impl<'a, Draw: FnMut(&[WavePart<'a>], bool) + Send> Waves<'a, Draw> {
    /// Has all that `fill` adds drawn.
    pub fn run(cpu: &'a Cpu, draw: Draw, fill: impl FnOnce(&mut Self) + Send) {
        // From inside the pool, its threads need not be woken for each step.
        rayon::scope(|_| {
            let mut waves = Self { cpu, draw, wave: Vec::new(), primitives: 0 };
            fill(&mut waves);
            waves.flush(true);
        });
    }

    pub fn add_meshes(
        &mut self,
        meshes: &'a Meshes,
        tasks: impl Iterator<Item = meshes::MeshTask<'a>>,
        banding: &Banding,
    ) {
        let cpu = self.cpu;
        self.add(tasks, meshes::MeshTask::primitives, |tasks| {
            WavePart::Meshes(
                meshes,
                tasks.into_par_iter().map(|task| task.bin(cpu, banding)).collect(),
            )
        });
    }

    pub fn add_primitives(&mut self, chunks: &'a [ShapeChunk], canvas: &Canvas, banding: &Banding) {
        let (cpu, tasks) = (self.cpu, shapes::tasks(chunks, banding.grid.len()));
        self.add(tasks.into_iter(), shapes::ShapeTask::primitives, |tasks| {
            let binned =
                tasks.par_iter().with_max_len(1).map(|task| task.bin(cpu, canvas, banding));
            WavePart::Primitives(binned.collect())
        });
    }

    /// An image is in the order of its rows, and needs no bins.
    pub fn add_image(&mut self, image: &'a ImagePass) {
        self.wave.push(WavePart::Image(image));
    }

    fn add<Task>(
        &mut self,
        tasks: impl Iterator<Item = Task>,
        primitives: impl Fn(&Task) -> usize,
        bin: impl Fn(Vec<Task>) -> WavePart<'a>,
    ) {
        let mut tasks = tasks.peekable();
        while tasks.peek().is_some() {
            if self.primitives >= WAVE_PRIMITIVES {
                self.flush(false);
            }
            let mut taken = Vec::new();
            while let Some(task) = tasks.next_if(|_| self.primitives < WAVE_PRIMITIVES) {
                self.primitives += primitives(&task);
                taken.push(task);
            }
            self.wave.push(bin(taken));
        }
    }

    fn flush(&mut self, is_last: bool) {
        (self.draw)(&self.wave, is_last);
        self.primitives = 0;
        for part in self.wave.drain(..) {
            match part {
                WavePart::Meshes(_, all) => all.into_iter().for_each(|it| it.recycle(self.cpu)),
                WavePart::Primitives(all) => all.into_iter().for_each(|it| it.recycle(self.cpu)),
                WavePart::Image(_) => {}
            }
        }
    }
}
