//! A tile's work as a list of commands.

use std::ops::Range;
use std::sync::Arc;

use super::bindings::Group;
use super::kernels::Kernel;
use super::params::{ParamsAt, Uniforms};
use super::workspace::{Needs, QueueHeader, Workspace};
use super::{Gpu, cost, lock};
use crate::error::Result;

pub(super) enum Command {
    /// Zeroes these words of the planes.
    Clear(Range<usize>),
    /// Copies a buffer into the planes, from this word on.
    Fill(wgpu::Buffer, usize),
    Dispatch(Dispatch),
}

pub(super) struct Dispatch {
    pub kernel: Kernel,
    pub params: ParamsAt,
    /// Its groups 2 and 3, where they are not the workspace's or the framebuffer.
    pub geometry: Option<wgpu::BindGroup>,
    pub tables: Option<wgpu::BindGroup>,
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
    /// As many as the dispatch before it decided.
    Indirect,
}

impl Command {
    fn dispatch(&self) -> Option<&Dispatch> {
        match self {
            Self::Dispatch(dispatch) => Some(dispatch),
            _ => None,
        }
    }

    fn cost(&self) -> u64 {
        cost::COMMAND
            + match self {
                Self::Clear(words) => cost::WORD * words.len() as u64,
                Self::Fill(source, _) => cost::WORD * source.size() / 4,
                Self::Dispatch(dispatch) => dispatch.cost,
            }
    }
}

pub(super) struct Program {
    pub workspace: Workspace,
    commands: Vec<(Command, Option<wgpu::ComputePipeline>)>,
    params: Vec<wgpu::BindGroup>,
    /// These keep its parameters and tables from being lent again.
    claims: Arc<[Arc<()>]>,
    groups_in_row: u32,
    scratch_words: usize,
}

/// Some of a program's work, which one submission can take.
#[derive(Clone)]
pub(super) enum Portion {
    Commands(Range<usize>),
    /// These workgroups of an indirect dispatch.
    Slice(usize, Range<u32>),
}

impl Program {
    pub fn new(
        gpu: &Gpu,
        commands: Vec<Command>,
        uniforms: Uniforms,
        needs: Needs,
        mut claims: Vec<Arc<()>>,
    ) -> Result<Self> {
        let kernels = commands.iter().filter_map(Command::dispatch).map(|dispatch| dispatch.kernel);
        let mut pipelines = gpu.pipelines.get(&gpu.device, &Vec::from_iter(kernels))?.into_iter();
        let with_pipeline = |command: Command| {
            let pipeline = command.dispatch().and_then(|_| pipelines.next());
            (command, pipeline)
        };
        let mut reserves = lock(&gpu.reserves);
        let params = uniforms.finish().map(|bytes| {
            let loan = reserves.params.lend(gpu, &bytes);
            claims.push(loan.claim);
            loan.group
        });
        let (params, workspace) = (params.collect(), reserves.workspace(gpu, needs));
        Ok(Self {
            claims: claims.into(),
            commands: commands.into_iter().map(with_pipeline).collect(),
            params,
            groups_in_row: gpu.groups_in_row,
            scratch_words: needs.scratch_words,
            workspace,
        })
    }

    pub fn len(&self) -> usize {
        self.commands.len()
    }

    /// What the queue's count of finished workgroups rises by, with wrapping, if all of them run.
    pub fn workgroups(&self) -> u32 {
        let count = |dispatch: &Dispatch| match dispatch.size {
            Size::Line(groups) => groups,
            Size::Box([across, down]) => across * down,
            Size::Indirect => 0,
        };
        let dispatches = self.commands.iter().filter_map(|(command, _)| command.dispatch());
        dispatches.map(count).fold(0, u32::wrapping_add)
    }

    /// The kernel that a command runs, if it is a dispatch.
    pub fn kernel(&self, command: usize) -> Option<Kernel> {
        self.commands[command].0.dispatch().map(|dispatch| dispatch.kernel)
    }

    pub fn is_indirect(&self, command: usize) -> bool {
        matches!(self.commands[command].0, Command::Dispatch(Dispatch { size: Size::Indirect, .. }))
    }

    /// The commands in runs that each cost `budget` at most, or are one command.
    pub fn runs(&self, budget: u64) -> Vec<Range<usize>> {
        let (mut runs, mut spent) = (Vec::<Range<usize>>::new(), 0);
        for (index, (command, _)) in self.commands.iter().enumerate() {
            spent += command.cost();
            // A scan charges its pieces to the submission that it is in.
            match runs.last_mut().filter(|_| spent <= budget || self.is_indirect(index)) {
                Some(run) => run.end += 1,
                None => {
                    runs.push(index..index + 1);
                    spent = command.cost();
                }
            }
        }
        runs
    }

    /// Records what must come before the first command.
    pub fn begin(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.workspace.buffers.queue, 0, Some(QueueHeader::BYTES));
        // Kernels leave it clean, but a program that stopped half way may not have.
        encoder.clear_buffer(
            &self.workspace.buffers.scratch,
            0,
            Some(4 * self.scratch_words as u64),
        );
    }

    /// Records a part. A program that resolves needs a `framebuffer`.
    pub fn encode(
        &self,
        part: Portion,
        encoder: &mut wgpu::CommandEncoder,
        framebuffer: Option<&wgpu::BindGroup>,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) {
        let planes = &self.workspace.buffers.planes;
        // The caller may record other frames before it submits this one.
        let claims = Arc::clone(&self.claims);
        encoder.on_submitted_work_done(move || drop(claims));
        let (commands, size) = match part {
            Portion::Commands(commands) => (commands, None),
            Portion::Slice(command, groups) => {
                (command..command + 1, Some(Size::Line(groups.len() as u32)))
            }
        };
        for run in self.commands[commands].chunk_by(|one, next| one.1.is_some() && next.1.is_some())
        {
            match &run[0].0 {
                Command::Clear(words) => encoder.clear_buffer(
                    planes,
                    4 * words.start as u64,
                    Some(4 * words.len() as u64),
                ),
                Command::Fill(source, word) => encoder.copy_buffer_to_buffer(
                    source,
                    0,
                    planes,
                    4 * *word as u64,
                    source.size(),
                ),
                Command::Dispatch(first) => {
                    let label = format!("rastrum, from {}", first.kernel.description());
                    let timestamp_writes = timestamp_writes.clone();
                    let descriptor =
                        wgpu::ComputePassDescriptor { label: Some(&label), timestamp_writes };
                    let mut pass = encoder.begin_compute_pass(&descriptor);
                    for command in run {
                        if let (Command::Dispatch(dispatch), Some(pipeline)) = command {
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
        let ParamsAt { buffer, offset } = dispatch.params;
        for (index, group) in (0..).zip(dispatch.kernel.groups()) {
            match group {
                None => {}
                Some(Group::Params) => pass.set_bind_group(index, &self.params[buffer], &[offset]),
                Some(Group::Framebuffer) => pass.set_bind_group(index, framebuffer, &[]),
                Some(
                    Group::Matrices | Group::Tables | Group::Materials | Group::ClusterTriangles,
                ) => pass.set_bind_group(index, dispatch.tables.as_ref(), &[]),
                Some(group) => {
                    let bound = self.workspace.group(group).or(dispatch.geometry.as_ref());
                    pass.set_bind_group(index, bound, &[]);
                }
            }
        }
    }

    fn launch(&self, pass: &mut wgpu::ComputePass<'_>, size: Size) {
        let row = self.groups_in_row;
        match size {
            Size::Line(groups) => {
                pass.dispatch_workgroups(groups.min(row), groups.div_ceil(row), 1)
            }
            Size::Box([across, down]) => pass.dispatch_workgroups(across, down, 1),
            Size::Indirect => {
                pass.dispatch_workgroups_indirect(&self.workspace.buffers.workgroups, 0)
            }
        }
    }
}
