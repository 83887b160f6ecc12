//! Members and weights against the last published ones, each difference with our reason.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use index_core::{Code, Market, Run};
use itertools::Itertools;
use serde_json::json;

use crate::answer::{self, Answer, label};
use crate::terminal::percent;

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 15;

/// Returns whether the run has a day with published weights.
pub(super) fn compare(answer: &mut Answer, market: &Market, run: &Run) -> bool {
    let rows = market
        .facts()
        .published_weights
        .iter()
        .filter(|row| row.index == run.profile.id && run.close(row.date).is_some());
    let Some(date) = rows.clone().map(|row| row.date).max() else {
        answer.field("weights", ());
        return false;
    };
    let published = as_fractions(
        rows.filter(|row| row.date == date).map(|row| (row.code, row.weight.as_f64())),
    );
    let held = run.shares_on(date).into_iter();
    let ours = as_fractions(held.filter_map(|(stock, shares)| {
        Some((stock.code(), (shares.count() * market.view(date).price(stock)?).as_f64()))
    }));
    let codes: BTreeSet<Code> = ours.keys().chain(published.keys()).copied().collect();
    let gap =
        |code: &Code| (ours.get(code).unwrap_or(&0.0) - published.get(code).unwrap_or(&0.0)).abs();
    let by_gap = codes.iter().copied().sorted_by(|a, b| gap(b).total_cmp(&gap(a)));
    let (shared, lone): (Vec<_>, Vec<_>) =
        by_gap.partition(|code| ours.contains_key(code) && published.contains_key(code));
    let active = codes.iter().map(gap).sum::<f64>() / 2.0;

    let (common, theirs) = (shared.len(), published.len());
    answer.skip_a_line();
    answer.say(format!("On {date} we hold {common} of the {theirs} published members, and {} more. The weights differ by {} in all.", ours.len() - common, percent(active, 2)));
    if date == run.from() {
        answer.say("A dividend index starts from that day's published weights, so they agree by construction.");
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
    answer.field("weights", json!({ "date": date, "members": ours.len(), "published_members": theirs, "in_common": common, "difference": active, "stocks": stocks }));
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
