//! The arguments that say where and how a result is written.

use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;

use super::{terminal, usage};
use crate::{Format, Language, Output, Result};

#[derive(Debug, clap::Args)]
#[group(id = "report")]
pub(crate) struct ReportOptions {
    /// Write no HTML report
    #[arg(long)]
    no_report: bool,

    /// The language that the report opens in
    #[arg(long, value_name = "LANG", default_value = "en", value_parser = language())]
    lang: Language,
}

impl ReportOptions {
    pub(crate) fn output(&self, folder: &Path, format: Format) -> Output {
        Output { format, report: !self.no_report, language: self.lang, ..Output::new(folder) }
    }
}

/// Where a question's answer is written, if it is to be: as one table and one page.
#[derive(Debug, clap::Args)]
pub(crate) struct Destination {
    /// Write a table and a page to this result folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The format of that table
    #[arg(long, default_value = "csv", value_parser = format(), requires = "out")]
    format: Format,

    #[command(flatten)]
    report: ReportOptions,
}

impl Destination {
    pub(crate) fn write(&self, write: impl FnOnce(&Output) -> Result<Vec<PathBuf>>) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        for path in write(&self.report.output(folder, self.format))? {
            terminal::note(&format!("Wrote {}", path.display()));
        }
        Ok(())
    }
}

pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    usage::one_of(&[Format::Csv, Format::Xlsx, Format::Parquet, Format::Json], Format::extension)
}

fn language() -> impl TypedValueParser<Value = Language> {
    usage::one_of(&[Language::English, Language::Japanese], Language::tag)
}
