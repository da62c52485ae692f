//! Catching, without a printed message, the panics by which some dependencies report failure.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Whether a panic with this message is such a report.
type IsExpected = fn(&str) -> bool;

thread_local! {
    static EXPECTED: Cell<IsExpected> = const { Cell::new(|_| false) };
}

/// Gives `None` if `work` panics as expected on this thread. Any other panic goes on its way.
pub(crate) fn catch<T>(is_expected: IsExpected, work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !EXPECTED.get()(info.payload_as_str().unwrap_or_default()) {
                    usual(info);
                }
            }));
        });
    }
    let outer = EXPECTED.replace(is_expected);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    EXPECTED.set(outer);
    let payload = match outcome {
        Ok(value) => return Some(value),
        Err(payload) => payload,
    };
    let formatted = payload.downcast_ref().map(String::as_str);
    if !is_expected(formatted.or(payload.downcast_ref().copied()).unwrap_or_default()) {
        panic::resume_unwind(payload);
    }
    None
}
