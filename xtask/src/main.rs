//! The project's own tasks: `cargo xtask --help`.

mod workspace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use workspace::cargo;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Run `jpindex backtest` on an optimised build, with the same arguments
    #[command(disable_help_flag = true)]
    Backtest {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
    /// Measure time and peak memory on made-up markets
    Bench {
        /// Only the parts whose name contains this
        only: Option<String>,
    },
}

fn main() -> anyhow::Result<ExitCode> {
    let status = match Task::parse() {
        Task::Backtest { arguments } => cargo("run")
            .args(["--release", "--package", "jpindex", "--", "backtest"])
            .args(arguments)
            .status()?,
        Task::Bench { only } => cargo("bench")
            .args(["--package", "jpindex", "--bench", "speed", "--"])
            .args(only)
            .status()?,
    };
    Ok(status
        .code()
        .and_then(|code| u8::try_from(code).ok())
        .map_or(ExitCode::FAILURE, ExitCode::from))
}
