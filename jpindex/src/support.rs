//! What a market can support: each index's days, and what it lacks.

use index_core::{Error, Market, Run, Span};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::needs::{self, Lack};
use crate::settings::Index;
use crate::terminal;

/// How far a market supports one index.
pub(crate) struct Support<'a> {
    pub(crate) index: &'a Index,
    /// Its run over the widest span that works.
    pub(crate) outcome: Result<Run, Error>,
    lacks: Vec<Lack>,
}

/// Tries every index on the market.
pub(crate) fn survey<'a>(market: &Market, indices: &'a [Index]) -> Vec<Support<'a>> {
    let support = |index: &'a Index| Support {
        index,
        outcome: index.calculator.backtest(market, Span::default()),
        lacks: needs::lacks(market, index),
    };
    indices.par_iter().map(support).collect()
}

/// Prints each index's days and lacks, and then once for each lack how to mend it.
pub(crate) fn print(survey: &[Support]) {
    terminal::heading("Indices");
    let width = survey.iter().map(|it| it.index.profile.id.len()).max().unwrap_or(0);
    let indent = " ".repeat(width + 3);
    for Support { index, outcome, lacks } in survey {
        let verdict = match outcome {
            Ok(run) => format!("runs from {} to {}", run.from(), run.to()),
            Err(error) => format!("cannot run: {error}"),
        };
        terminal::print(&terminal::paragraph(&format!("  {:width$} ", index.profile.id), &verdict));
        if !lacks.is_empty() {
            terminal::print(&terminal::list(
                &format!("{indent} lacks"),
                lacks.iter().map(Lack::describe),
            ));
        }
    }
    let lacks = survey.iter().flat_map(|it| &it.lacks).unique_by(|lack| &lack.need).collect_vec();
    if !lacks.is_empty() {
        terminal::heading("\nWhere to get what is missing");
    }
    for Lack { need, stand_ins, .. } in lacks {
        terminal::print(&format!("  {}, in {}.csv", needs::name(need), need.table().name()));
        terminal::print(&terminal::paragraph("   ", needs::source(need)));
        for it in stand_ins {
            terminal::print(&format!("    Or --stand-in {it}, which works from {}.", it.source()));
        }
    }
}

impl Support<'_> {
    pub(crate) fn to_json(&self) -> Value {
        let (run, error) = (self.outcome.as_ref().ok(), self.outcome.as_ref().err());
        let lack = |lack: &Lack| {
            json!({
                "table": lack.need.table().name(),
                "what": lack.describe(),
                "source": needs::source(&lack.need),
                "stand_ins": lack.stand_ins.iter().map(|it| it.name()).collect_vec(),
            })
        };
        json!({
            "index": self.index.profile.id,
            "from": run.map(Run::from),
            "to": run.map(Run::to),
            "error": error.map(Error::to_string),
            "missing": self.lacks.iter().map(lack).collect_vec(),
        })
    }
}
