//! How far a fetch has come, and how long the rest will take.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use index_core::Text;

/// A fetch's [`Status`], which another thread can read while it runs.
#[derive(Debug, Default)]
pub struct Progress {
    status: Mutex<Status>,
    is_stopped: AtomicBool,
}

/// A fetch at one moment. It has two stages, bulk files and then days, each counted from zero.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Status {
    /// What is going on, such as "Fetching bulk files". Nothing before the first stage.
    pub activity: Option<&'static str>,
    /// The same, in both languages.
    pub activity_text: Option<&'static Text>,
    /// The stage's files or days that are done.
    pub done: u32,
    /// All of them.
    pub total: u32,
    /// What the rest of the stage takes at the plan's rate, or at the pace so far if that is slower.
    pub left: Duration,
}

impl Status {
    fn doing(self, activity: &'static Text) -> Self {
        Self { activity: Some(activity.english()), activity_text: Some(activity), ..self }
    }
}

impl Progress {
    /// The status now.
    pub fn status(&self) -> Status {
        *self.lock()
    }

    /// Makes the fetch fail before its next request. What it has fetched is kept.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    /// `least` is the time that the rate limit imposes on the rest.
    pub(super) fn advance(
        &self,
        activity: &'static Text,
        (done, total): (usize, usize),
        spent: Duration,
        least: Duration,
    ) {
        let done = done as u32;
        let total = total as u32;
        let at_pace = (spent * (total - done)).checked_div(done).unwrap_or_default();
        let status = Status { done, total, left: at_pace.max(least), ..Status::default() };
        *self.lock() = status.doing(activity);
    }

    /// Shows `reason` while `wait` runs.
    pub(super) fn delayed(&self, reason: &'static Text, wait: impl FnOnce()) {
        let before = self.status();
        *self.lock() = before.doing(reason);
        wait();
        *self.lock() = before;
    }

    fn lock(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
