//! Turning a device's failures into errors, where wgpu would panic.

use crate::error::{Error, ErrorKind, Result};
use crate::unwind;

/// Runs `work`, and gives what the device objects to meanwhile on this thread.
pub(super) fn watch<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let outcome = work();
    let errors: Vec<_> =
        scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    errors.first().map_or(outcome, |error| Err(failure(error)))
}

/// Waits for a submission, or for all.
///
/// When a driver reports a lost device, wgpu 31's `poll` panics, and it has no other way to wait.
pub(super) fn wait(device: &wgpu::Device, submission: Option<wgpu::SubmissionIndex>) -> Result<()> {
    let poll = || device.poll(wgpu::PollType::Wait { submission_index: submission, timeout: None });
    // `poll` also runs the caller's own callbacks, whose panics are not ours to catch.
    let is_from_poll = |message: &str| message.starts_with("Error in Device::poll");
    unwind::catch(is_from_poll, poll).ok_or_else(lost)?.map(drop).map_err(failure)
}

pub(super) fn lost() -> Error {
    failure("the device was lost, or ran out of memory")
}

pub(super) fn failure(cause: impl ToString) -> Error {
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::new(ErrorKind::Device, format!("the GPU failed: {cause}"))
}
