use std::any::{Any, TypeId};
use std::panic::Location;
use std::sync::{Arc, Mutex, PoisonError};

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use super::{Market, Stock};
use crate::Price;

/// Made-up prices, free floats or a dividend, laid over a view to ask "what if?".
#[derive(Debug, Default)]
pub(crate) struct Scenario {
    /// By stock number.
    factors: Vec<Option<Decimal>>,
    /// By stock number. Empty if none is made up.
    free_floats: Vec<Option<Decimal>>,
    dividend: Option<(Stock, Decimal)>,
    measures: Measures,
    /// How often this run of the review has made each call so far.
    calls: Mutex<FxHashMap<Call, usize>>,
}

/// A call of [`View::measured_once`](crate::View::measured_once).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Call {
    place: &'static Location<'static>,
    result: TypeId,
    /// A view before the open must not be given what was measured at the close.
    has_closed: bool,
}

/// What the scenarios of one review have measured of the real market. A call that is made several
/// times, as in a loop, has a value for each time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures(Arc<Mutex<FxHashMap<Call, Vec<Measure>>>>);

type Measure = Arc<dyn Any + Send + Sync>;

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

    pub(crate) fn with_free_floats(
        mut self,
        floats: impl IntoIterator<Item = (Stock, Decimal)>,
    ) -> Self {
        for (stock, free_float) in floats {
            self.free_floats.resize(self.factors.len(), None);
            self.free_floats[stock.number as usize] = Some(free_float.clamp(dec!(0.0001), dec!(1)));
        }
        self
    }

    pub(crate) fn dividend(stock: Stock, per_share: Decimal) -> Self {
        Self {
            dividend: Some((stock, per_share.clamp(dec!(0), *Price::RANGE.end()))),
            ..Self::default()
        }
    }

    pub(crate) fn sharing(self, measures: &Measures) -> Self {
        Self { measures: measures.clone(), ..self }
    }

    /// What this call found in an earlier scenario, or else what `measure` finds now.
    pub(super) fn measured_once<T: Any + Send + Sync>(
        &self,
        place: &'static Location<'static>,
        has_closed: bool,
        measure: impl FnOnce() -> T,
    ) -> Arc<T> {
        let call = Call { place, result: TypeId::of::<T>(), has_closed };
        let earlier_calls = {
            let mut calls = self.calls.lock().unwrap_or_else(PoisonError::into_inner);
            let count = calls.entry(call).or_default();
            *count += 1;
            *count - 1
        };

        // No lock is held while measuring, which may use the thread pool.
        let measures = || self.measures.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = measures().get(&call).and_then(|values| values.get(earlier_calls)).cloned();
        if let Some(Ok(value)) = known.map(Arc::downcast) {
            return value;
        }
        let value = Arc::new(measure());
        let mut measures = measures();
        let values = measures.entry(call).or_default();
        // Another scenario may have measured it meanwhile.
        if values.len() == earlier_calls {
            values.push(value.clone());
        }
        value
    }

    /// The moved price, kept within the range that a real one has.
    pub(super) fn price(&self, stock: Stock, price: Decimal) -> Decimal {
        let factor = self.factors.get(stock.number as usize).copied().flatten();
        factor.map_or(price, |factor| {
            (price * factor).clamp(*Price::RANGE.start(), *Price::RANGE.end())
        })
    }

    pub(super) fn free_float(&self, stock: Stock) -> Option<Decimal> {
        self.free_floats.get(stock.number as usize).copied().flatten()
    }

    pub(super) fn dividend_of(&self, stock: Stock) -> Option<Decimal> {
        self.dividend.filter(|(of, _)| *of == stock).map(|(_, per_share)| per_share)
    }
}
