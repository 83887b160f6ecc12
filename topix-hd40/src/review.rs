//! II.5(1)b: the yearly selection, one step a function.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use index_core::facts::Table;
use index_core::{
    Basket, Decimal, Error, Holding, Month, NaiveDate, ReviewDates, Selection, Stock, View,
    Weighting, cap_basket, settle,
};

use crate::{Grounds, ID, Reason, Rules};

type Candidate = (Stock, Grounds);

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
        let mut grounds = Grounds::new(year.clone());
        match exclusion(rules, view, stock) {
            Some(reason) => {
                selection.warn_of_gap(view, stock, reason == Reason::NoData);
                selection.record(stock, None, None, Grounds { reason, ..grounds });
            }
            None => {
                grounds.dividend = Some(annual_dividend(view, dates, &year, stock));
                ranking.push((stock, grounds));
            }
        }
    }
    rank_by_yield(view, &year, &mut ranking)?;
    choose(rules, view, incumbents, &mut ranking);
    let basket = weigh(rules, view, &ranking, &mut selection);
    for (stock, grounds) in ranking {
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
    } else {
        view.float_cap(stock).is_none().then_some(Reason::NoData)
    }
}

/// ②: the ex-dates that count, from the April before last to the last March.
fn dividend_year(rules: &Rules, dates: &ReviewDates) -> RangeInclusive<NaiveDate> {
    let last = Month::of(dates.base).plus(-(rules.dividend_lag_months as i32));
    last.plus(-11).first_day()..=last.last_day()
}

/// ②: that year's announced dividends, on the base date's share basis (reading 21). A preview
/// takes the forecast of one that has not been announced yet.
fn annual_dividend(
    view: &View,
    dates: &ReviewDates,
    year: &RangeInclusive<NaiveDate>,
    stock: Stock,
) -> Decimal {
    let is_preview = view.date() < dates.base;
    let amounts = view.dividends(stock).filter(|d| year.contains(&d.ex_date)).filter_map(|d| {
        let amount = d.actual.or(d.forecast.filter(|_| is_preview))?;
        Some(view.after_splits(stock, amount, d.ex_date))
    });
    view.dividend_override(ID, stock).unwrap_or_else(|| amounts.sum())
}

/// ③: dividend / adopted price, highest first. A tie goes to the larger stock (reading 8).
fn rank_by_yield(
    view: &View,
    year: &RangeInclusive<NaiveDate>,
    ranking: &mut [Candidate],
) -> Result<(), Error> {
    for (stock, grounds) in ranking.iter_mut() {
        (grounds.price, grounds.float_cap) =
            (view.price(*stock), view.float_cap(*stock).map(settle));
        let dividend_and_price = grounds.dividend.zip(grounds.price);
        grounds.dividend_yield =
            dividend_and_price.map(|(dividend, price)| settle(dividend / price));
    }
    ranking.sort_by_key(|(stock, g)| (Reverse((g.dividend_yield, g.float_cap)), *stock));
    for ((_, grounds), rank) in ranking.iter_mut().zip(1..) {
        grounds.rank = Some(rank);
    }
    if ranking.first().is_some_and(|(_, best)| best.dividend_yield == Some(Decimal::ZERO)) {
        let (first, last) = (year.start(), year.end());
        let problem =
            format!("no stock has an `actual` dividend that went ex from {first} to {last}");
        return Err(Error::lacking(Table::Dividends, problem, "Add that year to `dividends`."));
    }
    Ok(())
}

/// ④: incumbents within the buffer stay, and the highest yields fill the other places (reading 20).
fn choose(rules: &Rules, view: &View, incumbents: &Basket, ranking: &mut [Candidate]) {
    let (count, buffer) = (rules.count, rules.buffer);
    let mut places = count;
    // First the incumbents.
    for ((stock, grounds), rank) in ranking.iter_mut().zip(1..) {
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
    for (_, grounds) in ranking {
        if places > 0 && !grounds.reason.is_selected() && grounds.reason != Reason::Barred {
            places -= 1;
            grounds.reason = Reason::FillsPlace { count };
        }
    }
}

/// II.4: float-adjusted caps, with no weight over the cap on the base date.
fn weigh(rules: &Rules, view: &View, ranking: &[Candidate], selection: &mut Selection) -> Basket {
    let chosen = ranking.iter().filter(|(_, grounds)| grounds.reason.is_selected());
    let mut basket = chosen.map(|(stock, _)| (*stock, Holding::new(Decimal::ONE))).collect();
    if let Err(warning) = cap_basket(view, Weighting::FloatCap, &mut basket, rules.cap) {
        selection.warn(warning);
    }
    basket
}
