//! Each stock's chance of being selected, from simulated prices on the base date.
//!
//! A path draws one past day for each day that is left, and moves every stock as it moved that day.
//! Whole days keep the stocks' co-movement and their fat tails without a model of either. A stock
//! whose free float is only an estimate is given that of a member, drawn at random.

use std::collections::BTreeMap;

use index_core::facts::FloatSource;
use index_core::{Decimal, Error, Outlook, Stock, Text, View, text};
use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rayon::prelude::*;

use crate::needs;

/// The business days that are drawn from: about two years.
pub(crate) const HISTORY_DAYS: u32 = 490;
/// The fewest that are worth drawing from.
const MIN_HISTORY_DAYS: usize = 20;
/// A factor's decimals. More would only slow the review down.
const FACTOR_PLACES: u32 = 5;

pub(crate) const LEAVES_OUT: Text = Text::fixed(
    "changes to dividends, forecasts, results, traded values and the universe, the fall on ex-dates, and the provider's discretion",
    "配当、予想、決算、売買代金、母集団の変化、権利落ちによる下落、指数算出者の裁量",
);

pub(crate) fn simulate(
    outlook: &Outlook,
    paths: u32,
    seed: u64,
) -> Result<BTreeMap<Stock, f64>, Error> {
    let view = outlook.view();
    let verdicts = &outlook.review.verdicts;
    let days_left =
        view.calendar().days(view.date(), outlook.review.dates.base).len().saturating_sub(1);
    let estimated = with_estimated_floats(outlook);
    if days_left == 0 && estimated.is_empty() {
        return Ok(verdicts
            .iter()
            .map(|verdict| (verdict.stock, f64::from(verdict.is_selected())))
            .collect());
    }
    let stocks = verdicts.iter().map(|verdict| verdict.stock).collect_vec();
    let history = if days_left == 0 { Vec::new() } else { daily_moves(&view, &stocks)? };
    let floats = recovered_floats(&view);
    let path = |number: u32| {
        // Each path has its own stream, so the odds are the same on any number of cores.
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        dice.set_stream(number.into());
        let mut moves = vec![0.0; stocks.len()];
        for _ in 0..days_left {
            let day = &history[(dice.next_u64() % history.len() as u64) as usize];
            moves.iter_mut().zip(day).for_each(|(total, step)| *total += step);
        }
        let factor = |log: f32| {
            Decimal::new(
                (f64::from(log).exp() * 10f64.powi(FACTOR_PLACES as i32)) as i64,
                FACTOR_PLACES,
            )
        };
        let prices = stocks.iter().copied().zip(moves.into_iter().map(factor));
        let mut draw =
            || floats.get((dice.next_u64() % floats.len().max(1) as u64) as usize).copied();
        let drawn = estimated.iter().filter_map(|&stock| Some((stock, draw()?)));
        let picks = outlook.at_prices_and_floats(prices, drawn)?;
        Ok(stocks.iter().map(|stock| u32::from(picks.binary_search(stock).is_ok())).collect_vec())
    };
    let add = |a: Vec<u32>, b: Vec<u32>| Ok(a.into_iter().zip(b).map(|(a, b)| a + b).collect());
    let wins = (0..paths).into_par_iter().map(path).try_reduce(|| vec![0; stocks.len()], add)?;
    Ok(stocks
        .into_iter()
        .zip(wins.into_iter().map(|wins| f64::from(wins) / f64::from(paths)))
        .collect())
}

/// The stock's free float, if the index reads floats and this one is a stand-in's estimate.
pub(super) fn estimated_float(outlook: &Outlook, stock: Stock) -> Option<Decimal> {
    let view = outlook.view();
    let is_estimate = view.float_source(stock) == Some(FloatSource::Estimate);
    view.free_float(stock).filter(|_| is_estimate && needs::reads_floats(&outlook.profile))
}

pub(super) fn with_estimated_floats(outlook: &Outlook) -> Vec<Stock> {
    let stocks = outlook.review.verdicts.iter().map(|verdict| verdict.stock);
    stocks.filter(|&stock| estimated_float(outlook, stock).is_some()).collect()
}

/// The free floats of TOPIX's members, less those that a stale share count puts above 1.
fn recovered_floats(view: &View) -> Vec<Decimal> {
    let mut members = view.members("topix");
    members.retain(|&stock| view.float_source(stock) != Some(FloatSource::Estimate));
    let floats = members.into_iter().filter_map(|stock| view.free_float(stock));
    floats.filter(|float| *float <= Decimal::ONE).map(|float| float.round_dp(4)).collect()
}

/// For each past day, each stock's log return from its base price, less that stock's mean. Past
/// winners are not expected to go on winning.
fn daily_moves(view: &View, stocks: &[Stock]) -> Result<Vec<Vec<f32>>, Error> {
    let calendar = view.calendar();
    let step = |day: View, stock| {
        Some((day.price(stock)?.as_f64() / day.at_open().price(stock)?.as_f64()).ln() as f32)
    };
    let days = calendar.days(calendar.before(view.date(), HISTORY_DAYS - 1), view.date());
    let days = days
        .par_iter()
        .map(|&date| stocks.iter().map(|&stock| step(view.on(date), stock)).collect_vec());
    let days: Vec<_> = days.filter(|day| day.iter().flatten().any(|&step| step != 0.0)).collect();
    if days.len() < MIN_HISTORY_DAYS {
        let problem = text!(
            "the odds need {MIN_HISTORY_DAYS} days on which prices moved, and there are {count}",
            "採用確率の計算には株価の動いた日が{MIN_HISTORY_DAYS}日必要ですが、{count}日しかありません",
            count = days.len()
        );
        return Err(Error::stated(
            problem,
            text!(
                "Add earlier prices, or leave out --odds.",
                "より前の株価を追加するか、--odds を外してください。"
            ),
        ));
    }
    let mean = |at: usize| {
        let (sum, count) = days
            .iter()
            .filter_map(|day| day[at])
            .fold((0.0, 0.0), |(sum, count), step| (sum + step, count + 1.0));
        sum / f32::max(count, 1.0)
    };
    let means = (0..stocks.len()).map(mean).collect_vec();
    let centred = |day: &Vec<Option<f32>>| {
        day.iter().zip(&means).map(|(step, mean)| step.map_or(0.0, |step| step - mean)).collect()
    };
    Ok(days.iter().map(centred).collect())
}
