//! A tile's work as a list of steps.

use std::ops::Range;
use std::sync::Arc;

use super::job::Job;
use super::kernels::{Kernel, Output};
use super::recycling::Block;
use super::workspace::{Header, JOB_STRIDE, Needs, Workspace};
use super::{Gpu, cost, lock};
use crate::error::Result;

pub(super) enum Step {
    /// Zeroes these words of the planes.
    Clear(Range<usize>),
    /// Copies a buffer into the planes, from this word on.
    Fill(wgpu::Buffer, usize),
    Dispatch(Dispatch),
}

pub(super) struct Dispatch {
    pub kernel: Kernel,
    pub job: usize,
    /// None takes the assembled meshes.
    pub words: Option<wgpu::BindGroup>,
    pub tables: wgpu::BindGroup,
    pub size: Size,
    /// The most that it can cost, apart from pieces that only the GPU can count.
    pub cost: u64,
}

/// How many workgroups a dispatch has.
#[derive(Clone, Copy)]
pub(super) enum Size {
    /// So many, laid out in rows.
    Line(u32),
    Box([u32; 2]),
    /// As many as the last scan decided.
    Indirect,
}

impl Step {
    fn dispatch(&self) -> Option<&Dispatch> {
        match self {
            Self::Dispatch(dispatch) => Some(dispatch),
            _ => None,
        }
    }

    fn cost(&self) -> u64 {
        cost::STEP
            + match self {
                Self::Clear(words) => cost::WORD * words.len() as u64,
                Self::Fill(source, _) => cost::WORD * source.size() / 4,
                Self::Dispatch(dispatch) => dispatch.cost,
            }
    }
}

pub(super) struct Program {
    pub workspace: Workspace,
    steps: Vec<(Step, Option<wgpu::ComputePipeline>)>,
    blocks: Vec<Block>,
    /// On its blocks and tables.
    claims: Arc<[Arc<()>]>,
    jobs_in_block: usize,
    groups_in_row: u32,
    scratch_words: usize,
}

/// Some of a program's work, which one submission can take.
#[derive(Clone)]
pub(super) enum Part {
    Steps(Range<usize>),
    /// These workgroups of an indirect step.
    Slice(usize, Range<u32>),
}

impl Program {
    pub fn new(
        gpu: &Gpu,
        steps: Vec<Step>,
        jobs: &[Job],
        needs: Needs,
        mut claims: Vec<Arc<()>>,
    ) -> Result<Self> {
        let kernels = steps.iter().filter_map(Step::dispatch).map(|dispatch| dispatch.kernel);
        let mut pipelines =
            gpu.kernels.pipelines(&gpu.device, &Vec::from_iter(kernels))?.into_iter();
        let with_pipeline = |step: Step| {
            let pipeline = step.dispatch().and_then(|_| pipelines.next());
            (step, pipeline)
        };
        let jobs_in_block = gpu.device.limits().max_buffer_size.min(1 << 24) as usize / JOB_STRIDE;
        let (workspace, blocks) = lock(&gpu.pool).lend(gpu, needs, jobs.chunks(jobs_in_block));
        claims.extend(blocks.iter().map(|block| Arc::clone(&block.claim)));
        Ok(Self {
            claims: claims.into(),
            steps: steps.into_iter().map(with_pipeline).collect(),
            blocks,
            jobs_in_block,
            groups_in_row: gpu.groups_in_row,
            scratch_words: needs.scratch_words,
            workspace,
        })
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// What the queue's count of finished workgroups rises by, with wrapping, if all of them run.
    pub fn workgroups(&self) -> u32 {
        let count = |dispatch: &Dispatch| match dispatch.size {
            Size::Line(groups) => groups,
            Size::Box([across, down]) => across * down,
            Size::Indirect => 0,
        };
        let dispatches = self.steps.iter().filter_map(|(step, _)| step.dispatch());
        dispatches.map(count).fold(0, u32::wrapping_add)
    }

    /// The kernel that a step runs, if it is a dispatch.
    pub fn kernel(&self, step: usize) -> Option<Kernel> {
        self.steps[step].0.dispatch().map(|dispatch| dispatch.kernel)
    }

    pub fn is_indirect(&self, step: usize) -> bool {
        matches!(self.steps[step].0, Step::Dispatch(Dispatch { size: Size::Indirect, .. }))
    }

    /// The steps in runs that each cost `budget` at most, or are one step.
    pub fn runs(&self, budget: u64) -> Vec<Range<usize>> {
        let (mut runs, mut spent) = (Vec::<Range<usize>>::new(), 0);
        for (index, (step, _)) in self.steps.iter().enumerate() {
            spent += step.cost();
            // A scan charges its pieces to the submission that it is in.
            match runs.last_mut().filter(|_| spent <= budget || self.is_indirect(index)) {
                Some(run) => run.end += 1,
                None => {
                    runs.push(index..index + 1);
                    spent = step.cost();
                }
            }
        }
        runs
    }

    /// Records what must come before the first step.
    pub fn begin(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.workspace.queue, 0, Some(Header::BYTES));
        // Kernels leave it clean, but a program that stopped half way may not have.
        encoder.clear_buffer(&self.workspace.scratch, 0, Some(4 * self.scratch_words as u64));
    }

    /// Records a part. A program that resolves needs a `framebuffer`.
    pub fn encode(
        &self,
        part: Part,
        encoder: &mut wgpu::CommandEncoder,
        framebuffer: Option<&wgpu::BindGroup>,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) {
        let planes = &self.workspace.planes;
        // The caller may record other frames before it submits this one.
        let claims = Arc::clone(&self.claims);
        encoder.on_submitted_work_done(move || drop(claims));
        let (steps, size) = match part {
            Part::Steps(steps) => (steps, None),
            Part::Slice(step, groups) => (step..step + 1, Some(Size::Line(groups.len() as u32))),
        };
        for run in self.steps[steps].chunk_by(|one, next| one.1.is_some() && next.1.is_some()) {
            match &run[0].0 {
                Step::Clear(words) => encoder.clear_buffer(
                    planes,
                    4 * words.start as u64,
                    Some(4 * words.len() as u64),
                ),
                Step::Fill(source, word) => encoder.copy_buffer_to_buffer(
                    source,
                    0,
                    planes,
                    4 * *word as u64,
                    source.size(),
                ),
                Step::Dispatch(_) => {
                    let timestamp_writes = timestamp_writes.clone();
                    let descriptor =
                        wgpu::ComputePassDescriptor { label: Some("rastrum"), timestamp_writes };
                    let mut pass = encoder.begin_compute_pass(&descriptor);
                    for step in run {
                        if let (Step::Dispatch(dispatch), Some(pipeline)) = step {
                            pass.set_pipeline(pipeline);
                            self.bind(&mut pass, dispatch, framebuffer);
                            self.launch(&mut pass, size.unwrap_or(dispatch.size));
                        }
                    }
                }
            }
        }
    }

    fn bind(
        &self,
        pass: &mut wgpu::ComputePass<'_>,
        dispatch: &Dispatch,
        framebuffer: Option<&wgpu::BindGroup>,
    ) {
        let offset = (dispatch.job % self.jobs_in_block * JOB_STRIDE) as u32;
        let Workspace { meshes, workgroups_group, .. } = &self.workspace;
        pass.set_bind_group(0, &self.blocks[dispatch.job / self.jobs_in_block].group, &[offset]);
        pass.set_bind_group(1, dispatch.words.as_ref().unwrap_or(&meshes.reading), &[]);
        pass.set_bind_group(2, &dispatch.tables, &[]);
        match dispatch.kernel.output() {
            Some(Output::Lookup) => pass.set_bind_group(3, &meshes.writing, &[]),
            Some(Output::Workgroups) => pass.set_bind_group(3, workgroups_group, &[]),
            Some(Output::Framebuffer) => pass.set_bind_group(3, framebuffer, &[]),
            None => {}
        }
    }

    fn launch(&self, pass: &mut wgpu::ComputePass<'_>, size: Size) {
        let row = self.groups_in_row;
        match size {
            Size::Line(groups) => {
                pass.dispatch_workgroups(groups.min(row), groups.div_ceil(row), 1)
            }
            Size::Box([across, down]) => pass.dispatch_workgroups(across, down, 1),
            Size::Indirect => pass.dispatch_workgroups_indirect(&self.workspace.workgroups, 0),
        }
    }
}
