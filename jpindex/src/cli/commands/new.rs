use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use index_file::EXAMPLES;

use crate::Index;
use crate::cli::{terminal, usage};

/// Write a commented index file, to edit into an index of your own
#[derive(Debug, clap::Args)]
pub(crate) struct New {
    /// The file to write. Its name gives the index its id
    #[arg(value_name = "NAME.toml")]
    file: PathBuf,

    /// The index or the example to start from
    #[arg(long, value_name = "NAME", value_parser = examples(), ignore_case = true)]
    like: Option<String>,
}

impl New {
    pub(crate) fn run(self) -> Result<()> {
        let mut file = self.file;
        if !usage::is_file(&file) {
            file.add_extension("toml");
        }
        let index = Index::create_file(&file, self.like.as_deref())?;
        let name = file.display().to_string();
        terminal::print(&format!(
            "Wrote {name}, the index `{}`. Run it on the sample with:",
            index.id()
        ));
        let argument = if name.contains(' ') { format!("\"{name}\"") } else { name };
        terminal::print(&format!("  jpindex backtest {argument}"));
        Ok(())
    }
}

fn examples() -> PossibleValuesParser {
    PossibleValuesParser::new(
        EXAMPLES.iter().map(|it| PossibleValue::new(it.name).help(it.purpose.to_string())),
    )
}
