//! Shows that slow work is going on: after a second, and only on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work`, whose length is not known.
pub(crate) fn during<T>(label: &'static str, work: impl FnOnce() -> T) -> T {
    show("{spinner} {msg}", label, 1, || 0, work)
}

/// Runs `work`, which is finished when `done` reaches `total`.
pub(crate) fn measured<T>(
    label: &'static str,
    total: u64,
    done: impl Fn() -> u64 + Send,
    work: impl FnOnce() -> T,
) -> T {
    show("{msg} {bar:30} {percent}%, {eta} left", label, total, done, work)
}

fn show<T>(
    template: &str,
    label: &'static str,
    total: u64,
    done: impl Fn() -> u64 + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        // The work's end hangs up this channel.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            if ended.recv_timeout(PATIENCE) != Err(Timeout) {
                return;
            }
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar =
                ProgressBar::new(total).with_style(style).with_message(label).with_position(done());
            while ended.recv_timeout(REDRAW) == Err(Timeout) {
                bar.set_position(done());
                bar.tick();
            }
            bar.finish_and_clear();
        });
        work()
    })
}
