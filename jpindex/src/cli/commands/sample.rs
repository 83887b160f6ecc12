use std::path::PathBuf;

use crate::Result;
use crate::cli::language::say;

use crate::cli::terminal;

#[derive(Debug, clap::Args)]
#[command(about = say!("Write the made-up sample as a market folder, to copy its layout", "架空のサンプルを市場フォルダとして出力します。形式の見本になります"))]
pub(crate) struct Sample {
    #[arg(help = say!("A new or empty folder", "新しいフォルダ、または空のフォルダ"))]
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Sample {
    pub(crate) fn run(self) -> Result<()> {
        market_data::write_folder(&market_data::sample_facts(), &self.folder)?;
        let folder = self.folder.display();
        terminal::print(say!(
            "Wrote the sample market to {folder}. Every company and figure in it is made up.",
            "サンプルを {folder} に出力しました。企業も数値もすべて架空のものです。"
        ));
        terminal::print(say!(
            "Try: jpindex backtest --data {folder}",
            "実行例: jpindex backtest --data {folder}"
        ));
        Ok(())
    }
}
