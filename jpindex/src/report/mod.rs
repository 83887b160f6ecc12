//! The report: one HTML page that needs no network. `docs/report.md` describes it.
//!
//! The modules here turn results into the types that `script/data.d.ts` declares again for the
//! scripts. What the results rest on is in the markup itself, so that it shows without them.

mod about;
mod basis;
mod benchmark;
mod contributors;
mod history;
mod html;
pub(crate) mod jargon;
pub(crate) mod origin;
mod periods;
mod reviews;
mod sentences;

use std::collections::BTreeMap;
use std::fmt::Display;

use index_core::{NaiveDate, Ranking, Text};
use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use self::basis::PageBasis;
use self::benchmark::BenchmarkPanel;
use self::history::History;
use self::periods::Period;
use self::reviews::ReviewPanel;
use crate::error::error;
use crate::{
    Caveats, ComingReview, Dataset, Flow, FlowDay, Flows, Index, IndexRun, Language, Performance,
    Result, Sweep, SweepSplit, TrackedIndex, TrialPart,
};

pub(crate) struct Page<'a> {
    /// The views that it has, the first of which opens and gives the title.
    views: &'static [&'static str],
    /// The words that it defines.
    terms: &'static [&'static str],
    /// What the template shows.
    basis: PageBasis,
    /// What the scripts draw.
    data: PageData<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    as_of: NaiveDate,
    is_sample: bool,
    indices: Vec<IndexPanel<'a>>,
    /// Each code's English name, Japanese name and sector.
    stocks: BTreeMap<String, (String, String, Option<&'a str>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    periods: Option<Vec<Period>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<SweepPanel<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flows: Option<FlowsPanel<'a>>,
    #[cfg(feature = "portfolio")]
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<&'a crate::Orders>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct IndexPanel<'a> {
    id: &'static str,
    name: Both,
    about: Both,
    has_rulebook: bool,
    ranking: Option<RankingChart>,
    reviews: Vec<ReviewPanel<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    history: Option<History>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after_cost: Option<AfterCost>,
    #[serde(skip_serializing_if = "Option::is_none")]
    benchmark: Option<BenchmarkPanel<'a>>,
}

/// The total return after the cost of trading, which is in basis points.
#[derive(Serialize)]
struct AfterCost {
    cost: f64,
    level: f64,
    figures: Performance,
}

/// The labels of a [`Ranking`].
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct RankingChart {
    measure: Both,
    is_rate: bool,
    lines: Vec<(usize, Both)>,
    parts: Vec<Both>,
    funnel: Vec<Both>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SweepPanel<'a> {
    span: [NaiveDate; 2],
    is_annual: bool,
    rules: Vec<VariedRule<'a>>,
    split: Option<SweepSplit>,
    trials: Vec<TrialRow<'a>>,
}

#[derive(Serialize)]
struct VariedRule<'a> {
    name: &'a str,
    meaning: Both,
}

#[derive(Serialize)]
struct TrialRow<'a> {
    values: &'a [String],
    figures: [Option<f64>; 6],
    #[serde(rename = "afterCost", skip_serializing_if = "Option::is_none")]
    after_cost: Option<f64>,
    before: Option<TrialPart>,
    after: Option<TrialPart>,
    error: Option<Both>,
}

#[derive(Serialize)]
struct FlowsPanel<'a> {
    indices: &'a [TrackedIndex],
    days: &'a [FlowDay],
    largest: Vec<&'a Flow>,
    /// How many stocks have flows, and no traded value to size them by.
    #[serde(rename = "unsized")]
    without_size: usize,
}

/// A sentence in both of the page's languages.
#[derive(Serialize)]
struct Both {
    en: String,
    ja: String,
}

impl<'a> Page<'a> {
    pub(crate) fn of_runs(data: &'a Dataset, runs: &'a [IndexRun], caveats: &Caveats) -> Self {
        let market = data.market();
        let panel = |it: &'a IndexRun| {
            let IndexRun { index, run, record, .. } = it;
            let (history, reviews) =
                rayon::join(|| History::of(market, run, record), || reviews::of_run(run));
            IndexPanel {
                history: Some(history),
                reviews,
                after_cost: AfterCost::of(it),
                benchmark: it.relative.as_ref().map(BenchmarkPanel::of),
                ..IndexPanel::of(index)
            }
        };
        let panels = runs.par_iter().map(panel).collect();
        let indices = runs.iter().map(|it| &it.index).collect_vec();
        let records = runs.iter().map(|it| &it.record).collect_vec();
        let periods = periods::of(market.calendar(), &records);
        let as_of = records.iter().map(|record| record.span().1).max().unwrap_or_default();
        Self {
            views: &["overview", "indices", "reviews"],
            terms: &[
                "return",
                "variant",
                "annual",
                "volatility",
                "drawdown",
                "yield",
                "turnover",
                "trackingError",
                "incumbent",
                "buffer",
                "bp",
            ],
            basis: PageBasis::of(data, as_of, &indices, caveats),
            data: PageData { periods: Some(periods), ..PageData::of(data, as_of, panels) },
        }
    }

    pub(crate) fn of_review(data: &'a Dataset, index: &Index, review: &'a ComingReview) -> Self {
        let reviews = vec![reviews::of_coming(data.market(), &index.profile, review)];
        let panels = vec![IndexPanel { reviews, ..IndexPanel::of(index) }];
        Self {
            views: &["reviews"],
            terms: &["base", "incumbent", "buffer", "turnover.oneWay", "trades.days"],
            basis: PageBasis::of(data, review.as_of, &[index], &review.basis.caveats),
            data: PageData::of(data, review.as_of, panels),
        }
    }

    pub(crate) fn of_sweep(data: &'a Dataset, index: &Index, sweep: &'a Sweep) -> Self {
        let panels = vec![IndexPanel::of(index)];
        Self {
            views: &["sweep"],
            terms: &["annual", "volatility", "drawdown", "yield", "turnover", "trackingError"],
            basis: PageBasis::of(data, sweep.to, &[index], &sweep.basis.caveats),
            data: PageData {
                sweep: Some(SweepPanel::of(index, sweep)),
                ..PageData::of(data, sweep.to, panels)
            },
        }
    }

    pub(crate) fn of_flows(data: &'a Dataset, flows: &'a Flows) -> Self {
        let indices = flows.indices.iter().map(|tracked| &tracked.index).collect_vec();
        let panels = indices.iter().copied().map(IndexPanel::of).collect();
        let without_size = flows.flows.iter().filter(|flow| flow.days_of_traded_value.is_none());
        let panel = FlowsPanel {
            indices: &flows.indices,
            days: &flows.days,
            largest: flows.largest(),
            without_size: without_size.map(|flow| flow.company.code).unique().count(),
        };
        Self {
            views: &["flows"],
            terms: &["base", "trades.days"],
            basis: PageBasis::of(data, flows.as_of, &indices, &flows.caveats),
            data: PageData { flows: Some(panel), ..PageData::of(data, flows.as_of, panels) },
        }
    }

    #[cfg(feature = "portfolio")]
    pub(crate) fn of_orders(orders: &'a crate::Orders) -> Self {
        let crate::Orders { data, index, basis, as_of, .. } = orders;
        Self {
            views: &["rebalance"],
            terms: &["trackingError", "trades.days"],
            basis: PageBasis::of(data, *as_of, &[index], &basis.caveats),
            data: PageData {
                orders: Some(orders),
                ..PageData::of(data, *as_of, vec![IndexPanel::of(index)])
            },
        }
    }

    pub(crate) fn render(&self, language: Language) -> Result<String> {
        html::render(self, language.tag()).map_err(|cause| {
            error!(
                Output,
                "the page cannot be made: {cause}", "レポートを作成できません（`{cause}`）"
            )
        })
    }
}

impl<'a> PageData<'a> {
    fn of(data: &'a Dataset, as_of: NaiveDate, indices: Vec<IndexPanel<'a>>) -> Self {
        let mut stocks = BTreeMap::new();
        for row in &data.market.facts().securities {
            let Both { en, ja } = Both::of(row.company_name().unwrap_or_default());
            stocks.insert(row.code.to_string(), (en, ja, row.sector.as_deref()));
        }
        Self {
            as_of,
            is_sample: data.is_sample(),
            indices,
            stocks,
            periods: None,
            sweep: None,
            flows: None,
            #[cfg(feature = "portfolio")]
            orders: None,
        }
    }
}

impl IndexPanel<'_> {
    fn of(index: &Index) -> Self {
        let profile = &index.profile;
        Self {
            id: profile.id,
            name: Both::of(&profile.name),
            about: Both::of(about::sentence(index)),
            has_rulebook: !profile.edition.is_empty(),
            ranking: profile.ranking.as_ref().map(RankingChart::of),
            reviews: Vec::new(),
            history: None,
            after_cost: None,
            benchmark: None,
        }
    }
}

impl AfterCost {
    fn of(run: &IndexRun) -> Option<Self> {
        Some(Self {
            cost: run.cost?.as_f64(),
            level: run.levels_after_cost()?.last()?.as_f64(),
            figures: run.performance_after_cost()?,
        })
    }
}

impl RankingChart {
    fn of(ranking: &Ranking) -> Self {
        let (_, measure) = &ranking.measure;
        Self {
            measure: Both::of(measure),
            is_rate: ranking.is_rate,
            lines: ranking.lines.iter().map(|(rank, label)| (*rank, Both::of(label))).collect(),
            parts: ranking.parts.iter().map(|(_, label)| Both::of(label)).collect(),
            funnel: ranking.funnel.iter().map(|(_, label)| Both::of(label)).collect(),
        }
    }
}

impl<'a> SweepPanel<'a> {
    fn of(index: &Index, sweep: &'a Sweep) -> Self {
        let mut trials = Vec::new();
        for trial in sweep.trials() {
            trials.push(TrialRow {
                values: &trial.typed,
                figures: trial.figures.in_order(),
                after_cost: trial.figures.return_after_cost,
                before: trial.before,
                after: trial.after,
                error: trial.error.as_ref().map(|it| Both::of(jargon::explained(&Text::of(it)))),
            });
        }
        let varied = |name: &'a String| VariedRule {
            name,
            meaning: Both::of(jargon::rule_meaning(index, name)),
        };
        Self {
            span: [sweep.from, sweep.to],
            is_annual: sweep.is_annual,
            rules: sweep.rules.iter().map(varied).collect(),
            split: sweep.split,
            trials,
        }
    }
}

impl Both {
    fn of(sentence: impl Display) -> Self {
        let text = Text::of(sentence);
        Self { en: text.english().to_owned(), ja: text.japanese().to_owned() }
    }
}

/// A figure without the digits that the page never shows.
fn short(figure: f64) -> f64 {
    (figure * 1e7).round() / 1e7
}
