//! Runs the library's calls without the GIL, and keeps their panics from Python.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Failure, Outcome};

/// How often Python is asked whether Ctrl-C was pressed.
const PATIENCE: Duration = Duration::from_millis(50);

/// This process's threads. A child of `fork` has none of its parent's, and would wait on them for ever.
fn pool() -> Outcome<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut held = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some((owner, pool)) = held.as_ref()
        && *owner == process
    {
        return Ok(Arc::clone(pool));
    }
    let pool = Arc::new(ThreadPoolBuilder::new().build().map_err(Failure::internal)?);
    std::mem::forget(held.replace((process, Arc::clone(&pool))));
    Ok(pool)
}

/// Runs `work` on this thread.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(failure_of(&*panic)))
}

fn failure_of(panic: &(dyn Any + Send)) -> Failure {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    Failure::internal(formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic"))
}

/// Runs work that is short or that writes files. Ctrl-C waits for its end.
pub(crate) fn whole<T: Send>(py: Python, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    let pool = pool()?;
    py.detach(|| guarded(|| pool.install(work)))
}

/// Runs a calculation. On Ctrl-C it returns at once, and the result is dropped when it comes.
pub(crate) fn calculate<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    until_stopped(py, work, || {})
}

/// The same, for work that `stop` can cut short.
pub(crate) fn until_stopped<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
    stop: impl FnOnce() + Send,
) -> Outcome<T> {
    let (sender, receiver) = mpsc::channel();
    pool()?.spawn(move || {
        let _ = sender.send(guarded(work));
    });
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(lost) => return Err(Failure::internal(lost)),
            }
            if let Err(interrupt) = Python::attach(|py| py.check_signals()) {
                stop();
                return Err(interrupt.into());
            }
        }
    })
}
