//! Lowering runs of shapes to chunks, on all threads.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::shapes::{Outliner, Stage};
use super::{CoverageChunk, lists};
use crate::error::{Error, Place, Result};
use crate::limits::{Limit, Limits};
use crate::plan::walk::not_affine;
use crate::pool::Pool;
use crate::scene::effects::MaskKind;
use crate::scene::shape::{Geometry, Shape};
use crate::scene::style::Style;
use crate::scene::transform::Transform;

/// About how many points a chunk's shapes have. Its edges then stay in a core's cache as they are sorted.
const CHUNK_POINTS: Range<usize> = 256..4096;
/// Jobs are lowered once so many wait, which bounds their memory.
const MOST_JOBS: usize = 1 << 15;

/// What the groups round some shapes give them.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub style: Style,
    pub transform: Transform,
    /// Whether only their outlines count.
    pub is_clip: bool,
    /// Whether they are in a clip, a mask or a pattern.
    pub is_apart: bool,
    /// The scope and the index of the shape that they belong to, and its key for them, unless that is `shapes`.
    pub place: Option<(usize, usize, Option<&'static str>)>,
}

/// Neighbours in one list.
#[derive(Clone, Copy)]
pub(super) struct Run<'s> {
    pub shapes: &'s [Shape],
    /// The index of the first.
    pub first: usize,
    pub scope: usize,
    pub group: u32,
    /// The top-level shape that holds them, unless they are at the top.
    pub owner: Option<u32>,
}

pub(super) enum Job<'s> {
    /// With the items to take of a long list, and the style to use in place of a shape's own.
    Shapes(Run<'s>, Range<usize>, Option<Box<Style>>),
    /// Of a group.
    Begin,
    /// A mask of the current group is next.
    Mask,
    End,
}

pub(super) struct Jobs<'s> {
    scopes: Vec<Scope>,
    /// Each with its points.
    jobs: Vec<(Job<'s>, usize)>,
}

/// What threads report as they lower a scene.
#[derive(Default)]
pub(super) struct Tally {
    edges: AtomicU64,
    /// The characters that no font has, and the warnings of missing fonts.
    of_text: Mutex<(BTreeSet<char>, BTreeSet<String>)>,
}

impl Scope {
    /// For what is inside the one shape of a `run`, but with no style or transform.
    pub fn inner(&self, run: &Run<'_>) -> Self {
        let place = Some((run.scope, run.first, None));
        Self { is_clip: self.is_clip, is_apart: self.is_apart, place, ..Self::default() }
    }

    /// A mask takes its shape's transform, and nothing of its style.
    pub fn of_mask(&self, kind: MaskKind) -> Self {
        let is_clip = kind == MaskKind::Clip;
        let key = Some(if is_clip { "clip" } else { "mask" });
        let place = self.place.map(|(scope, index, _)| (scope, index, key));
        Self { style: Style::default(), transform: self.transform, is_clip, is_apart: true, place }
    }
}

impl Run<'_> {
    pub fn split(self, count: usize) -> (Self, Self) {
        let (shapes, rest) = self.shapes.split_at(count);
        (Self { shapes, ..self }, Self { shapes: rest, first: self.first + count, ..self })
    }
}

impl<'s> Jobs<'s> {
    pub fn new(top: Scope) -> Self {
        Self { scopes: vec![top], jobs: Vec::new() }
    }

    pub fn scope(&self, index: usize) -> &Scope {
        &self.scopes[index]
    }

    pub fn add_scope(&mut self, scope: Scope) -> usize {
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    pub fn push(&mut self, job: Job<'s>) {
        self.jobs.push((job, 0));
    }

    pub fn is_long(&self) -> bool {
        self.jobs.len() >= MOST_JOBS
    }

    /// Adds a run in small jobs, which chunks can then share evenly.
    pub fn add(&mut self, mut run: Run<'s>, style: Option<Style>) {
        let style = style.map(Box::new);
        while let Some(first) = run.shapes.first() {
            let (mut points, items) = (0, lists::separate_items(&first.geometry));
            let fits = |shape: &&Shape| {
                let is_first = points == 0;
                points += points_of(&shape.geometry);
                is_first || points <= CHUNK_POINTS.start
            };
            let (taken, rest) = run.split(run.shapes.iter().take_while(fits).count());
            match items {
                _ if items <= CHUNK_POINTS.start => {
                    let points = taken.shapes.iter().map(|shape| points_of(&shape.geometry)).sum();
                    self.jobs.push((Job::Shapes(taken, 0..usize::MAX, style.clone()), points));
                }
                _ => self.jobs.extend((0..items).step_by(CHUNK_POINTS.start).map(|start| {
                    let job = Job::Shapes(taken, start..start + CHUNK_POINTS.start, style.clone());
                    (job, 4 * CHUNK_POINTS.start)
                })),
            }
            run = rest;
        }
    }

    /// Lowers the jobs that wait, and adds their `chunks`.
    pub fn lower(
        &mut self,
        stage: &Stage<'_>,
        tally: &Tally,
        chunks: &mut Vec<CoverageChunk>,
    ) -> Result<()> {
        let total: usize = self.jobs.iter().map(|(_, points)| points).sum();
        let share = (total / (8 * rayon::current_num_threads()))
            .clamp(CHUNK_POINTS.start, CHUNK_POINTS.end);
        let (mut held, mut depth) = (0, 0usize);
        let batches = Vec::from_iter(self.jobs.split_inclusive(|(job, points)| {
            // A small group stays with its masks, which then cost only its rows.
            depth = match job {
                Job::Begin => depth + 1,
                Job::End => depth.saturating_sub(1),
                _ => depth,
            };
            held += points;
            let is_full = held >= if depth == 0 { share } else { 2 * share };
            (held, depth) = if is_full { (0, 0) } else { (held, depth) };
            is_full
        }));
        let outliners = Pool::default();
        let lowered: Vec<_> = (batches.par_iter().with_max_len(1))
            .map(|jobs| {
                let mut outliner = outliners.take();
                let chunk = self.lower_batch(jobs, &mut outliner, stage, tally);
                outliners.give(outliner);
                chunk
            })
            .collect();
        self.jobs.clear();
        for chunk in lowered {
            chunks.extend(Some(chunk?).filter(|chunk| !chunk.edges.is_empty()));
        }
        Ok(())
    }

    fn lower_batch(
        &self,
        jobs: &[(Job<'_>, usize)],
        outliner: &mut Outliner,
        stage: &Stage<'_>,
        tally: &Tally,
    ) -> Result<CoverageChunk> {
        let limits = &stage.scene.limits;
        let room =
            limits.get(Limit::Primitives).saturating_sub(tally.edges.load(Ordering::Relaxed));
        outliner.cutter.restart(stage.size, room.try_into().unwrap_or(usize::MAX));
        // For each group that began in this batch: its first edge, and the bands that were wanted.
        let mut open = Vec::new();
        for (job, _) in jobs {
            let cutter = &mut outliner.cutter;
            match job {
                Job::Begin => open.push((cutter.len(), cutter.bands.clone())),
                Job::Mask => {
                    open.last().into_iter().for_each(|it| cutter.bands = cutter.bands_from(it.0))
                }
                Job::End => open.pop().into_iter().for_each(|(_, bands)| cutter.bands = bands),
                Job::Shapes(run, items, style) => {
                    for (index, shape) in run.shapes.iter().enumerate() {
                        let outer = &self.scopes[run.scope];
                        let scope = Scope {
                            style: style
                                .as_deref()
                                .cloned()
                                .unwrap_or_else(|| shape.style.within(&outer.style)),
                            transform: shape.transform.then(outer.transform),
                            ..*outer
                        };
                        (outliner.group, outliner.owner) =
                            (run.group, run.owner.unwrap_or((run.first + index) as u32));
                        let outcome = match scope.transform.is_affine() {
                            true => outliner.shape(&shape.geometry, items.clone(), &scope, stage),
                            false => Err(not_affine()),
                        };
                        let excess = outliner.cutter.is_overrun().then(|| Tally::excess(limits));
                        outcome
                            .and(excess.map_or(Ok(()), Err))
                            .map_err(|it| self.placed(it, run, index))?;
                    }
                }
            }
        }
        let mut of_text = tally.of_text.lock().unwrap_or_else(PoisonError::into_inner);
        of_text.0.append(&mut outliner.missing);
        of_text.1.append(&mut outliner.warnings);
        drop(of_text);
        tally.spend(outliner.cutter.len() as u64, limits)?;
        Ok(outliner.finish())
    }

    /// Gives `error` the place of the shape at an `index` in a run, unless it has one.
    pub fn placed(&self, error: Error, run: &Run<'_>, index: usize) -> Error {
        if error.place().is_some() {
            return error;
        }
        let (mut steps, mut next) = (Vec::new(), Some((run.scope, run.first + index)));
        while let Some((scope, index)) = next {
            let place = self.scopes[scope].place;
            let key = place.and_then(|(.., key)| key);
            steps.push(key.map_or_else(|| format!("shapes[{index}]"), str::to_owned));
            next = place.map(|(scope, index, _)| (scope, index));
        }
        steps.reverse();
        error.at(Place::Key(steps.join(".")))
    }
}

impl Tally {
    pub fn spend(&self, edges: u64, limits: &Limits) -> Result<()> {
        match self.edges.fetch_add(edges, Ordering::Relaxed) + edges > limits.get(Limit::Primitives)
        {
            true => Err(Self::excess(limits)),
            false => Ok(()),
        }
    }

    pub fn excess(limits: &Limits) -> Error {
        limits.passed(Limit::Primitives, "the shapes come to too many edges")
    }

    pub fn into_warnings(self) -> (BTreeSet<char>, BTreeSet<String>) {
        self.of_text.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A measure of the work that a shape takes.
#[inline]
fn points_of(geometry: &Geometry) -> usize {
    4 + match geometry {
        Geometry::List { vertices: points, .. } | Geometry::Polygon { points, .. } => points.len(),
        Geometry::Circles { circles, .. } => 4 * circles.len(),
        Geometry::Path(path) => 2 * path.steps.len(),
        Geometry::Text { text, .. } => 16 * text.len(),
        _ => 0,
    }
}
