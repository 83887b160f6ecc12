//! The price level during a day, tick by tick.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::levels::Levels;
use super::{AnyIndex, Carry, DayLoop, Run, Span};
use crate::basket::checked_sum;
use crate::error::InRange;
use crate::value::{FixedShares, ValueSum};
use crate::{Code, Error, Level, Market, Methodology, Price};

/// One day's basket, and its value at the latest prices.
///
/// A tick changes one term of an exact integer sum, so it costs the same for any number of members
/// and no error builds up. On the day's closes, the level is that of [`backtest`](crate::backtest).
pub struct Ticker {
    places: FxHashMap<Code, usize>,
    terms: Vec<Term>,
    sum: ValueSum,
    /// The places and values of the members whose base price is no traded price, in order of code.
    /// Such a price may have more decimals than the sum holds.
    untraded: Vec<(usize, Decimal)>,
    levels: Levels,
}

/// One member's term of the sum, shares × price. Prices are in price units.
#[derive(Clone, Copy)]
struct Term {
    shares: FixedShares,
    /// The last trade, today's or earlier. 0 while its value is in [`Ticker::untraded`].
    trade: u64,
    quote: Option<Price>,
}

impl Term {
    /// The adopted price: the quote, else the last trade (reading 3).
    fn adopted(self) -> u64 {
        self.quote.map_or(self.trade, Price::units)
    }
}

impl Ticker {
    /// The index at the open of the business day after `span`, having gone on from `carry` if
    /// there is one. It reads no price of that day.
    ///
    /// # Errors
    ///
    /// If the market lacks what the index needs, up to that open.
    pub fn after<M: Methodology + Clone>(
        market: &Market,
        index: M,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        let closed = DayLoop::through(market, AnyIndex::new(index), span, carry)?;
        Self::at_next_open(closed, market, carry)
    }

    /// The [`backtest`](crate::backtest) of `span` and the ticker that [`after`](Self::after) gives,
    /// from one pass through the history.
    ///
    /// # Errors
    ///
    /// As for [`after`](Self::after).
    pub fn with_run<M: Methodology + Clone>(
        market: &Market,
        index: M,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<(Run, Self), Error> {
        let (run, closed) = DayLoop::with_run(market, &AnyIndex::new(index), span, carry)?;
        Ok((run, Self::at_next_open(closed, market, carry)?))
    }

    fn at_next_open(
        mut day_loop: DayLoop,
        market: &Market,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        let view = market.view(day_loop.open_next(market, carry)?);
        let DayLoop { valuation, levels, .. } = day_loop;
        let mut ticker = Self {
            places: FxHashMap::default(),
            terms: Vec::new(),
            sum: ValueSum::default(),
            untraded: Vec::new(),
            levels,
        };
        for (at, member) in valuation.positions().into_iter().enumerate() {
            let shares = member.shares.fixed();
            let trade = valuation.last_trade(member.stock);
            ticker.terms.push(Term { shares, trade, quote: None });
            ticker.sum.add(shares, trade);
            if trade == 0 {
                ticker.untraded.push((at, member.shares.count() * member.price));
            }
            // A predecessor stays at its last price (reading 13).
            if !view.awaits_successor(member.stock) {
                ticker.places.insert(member.stock.code(), at);
            }
        }
        Ok(ticker)
    }

    /// How many members have a place.
    pub fn members(&self) -> usize {
        self.terms.len()
    }

    /// The place of a member whose ticks count, from 0 to under [`members`](Self::members).
    #[inline]
    pub fn place(&self, code: Code) -> Option<usize> {
        self.places.get(&code).copied()
    }

    /// The member at a [`place`](Self::place) has traded. A standing quote still outranks it.
    #[inline]
    pub fn trade(&mut self, place: usize, price: Price) {
        self.update(place, |term| term.trade = price.units());
    }

    /// The member has a special or sequential-trade quote, or with `None` has one no more.
    #[inline]
    pub fn quote(&mut self, place: usize, price: Option<Price>) {
        self.update(place, |term| term.quote = price);
    }

    /// The price level now.
    ///
    /// # Errors
    ///
    /// If the prices put it out of range.
    pub fn level(&self) -> Result<Level, Error> {
        let untraded = self.untraded.iter().filter(|(at, _)| self.terms[*at].adopted() == 0);
        let values = untraded.map(|(_, value)| *value).chain([self.sum.yen().in_range()?]);
        self.levels.price_at(checked_sum(values)?)
    }

    #[inline]
    fn update(&mut self, place: usize, change: impl FnOnce(&mut Term)) {
        let Some(term) = self.terms.get_mut(place) else { return };
        self.sum.subtract(term.shares, term.adopted());
        change(term);
        self.sum.add(term.shares, term.adopted());
    }
}
