//! 4(4)②: liquidity, which scales a weight factor and breaks a tie in the ranking.

use std::cmp::Reverse;

use index_core::{Decimal, Month, NaiveDate, Stock, View, settle};

use crate::{Candidate, Grounds, Reason, Rules};

/// The whole universe, most traded first, each with the liquidity factor of its band.
pub(crate) fn rank_by_liquidity(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    universe: Vec<Stock>,
) -> Vec<Candidate> {
    let mut candidates = Vec::with_capacity(universe.len());
    for stock in universe {
        let mut grounds = Grounds::new(Reason::NoPrice);
        grounds.traded_value = Some(mean_traded_value(view, base, stock));
        candidates.push(Candidate { stock, grounds });
    }
    candidates.sort_unstable_by_key(|it| (Reverse(it.grounds.traded_value), it.stock));

    let factors = &rules.liquidity_factors;
    for (at, Candidate { grounds, .. }) in candidates.iter_mut().enumerate() {
        let band = at / rules.liquidity_band;
        grounds.liquidity_rank = Some(at + 1);
        grounds.liquidity_factor = factors.get(band).or(factors.last()).copied();
    }
    candidates
}

/// The mean over the business days of the year to `base`, from the stock's first price
/// (reading 31).
fn mean_traded_value(view: &View, base: NaiveDate, stock: Stock) -> Decimal {
    let day_of_month = (base - Month::of(base).first_day()).num_days() as u32 + 1;
    let a_year_before = Month::of(base).plus(-12).day(day_of_month);
    let Some(first_priced) = view.first_priced(stock) else { return Decimal::ZERO };
    settle(view.mean_traded_value(stock, view.calendar().after(a_year_before, 1).max(first_priced)))
}
