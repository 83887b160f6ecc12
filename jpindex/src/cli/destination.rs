//! The arguments that say where and how a result is written.

use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;

use super::language::say;
use super::{language, terminal, usage};
use crate::{Format, Output, Result};

#[derive(Debug, clap::Args)]
#[group(id = "report")]
pub(crate) struct ReportOptions {
    #[arg(help = say!("Write no HTML report", "HTML レポートを出力しません"))]
    #[arg(long)]
    no_report: bool,
}

impl ReportOptions {
    pub(crate) fn output(&self, folder: &Path, format: Format) -> Output {
        Output {
            format,
            report: !self.no_report,
            language: language::for_people(),
            table_language: language::for_programs(),
            folder: folder.to_owned(),
        }
    }
}

/// Where a question's answer is written, if it is to be: as one table and one page.
#[derive(Debug, clap::Args)]
pub(crate) struct Destination {
    #[arg(help = say!("Write a table and a page to this result folder", "テーブルとレポートを、この結果フォルダに出力します"))]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[arg(help = say!("The format of that table", "結果テーブルのファイル形式"))]
    #[arg(long, default_value = "csv", value_parser = format(), requires = "out")]
    format: Format,

    #[command(flatten)]
    report: ReportOptions,
}

impl Destination {
    pub(crate) fn write(&self, write: impl FnOnce(&Output) -> Result<Vec<PathBuf>>) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        for path in write(&self.report.output(folder, self.format))? {
            terminal::note(say!("Wrote {path}", "{path} を出力しました", path = path.display()));
        }
        Ok(())
    }
}

pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    usage::one_of(&[Format::Csv, Format::Xlsx, Format::Parquet, Format::Json], Format::extension)
}
