//! The project's own tasks: `cargo xtask --help`.

mod dist;
mod licences;
mod release;
mod workspace;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::Result;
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
    /// Measure how well `review --odds` foretold past reviews
    Calibrate {
        /// The market folder [default: the sample]
        #[arg(long, value_name = "DIR")]
        data: Option<PathBuf>,
        /// Measure how well `rebalance` foretold its tracking error instead
        #[arg(long)]
        tracking: bool,
    },
    Release(release::Release),
    /// Build this platform's archive of the command, and its Python wheel
    Dist {
        /// Build only the archive, which needs no Python
        #[arg(long)]
        no_wheel: bool,
    },
}

fn main() -> Result<ExitCode> {
    match Task::parse() {
        Task::Backtest { arguments } => {
            // `import`, `fetch` and `rebalance` take a third of the build, and a backtest needs none.
            let mut run = cargo("run");
            run.args(["--release", "--package", "jpindex"]);
            if !workspace::has_built_jpindex() {
                run.args([
                    "--bin",
                    "jpindex-light",
                    "--no-default-features",
                    "--features",
                    "light",
                ]);
            }
            return exit_as(run.args(["--", "backtest"]).args(arguments));
        }
        Task::Bench { only } => {
            return exit_as(
                cargo("bench").args(["--package", "jpindex", "--bench", "speed", "--"]).args(only),
            );
        }
        Task::Calibrate { data, tracking } => {
            let name = if tracking { "calibrate_tracking" } else { "calibrate" };
            let example = ["--release", "--package", "jpindex", "--example", name, "--"];
            return exit_as(cargo("run").args(example).args(data));
        }
        Task::Release(release) => release.run()?,
        Task::Dist { no_wheel } => {
            let folder = dist::archive()?;
            if !no_wheel {
                dist::wheel(&folder)?;
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn exit_as(command: &mut Command) -> Result<ExitCode> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
