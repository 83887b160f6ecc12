//! 4(4): weight factors.

use std::cmp::Reverse;

use index_core::{
    Basket, Decimal, Month, NaiveDate, Stock, View, Warning, cap_basket, settle, truncate,
};
use rust_decimal::dec;

use crate::ranking::Candidate;
use crate::{Grounds, Rules, WEIGHTING, in_percent};

const SCALE: Decimal = dec!(100_000_000);
const YIELD_DECIMALS: u32 = 2;

/// 4(4): yield × liquidity factor / price × 10^8, truncated. Sets the figures in `grounds`.
pub(crate) fn weight_factor(rules: &Rules, grounds: &mut Grounds) -> Option<Decimal> {
    let counted = counted_yield(rules, grounds.dividend_yield?);
    let factor = truncate(counted * grounds.liquidity_factor? * SCALE / grounds.price?, 0);
    (grounds.counted_yield, grounds.uncapped_factor) = (Some(counted), Some(factor));
    Some(factor)
}

/// ①: the yield in percent, up to the limit, truncated.
fn counted_yield(rules: &Rules, dividend_yield: Decimal) -> Decimal {
    truncate(in_percent(dividend_yield.min(rules.max_yield)), YIELD_DECIMALS)
}

/// ②: the whole universe, most traded first, each with the liquidity factor of its band.
pub(crate) fn rank_by_liquidity(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    universe: Vec<Stock>,
) -> Vec<Candidate> {
    let measure = |stock| (Reverse(mean_traded_value(view, base, stock)), stock);
    let mut by_liquidity: Vec<_> = universe.into_iter().map(measure).collect();
    by_liquidity.sort_unstable();
    let ranked =
        by_liquidity.into_iter().enumerate().map(|(at, (Reverse(traded_value), stock))| {
            let factors = &rules.liquidity_factors;
            let grounds = Grounds {
                traded_value: Some(traded_value),
                liquidity_rank: Some(at + 1),
                liquidity_factor: factors
                    .get(at / rules.liquidity_band)
                    .or(factors.last())
                    .copied(),
                ..Grounds::new(crate::Reason::NoPrice)
            };
            (stock, grounds)
        });
    ranked.collect()
}

/// ②: the mean over the business days of the year to `base`, from the stock's first price
/// (reading 31).
fn mean_traded_value(view: &View, base: NaiveDate, stock: Stock) -> Decimal {
    let day_of_month = (base - Month::of(base).first_day()).num_days() as u32 + 1;
    let a_year_before = Month::of(base).plus(-12).day(day_of_month);
    let Some(first_priced) = view.first_priced(stock) else { return Decimal::ZERO };
    settle(view.mean_traded_value(stock, view.calendar().after(a_year_before, 1).max(first_priced)))
}

/// ③: capped factors are truncated, and any that is still over the cap then loses 1 until none is
/// (reading 32).
pub(crate) fn cap(rules: &Rules, view: &View, basket: &mut Basket) -> Result<(), Warning> {
    cap_basket(view, WEIGHTING, basket, rules.cap)?;
    let held = basket.values().filter(|holding| !holding.factor.is_zero()).count();
    if rules.cap * Decimal::from(held) <= Decimal::ONE {
        return Ok(()); // Only exactly equal weights would do, and whole factors cannot give them.
    }
    let prices: Vec<_> =
        basket.keys().map(|&stock| view.price(stock).unwrap_or(Decimal::ONE)).collect();
    loop {
        let total: Decimal =
            basket.values().zip(&prices).map(|(held, price)| held.factor * price).sum();
        let mut trimmed = false;
        for (holding, price) in basket.values_mut().zip(&prices) {
            // Losing 1 at a time would reach this same number.
            let most = truncate(rules.cap * total / price, 0);
            trimmed |= holding.factor > most;
            holding.factor = holding.factor.min(most);
        }
        if !trimmed {
            return Ok(());
        }
    }
}
