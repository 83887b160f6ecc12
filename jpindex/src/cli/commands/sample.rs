use std::path::PathBuf;

use anyhow::Result;

use crate::cli::terminal;

/// Write the made-up sample as a market folder, to copy its layout
#[derive(Debug, clap::Args)]
pub(crate) struct Sample {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Sample {
    pub(crate) fn run(self) -> Result<()> {
        market_data::write_folder(&market_data::sample_facts(), &self.folder)?;
        let folder = self.folder.display();
        terminal::print(&format!(
            "Wrote the sample market to {folder}. Every company and figure in it is made up."
        ));
        terminal::print(&format!("Try: jpindex backtest --data {folder}"));
        Ok(())
    }
}
