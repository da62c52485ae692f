//! Timing each pass with the GPU's own clock.

use std::time::{Duration, Instant};

use wgpu::BufferUsages;

use super::program::{Portion, Program};
use super::staging::Staging;
use super::submit::Submitter;
use super::{Gpu, buffer};
use crate::error::Result;

/// How long a GPU spent on one kind of compute pass in a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassTime {
    /// What the pass does, in a few words for people to read. Releases may differ in their passes.
    pub name: String,
    /// The sum over all its dispatches.
    pub duration: Duration,
}

/// Runs `program`, and adds the time of each dispatch to the entry of its name in `times`.
pub(super) fn time(
    gpu: &Gpu,
    program: &Program,
    framebuffer: &wgpu::BindGroup,
    times: &mut Vec<PassTime>,
) -> Result<()> {
    let descriptor = wgpu::QuerySetDescriptor {
        label: Some("rastrum timestamps"),
        ty: wgpu::QueryType::Timestamp,
        count: 2,
    };
    let query_set = &gpu.device.create_query_set(&descriptor);
    let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
    let (resolved, staging) = (buffer(&gpu.device, "timestamps", 16, usage), Staging::new(gpu, 16));
    let writes = wgpu::ComputePassTimestampWrites {
        query_set,
        beginning_of_pass_write_index: Some(0),
        end_of_pass_write_index: Some(1),
    };
    // Mesa's software drivers take both of a pass's timestamps after it. Their clock is the host's.
    let stamps_late = gpu.info().name.starts_with("llvmpipe");
    let submitter = Submitter { gpu, program, framebuffer: Some(framebuffer) };
    for command in 0..program.len() {
        let parts = match program.is_indirect(command) {
            true => submitter.slices(command)?,
            false => vec![Portion::Commands(command..command + 1)],
        };
        for part in parts {
            let mut encoder = submitter.encode(part, Some(writes.clone()));
            if program.kernel(command).is_some() {
                encoder.resolve_query_set(query_set, 0..2, &resolved, 0);
                encoder.copy_buffer_to_buffer(&resolved, 0, &staging.0, 0, 16);
            }
            let started = Instant::now();
            let arrival = staging.clone().fill(gpu, encoder, &program.workspace.buffers.queue)?;
            let [start, end]: [u64; 2] =
                arrival.read(gpu, |bytes, _| bytemuck::pod_read_unaligned(bytes))?;
            let Some(kernel) = program.kernel(command) else { continue };
            let ticks =
                end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period());
            let duration =
                if stamps_late { started.elapsed() } else { Duration::from_nanos(ticks as u64) };
            let name = kernel.description();
            match times.iter_mut().find(|time| time.name == name) {
                Some(time) => time.duration += duration,
                None => times.push(PassTime { name, duration }),
            }
        }
    }
    Ok(())
}
