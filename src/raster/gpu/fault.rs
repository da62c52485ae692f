//! Turning a device's failures into errors, where wgpu would panic.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Error, ErrorKind, Result};

thread_local! {
    /// Whether a panic on this thread is about to become an error, and so needs no message.
    static IS_WAITING: Cell<bool> = const { Cell::new(false) };
}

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
    static HOOK: Once = Once::new();
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !(IS_WAITING.get() && is_from_poll(info.payload_as_str())) {
                    usual(info);
                }
            }));
        });
    }
    let poll = || device.poll(wgpu::PollType::Wait { submission_index: submission, timeout: None });
    IS_WAITING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(poll));
    IS_WAITING.set(false);
    match outcome {
        Ok(polled) => polled.map(drop).map_err(failure),
        Err(payload) if is_from_poll(payload.downcast_ref().map(String::as_str)) => Err(lost()),
        // `poll` also runs the caller's own callbacks.
        Err(payload) => panic::resume_unwind(payload),
    }
}

fn is_from_poll(message: Option<&str>) -> bool {
    message.is_some_and(|message| message.starts_with("Error in Device::poll"))
}

pub(super) fn lost() -> Error {
    failure("the device was lost, or ran out of memory")
}

pub(super) fn failure(cause: impl ToString) -> Error {
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::new(ErrorKind::Device, format!("the GPU failed: {cause}"))
}
