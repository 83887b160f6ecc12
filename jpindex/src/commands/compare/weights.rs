//! Members and weights against the last published ones, each difference with our reason.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use index_core::{Code, FirstMembers, Market, Run, Shares, Stock};
use itertools::Itertools;
use serde_json::json;

use crate::answer::{self, Answer, label};
use crate::terminal::percent;

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 15;

/// Our weights and the published ones at one close, each as fractions.
pub(super) struct Weights {
    ours: BTreeMap<Code, f64>,
    published: BTreeMap<Code, f64>,
}

impl Weights {
    /// The run's days that have published weights, in order.
    pub(super) fn days(market: &Market, run: &Run) -> impl Iterator<Item = NaiveDate> {
        let rows =
            market.facts().published_weights.iter().filter(|row| row.index == run.profile.id);
        rows.map(|row| row.date).dedup().filter(|&day| run.close(day).is_some())
    }

    pub(super) fn on(market: &Market, run: &Run, date: NaiveDate) -> Self {
        let rows = market.facts().published_weights.iter();
        let rows = rows.filter(|row| row.date == date && row.index == run.profile.id);
        let value = |(stock, shares): (Stock, Shares)| {
            Some((stock.code(), (shares.count() * market.view(date).price(stock)?).as_f64()))
        };
        Self {
            ours: as_fractions(run.shares_on(date).into_iter().filter_map(value)),
            published: as_fractions(rows.map(|row| (row.code, row.weight.as_f64()))),
        }
    }

    /// The members on either side.
    pub(super) fn codes(&self) -> BTreeSet<Code> {
        self.ours.keys().chain(self.published.keys()).copied().collect()
    }

    /// Our weight less the published one.
    pub(super) fn excess(&self, code: Code) -> f64 {
        self.ours.get(&code).unwrap_or(&0.0) - self.published.get(&code).unwrap_or(&0.0)
    }
}

/// Why our weights of that day were bound to agree with the published ones, if they were.
fn circularity(market: &Market, run: &Run, date: NaiveDate) -> Option<&'static str> {
    if run.first_members == FirstMembers::PublishedWeights && date == run.from() {
        return Some("The run starts from these published weights, so they agree by construction.");
    }
    let rows = market.facts().shares.iter();
    let mut that_day = rows.filter(|row| market.calendar().roll_back(row.date) == date);
    let is_derived = run.profile.id == "topix" && that_day.any(|row| row.float_shares.is_some());
    is_derived.then_some(
        "That day's `float_shares` were derived from these same published weights, by the stand-in \
         float-from-weights or in `shares`. So the weights agree by construction, and prove nothing.",
    )
}

/// Returns whether the run has a day with published weights.
pub(super) fn compare(answer: &mut Answer, market: &Market, run: &Run) -> bool {
    let Some(date) = Weights::days(market, run).last() else {
        answer.field("weights", ());
        return false;
    };
    let weights = Weights::on(market, run, date);
    let Weights { ours, published } = &weights;
    let codes = weights.codes();
    let gap = |code: &Code| weights.excess(*code).abs();
    let by_gap = codes.iter().copied().sorted_by(|a, b| gap(b).total_cmp(&gap(a)));
    let (shared, lone): (Vec<_>, Vec<_>) =
        by_gap.partition(|code| ours.contains_key(code) && published.contains_key(code));
    let active = codes.iter().map(gap).sum::<f64>() / 2.0;

    let (common, theirs) = (shared.len(), published.len());
    answer.skip_a_line();
    answer.say(format!("On {date} we hold {common} of the {theirs} published members, and {} more. The weights differ by {} in all.", ours.len() - common, percent(active, 2)));
    let circularity = circularity(market, run, date);
    if let Some(why) = circularity {
        answer.say(why);
    }

    let reason = |code| {
        reason(market, run, code, date, ours.contains_key(&code) && published.contains_key(&code))
    };
    for (caption, codes) in
        [("Members on one side only", &lone), ("The largest differences in weight", &shared)]
    {
        let shown =
            codes.iter().filter(|code| gap(code) >= 0.00005 || lone.contains(code)).take(SHOWN);
        let rows = shown.map(|&code| {
            vec![
                label(market, code),
                percent(ours.get(&code).copied(), 2),
                percent(published.get(&code).copied(), 2),
                reason(code),
            ]
        });
        answer.table(caption, &["stock", ">ours", ">published", "our reason"], rows);
    }
    let stocks = lone.iter().chain(&shared).map(|&code| {
        answer::stock(market, code, json!({ "weight": ours.get(&code), "published_weight": published.get(&code), "reason": reason(code) }))
    });
    let stocks = stocks.collect_vec();
    answer.field("weights", json!({ "date": date, "members": ours.len(), "published_members": theirs, "in_common": common, "difference": active, "agree_by_construction": circularity.is_some(), "stocks": stocks }));
    true
}

fn as_fractions(values: impl Iterator<Item = (Code, f64)>) -> BTreeMap<Code, f64> {
    let mut values: BTreeMap<_, _> = values.collect();
    let total = values.values().sum::<f64>().max(f64::MIN_POSITIVE);
    values.values_mut().for_each(|value| *value /= total);
    values
}

/// Why we hold the stock or do not; if both sides hold it, how we weighted it.
fn reason(market: &Market, run: &Run, code: Code, date: NaiveDate, is_shared: bool) -> String {
    let review = run.reviews.iter().rfind(|review| review.dates.effective <= date);
    let since = review.map_or(run.from(), |review| review.dates.effective);
    let mut moves = run
        .adjustments
        .iter()
        .filter(|it| it.stock.code() == code && since < it.date && it.date <= date);
    let last_move = moves.rfind(|it| it.shares_before.is_none() || it.shares_after.is_none());
    let verdict = review.and_then(|review| review.verdict(code));
    match (last_move, verdict) {
        (Some(it), _) => format!(
            "{} on {}: {}",
            if it.shares_after.is_some() { "joined" } else { "left" },
            it.date,
            it.cause.name()
        ),
        (None, Some(verdict)) if is_shared => verdict.grounds.weighting().iter().join("; "),
        (None, Some(verdict)) => verdict.grounds.reason().to_string(),
        (None, None) if run.first_holdings.iter().any(|held| held.stock.code() == code) => {
            format!("held since the run's first day, {}", run.from())
        }
        (None, None)
            if market.stock(code).is_none_or(|stock| market.view(date).price(stock).is_none()) =>
        {
            "it has no price".to_owned()
        }
        (None, None) => "not in our universe".to_owned(),
    }
}
