//! The command line: one module a command.

mod backtest;
mod sample;

use std::process::ExitCode;

use anyhow::Result;

/// Reproduces TOPIX and three Japanese high-dividend indices from your own data.
///
/// The results are unofficial. With no --data, every command runs on a made-up sample market.
#[derive(Debug, clap::Parser)]
#[command(name = "jpindex", bin_name = "jpindex", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Backtest(backtest::Backtest),
    Sample(sample::Sample),
}

impl Cli {
    pub(crate) fn run(self) -> Result<ExitCode> {
        match self.command {
            Command::Backtest(command) => command.run()?,
            Command::Sample(command) => command.run()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
