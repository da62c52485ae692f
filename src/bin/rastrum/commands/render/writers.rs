//! Writing frames on other threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};

use rastrum::Result;

/// Shares `frames` among so many threads that `write`, so that the next is drawn meanwhile. A
/// frame's error goes to a writer too, which must give it back.
pub fn write_beside<T: Send>(
    frames: impl Iterator<Item = Result<T>>,
    writers: usize,
    write: impl Fn(&mut dyn Iterator<Item = Result<T>>) -> Result<()> + Sync,
) -> Result<()> {
    let ((sender, receiver), has_failed) = (mpsc::sync_channel(0), AtomicBool::new(false));
    // Once the last writer has dropped it, sending fails rather than waits.
    let receivers = std::iter::repeat_n(Arc::new(Mutex::new(receiver)), writers);
    std::thread::scope(|scope| {
        let (write, has_failed) = (&write, &has_failed);
        let start = |receiver: Arc<Mutex<mpsc::Receiver<_>>>| {
            scope.spawn(move || {
                let mut frames = std::iter::from_fn(|| receiver.lock().ok()?.recv().ok());
                write(&mut frames).inspect_err(|_| has_failed.store(true, Ordering::Relaxed))
            })
        };
        let writers = Vec::from_iter(receivers.map(start));
        for frame in frames {
            let is_last = frame.is_err();
            if sender.send(frame).is_err() || is_last || has_failed.load(Ordering::Relaxed) {
                break;
            }
        }
        drop(sender);
        let join = |writer: std::thread::ScopedJoinHandle<'_, _>| {
            writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        writers.into_iter().map(join).fold(Ok(()), Result::and)
    })
}
