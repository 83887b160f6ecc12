use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::language::say;
use crate::cli::terminal;

#[derive(Debug, clap::Args)]
#[command(about = say!("Print a shell's completion script", "シェルの補完スクリプトを出力します"))]
pub(crate) struct Completions {
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self) {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "jpindex", &mut script);
        terminal::print(String::from_utf8_lossy(&script).trim_end().replace('\t', "    "));
    }
}
