use crate::cli::help;
use crate::cli::language::say;
use index_core::{Text, text};
use itertools::Itertools;

use crate::caveats::sources;
use crate::cli::input::Input;
use crate::cli::usage::{IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::{Caveat, Caveats, Result, Support, needs, wording};

/// The cases of one kind that are shown without `--all`.
const CASES: usize = 10;

#[derive(Debug, clap::Args)]
#[command(about = say!("Say which indices the data can support, what is missing, and what looks wrong", "データで計算できる指数、不足するデータ、疑わしい点を示します"))]
pub(crate) struct Check {
    #[arg(help = say!("The indices: built-in ones, or index files NAME.toml [default: all that are built in]", "組み込みの指数、または指数ファイル NAME.toml [既定値: 組み込みのすべての指数]"))]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("Show every case of a finding, not only the first ten", "疑わしい点を、最初の10件だけでなくすべて表示します"))]
    #[arg(long)]
    all: bool,

    #[arg(help = help::json())]
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(crate) fn run(self) -> Result<()> {
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.data(&indices)?;
        let check = progress::during(say!("Checking", "確認中"), || data.check(&indices))?;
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
        terminal::heading(say!("Findings", "疑わしい点"));
        if findings.iter().next().is_none() {
            terminal::print(say!("  None.", "  ありません。"));
        }
        for (at, group) in findings.groups().enumerate() {
            let concern = group.concern;
            let accepted = if group.is_accepted {
                say!(" (accepted)", "（確認済み）")
            } else {
                String::new()
            };
            let label = format!("  {}{accepted}:", concern.name());
            let mut lines = vec![String::new(); at.min(1)];
            lines.push(terminal::paragraph(&label, concern.message()));

            let cases = group.cases();
            let shown = if self.all { cases.len() } else { cases.len().min(CASES) };
            for (caveat, _) in &cases[..shown] {
                lines.push(terminal::paragraph("   ", caveat.case()));
            }
            if shown < cases.len() {
                lines.push(say!(
                    "    and {rest} more, which --all shows",
                    "    ほか{rest}件（--all ですべて表示します）",
                    rest = cases.len() - shown
                ));
            }
            if !group.indices().is_empty() {
                lines.push(say!(
                    "    In {ids}.",
                    "    対象: {ids}",
                    ids = Text::list(group.indices())
                ));
            }
            lines.push(terminal::paragraph("   ", concern.remedy()));
            terminal::print(lines.join("\n"));
        }
    }
}

/// Prints each index's days and lacks, and then once for each lack how to mend it.
fn print_indices(indices: &[Support]) {
    terminal::heading(say!("Indices", "指数"));
    let width = indices.iter().map(|it| it.index.len()).max().unwrap_or(0);
    let indent = " ".repeat(width + 3);
    for support in indices {
        let verdict = match support.from.zip(support.to) {
            Some((from, to)) => say!("runs from {from} to {to}", "{from}〜{to} を計算できます"),
            None => say!(
                "cannot run: {error}",
                "計算できません: {error}",
                error = support.error.clone().unwrap_or_default()
            ),
        };
        terminal::print(terminal::paragraph(format!("  {:width$} ", support.index), &verdict));
        if !support.missing.is_empty() {
            let missing = support.missing.iter().map(|lack| lack.what.clone());
            terminal::print(wording::list(text!("{indent} lacks", "{indent} 不足:"), missing));
        }
    }
    let lacks =
        indices.iter().flat_map(|it| &it.missing).unique_by(|lack| &lack.need).collect_vec();
    if !lacks.is_empty() {
        terminal::heading(say!("\nWhere to get what is missing", "\n不足するデータの入手先"));
    }
    for lack in lacks {
        terminal::print(say!(
            "  {name}, in {table}.csv",
            "  {name}（{table}.csv）",
            name = needs::name(&lack.need),
            table = lack.table.name()
        ));
        terminal::print(terminal::paragraph("   ", &lack.source));
        for it in &lack.stand_ins {
            terminal::print(say!(
                "    Or --stand-in {it}, which works from {source}.",
                "    または --stand-in {it}（{source}から推定）",
                source = it.source_text()
            ));
        }
    }
}
