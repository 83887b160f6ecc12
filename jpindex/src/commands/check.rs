use anyhow::Result;
use index_core::Warning;
use itertools::Itertools;
use market_data::StandIn;
use serde_json::{Value, json};

use crate::caveats::{self, Caveat, Caveats, sources};
use crate::input::{Data, Input};
use crate::support::{self, Support};
use crate::{progress, terminal};

/// The cases of one kind that are shown without `--all`.
const CASES: usize = 10;

/// Say which indices the data can support, what is missing, and what looks wrong
#[derive(Debug, clap::Args)]
pub(crate) struct Check {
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
        let indices = self.input.indices(&[])?;
        let data = self.input.market(&indices)?;
        let market = &data.market;
        let (survey, found) = progress::during("Checking", || {
            rayon::join(|| support::survey(market, &indices), || market_data::findings(market))
        });
        let caveats = gather(&data, &survey, [found, data.file_warnings.clone()].concat());
        let findings = caveats.filtered(|caveat| caveat.category().is_fault());
        if self.json {
            terminal::json(&to_json(&data, &survey, &caveats, &findings));
        } else {
            support::print(&survey);
            terminal::print("");
            // The lists of indices and of findings have the others.
            let is_listed = |it: &Caveat| {
                it.category().is_fault() || it.warning.concern == &sources::CANNOT_RUN
            };
            caveats.filtered(|caveat| !is_listed(caveat)).print_list();
            self.print_findings(&findings);
        }
        self.input.refuse_if_strict(&findings)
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

/// The caveats of each index, and the findings and stand-ins that touch none.
fn gather(data: &Data, survey: &[Support], found: Vec<Warning>) -> Caveats {
    let of_index = |Support { index, outcome, .. }: &Support| match outcome {
        Ok(run) => data.caveats_of_run(index, run, &found),
        Err(error) => data.left_out(index, error.clone()),
    };
    let of_indices = Caveats::join(&survey.iter().map(of_index).collect_vec());
    let touching: std::collections::BTreeSet<_> = of_indices.iter().map(|it| &it.warning).collect();
    let stand_ins = data.stand_ins.iter().map(|used| used.warning.clone());
    let others = found.into_iter().chain(stand_ins).filter(|it| !touching.contains(it));
    let all = Caveats::join([&of_indices, &Caveats::new(None, others, &data.accepted)]);
    data.with_idle(&all, &data.accepted)
}

fn to_json(data: &Data, survey: &[Support], caveats: &Caveats, findings: &Caveats) -> Value {
    let mut cases = Vec::new();
    for group in findings.groups().sorted_by_key(|group| group.concern) {
        for (warning, indices) in group.cases() {
            cases.push(json!({
                "name": warning.concern.name(),
                "code": warning.code.map(|code| code.to_string()),
                "date": warning.date,
                "detail": warning.detail,
                "message": warning.concern.message().english(),
                "remedy": warning.concern.remedy().english(),
                "indices": indices,
                "accepted": group.is_accepted,
            }));
        }
    }
    let stand_ins = data.stand_ins.iter().map(|used| used.stand_in).dedup().map(StandIn::name);
    json!({
        "sample": data.is_sample(),
        "stand_ins": stand_ins.collect_vec(),
        "indices": survey.iter().map(Support::to_json).collect_vec(),
        "findings": cases,
        "caveats": caveats.to_json(),
    })
}
