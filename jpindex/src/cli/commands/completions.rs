use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::terminal;

/// Print a shell's completion script
#[derive(Debug, clap::Args)]
pub(crate) struct Completions {
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self) {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "jpindex", &mut script);
        terminal::print(&String::from_utf8_lossy(&script).trim_end().replace('\t', "    "));
    }
}
