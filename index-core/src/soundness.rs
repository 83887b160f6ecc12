//! Whether a finished review had the data to mean anything.

use std::cmp::Reverse;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::facts::Table;
use crate::{Category, Concern, Profile, Review, Stock, Text, View, Warning, show, text};

static UNRANKED: Concern = Concern::new(
    "universe-without-data",
    [
        "a large part of the universe lacks what the review ranks on, so its selection cannot be trusted",
        "母集団の多くの銘柄に選定用データがなく、選定結果は信頼できません",
    ],
    [
        "Add the missing rows to those tables. `jpindex check` says where to get them.",
        "該当するテーブルに、不足する行を追加してください。入手先は `jpindex check` で確認できます。",
    ],
)
.of(Category::UnsoundReview);

static YIELD_OUTLIER: Concern = Concern::new(
    "yield-outlier",
    [
        "yields are far above the rest of their universe, and were ranked as they are",
        "母集団の中で突出して高い配当利回りがあり、そのまま順位を付けています",
    ],
    [
        "Check that the stock's `dividends`, `forecasts` and `financials` are on the share basis of its `prices`, and that `events` has its splits. A special dividend can be right.",
        "`dividends`、`forecasts`、`financials` の株数基準が `prices` と同じか、`events` に株式分割の漏れがないか確認してください。特別配当なら正しい場合もあります。",
    ],
);

/// A review is unsound if more than one in this many stocks lack data, and at least [`FEW`] do.
const TOLERATED: usize = 5;
const FEW: usize = 3;

/// An outlier yields at least this much, and [`OUTLIER_FACTOR`] times as much as the best of the rest.
const OUTLIER_YIELD: Decimal = dec!(0.06);
const OUTLIER_FACTOR: Decimal = dec!(2);
/// At most one in this many ranked stocks are outliers. More would be the universe itself.
const MOST_OUTLIERS: usize = 5;

/// The warnings about a review as a whole. `lacking` is what it noted with `Selection::lacks`.
pub(crate) fn warnings(
    view: &View,
    profile: &Profile,
    review: &Review,
    lacking: &[(Table, Stock)],
) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(unranked(view, review, lacking));
    if profile.ranking.is_some() {
        warnings.extend(yield_outliers(view, review));
    }
    warnings
}

fn unranked(view: &View, review: &Review, lacking: &[(Table, Stock)]) -> Option<Warning> {
    let count = lacking.iter().map(|(_, stock)| stock).unique().count();
    let universe = review.verdicts.len();
    if count < FEW || count * TOLERATED <= universe {
        return None;
    }
    let tables = lacking.iter().map(|(table, _)| *table).sorted().dedup();
    let tables = tables.map(|table| format!("`{}`", table.name()));
    let tables = Text::join(tables, Text::fixed(" or ", " または "));
    let detail = text!(
        "{count} of {universe} stocks lack figures in {tables}",
        "{universe}銘柄のうち{count}銘柄で、{tables} の数値がありません"
    );
    Some(UNRANKED.on(view.date()).saying(detail))
}

fn yield_outliers(view: &View, review: &Review) -> Vec<Warning> {
    let mut yields = Vec::new();
    for verdict in review.verdicts.iter().filter(|verdict| verdict.rank.is_some()) {
        yields.extend(verdict.grounds.dividend_yield().map(|rate| (rate, verdict.stock)));
    }
    yields.sort_by_key(|&(rate, stock)| (Reverse(rate), stock));

    let stands_apart = |&count: &usize| {
        let lowest = yields[count - 1].0;
        let next = yields[count].0;
        lowest >= OUTLIER_YIELD && lowest / OUTLIER_FACTOR >= next && !next.is_zero()
    };
    let Some(count) = (1..=yields.len() / MOST_OUTLIERS).rfind(stands_apart) else {
        return Vec::new();
    };
    let next = show::percent(yields[count].0);
    let warning = |&(rate, stock): &(Decimal, Stock)| {
        let detail = text!(
            "{rate}, where the rest are {next} or less",
            "{rate}（ほかの銘柄は{next}以下）",
            rate = show::percent(rate)
        );
        YIELD_OUTLIER.on(view.date()).about(stock.code()).saying(detail)
    };
    yields[..count].iter().map(warning).collect()
}
