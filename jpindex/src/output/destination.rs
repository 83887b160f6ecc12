//! Where a question's answer is written, if it is to be: as one table and one page.

use std::path::PathBuf;

use anyhow::Result;

use super::{Draft, Format, Table};
use crate::report::{self, Page};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Destination {
    /// Write a table and a page to this result folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The format of that table
    #[arg(long, value_enum, default_value_t, requires = "out")]
    format: Format,

    #[command(flatten)]
    report: report::Options,
}

impl Destination {
    pub(crate) fn write(
        &self,
        table: &Table,
        page_path: &str,
        page: impl FnOnce() -> Page,
    ) -> Result<()> {
        let Some(out) = &self.out else { return Ok(()) };
        let draft = Draft::new(out)?;
        let table_path = draft.write_table(table, self.format)?;
        self.report.write(&draft, page_path, page)?;
        draft.publish()?;
        terminal::note(&format!("Wrote {}", out.join(table_path).display()));
        if self.report.is_wanted() {
            terminal::note(&format!("Wrote {}", out.join(page_path).display()));
        }
        Ok(())
    }
}
