//! What a language binding has said of the thread that the library runs on.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind, Result};

thread_local! {
    static STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
    /// The bytes of stack that a recursive parser may take.
    pub(crate) static SPARE_STACK: Cell<usize> = const { Cell::new(0) };
}

/// Says that this thread has so many bytes of `stack`, and gives up its work once `stop` is set.
/// The library then starts no thread to parse on, from which it would use rayon's global pool.
pub fn enlist(stack: usize, stop: Arc<AtomicBool>) {
    SPARE_STACK.set(stack);
    STOP.with(|own| own.set(stop).ok());
}

/// Long jobs call this between their steps.
pub(crate) fn go_on() -> Result<()> {
    match STOP.with(|stop| stop.get().is_some_and(|stop| stop.load(Ordering::Relaxed))) {
        true => Err(Error::new(ErrorKind::Output, "the work was interrupted")),
        false => Ok(()),
    }
}
