//! The half of the day loop that turns a basket's values into levels, with its dividends.
//!
//! Nothing here has a say in what the basket holds or is worth. So another core can post some days
//! while the next ones are being valued.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::levels::Levels;
use super::payouts::Payouts;
use super::{Close, Payout};
use crate::{Error, Market, Shares};

/// What the ledger needs to know of an open or a close.
pub(super) enum Entry {
    Open {
        date: NaiveDate,
        /// The basket's value at the last close, and after the day's adjustments.
        before: Decimal,
        adjusted: Decimal,
        /// For each of the day's dividends, the index shares that it is paid on.
        entitled: Vec<Option<Shares>>,
    },
    Close {
        date: NaiveDate,
        market_value: Decimal,
        members: usize,
    },
}

/// The parts of a day loop that entries change.
pub(super) struct Ledger<'a> {
    pub(super) market: &'a Market,
    pub(super) payouts: &'a mut Payouts,
    pub(super) levels: &'a mut Levels,
    pub(super) paid: &'a mut Vec<Payout>,
    pub(super) closes: &'a mut Vec<Close>,
}

impl Ledger<'_> {
    pub(super) fn post(&mut self, entry: Entry) -> Result<(), Error> {
        match entry {
            Entry::Open { date, before, adjusted, entitled } => {
                self.open(date, before, adjusted, &entitled).map_err(|error| error.on(date))
            }
            Entry::Close { date, market_value, members } => {
                self.levels.advance(market_value).map_err(|error| error.on(date))?;
                self.closes.push(self.levels.close(date, market_value, members));
                Ok(())
            }
        }
    }

    pub(super) fn post_all(&mut self, entries: Vec<Entry>) -> Result<(), Error> {
        entries.into_iter().try_for_each(|entry| self.post(entry))
    }

    /// The adjustments at yesterday's prices, then the dividends (reading 2).
    fn open(
        &mut self,
        date: NaiveDate,
        before: Decimal,
        adjusted: Decimal,
        entitled: &[Option<Shares>],
    ) -> Result<(), Error> {
        let view = self.market.view(date).at_open();
        self.levels.rebase(before, adjusted)?;
        let income = self.payouts.pay(&view, entitled, self.levels.base(), self.paid)?;
        self.levels.reinvest(before, adjusted, income)
    }
}
