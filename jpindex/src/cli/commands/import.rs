use std::path::{Path, PathBuf};

use anyhow::Result;
use chrono::NaiveDate;
use clap::builder::TypedValueParser;
use index_core::{Code, Variant};
use itertools::Itertools;
use market_data::{Closes, ImportSummary};

use crate::advice::Advice;
use crate::cli::{progress, receipt, terminal, usage};
use crate::{Folder, Index, catalog};

/// The cases of one warning that are shown without `--all`.
const CASES: usize = 10;

/// Turn files from J-Quants, index providers and data vendors into a market folder
#[derive(Debug, clap::Args)]
pub(crate) struct Import {
    /// Files, zip archives, or folders of them. Each is recognised by its content
    #[arg(required_unless_present = "holdings", value_name = "FILE_OR_FOLDER")]
    paths: Vec<PathBuf>,

    /// The market folder. It is created if need be
    #[arg(long, value_name = "DIR")]
    data: PathBuf,

    /// The stock, for a file that does not name it
    #[arg(long, value_parser = code)]
    code: Option<Code>,

    /// The index, for a file that does not name it
    #[arg(long, value_parser = index_names(), ignore_case = true)]
    index: Option<String>,

    /// The day, for a file that does not give it
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: Option<NaiveDate>,

    /// The return, for a file of index levels that does not name it [default: price]
    #[arg(long, value_parser = variant(), ignore_case = true)]
    variant: Option<Variant>,

    /// What the closes are adjusted for [default: told from each file]
    #[arg(long, value_name = "BASIS", value_parser = closes(), ignore_case = true)]
    closes: Option<Closes>,

    /// Read a column by another name, as in Last=close. With no TO, it is ignored
    #[arg(long, value_name = "FROM=TO", value_parser = mapping)]
    map: Vec<(String, String)>,

    /// Import the sound rows of a file that has bad ones, and list those
    #[arg(long)]
    skip_bad_rows: bool,

    /// Show what would change, and change nothing
    #[arg(long)]
    dry_run: bool,

    /// Show every case of a warning, not only the first ten
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    holdings: super::holdings::Holdings,
}

fn code(text: &str) -> Result<Code, &'static str> {
    Code::new(text.trim_end_matches(".T")).ok_or("write it as 7203 or 285A")
}

fn mapping(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.rsplit_once('=').filter(|(from, _)| !from.trim().is_empty());
    let (from, to) = parts.ok_or("write it as FROM=TO, such as Last=close")?;
    Ok((from.trim().to_owned(), to.trim().to_owned()))
}

fn variant() -> impl TypedValueParser<Value = Variant> {
    usage::one_of(&Variant::ALL, Variant::name)
}

fn closes() -> impl TypedValueParser<Value = Closes> {
    usage::one_of(Closes::ALL, Closes::name)
}

fn index_names() -> clap::builder::PossibleValuesParser {
    let lists = ["topix100", "topix500", "nikkei225"];
    clap::builder::PossibleValuesParser::new(catalog::ids().chain(lists))
}

impl Import {
    pub(crate) fn run(self) -> Result<()> {
        if self.holdings.is_asked() {
            return self.holdings.run(&self.data, self.dry_run, self.all);
        }
        let mut import = market_data::Import::new(&self.data)
            .code(self.code)
            .index(self.index)
            .date(self.date)
            .variant(self.variant)
            .closes(self.closes)
            .skip_bad_rows(self.skip_bad_rows);
        for (from, to) in self.map {
            import = import.map(from, to);
        }
        let summary =
            progress::during("Importing", || import.dry_run(self.dry_run).files(&self.paths))?;
        print_summary(&summary, self.dry_run, self.all);
        if self.dry_run {
            terminal::print("\nThis was a dry run. Nothing was changed.");
            return Ok(());
        }
        print_lacks(&self.data)
    }
}

/// Says what was read, added and assumed, and warns on standard error.
pub(super) fn print_summary(summary: &ImportSummary, dry_run: bool, all: bool) {
    terminal::heading("Read");
    for receipt in &summary.receipts {
        terminal::print(&receipt::describe(receipt, all));
    }
    if summary.layouts.is_empty() {
        terminal::print("  No data.");
    }
    terminal::print("");
    print_changes(summary, dry_run, all);
}

/// The same, without the files.
pub(super) fn print_changes(summary: &ImportSummary, dry_run: bool, all: bool) {
    terminal::heading(if dry_run { "Rows that would change" } else { "Rows" });
    for (table, change) in &summary.tables {
        let counts =
            [(change.added, "added"), (change.changed, "changed"), (change.removed, "removed")];
        let counts = counts.iter().filter(|it| it.0 > 0).map(|(rows, how)| format!("{rows} {how}"));
        terminal::print(&format!("  {}: {}", table.name(), counts.format(", ")));
    }
    if summary.tables.is_empty() {
        terminal::print("  Nothing new.");
    }
    if !summary.assumed.is_empty() {
        terminal::heading("\nAssumed");
    }
    summary.assumed.iter().for_each(|note| terminal::print(&terminal::paragraph("  -", note)));
    for (concern, cases) in &summary.warnings {
        let shown = if all { cases.len() } else { cases.len().min(CASES) };
        let rest = (shown < cases.len())
            .then(|| format!("and {} more, which --all shows", cases.len() - shown));
        let cases = cases.iter().take(shown).chain(&rest).join("\n    ");
        terminal::warning(&format!(
            "{}\n    {cases}",
            terminal::paragraph("", concern).trim_start()
        ));
    }
}

/// Says what each index can do with the folder, and what it still lacks.
pub(super) fn print_lacks(folder: &Path) -> Result<()> {
    terminal::print("");
    let indices = Index::all();
    let folder = Folder::new(folder)?.only_for(&indices);
    match progress::during("Checking", || folder.load()) {
        Ok(data) => progress::during("Checking", || Advice::of(data.market(), &indices)).print(),
        // The import itself has succeeded. Most often the folder only has no prices yet.
        Err(error) => {
            terminal::heading("Indices");
            terminal::print(&format!("  None can run yet: {error}"));
        }
    }
    Ok(())
}
