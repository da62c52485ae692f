//! Running the library without the GIL, while the calling thread listens for Ctrl-C.
//!
//! Each call has a pool of threads to itself. So a forked child starts its own, an interrupted
//! call holds no other up, and no thread that holds one call's lock takes up another call's work.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rastrum::{Error, ErrorKind};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::process::OfProcess;
use crate::raised;

/// Enough for a parser within a parser. Only what is used takes memory.
const STACK_BYTES: usize = 48 << 20;
const PATIENCE: Duration = Duration::from_millis(50);
const MOST_IDLE: usize = 8;

struct Workers {
    pool: ThreadPool,
    stop: Arc<AtomicBool>,
}

/// It is locked only with the GIL, so never during a fork.
static IDLE: Mutex<Vec<OfProcess<Workers>>> = Mutex::new(Vec::new());

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> rastrum::Result<T> + Send + 'static,
) -> PyResult<T> {
    let mut idle = lock(&IDLE);
    idle.retain(|workers| workers.get().is_some());
    let spare = idle.pop();
    drop(idle);
    let workers = spare.map_or_else(start, Ok)?;
    let (sender, mut receiver) = mpsc::sync_channel(1);
    let Some(Workers { pool, stop }) = workers.get() else {
        return Err(fault("the process changed"));
    };
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
    let outcome = loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(outcome) => break outcome,
            // The pool is dropped, and its threads end once they have given the work up.
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(fault("a thread was lost")),
        }
    };
    let outcome = outcome.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        fault(text.or(panic.downcast_ref().copied()).unwrap_or("a panic"))
    })?;
    let mut idle = lock(&IDLE);
    if idle.len() < MOST_IDLE {
        idle.push(workers);
    }
    drop(idle);
    outcome.map_err(raised)
}

fn start() -> PyResult<OfProcess<Workers>> {
    rastrum::binding::warm_up();
    let stop = Arc::<AtomicBool>::default();
    let shared = Arc::clone(&stop);
    let pool = ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .thread_name(|_| "rastrum".into())
        .start_handler(move |_| rastrum::binding::enlist(STACK_BYTES, Arc::clone(&shared)))
        .build()
        .map_err(|error| {
            raised(Error::new(ErrorKind::Device, format!("cannot start threads: {error}")))
        })?;
    Ok(OfProcess::new(Workers { pool, stop }))
}

fn fault(cause: &str) -> PyErr {
    raised(Error::new(ErrorKind::Device, format!("a fault in rastrum: {cause}")))
}
