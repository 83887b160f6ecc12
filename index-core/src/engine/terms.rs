//! The daily sum, Σ index shares × last trade, in integer arithmetic over dense arrays.
//!
//! Nearly every member trades every day, at a whole number of hundredths of a yen. One short loop
//! adds up those. The few others are then taken one by one.

use itertools::izip;

use super::concerns::STALE_DAYS;
use crate::calendar::DayNumber;
use crate::facts::{GridRow, NARROW_UNIT, Prices, RowReader};
use crate::value::{FixedShares, ShareColumn, ValueSum};

/// All that the daily sum reads about the members of an index in one market. Each array has them in
/// the same order.
#[derive(Clone, Default)]
pub(super) struct Terms {
    shares: ShareColumn,
    /// The stocks' numbers.
    numbers: Vec<u32>,
    reader: RowReader,
    /// The day of the last sum.
    day: DayNumber,
    /// Each price of that day, in hundredths of a yen. 0 if the last trade is in `others`.
    hundredths: Vec<u32>,
    others: Vec<Trade>,
    /// The `hundredths` of the sum before.
    earlier: Vec<u32>,
}

/// A member's last trade.
#[derive(Clone, Copy)]
pub(super) struct Trade {
    /// In price units. 0 while the member stands at an exact base price.
    pub(super) price: u64,
    /// The day of the trade, or the day that the stock joined.
    pub(super) day: DayNumber,
}

/// A day's sum, and the members that need more than adding up, by their places.
#[derive(Default)]
pub(super) struct DailySum {
    pub(super) value: ValueSum,
    pub(super) without_price: Vec<usize>,
    /// Those that have a price after a long time without, each with the day of its last one.
    pub(super) resumed: Vec<(usize, DayNumber)>,
}

impl Terms {
    /// Adds a member that joins on `day`, and has not traded since.
    pub(super) fn push(&mut self, number: u32, shares: FixedShares, day: DayNumber) {
        self.shares.push(shares);
        self.numbers.push(number);
        self.hundredths.push(0);
        self.others.push(Trade { price: 0, day });
        self.reader.forget();
    }

    /// Takes a member out. The last one takes its place.
    pub(super) fn swap_remove(&mut self, at: usize) {
        self.shares.swap_remove(at);
        self.numbers.swap_remove(at);
        self.hundredths.swap_remove(at);
        self.others.swap_remove(at);
        self.reader.forget();
    }

    pub(super) fn set_shares(&mut self, at: usize, shares: FixedShares) {
        self.shares.set(at, shares);
    }

    /// Leaves a member out of the sum until it trades again.
    pub(super) fn forget_price(&mut self, at: usize) {
        self.others[at] = Trade { price: 0, ..self.last_trade(at) };
        self.hundredths[at] = 0;
    }

    pub(super) fn last_trade(&self, at: usize) -> Trade {
        self.trade(at, self.hundredths[at])
    }

    fn trade(&self, at: usize, hundredths: u32) -> Trade {
        match hundredths {
            0 => self.others[at],
            _ => Trade { price: u64::from(hundredths) * NARROW_UNIT, day: self.day },
        }
    }

    /// Takes a day's prices, and adds up each member's last trade.
    pub(super) fn take_prices(&mut self, prices: &Prices, today: DayNumber) -> DailySum {
        let row = prices.row(today);
        self.earlier.resize(self.hundredths.len(), 0);
        std::mem::swap(&mut self.earlier, &mut self.hundredths);
        self.reader.read_narrow(row, &self.numbers, &mut self.hundredths);
        let mut sum =
            DailySum { value: self.shares.value(&self.hundredths), ..DailySum::default() };

        // Looking at many members at once is quicker, and most such groups have nobody unusual.
        const GROUP: usize = 128;
        let is_late = today.saturating_sub(self.day) > STALE_DAYS;
        for first in (0..self.numbers.len()).step_by(GROUP) {
            let group = first..self.numbers.len().min(first + GROUP);
            let pairs = izip!(&self.earlier[group.clone()], &self.hundredths[group.clone()]);
            let missing: u32 =
                pairs.map(|(&before, &now)| u32::from((before == 0) | (now == 0))).sum();
            if is_late || missing > 0 {
                for at in group {
                    if is_late || self.earlier[at] == 0 || self.hundredths[at] == 0 {
                        self.take_unusual(at, row, today, &mut sum);
                    }
                }
            }
        }
        self.day = today;
        sum
    }

    fn take_unusual(&mut self, at: usize, row: GridRow, today: DayNumber, sum: &mut DailySum) {
        let mut trade = self.trade(at, self.earlier[at]);
        match row.get(self.numbers[at]) {
            0 => sum.without_price.push(at),
            price => {
                if today - trade.day > STALE_DAYS {
                    sum.resumed.push((at, trade.day));
                }
                trade = Trade { price, day: today };
            }
        }
        if self.hundredths[at] == 0 {
            self.others[at] = trade;
            sum.value.add(self.shares.get(at), trade.price);
        }
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::{Decimal, dec};

    use super::*;
    use crate::facts::{Facts, PriceRow};
    use crate::{Calendar, Code, Price, Shares, TradedValue, date};

    const STOCKS: u32 = 150;

    /// Some stocks miss days, some miss 40 on end, and some have a price that is no whole number of
    /// hundredths.
    fn price(day: u32, stock: u32) -> Option<Decimal> {
        let is_missing =
            (stock % 70 == 3 && day % 5 == 2) || (stock == 9 && (20..60).contains(&day));
        let excess = if stock == 140 && day % 45 == 44 { dec!(0.001) } else { dec!(0) };
        (!is_missing).then(|| Decimal::new((1000 * stock + day + 1).into(), 1) + excess)
    }

    #[test]
    fn the_sum_is_of_each_members_last_trade_through_gaps_and_changes() {
        let calendar = Calendar::tokyo();
        let first = calendar.day_by(date(2025, 1, 6));
        let mut prices = Facts::new(calendar.clone()).prices;
        for (day, stock) in itertools::iproduct!(0..100, 0..STOCKS) {
            let code = Code::new((1000 + stock).to_string()).unwrap();
            let close = price(day, stock).and_then(Price::new);
            let date = calendar.date(first + day);
            prices.insert(PriceRow::new(date, code, close, TradedValue::default())).unwrap();
        }
        let shares = |stock: u32| Decimal::from(stock) + dec!(0.125);
        let mut members: Vec<_> = (0..STOCKS).collect();
        let mut terms = Terms::default();
        for &stock in &members {
            terms.push(stock, Shares::new(shares(stock)).unwrap().fixed(), first);
        }
        for day in 0..100 {
            if day == 50 {
                members.swap_remove(4);
                terms.swap_remove(4);
            }
            let sum = terms.take_prices(&prices, first + day);
            let last = |stock| (0..=day).rev().find_map(|day| price(day, stock)).unwrap();
            let value: Decimal = members.iter().map(|&stock| shares(stock) * last(stock)).sum();
            assert_eq!(sum.value.yen(), Some(value), "day {day}");
            let missing = (0..members.len()).filter(|&at| price(day, members[at]).is_none());
            assert_eq!(sum.without_price, missing.collect::<Vec<_>>());
            assert_eq!(sum.resumed, Vec::from_iter((day == 60).then_some((9, first + 19))));
        }
    }
}
