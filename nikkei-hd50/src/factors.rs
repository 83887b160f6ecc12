//! 4(4): weight factors. The liquidity factor, ②, is in `liquidity`.

use index_core::{Basket, Decimal, View, Warning, cap_basket, truncate};
use rust_decimal::dec;

use crate::{Figures, Rules, WEIGHTING, in_percent};

const SCALE: Decimal = dec!(100_000_000);
const YIELD_DECIMALS: u32 = 2;

/// 4(4): yield × liquidity factor / price × 10^8, truncated. Notes its parts in `figures`.
pub(crate) fn weight_factor(rules: &Rules, figures: &mut Figures) -> Option<Decimal> {
    let counted = counted_yield(rules, figures.dividend_yield?);
    let factor = truncate(counted * figures.liquidity_factor? * SCALE / figures.price?, 0);
    figures.counted_yield = Some(counted);
    figures.uncapped_factor = Some(factor);
    Some(factor)
}

/// ①: the yield in percent, up to the limit, truncated.
fn counted_yield(rules: &Rules, dividend_yield: Decimal) -> Decimal {
    truncate(in_percent(dividend_yield.min(rules.max_yield)), YIELD_DECIMALS)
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
