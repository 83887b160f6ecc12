//! Members and weights against the last published ones, each difference with our reason.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use index_core::{Code, FirstMembers, Market, Run, Shares, Stock, Text, text};
use itertools::Itertools;
use serde::Serialize;

use crate::Company;
use crate::wording;

/// Our members and weights against the published ones of one day.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WeightComparison {
    /// The day.
    pub date: NaiveDate,
    /// How many members we hold.
    pub members: usize,
    /// How many are published.
    pub published_members: usize,
    /// How many are on both sides.
    pub in_common: usize,
    /// Half the sum of the differences in weight.
    pub difference: f64,
    /// Whether our weights were derived from those, so that their agreement proves nothing.
    pub agree_by_construction: bool,
    /// How they were derived, if so.
    #[serde(skip)]
    pub circularity: Option<Text>,
    /// The members on one side only, and then the others. In each part the largest gap is first.
    pub stocks: Vec<WeightGap>,
}

/// One stock's weight on each side.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WeightGap {
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// Our weight, if we hold it.
    pub weight: Option<f64>,
    /// The published one, if it has one.
    pub published_weight: Option<f64>,
    /// Why we hold it or do not. If both sides do, how we weighted it.
    pub reason: Text,
}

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
fn circularity(market: &Market, run: &Run, date: NaiveDate) -> Option<Text> {
    if run.first_members == FirstMembers::PublishedWeights && date == run.from() {
        return Some(text!(
            "The run starts from these published weights, so they agree by construction.",
            "この公表ウエイトから計算を始めているため、一致するのは当然です。"
        ));
    }
    let rows = market.facts().shares.iter();
    let mut that_day = rows.filter(|row| market.calendar().roll_back(row.date) == date);
    let is_derived = run.profile.id == "topix"
        && that_day.any(|row| row.float_shares.is_some() || row.float_source.is_some());
    is_derived.then_some(
        Text::fixed("That day's floats were derived from these same published weights, by a stand-in or as \
         `float_shares`. So the weights agree by construction, and prove nothing.", "その日の浮動株は、代用値または `float_shares` として、この公表ウエイトから求めたものです。ウエイトが一致するのは当然で、検証にはなりません。"),
    )
}

/// Compares the run's last day that has published weights.
pub(super) fn compare(market: &Market, run: &Run) -> Option<WeightComparison> {
    let date = Weights::days(market, run).last()?;
    let weights = Weights::on(market, run, date);
    let Weights { ours, published } = &weights;
    let codes = weights.codes();
    let gap = |code: &Code| weights.excess(*code).abs();
    let is_shared = |code: &Code| ours.contains_key(code) && published.contains_key(code);

    let mut stocks = Vec::new();
    for code in codes
        .iter()
        .sorted_by(|a, b| is_shared(a).cmp(&is_shared(b)).then(gap(b).total_cmp(&gap(a))))
    {
        stocks.push(WeightGap {
            company: Company::of(market, *code),
            weight: ours.get(code).copied(),
            published_weight: published.get(code).copied(),
            reason: reason(market, run, *code, date, is_shared(code)),
        });
    }
    let circularity = circularity(market, run, date);
    Some(WeightComparison {
        date,
        members: ours.len(),
        published_members: published.len(),
        in_common: codes.iter().filter(|code| is_shared(code)).count(),
        difference: codes.iter().map(gap).sum::<f64>() / 2.0,
        agree_by_construction: circularity.is_some(),
        circularity,
        stocks,
    })
}

fn as_fractions(values: impl Iterator<Item = (Code, f64)>) -> BTreeMap<Code, f64> {
    let mut values: BTreeMap<_, _> = values.collect();
    let total = values.values().sum::<f64>().max(f64::MIN_POSITIVE);
    values.values_mut().for_each(|value| *value /= total);
    values
}

/// Why we hold the stock or do not; if both sides hold it, how we weighted it.
fn reason(market: &Market, run: &Run, code: Code, date: NaiveDate, is_shared: bool) -> Text {
    let review = run.reviews.iter().rfind(|review| review.dates.effective <= date);
    let since = review.map_or(run.from(), |review| review.dates.effective);
    let mut moves = run
        .adjustments
        .iter()
        .filter(|it| it.stock.code() == code && since < it.date && it.date <= date);
    let last_move = moves.rfind(|it| it.shares_before.is_none() || it.shares_after.is_none());
    let verdict = review.and_then(|review| review.verdict(code));
    match (last_move, verdict) {
        (Some(it), _) => {
            let date = it.date;
            let cause = wording::cause(it.cause);
            match it.shares_after {
                Some(_) => text!("joined on {date}: {cause}", "{date} に追加: {cause}"),
                None => text!("left on {date}: {cause}", "{date} に除外: {cause}"),
            }
        }
        (None, Some(verdict)) if is_shared => {
            Text::join(verdict.grounds.weighting(), text!("; ", "。"))
        }
        (None, Some(verdict)) => Text::of(verdict.grounds.reason()),
        (None, None) if run.first_holdings.iter().any(|held| held.stock.code() == code) => {
            text!(
                "held since the run's first day, {from}",
                "計算の初日（{from}）からの構成銘柄",
                from = run.from()
            )
        }
        (None, None)
            if market.stock(code).is_none_or(|stock| market.view(date).price(stock).is_none()) =>
        {
            text!("it has no price", "株価がない")
        }
        (None, None) => text!("not in our universe", "母集団に含まれない"),
    }
}
