//! The stocks near each line, and how far each is from the other side.
//!
//! A flip is found by running the real review again on other figures, so no rule is copied here.

use index_core::{Decimal, Decision, Error, Market, Outlook, Stock, Verdict};
use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use crate::Company;
use crate::serialise::plain;

/// How many stocks are shown on each side of the incumbents' line, and of the newcomers'.
const EACH_SIDE: usize = 3;
/// The sizes of change that are tried in turn, as logarithms. The last is about fivefold.
const PROBES: [f64; 6] = [0.02, 0.1, 0.25, 0.5, 1.0, 1.6];
const PRECISION: f64 = 0.0001;

/// A stock near a line, and what would take it across.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flip {
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// Its rank.
    pub rank: Option<usize>,
    /// What becomes of it as things stand.
    #[serde(serialize_with = "plain")]
    pub decision: Decision,
    /// The smallest change in its price alone that reverses the decision, as a fraction.
    pub price_change: Option<f64>,
    /// The same for its annual dividend.
    pub dividend_change: Option<f64>,
}

pub(super) fn near_the_lines(market: &Market, outlook: &Outlook) -> Vec<Flip> {
    let ranked = |decision| {
        outlook.review.with(decision).filter(|v| v.rank.is_some()).sorted_by_key(|v| v.rank)
    };
    let just_in = [Decision::Add, Decision::Keep]
        .into_iter()
        .flat_map(|decision| ranked(decision).rev().take(EACH_SIDE));
    let just_out = [Decision::Delete, Decision::Out]
        .into_iter()
        .flat_map(|decision| ranked(decision).take(EACH_SIDE));
    let near = just_in.chain(just_out).sorted_by_key(|verdict| verdict.rank).collect_vec();
    near.into_par_iter().map(|verdict| flip(market, outlook, verdict)).collect()
}

fn flip(market: &Market, outlook: &Outlook, verdict: &Verdict) -> Flip {
    let stock = verdict.stock;
    let reverses = |picks: Result<Vec<Stock>, Error>| {
        picks.is_ok_and(|picks| picks.contains(&stock) != verdict.is_selected())
    };
    let dividend = verdict
        .grounds
        .dividend_yield()
        .zip(outlook.view().price(stock))
        .and_then(|(rate, price)| rate.checked_mul(price));
    Flip {
        company: Company::of(market, stock.code()),
        rank: verdict.rank,
        decision: verdict.decision,
        price_change: smallest_change(|factor| reverses(outlook.at_prices([(stock, factor)]))),
        dividend_change: dividend.and_then(|now| {
            smallest_change(|factor| {
                reverses(outlook.with_dividend(stock, now.saturating_mul(factor)))
            })
        }),
    }
}

/// Searches outward in both directions, then closes in on the nearer change that `reverses`.
fn smallest_change(reverses: impl Fn(Decimal) -> bool) -> Option<f64> {
    let reverses = |log: f64| {
        Decimal::from_f64_retain(log.exp()).is_some_and(|factor| reverses(factor.round_dp(8)))
    };
    let close_in = |mut holds: f64, mut flips: f64| {
        while (flips - holds).abs() > PRECISION {
            let middle = f64::midpoint(holds, flips);
            if reverses(middle) {
                flips = middle;
            } else {
                holds = middle;
            }
        }
        flips.exp() - 1.0
    };
    std::iter::once(0.0).chain(PROBES).tuple_windows().find_map(|(near, far)| {
        let directions = [1.0, -1.0].into_iter().filter(|sign| reverses(sign * far));
        directions
            .map(|sign| close_in(sign * near, sign * far))
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
    })
}
