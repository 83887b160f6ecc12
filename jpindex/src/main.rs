//! The `jpindex` command.

mod answer;
mod attribution;
mod catalog;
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
mod report;
mod settings;
mod strict;
mod summary;
mod support;
mod terminal;
mod usage;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    commands::Cli::parse().run().unwrap_or_else(|error| {
        terminal::error(&format!("{error:#}"));
        ExitCode::from(if error.is::<usage::Usage>() { 2 } else { 1 })
    })
}
