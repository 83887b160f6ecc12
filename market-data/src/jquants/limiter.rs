//! Keeps any one minute within a number of requests.

use std::collections::VecDeque;
use std::time::Duration;

use super::Clock;

/// A minute, and a margin for the service's clock.
pub(super) const WINDOW: Duration = Duration::from_secs(61);

/// When the requests of the last minute ended. The service counted each no later than that.
#[derive(Debug, Default)]
pub(super) struct Limiter(VecDeque<Duration>);

impl Limiter {
    /// Waits until one more request keeps within `per_minute`.
    pub(super) fn wait(&self, per_minute: u32, clock: &dyn Clock) {
        if let Some(&oldest) = self.0.iter().rev().nth(per_minute as usize - 1) {
            clock.sleep((oldest + WINDOW).saturating_sub(clock.now()));
        }
    }

    pub(super) fn count(&mut self, now: Duration) {
        self.0.retain(|&ended| ended + WINDOW > now);
        self.0.push_back(now);
    }
}
