//! What an index held on each day of a run.

use std::collections::BTreeMap;

use index_core::{Adjustment, Close, Market, Month, NaiveDate, Run, Shares, Stock};

use crate::output::tables::{self, FRACTION, SHARES};
use crate::{Cell, Table};

/// How often a history of holdings lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Every {
    /// At every close.
    Day,
    /// At each month's last close, and at the run's.
    Month,
}

impl Every {
    /// The word for it in arguments: `day` or `month`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Month => "month",
        }
    }
}

/// A run's members, as its days go by.
pub(crate) struct Members<'a> {
    shares: BTreeMap<Stock, Shares>,
    to_come: &'a [Adjustment],
}

impl<'a> Members<'a> {
    pub(crate) fn of(run: &'a Run) -> Self {
        Self { shares: run.shares_on(run.from()), to_come: &run.adjustments }
    }

    /// Their index shares on a day that is no earlier than the last one asked for.
    pub(crate) fn on(&mut self, date: NaiveDate) -> &BTreeMap<Stock, Shares> {
        let (made, to_come) =
            self.to_come.split_at(self.to_come.partition_point(|it| it.date <= date));
        self.to_come = to_come;
        for adjustment in made {
            match adjustment.shares_after {
                Some(shares) => self.shares.insert(adjustment.stock, shares),
                None => self.shares.remove(&adjustment.stock),
            };
        }
        &self.shares
    }
}

/// The table `holdings`, for many days.
pub(crate) fn history<'a>(
    path: String,
    market: &'a Market,
    run: &'a Run,
    every: Every,
) -> Table<'a> {
    let together =
        |a: &Close, b: &Close| every == Every::Month && Month::of(a.date) == Month::of(b.date);
    let mut members = Members::of(run);
    let mut rows = Vec::new();
    for close in run.closes.chunk_by(together).filter_map(<[Close]>::last) {
        rows.extend(members.on(close.date).iter().map(|(&stock, &shares)| (close, stock, shares)));
    }
    let row = |&(close, stock, shares): &(&Close, Stock, Shares)| {
        let price = market.view(close.date).price(stock);
        let weight =
            price.and_then(|price| (shares.count() * price).checked_div(close.market_value));
        [
            close.date.into(),
            stock.code().into(),
            Cell::rounded(shares.count(), SHARES),
            Cell::rounded(price, SHARES),
            Cell::rounded(weight, FRACTION),
            tables::name(market, stock.code()).into(),
        ]
    };
    Table::new(path, tables::holdings_columns(), rows, row)
}
