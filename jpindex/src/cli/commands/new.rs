use std::path::PathBuf;

use crate::Result;
use crate::cli::language::{say, shown};
use clap::builder::{PossibleValue, PossibleValuesParser};
use index_file::EXAMPLES;

use crate::Index;
use crate::cli::{language, terminal, usage};

#[derive(Debug, clap::Args)]
#[command(about = say!("Write a commented index file, to edit into an index of your own", "独自の指数のひな形として、コメント付きの指数ファイルを作成します"))]
pub(crate) struct New {
    #[arg(help = say!("The file to write. Its name gives the index its id", "作成するファイル。ファイル名が指数の id になります"))]
    #[arg(value_name = "NAME.toml")]
    file: PathBuf,

    #[arg(help = say!("The index or the example to start from", "元にする指数またはひな形"))]
    #[arg(long, value_name = "NAME", value_parser = examples(), ignore_case = true)]
    like: Option<String>,
}

impl New {
    pub(crate) fn run(self) -> Result<()> {
        let mut file = self.file;
        if !usage::is_file(&file) {
            file.add_extension("toml");
        }
        let index = Index::create_file(&file, self.like.as_deref(), language::for_people())?;
        let name = file.display().to_string();
        terminal::print(say!(
            "Wrote {name}, the index `{id}`. Run it on the sample with:",
            "{name} に指数 `{id}` を作成しました。サンプルで計算するには:",
            id = index.id()
        ));
        let argument = if name.contains(' ') { format!("\"{name}\"") } else { name };
        terminal::print(format!("  jpindex backtest {argument}"));
        Ok(())
    }
}

fn examples() -> PossibleValuesParser {
    PossibleValuesParser::new(
        EXAMPLES.iter().map(|it| PossibleValue::new(it.name).help(shown(&it.purpose))),
    )
}
