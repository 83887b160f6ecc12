//! The command. It parses arguments, makes one call to the library, and renders the result.

#[cfg(feature = "import")]
mod advice;
mod answer;
mod caveats;
mod commands;
mod destination;
mod help;
mod input;
mod japanese;
mod language;
mod progress;
#[cfg(feature = "import")]
mod receipt;
mod summary;
mod terminal;
mod usage;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::{ErrorKind, Language, Result};

/// The exit code of a mistake in the arguments.
const MISUSE: u8 = 2;

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command, and returns its exit code. The first argument is the program's name.
///
/// It sets the process's language, panic hook and thread pool, so call it only once.
pub fn run(arguments: &[OsString]) -> u8 {
    // A decoder's panic on a damaged file becomes an error, and needs no message of its own.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !market_data::panic_is_caught() {
            usual(panic);
        }
    }));

    let outcome = language::choose(arguments).and_then(|()| parse_and_run(arguments));
    let error = match outcome.and_then(|code| terminal::finish().map(|()| code)) {
        Ok(code) => return code,
        Err(error) => error,
    };
    error.caveats().warn();
    terminal::error(&error);
    if error.kind() == ErrorKind::Usage { MISUSE } else { 1 }
}

fn parse_and_run(arguments: &[OsString]) -> Result<u8> {
    let stop = match commands::Cli::try_parse_from(arguments) {
        Ok(cli) => return cli.run().map(|()| 0),
        Err(stop) => stop,
    };
    let is_help = stop.kind() == clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand;
    let is_english = language::for_people() == Language::English;
    if !stop.use_stderr() {
        let mut stdout = anstream::stdout();
        let page =
            if is_english { stop.render().ansi().to_string() } else { japanese::help(&stop) };
        terminal::note_write(stdout.write_all(page.as_bytes()));
        return Ok(0);
    }
    if is_english {
        let _ = stop.print();
    } else if is_help {
        let _ = anstream::stderr().write_all(japanese::help(&stop).as_bytes());
    } else {
        terminal::error(japanese::mistake(&stop));
    }
    Ok(MISUSE)
}
