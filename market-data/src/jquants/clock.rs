//! The time, which a test can supply.

use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use chrono::{DateTime, NaiveDate};

const TOKYO_OFFSET: Duration = Duration::from_secs(9 * 3600);

/// Tells the time and waits. Every pause of a [`Client`](super::Client) goes through it.
pub trait Clock {
    /// The time since 1970 began in UTC. It never goes back.
    fn now(&self) -> Duration;

    /// Returns once `duration` has passed.
    fn sleep(&self, duration: Duration);

    /// Tokyo's date, by which the plans' windows move.
    fn today(&self) -> NaiveDate {
        let seconds = i64::try_from((self.now() + TOKYO_OFFSET).as_secs()).ok();
        seconds.and_then(|it| DateTime::from_timestamp(it, 0)).unwrap_or_default().date_naive()
    }
}

/// The real time. Setting the system's clock during a run does not disturb it.
#[derive(Debug)]
pub struct SystemClock {
    start: Duration,
    running: Instant,
}

impl Default for SystemClock {
    fn default() -> Self {
        let start = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self { start, running: Instant::now() }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start + self.running.elapsed()
    }

    fn sleep(&self, duration: Duration) {
        std::thread::sleep(duration);
    }
}
