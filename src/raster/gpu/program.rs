//! A tile's work as a list of steps, and the buffers that it runs in.

use std::ops::Range;

use wgpu::BufferUsages;

use super::job::Job;
use super::kernels::Kernel;
use super::{Gpu, buffer, lock};

/// Dynamic offsets must be multiples of 256.
const JOB_STRIDE: usize = size_of::<Job>().next_multiple_of(256);
/// The bytes before the queue's entries.
const QUEUE_HEADER: u64 = 16;

/// The buffers that kernels write. They only grow.
#[derive(Clone)]
pub(super) struct Workspace {
    pub planes: wgpu::Buffer,
    projected: wgpu::Buffer,
    scratch: wgpu::Buffer,
    pub queue: wgpu::Buffer,
    workgroups: wgpu::Buffer,
}

/// The most that a program keeps in each buffer of the workspace.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub plane_words: usize,
    pub vertices: usize,
    pub scratch_words: usize,
    pub queued: usize,
}

impl Workspace {
    pub fn new(device: &wgpu::Device) -> Self {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let [planes, projected, scratch, queue] = [(); 4].map(|()| buffer(device, 32, usage));
        let workgroups = buffer(device, 12, BufferUsages::STORAGE | BufferUsages::INDIRECT);
        Self { planes, projected, scratch, queue, workgroups }
    }

    fn grow(&mut self, device: &wgpu::Device, needs: Needs) {
        for (old, bytes) in [
            (&mut self.planes, 4 * needs.plane_words as u64),
            (&mut self.projected, 16 * needs.vertices as u64),
            (&mut self.scratch, 4 * needs.scratch_words as u64),
            (&mut self.queue, QUEUE_HEADER + 8 * (needs.queued as u64 + 1)),
        ] {
            if old.size() < bytes {
                *old = buffer(device, bytes, old.usage());
            }
        }
    }
}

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
    pub words: wgpu::BindGroup,
    pub tables: wgpu::BindGroup,
    /// None takes what the last scan decided.
    pub groups: Option<[u32; 2]>,
}

pub(super) struct Program {
    pub workspace: Workspace,
    steps: Vec<(Step, Option<wgpu::ComputePipeline>)>,
    /// The workspace with each block of jobs, of which one buffer holds `jobs_in_block`.
    blocks: Vec<wgpu::BindGroup>,
    jobs_in_block: usize,
    scratch_words: usize,
    workgroups: wgpu::BindGroup,
}

impl Program {
    pub fn new(gpu: &Gpu, steps: Vec<Step>, jobs: &[Job], needs: Needs) -> Self {
        let workspace = {
            let mut shared = lock(&gpu.workspace);
            shared.grow(&gpu.device, needs);
            shared.clone()
        };
        let block = |jobs: &[Job]| {
            let mut bytes = vec![0; jobs.len() * JOB_STRIDE];
            for (place, job) in bytes.chunks_mut(JOB_STRIDE).zip(jobs) {
                place[..size_of::<Job>()].copy_from_slice(bytemuck::bytes_of(job));
            }
            let buffer = &gpu.upload(&bytes, BufferUsages::UNIFORM);
            let job = wgpu::BufferBinding {
                buffer,
                offset: 0,
                size: wgpu::BufferSize::new(size_of::<Job>() as u64),
            };
            let Workspace { planes, projected, scratch, queue, .. } = &workspace;
            let [planes, projected, scratch, queue] =
                [planes, projected, scratch, queue].map(wgpu::Buffer::as_entire_binding);
            gpu.bind(
                &gpu.kernels.workspace,
                &[wgpu::BindingResource::Buffer(job), planes, projected, scratch, queue],
            )
        };
        let with_pipeline = |step| match step {
            Step::Dispatch(Dispatch { kernel, .. }) => {
                (step, Some(gpu.kernels.pipeline(&gpu.device, kernel)))
            }
            _ => (step, None),
        };
        let jobs_in_block = gpu.device.limits().max_buffer_size.min(1 << 24) as usize / JOB_STRIDE;
        Self {
            steps: steps.into_iter().map(with_pipeline).collect(),
            blocks: jobs.chunks(jobs_in_block).map(block).collect(),
            jobs_in_block,
            scratch_words: needs.scratch_words,
            workgroups: gpu
                .bind(&gpu.kernels.workgroups, &[workspace.workgroups.as_entire_binding()]),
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
        pass.set_bind_group(0, &self.blocks[dispatch.job / self.jobs_in_block], &[offset]);
        pass.set_bind_group(1, &dispatch.words, &[]);
        pass.set_bind_group(2, &dispatch.tables, &[]);
        match dispatch.kernel.entry {
            "scan" => pass.set_bind_group(3, &self.workgroups, &[]),
            "resolve" => pass.set_bind_group(3, framebuffer, &[]),
            _ => {}
        }
        match dispatch.groups {
            Some([x, y]) => pass.dispatch_workgroups(x, y, 1),
            None => pass.dispatch_workgroups_indirect(&self.workspace.workgroups, 0),
        }
    }
}
