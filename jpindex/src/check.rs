//! What a market can support, what it lacks, and what looks wrong in it.

use std::collections::BTreeSet;

use index_core::{Code, NaiveDate, Span, Text};
use itertools::Itertools;
use market_data::StandIn;
use rayon::prelude::*;
use serde::Serialize;

use crate::serialise::plain;
use crate::{Caveats, Dataset, Index, Lack, Result, needs};

/// The result of [`Dataset::check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the market is the made-up sample.
    #[serde(rename = "sample")]
    pub made_up_sample: bool,
    /// The stand-ins that filled something in.
    #[serde(serialize_with = "plain")]
    pub stand_ins: Vec<StandIn>,
    /// How far the market supports each index.
    pub indices: Vec<Support>,
    /// The faults in the data, each once.
    pub findings: Vec<Finding>,
    /// The caveats of every index, and the findings that touch none.
    pub caveats: Caveats,
}

/// How far a market supports one index.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// The index's id.
    pub index: &'static str,
    /// The first day that it can run from.
    pub from: Option<NaiveDate>,
    /// The last day that it can run to.
    pub to: Option<NaiveDate>,
    /// Why it cannot run at all, if so.
    pub error: Option<Text>,
    /// What it reads and the market lacks, in whole or in part.
    pub missing: Vec<Lack>,
}

/// One fault in the data.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, such as `price-jump`.
    pub name: &'static str,
    /// The stock, if it is about one.
    #[serde(serialize_with = "plain")]
    pub code: Option<Code>,
    /// That stock's company, if `securities` has it.
    pub company: Option<Text>,
    /// The day.
    pub date: NaiveDate,
    /// The figures.
    pub detail: Text,
    /// What is wrong.
    pub message: Text,
    /// What to do.
    pub remedy: Text,
    /// The indices whose results it touches.
    pub indices: Vec<&'static str>,
    /// Whether the user has checked it, and lets it pass.
    #[serde(rename = "accepted")]
    pub is_accepted: bool,
}

impl Dataset {
    /// Tries each index over the widest span that works. Faults in the data are its result, so even
    /// a [strict](Self::strict) dataset does not refuse it.
    ///
    /// ```
    /// use jpindex::{Dataset, Index};
    ///
    /// let prices = "date,code,close\n2025-06-30,1301,4500";
    /// let data = Dataset::new(jpindex::market_data::from_text(&[("prices", prices)])?);
    /// let check = data.check(&[Index::named("topix")?])?;
    /// assert_eq!(check.indices[0].missing[0].what.english(), "the `topix` list");
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the folder was [loaded only for](crate::Folder::only_for) other indices.
    pub fn check(&self, indices: &[Index]) -> Result<Check> {
        indices.iter().try_for_each(|index| self.admit(index))?;
        let found = [self.findings(), &self.file_warnings].concat();
        let (supports, caveats): (Vec<_>, Vec<_>) =
            indices.par_iter().map(|index| self.support(index)).unzip();

        let of_indices = Caveats::join(&caveats);
        let touching: BTreeSet<_> = of_indices.iter().map(|it| &it.warning).collect();
        let stand_ins = self.substitutions.iter().map(|used| used.warning.clone());
        let others = found.into_iter().chain(stand_ins).filter(|it| !touching.contains(it));
        let all =
            Caveats::join([&of_indices, &Caveats::new(&self.market, None, others, &self.accepted)]);
        let caveats = self.with_idle(&all, &self.accepted);
        Ok(Check {
            made_up_sample: self.is_sample(),
            stand_ins: self.substitutions.iter().map(|used| used.stand_in).dedup().collect(),
            indices: supports,
            findings: findings(&caveats.faults()),
            caveats,
        })
    }

    fn support(&self, index: &Index) -> (Support, Caveats) {
        let missing = needs::lacks(&self.market, index);
        let unknown = Support { index: index.id(), from: None, to: None, error: None, missing };
        match index.calculator.backtest(&self.market, Span::default()) {
            Ok(run) => {
                let support = Support { from: Some(run.from()), to: Some(run.to()), ..unknown };
                (support, self.caveats_of_run(index, &run))
            }
            Err(error) => {
                (Support { error: Some(Text::of(&error)), ..unknown }, self.left_out(index, error))
            }
        }
    }
}

fn findings(faults: &Caveats) -> Vec<Finding> {
    let mut findings = Vec::new();
    for group in faults.groups().sorted_by_key(|group| group.concern) {
        for (caveat, indices) in group.cases() {
            let warning = &caveat.warning;
            findings.push(Finding {
                name: group.concern.name(),
                code: warning.code,
                company: caveat.company.clone(),
                date: warning.date,
                detail: warning.detail_text(),
                message: group.concern.message(),
                remedy: group.concern.remedy(),
                indices,
                is_accepted: group.is_accepted,
            });
        }
    }
    findings
}
