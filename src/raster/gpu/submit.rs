//! Submitting a program in parts that are each too short for the system to reset the GPU.
//!
//! The host can bound every command but the pieces of large primitives, which only a scan can count.
//! So a program is first run [`Pace::Straight`], and the scan drops pieces that would pass the budget.
//! Few frames have any such, and those are run again [`Pace::Sliced`].

use std::mem::offset_of;
use std::sync::atomic::{AtomicBool, Ordering};

use super::fault::{lost, wait};
use super::program::{Portion, Program};
use super::staging::Staging;
use super::workspace::QueueHeader;
use super::{GROUP_SIZE, Gpu};
use crate::error::Result;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Pace {
    /// With nothing read back on the way.
    #[default]
    Straight,
    /// The host reads each scan's count, and dispatches the pieces a slice at a time.
    Sliced,
}

pub(super) struct Submitter<'a> {
    pub gpu: &'a Gpu,
    pub program: &'a Program,
    pub framebuffer: Option<&'a wgpu::BindGroup>,
}

impl Submitter<'_> {
    /// Submits all but the end of the program, and gives an encoder that holds that. It gives none
    /// if `stop` was set on the way.
    pub fn all_but_last(
        &self,
        pace: Pace,
        stop: &AtomicBool,
    ) -> Result<Option<wgpu::CommandEncoder>> {
        let (mut held, mut running) = (None, None);
        let mut advance = |held: &mut Option<wgpu::CommandEncoder>| match held.take() {
            // With two in flight the GPU never idles, and others who share the queue get a turn.
            Some(encoder) => match running.replace(self.gpu.submit(encoder)?) {
                Some(earlier) => wait(&self.gpu.device, Some(earlier)),
                None => Ok(()),
            },
            None => Ok(()),
        };
        for run in self.program.runs(self.gpu.budget) {
            let is_sliced = |command| pace == Pace::Sliced && self.program.is_indirect(command);
            let commands = Vec::from_iter(run);
            for commands in commands.chunk_by(|&one, &next| !is_sliced(one) && !is_sliced(next)) {
                advance(&mut held)?;
                let parts = match is_sliced(commands[0]) {
                    true => self.slices(commands[0])?,
                    false => vec![Portion::Commands(commands[0]..commands[0] + commands.len())],
                };
                for part in parts {
                    advance(&mut held)?;
                    if stop.load(Ordering::Relaxed) {
                        return Ok(None);
                    }
                    held = Some(self.encode(part, None));
                }
            }
        }
        Ok(Some(held.unwrap_or_else(|| self.gpu.encoder())))
    }

    /// The parts of an indirect dispatch. It waits for the commands before, which must have been submitted.
    pub fn slices(&self, command: usize) -> Result<Vec<Portion>> {
        let Self { gpu, program, .. } = *self;
        let staging = Staging::new(gpu, 0);
        let header = staging.fill(gpu, gpu.encoder(), &program.workspace.buffers.queue)?;
        let groups = header.read(gpu, |_, header| header.pieces.div_ceil(GROUP_SIZE))?;
        let cost =
            program.kernel(command).map_or(1, |kernel| kernel.cost()) * u64::from(GROUP_SIZE);
        // A slice is one row of workgroups, so that it has none to spare.
        let most = (gpu.budget / cost).clamp(1, gpu.groups_in_row.into()) as u32;
        let slice = |first| Portion::Slice(command, first..groups.min(first + most));
        Ok((0..groups).step_by(most as usize).map(slice).collect())
    }

    /// An encoder for `part`, which must be the next of the program to be submitted.
    pub fn encode(
        &self,
        part: Portion,
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> wgpu::CommandEncoder {
        let (mut encoder, queue) = (self.gpu.encoder(), &self.program.workspace.buffers.queue);
        match &part {
            Portion::Commands(commands) if commands.start == 0 => self.program.begin(&mut encoder),
            Portion::Commands(_) => {
                encoder.clear_buffer(queue, offset_of!(QueueHeader, spent) as u64, Some(4))
            }
            Portion::Slice(_, groups) => {
                let first = (groups.start * GROUP_SIZE).to_le_bytes();
                let at = offset_of!(QueueHeader, first_piece) as u64;
                self.gpu.queue.write_buffer(queue, at, self.gpu.counted(&first));
            }
        }
        self.program.encode(part, &mut encoder, self.framebuffer, timestamps);
        encoder
    }
}

impl Gpu {
    pub(super) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("rastrum") })
    }

    pub(super) fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex> {
        self.queue.submit([encoder.finish()]).ok_or_else(lost)
    }
}
