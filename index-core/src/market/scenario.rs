use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use rust_decimal::{Decimal, dec};

use super::{Market, Stock};
use crate::Price;

/// Made-up prices or a made-up dividend, laid over a view to ask "what if?".
#[derive(Debug, Default)]
pub(crate) struct Scenario {
    /// By stock number.
    factors: Vec<Option<Decimal>>,
    dividend: Option<(Stock, Decimal)>,
    pub(super) memory: Memory,
}

/// What the scenarios of one review have measured of the real market, one value of each type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory(Arc<Mutex<Vec<Arc<dyn Any + Send + Sync>>>>);

impl Memory {
    pub(super) fn recall<T: Any + Send + Sync>(&self, measure: impl FnOnce() -> T) -> Arc<T> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().find_map(|value| value.clone().downcast().ok()).unwrap_or_else(|| {
            let value = Arc::new(measure());
            known.push(value.clone());
            value
        })
    }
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
        Self { factors, ..Self::default() }
    }

    pub(crate) fn dividend(stock: Stock, per_share: Decimal) -> Self {
        Self {
            dividend: Some((stock, per_share.clamp(dec!(0), *Price::RANGE.end()))),
            ..Self::default()
        }
    }

    pub(crate) fn remembering(self, memory: &Memory) -> Self {
        Self { memory: memory.clone(), ..self }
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
