use rust_decimal::{Decimal, dec};

use super::{Market, Stock};
use crate::Price;

/// Made-up prices or a made-up dividend, laid over a view to ask "what if?".
#[derive(Debug, Default)]
pub(crate) struct Scenario {
    /// By stock number.
    factors: Vec<Option<Decimal>>,
    dividend: Option<(Stock, Decimal)>,
}

impl Scenario {
    pub(crate) fn prices(
        market: &Market,
        moves: impl IntoIterator<Item = (Stock, Decimal)>,
    ) -> Self {
        let mut factors = vec![None; market.stock_count()];
        for (stock, factor) in moves {
            factors[stock.number as usize] = Some(factor.clamp(dec!(0.0001), dec!(10_000)));
        }
        Self { factors, dividend: None }
    }

    pub(crate) fn dividend(stock: Stock, per_share: Decimal) -> Self {
        Self {
            factors: Vec::new(),
            dividend: Some((stock, per_share.clamp(dec!(0), *Price::RANGE.end()))),
        }
    }

    /// The moved price, kept within the range that a real one has.
    pub(super) fn price(&self, stock: Stock, price: Decimal) -> Decimal {
        let factor = self.factors.get(stock.number as usize).copied().flatten();
        factor.map_or(price, |factor| {
            (price * factor).clamp(*Price::RANGE.start(), *Price::RANGE.end())
        })
    }

    pub(super) fn dividend_of(&self, stock: Stock) -> Option<Decimal> {
        self.dividend.filter(|(of, _)| *of == stock).map(|(_, per_share)| per_share)
    }
}
