//! The command. It parses arguments, makes one call to the library, and renders the result.

#[cfg(feature = "import")]
mod advice;
mod answer;
mod caveats;
mod commands;
mod destination;
mod input;
mod progress;
#[cfg(feature = "import")]
mod receipt;
mod summary;
mod terminal;
mod usage;

use std::process::ExitCode;

use clap::Parser;

use crate::{Error, ErrorKind};

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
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
    let Err(error) = outcome.and_then(|()| terminal::finish()) else { return ExitCode::SUCCESS };
    let own = error.downcast_ref::<Error>();
    if let Some(error) = own {
        error.caveats().warn();
    }
    terminal::error(&format!("{error:#}"));
    ExitCode::from(if own.map(Error::kind) == Some(ErrorKind::Usage) { 2 } else { 1 })
}
