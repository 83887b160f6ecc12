//! The project's own tasks: `cargo xtask --help`.

mod workspace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Run `jpindex backtest` on an optimised build, with the same arguments
    #[command(disable_help_flag = true)]
    Backtest {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> anyhow::Result<ExitCode> {
    match Task::parse() {
        Task::Backtest { arguments } => {
            let mut jpindex = workspace::cargo("run");
            let status = jpindex
                .args(["--release", "--package", "jpindex", "--", "backtest"])
                .args(arguments)
                .status()?;
            Ok(status
                .code()
                .and_then(|code| u8::try_from(code).ok())
                .map_or(ExitCode::FAILURE, ExitCode::from))
        }
    }
}
