//! A tile's work as a list of steps.

use std::ops::Range;
use std::sync::Arc;

use super::job::Job;
use super::kernels::{Kernel, Output};
use super::recycling::Block;
use super::workspace::{JOB_STRIDE, Needs, QUEUE_HEADER, Workspace};
use super::{Gpu, lock};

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
    /// None takes what the last scan decided.
    pub groups: Option<[u32; 2]>,
}

pub(super) struct Program {
    pub workspace: Workspace,
    steps: Vec<(Step, Option<wgpu::ComputePipeline>)>,
    blocks: Vec<Block>,
    /// On its blocks and tables.
    claims: Arc<[Arc<()>]>,
    jobs_in_block: usize,
    scratch_words: usize,
}

impl Program {
    pub fn new(
        gpu: &Gpu,
        steps: Vec<Step>,
        jobs: &[Job],
        needs: Needs,
        mut claims: Vec<Arc<()>>,
    ) -> Self {
        let with_pipeline = |step| match step {
            Step::Dispatch(Dispatch { kernel, .. }) => {
                (step, Some(gpu.kernels.pipeline(&gpu.device, kernel)))
            }
            _ => (step, None),
        };
        let jobs_in_block = gpu.device.limits().max_buffer_size.min(1 << 24) as usize / JOB_STRIDE;
        let (workspace, blocks) = lock(&gpu.pool).lend(gpu, needs, jobs.chunks(jobs_in_block));
        claims.extend(blocks.iter().map(|block| Arc::clone(&block.claim)));
        Self {
            claims: claims.into(),
            steps: steps.into_iter().map(with_pipeline).collect(),
            blocks,
            jobs_in_block,
            scratch_words: needs.scratch_words,
            workspace,
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn dispatches(&self) -> u32 {
        self.steps.iter().filter(|(_, pipeline)| pipeline.is_some()).count() as u32
    }

    /// The kernel that a step runs, if it is a dispatch.
    pub fn kernel(&self, step: usize) -> Option<Kernel> {
        match self.steps[step].0 {
            Step::Dispatch(Dispatch { kernel, .. }) => Some(kernel),
            _ => None,
        }
    }

    /// Records some of the steps. A program that resolves needs a `framebuffer`.
    pub fn encode(
        &self,
        steps: Range<usize>,
        encoder: &mut wgpu::CommandEncoder,
        framebuffer: Option<&wgpu::BindGroup>,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) {
        let Workspace { planes, queue, scratch, .. } = &self.workspace;
        // The caller may record other frames before it submits this one.
        let claims = Arc::clone(&self.claims);
        encoder.on_submitted_work_done(move || drop(claims));
        if steps.start == 0 {
            encoder.clear_buffer(queue, 0, Some(QUEUE_HEADER));
            // Kernels leave it clean, but a program that failed half way may not have.
            encoder.clear_buffer(scratch, 0, Some(4 * self.scratch_words as u64));
        }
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
                            self.dispatch(&mut pass, dispatch, framebuffer);
                        }
                    }
                }
            }
        }
    }

    fn dispatch(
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
        match dispatch.groups {
            Some([x, y]) => pass.dispatch_workgroups(x, y, 1),
            None => pass.dispatch_workgroups_indirect(&self.workspace.workgroups, 0),
        }
    }
}
