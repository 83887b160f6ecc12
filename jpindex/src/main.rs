//! The `jpindex` command.

mod advice;
mod answer;
mod attribution;
mod catalog;
mod caveats;
mod commands;
mod daily;
mod gap;
mod input;
mod live;
mod needs;
mod outlook;
mod output;
mod performance;
mod progress;
mod receipt;
mod report;
mod settings;
mod summary;
mod support;
mod terminal;
mod usage;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    // A decoder's panic on a damaged file becomes an error, and needs no message of its own.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !market_data::panic_is_caught() {
            usual(panic);
        }
    }));
    let outcome = match commands::Cli::try_parse() {
        Ok(cli) => cli.run(),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => {
            terminal::note_write(help.print());
            Ok(())
        }
    };
    match outcome.and_then(|()| terminal::finish()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&format!("{error:#}"));
            ExitCode::from(if error.is::<usage::Usage>() { 2 } else { 1 })
        }
    }
}
