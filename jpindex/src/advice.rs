//! What a user can do next with a market folder, in a line for each index.

use chrono::NaiveDate;
use index_core::{Market, Span, Text, text};
use itertools::Itertools;
use market_data::StandIn;

use crate::needs::{self, Extent};
use crate::{Caveats, Index};

pub(crate) struct Advice {
    pub(crate) indices: Vec<(&'static str, Prospect)>,
    pub(crate) findings: Caveats,
}

pub(crate) enum Prospect {
    /// It runs over these days, with these stand-ins or none.
    Runs { from: NaiveDate, to: NaiveDate, stand_ins: Vec<StandIn> },
    /// No stand-in helps. This is what it lacks, or else why it cannot run.
    Lacks(Text),
}

impl Advice {
    pub(crate) fn of(market: &Market, indices: &[Index]) -> Self {
        Self {
            indices: indices
                .iter()
                .map(|index| (index.profile.id, prospect(market, index)))
                .collect(),
            findings: Caveats::new(market, None, market_data::findings(market), &[]),
        }
    }
}

/// Tries the index as it is, and then with each choice of one stand-in for each thing that it lacks.
fn prospect(market: &Market, index: &Index) -> Prospect {
    let run = |market: &Market| index.calculator.backtest(market, Span::default());
    let error = match run(market) {
        Ok(run) => return Prospect::Runs { from: run.from(), to: run.to(), stand_ins: Vec::new() },
        Err(error) => error,
    };
    let lacks = needs::lacks(market, index);
    let offers =
        lacks.iter().map(|lack| lack.stand_ins.clone()).filter(|offers| !offers.is_empty());
    // No stand-in makes up a table that nothing else can fill.
    let is_hopeless = lacks.iter().any(|lack| {
        lack.stand_ins.is_empty()
            && lack.extent == Extent::All
            && index.profile.needs.contains(&lack.need)
    });
    let choices = offers
        .multi_cartesian_product()
        .map(|choice| choice.into_iter().sorted().dedup().collect_vec());
    for stand_ins in choices.unique().filter(|choice| !choice.is_empty() && !is_hopeless) {
        let Ok(copy) = Market::new(market.facts().clone()) else { break };
        if let Ok((filled, used)) = market_data::with_stand_ins(copy, &stand_ins)
            && let Ok(run) = run(&filled)
        {
            let stand_ins = used.iter().map(|it| it.stand_in).dedup().collect();
            return Prospect::Runs { from: run.from(), to: run.to(), stand_ins };
        }
    }
    Prospect::Lacks(if lacks.is_empty() {
        text!("cannot run: {problem}", "計算できません: {problem}", problem = error.problem_text())
    } else {
        text!(
            "lacks {what}",
            "不足: {what}",
            what = Text::list(lacks.iter().map(|lack| &lack.what))
        )
    })
}
