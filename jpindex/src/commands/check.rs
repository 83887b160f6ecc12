use std::collections::BTreeMap;

use anyhow::Result;
use index_core::Warning;
use itertools::Itertools;
use market_data::StandIn;
use serde_json::{Value, json};

use crate::input::{Data, Input};
use crate::support::{self, Support};
use crate::{progress, strict, terminal};

/// The cases of one kind that are shown without `--all`.
const CASES: usize = 10;

/// Say which indices the data can support, what is missing, and what looks wrong
#[derive(Debug, clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    input: Input,

    /// Exit with 1 if there is any finding
    #[arg(long)]
    strict: bool,

    /// Show every case of a finding, not only the first ten
    #[arg(long)]
    all: bool,

    /// Print JSON, and nothing else, on stdout
    #[arg(long)]
    json: bool,
}

/// Each finding, with the indices that it touches.
type Findings = BTreeMap<Warning, Vec<&'static str>>;

impl Check {
    pub(crate) fn run(self) -> Result<()> {
        let indices = self.input.indices(&[])?;
        let data = self.input.market(&indices)?;
        let market = &data.market;
        let (survey, found) = progress::during("Checking", || {
            rayon::join(|| support::survey(market, &indices), || market_data::findings(market))
        });
        let findings = gather(&data, &survey, &found);
        if self.json {
            terminal::json(&to_json(&data, &survey, &findings));
        } else {
            support::print(&survey);
            print_stand_ins(&data);
            self.print_findings(&findings);
        }
        if self.strict { strict::refuse(findings.keys()) } else { Ok(()) }
    }

    fn print_findings(&self, findings: &Findings) {
        terminal::heading("\nFindings");
        if findings.is_empty() {
            terminal::print("  None.");
        }
        let findings = findings.iter().collect_vec();
        for (at, kind) in findings.chunk_by(|a, b| a.0.concern == b.0.concern).enumerate() {
            let concern = kind[0].0.concern;
            let mut lines = vec![String::new(); at.min(1)];
            lines.push(terminal::paragraph(
                &format!("  {}:", concern.name()),
                concern.message().english(),
            ));
            let shown = if self.all { kind.len() } else { kind.len().min(CASES) };
            let cases = kind[..shown].iter().map(|(warning, _)| terminal::case(warning));
            lines.extend(cases.map(|case| terminal::paragraph("   ", &case)));
            let rest = kind.len() - shown;
            lines.extend((rest > 0).then(|| format!("    and {rest} more, which --all shows")));
            let indices = kind.iter().flat_map(|(_, indices)| *indices).sorted().dedup().join(", ");
            lines.extend((!indices.is_empty()).then(|| format!("    In {indices}.")));
            lines.push(terminal::paragraph("   ", concern.remedy().english()));
            terminal::print(&lines.join("\n"));
        }
    }
}

/// The market's findings and the runs' gaps, each once.
fn gather(data: &Data, survey: &[Support], found: &[Warning]) -> Findings {
    let mut findings: Findings = found.iter().map(|it| (it.clone(), Vec::new())).collect();
    for Support { index, outcome, .. } in survey {
        let Ok(run) = outcome else { continue };
        let warnings = data.with_warnings(index, run.clone(), found).warnings;
        for warning in warnings.into_iter().filter(strict::is_doubt) {
            findings.entry(warning).or_default().push(index.profile.id);
        }
    }
    findings
}

fn print_stand_ins(data: &Data) {
    if !data.stand_ins.is_empty() {
        terminal::heading("\nStand-ins");
    }
    for alike in data.stand_ins.chunk_by(|a, b| a.stand_in == b.stand_in) {
        terminal::print(&format!("  {}: {}", alike[0].stand_in, alike[0].stand_in.purpose()));
        for used in alike {
            terminal::print(&format!("    {}", terminal::case(&used.warning)));
        }
    }
}

fn to_json(data: &Data, survey: &[Support], findings: &Findings) -> Value {
    let finding = |(warning, indices): (&Warning, &Vec<&str>)| {
        json!({
            "name": warning.concern.name(),
            "code": warning.code.map(|code| code.to_string()),
            "date": warning.date,
            "detail": warning.detail,
            "message": warning.concern.message().english(),
            "remedy": warning.concern.remedy().english(),
            "indices": indices,
        })
    };
    let stand_ins = data.stand_ins.iter().map(|used| used.stand_in).dedup().map(StandIn::name);
    json!({
        "sample": data.is_sample(),
        "stand_ins": stand_ins.collect_vec(),
        "indices": survey.iter().map(Support::to_json).collect_vec(),
        "findings": findings.iter().map(finding).collect_vec(),
    })
}
