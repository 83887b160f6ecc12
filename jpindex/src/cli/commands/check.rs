use anyhow::Result;
use itertools::Itertools;

use crate::caveats::{self, sources};
use crate::cli::input::Input;
use crate::cli::usage::{IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::{Caveat, Caveats, Support, needs, wording};

/// The cases of one kind that are shown without `--all`.
const CASES: usize = 10;

/// Say which indices the data can support, what is missing, and what looks wrong
#[derive(Debug, clap::Args)]
pub(crate) struct Check {
    /// The indices: built-in ones, or index files NAME.toml [default: all that are built in]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

    #[command(flatten)]
    input: Input,

    /// Show every case of a finding, not only the first ten
    #[arg(long)]
    all: bool,

    /// Print JSON, and nothing else, on stdout
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(crate) fn run(self) -> Result<()> {
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.data(&indices)?;
        let check = progress::during("Checking", || data.check(&indices))?;
        let faults = check.caveats.faults();
        if self.json {
            terminal::json(&check)?;
        } else {
            print_indices(&check.indices);
            terminal::print("");
            // The lists of indices and of findings have the others.
            let is_listed = |it: &Caveat| {
                it.category().is_fault() || it.warning.concern == &sources::CANNOT_RUN
            };
            check.caveats.filtered(|caveat| !is_listed(caveat)).print_list();
            self.print_findings(&faults);
        }
        if self.input.strict {
            faults.refuse_faults()?;
        }
        Ok(())
    }

    fn print_findings(&self, findings: &Caveats) {
        terminal::heading("Findings");
        if findings.iter().next().is_none() {
            terminal::print("  None.");
        }
        for (at, group) in findings.groups().enumerate() {
            let concern = group.concern;
            let accepted = if group.is_accepted { " (accepted)" } else { "" };
            let label = format!("  {}{accepted}:", concern.name());
            let mut lines = vec![String::new(); at.min(1)];
            lines.push(terminal::paragraph(&label, concern.message().english()));

            let cases = group.cases();
            let shown = if self.all { cases.len() } else { cases.len().min(CASES) };
            for (warning, _) in &cases[..shown] {
                lines.push(terminal::paragraph("   ", &caveats::case(warning)));
            }
            if shown < cases.len() {
                lines.push(format!("    and {} more, which --all shows", cases.len() - shown));
            }
            if !group.indices().is_empty() {
                lines.push(format!("    In {}.", group.indices().join(", ")));
            }
            lines.push(terminal::paragraph("   ", concern.remedy().english()));
            terminal::print(&lines.join("\n"));
        }
    }
}

/// Prints each index's days and lacks, and then once for each lack how to mend it.
fn print_indices(indices: &[Support]) {
    terminal::heading("Indices");
    let width = indices.iter().map(|it| it.index.len()).max().unwrap_or(0);
    let indent = " ".repeat(width + 3);
    for support in indices {
        let verdict = match support.from.zip(support.to) {
            Some((from, to)) => format!("runs from {from} to {to}"),
            None => format!("cannot run: {}", support.error.as_deref().unwrap_or_default()),
        };
        terminal::print(&terminal::paragraph(&format!("  {:width$} ", support.index), &verdict));
        if !support.missing.is_empty() {
            let missing = support.missing.iter().map(|lack| lack.what.clone());
            terminal::print(&wording::list(&format!("{indent} lacks"), missing));
        }
    }
    let lacks =
        indices.iter().flat_map(|it| &it.missing).unique_by(|lack| &lack.need).collect_vec();
    if !lacks.is_empty() {
        terminal::heading("\nWhere to get what is missing");
    }
    for lack in lacks {
        terminal::print(&format!("  {}, in {}.csv", needs::name(&lack.need), lack.table.name()));
        terminal::print(&terminal::paragraph("   ", lack.source));
        for it in &lack.stand_ins {
            terminal::print(&format!("    Or --stand-in {it}, which works from {}.", it.source()));
        }
    }
}
