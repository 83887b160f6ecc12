//! Shows that slow work is going on: after a second, and only on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::language::say;

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work`, whose length is not known.
pub(crate) fn during<T>(label: String, work: impl FnOnce() -> T) -> T {
    show("{spinner} {msg}", label, |_| {}, work)
}

/// Runs `work`. `progress` says how much of it is done, and how much there is.
pub(crate) fn measured<T>(
    label: String,
    progress: impl Fn() -> (u64, u64) + Send,
    work: impl FnOnce() -> T,
) -> T {
    let update = move |bar: &ProgressBar| {
        let (done, total) = progress();
        bar.set_length(total);
        bar.set_position(done);
    };
    show(
        &say!(
            "{{msg}} {{bar:30}} {{percent}}%, {{eta}} left",
            "{{msg}} {{bar:30}} {{percent}}%、残り {{eta_precise}}"
        ),
        label,
        update,
        work,
    )
}

/// Runs a fetch. It works out its own time left, because a rate limit makes it go in bursts.
#[cfg(feature = "network")]
pub(crate) fn fetching<T>(
    progress: &market_data::jquants::Progress,
    work: impl FnOnce() -> T,
) -> T {
    let update = |bar: &ProgressBar| {
        let status = progress.status();
        if status.total > 0 {
            bar.set_length(status.total.into());
            bar.set_position(status.done.into());
            let done = status.done;
            let total = status.total;
            let left = indicatif::HumanDuration(status.left);
            bar.set_prefix(say!(
                "{done} of {total}, {left} left",
                "{total}件中{done}件、残り {clock}",
                clock = indicatif::FormattedDuration(status.left)
            ));
        }
        bar.set_message(
            status
                .activity_text
                .map_or(say!("Asking J-Quants", "J-Quants に問い合わせ中"), super::language::shown),
        );
    };
    show("{spinner} {msg} {bar:30} {prefix}", String::new(), update, work)
}

fn show<T>(
    template: &str,
    label: String,
    update: impl Fn(&ProgressBar) + Send,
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
            let bar = ProgressBar::new(1).with_style(style).with_message(label);
            update(&bar);
            bar.reset_eta();
            while ended.recv_timeout(REDRAW) == Err(Timeout) {
                update(&bar);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        work()
    })
}
