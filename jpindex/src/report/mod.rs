//! The report: one HTML page that needs no network. `docs/report.md` describes it.
//!
//! The modules here turn results into JSON, whose shape `script/data.d.ts` declares. The scripts
//! draw it. What the results rest on is in the markup itself, so that it shows without them.

mod basis;
mod contributors;
mod history;
mod html;
mod periods;
mod reviews;
mod sentences;

use index_core::Text;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::error::error;
use crate::{Caveats, ComingReview, Dataset, Index, IndexRun, Language, Result, Sweep, Trial};

pub(crate) struct Page {
    /// The views that it has, the first of which opens and gives the title.
    views: &'static [&'static str],
    /// What the template shows.
    basis: Value,
    /// What the scripts draw.
    data: Value,
}

impl Page {
    pub(crate) fn of_runs(data: &Dataset, runs: &[IndexRun], caveats: &Caveats) -> Self {
        let market = data.market();
        let describe = |IndexRun { index, run, record, .. }: &IndexRun| {
            let (history, reviews) =
                rayon::join(|| history::of(market, run, record), || reviews::of_run(run));
            let mut index = outline(index);
            index["history"] = history;
            index["reviews"] = reviews;
            index
        };
        let indices = runs.par_iter().map(describe).collect();
        let basis = basis::of(data, &runs.iter().map(|it| &it.index).collect_vec(), caveats);
        let mut page = Self::new(&["overview", "indices", "reviews"], data, basis, indices);
        page.data["periods"] =
            periods::of(market.calendar(), &runs.iter().map(|it| &it.record).collect_vec());
        page
    }

    pub(crate) fn of_review(data: &Dataset, index: &Index, review: &ComingReview) -> Self {
        let mut outline = outline(index);
        outline["reviews"] = vec![reviews::of_coming(&index.profile, review)].into();
        Self::new(
            &["reviews"],
            data,
            basis::of(data, &[index], &review.basis.caveats),
            vec![outline],
        )
    }

    pub(crate) fn of_sweep(data: &Dataset, index: &Index, sweep: &Sweep) -> Self {
        let trial = |trial: &Trial| json!({ "values": trial.typed, "figures": trial.figures.in_order(), "error": trial.error });
        let basis = basis::of(data, &[index], &sweep.basis.caveats);
        let mut page = Self::new(&["sweep"], data, basis, vec![outline(index)]);
        page.data["sweep"] = json!({
            "span": [sweep.from, sweep.to],
            "isAnnual": sweep.is_annual,
            "rules": sweep.rules,
            "trials": sweep.trials().map(trial).collect_vec(),
        });
        page
    }

    pub(crate) fn render(&self, language: Language) -> Result<String> {
        html::render(self, language.tag())
            .map_err(|cause| error!(Output, "the page cannot be made: {cause}"))
    }

    fn new(
        views: &'static [&'static str],
        data: &Dataset,
        basis: Value,
        indices: Vec<Value>,
    ) -> Self {
        let securities = data.market.facts().securities.iter();
        let stocks: Map<_, _> =
            securities.map(|row| (row.code.to_string(), json!([row.name, row.sector]))).collect();
        let parts = [("indices", Value::from(indices)), ("stocks", stocks.into())];
        Self { views, basis, data: parts.into_iter().collect() }
    }
}

fn outline(index: &Index) -> Value {
    let profile = &index.profile;
    let ranking = profile.ranking.as_ref().map(|ranking| {
        json!({
            "measure": both(&ranking.measure.1),
            "isRate": ranking.is_rate,
            "lines": ranking.lines.iter().map(|(rank, label)| (rank, both(label))).collect_vec(),
            "parts": ranking.parts.iter().map(|(_, label)| both(label)).collect_vec(),
            "funnel": ranking.funnel.iter().map(|(_, label)| both(label)).collect_vec(),
        })
    });
    json!({ "id": profile.id, "name": both(&profile.name), "ranking": ranking, "reviews": [] })
}

fn both(text: &Text) -> Value {
    json!({ "en": text.english(), "ja": text.japanese() })
}

/// A figure without the digits that the page never shows.
fn short(figure: f64) -> f64 {
    (figure * 1e7).round() / 1e7
}
