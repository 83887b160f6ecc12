//! II.5(1)b: the yearly selection, one step a function.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use index_core::facts::Table;
use index_core::{
    Basket, Decimal, Error, Holding, Month, NaiveDate, ReviewDates, Selection, Stock, View,
    Weighting, cap_basket, settle,
};

use crate::{Grounds, ID, Reason, Rules, dividends};

/// A stock in the ranking, with what has been found about it so far.
struct Candidate {
    stock: Stock,
    grounds: Grounds,
}

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    dates: &ReviewDates,
    incumbents: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();
    let year = dividend_year(rules, dates);
    let mut ranking = Vec::new();
    for stock in view.candidates(&rules.universe, incumbents)? {
        let grounds = Grounds::new(year.clone());
        match exclusion(rules, view, stock) {
            Some(reason) => {
                selection.warn_of_gap(view, stock, reason == Reason::NoData);
                selection.record(stock, None, None, Grounds { reason, ..grounds });
            }
            None => ranking.push(Candidate { stock, grounds }),
        }
    }
    add_dividends(view, dates, &year, &mut ranking, &mut selection);
    rank_by_yield(view, &year, &mut ranking)?;
    choose(rules, view, incumbents, &mut ranking);
    let basket = weigh(rules, view, &ranking, &mut selection);
    for Candidate { stock, grounds } in ranking {
        let holding = basket.get(&stock).copied();
        let cap_factor = holding.map(|holding| holding.factor);
        selection.record(stock, grounds.rank, holding, Grounds { cap_factor, ..grounds });
    }
    selection.expect(view, rules.count)?;
    Ok(selection)
}

/// ①: the universe, less the designated stocks.
fn exclusion(rules: &Rules, view: &View, stock: Stock) -> Option<Reason> {
    if !view.is_member(&rules.universe, stock) {
        Some(Reason::OutsideUniverse(rules.universe.clone()))
    } else if let Some(designation) = view.designation(stock) {
        Some(Reason::Designated(designation))
    } else if view.float_cap(stock).is_none() {
        Some(Reason::NoData)
    } else {
        None
    }
}

/// ②: the ex-dates that count, from the April before last to the last March.
fn dividend_year(rules: &Rules, dates: &ReviewDates) -> RangeInclusive<NaiveDate> {
    let last = Month::of(dates.base).plus(-(rules.dividend_lag_months as i32));
    last.plus(-11).first_day()..=last.last_day()
}

/// ②: each stock's dividends of that year, unless an override replaces them.
fn add_dividends(
    view: &View,
    dates: &ReviewDates,
    year: &RangeInclusive<NaiveDate>,
    ranking: &mut [Candidate],
    selection: &mut Selection,
) {
    let stocks: Vec<_> = ranking.iter().map(|candidate| candidate.stock).collect();
    let annual = view.measured_once(|view| dividends::of_year(view, dates.base, year, &stocks));
    let mut counted = Vec::new();
    for (Candidate { stock, grounds }, annual) in ranking.iter_mut().zip(annual.iter()) {
        grounds.dividend = view.dividend_override(ID, *stock);
        if grounds.dividend.is_none() {
            grounds.dividend = Some(annual.per_share);
            counted.push(annual);
        }
    }
    dividends::warn(view, year, &counted, selection);
}

/// ③: dividend / adopted price, highest first. A tie goes to the larger stock (reading 8).
fn rank_by_yield(
    view: &View,
    year: &RangeInclusive<NaiveDate>,
    ranking: &mut [Candidate],
) -> Result<(), Error> {
    for Candidate { stock, grounds } in ranking.iter_mut() {
        grounds.price = view.price(*stock);
        grounds.float_cap = view.float_cap(*stock).map(settle);
        if let Some(dividend) = grounds.dividend
            && let Some(price) = grounds.price
        {
            grounds.dividend_yield = Some(settle(dividend / price));
        }
    }
    ranking.sort_by_key(|Candidate { stock, grounds }| {
        (Reverse(grounds.dividend_yield), Reverse(grounds.float_cap), *stock)
    });
    for (candidate, rank) in ranking.iter_mut().zip(1..) {
        candidate.grounds.rank = Some(rank);
    }
    if ranking.first().is_some_and(|best| best.grounds.dividend_yield == Some(Decimal::ZERO)) {
        let first = year.start();
        let last = year.end();
        let problem =
            format!("no stock has an `actual` dividend that went ex from {first} to {last}");
        return Err(Error::lacking(Table::Dividends, problem, "Add that year to `dividends`."));
    }
    Ok(())
}

/// ④: incumbents within the buffer stay, and the highest yields fill the other places (reading 20).
fn choose(rules: &Rules, view: &View, incumbents: &Basket, ranking: &mut [Candidate]) {
    let count = rules.count;
    let buffer = rules.buffer;
    let mut places = count;
    // First the incumbents.
    for (Candidate { stock, grounds }, rank) in ranking.iter_mut().zip(1..) {
        let is_incumbent = incumbents.contains_key(stock);
        grounds.reason = if view.is_barred(ID, *stock) {
            Reason::Barred
        } else if is_incumbent && rank > buffer {
            Reason::BeyondBuffer { buffer }
        } else if is_incumbent && places > 0 {
            places -= 1;
            Reason::WithinBuffer { buffer }
        } else {
            Reason::NoPlaceLeft { count }
        };
    }
    // Then the rest, by rank.
    for Candidate { grounds, .. } in ranking {
        if places > 0 && !grounds.reason.is_selected() && grounds.reason != Reason::Barred {
            places -= 1;
            grounds.reason = Reason::FillsPlace { count };
        }
    }
}

/// II.4: float-adjusted caps, with no weight over the cap on the base date.
fn weigh(rules: &Rules, view: &View, ranking: &[Candidate], selection: &mut Selection) -> Basket {
    let mut basket = Basket::new();
    for Candidate { stock, grounds } in ranking {
        if grounds.reason.is_selected() {
            basket.insert(*stock, Holding::new(Decimal::ONE));
        }
    }
    if let Err(warning) = cap_basket(view, Weighting::FloatCap, &mut basket, rules.cap) {
        selection.warn(warning);
    }
    basket
}
