//! The market: checked facts, indexed by stock and by day.

mod capital;
mod dividends;
mod known;
mod listing;
mod scenario;
mod stock;
mod stock_rows;
mod view;

use std::ops::Range;

pub(crate) use capital::{CapitalChange, Counts, Repricing};
use chrono::NaiveDate;
pub use listing::{Designation, Notice, NoticeKind};
pub(crate) use scenario::{Measures, Scenario};
pub use stock::Stock;
pub use view::View;

use crate::facts::{Facts, Fault, Prices, Security, Table};
use crate::{Calendar, Code, text};

/// Checked [`Facts`], ready to calculate with. Any number of indices can share one.
#[derive(Debug)]
pub struct Market {
    /// Each table is sorted, and those about one stock by code first.
    facts: Facts,
    capital: capital::Capital,
    listing: listing::Listing,
    ex_dates: Vec<dividends::ExDate>,
    stock_rows: stock_rows::StockRows,
}

/// A market's tables but its prices, checked and sorted. A reader can have that done while it is
/// still reading the prices.
#[doc(hidden)]
#[derive(Debug)]
pub struct CheckedTables {
    facts: Facts,
    faults: Vec<Fault>,
    /// Where each event came from.
    event_rows: Vec<usize>,
}

impl CheckedTables {
    /// The first half of [`Market::new`].
    pub fn new(mut facts: Facts) -> Self {
        let mut faults = Vec::new();
        let event_rows = facts.tidy(&mut faults);
        Self { facts, faults, event_rows }
    }

    /// The second half, with these prices in place of the facts' own.
    pub fn with_prices(mut self, prices: Prices) -> Result<Market, Vec<Fault>> {
        self.facts.prices = prices;
        Market::of(self)
    }
}

impl Market {
    /// Checks and indexes `facts`.
    ///
    /// # Errors
    ///
    /// Every impossible cell and every contradiction, up to 100,000, in order of table and row.
    pub fn new(facts: Facts) -> Result<Self, Vec<Fault>> {
        Self::of(CheckedTables::new(facts))
    }

    fn of(tables: CheckedTables) -> Result<Self, Vec<Fault>> {
        let CheckedTables { mut facts, mut faults, event_rows } = tables;
        faults.extend(number_stocks(&mut facts).err());
        if faults.is_empty() {
            listing::stop_prices_of_predecessors(&mut facts);
            let (capital, ex_dates) =
                rayon::join(|| capital::Capital::new(&facts), || dividends::ex_dates(&facts));
            match capital {
                Ok(capital) => {
                    let listing = listing::Listing::new(&facts);
                    let stock_rows = stock_rows::StockRows::new(&facts);
                    return Ok(Self { facts, capital, listing, ex_dates, stock_rows });
                }
                Err(found) => {
                    for mut fault in found {
                        fault.row = event_rows[fault.row];
                        faults.push(fault);
                    }
                }
            }
        }
        faults.sort_by_key(|fault| (fault.table, fault.row));
        Err(faults)
    }

    /// The facts, sorted and without repeats.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The facts again, to add to them and make another market.
    pub fn into_facts(self) -> Facts {
        self.facts
    }

    /// Every stock that has prices, shares, a membership, a dividend or an event, in order of code.
    pub fn stocks(&self) -> Vec<Stock> {
        let mut stocks: Vec<_> = self.stocks_in_any_order().collect();
        stocks.sort_unstable();
        stocks
    }

    /// The business days.
    pub fn calendar(&self) -> &Calendar {
        self.facts.prices.calendar()
    }

    /// The market as it was known at the close of `date`.
    pub fn view(&self, date: NaiveDate) -> View<'_> {
        View::at_close(self, date)
    }

    /// The stock with this code, if any table mentions it.
    pub fn stock(&self, code: Code) -> Option<Stock> {
        Some(Stock { code, number: self.facts.prices.number(code)? })
    }

    /// The company's name and sector, if they are known.
    pub fn security(&self, code: Code) -> Option<&Security> {
        equal_range(&self.facts.securities, &code, |row| row.code).first()
    }

    pub(crate) fn stocks_in_any_order(&self) -> impl Iterator<Item = Stock> {
        let numbered = self.facts.prices.codes().iter().zip(0..);
        numbered.map(|(&code, number)| Stock { code, number })
    }

    pub(crate) fn stock_count(&self) -> usize {
        self.facts.prices.codes().len()
    }
}

/// Gives a number to each stock that has no prices but is mentioned elsewhere.
fn number_stocks(facts: &mut Facts) -> Result<(), Fault> {
    let mut number = |table, codes: &mut dyn Iterator<Item = Code>| {
        let Some(code) = codes.filter(|&code| facts.prices.number_or_insert(code).is_none()).min()
        else {
            return Ok(());
        };
        let problem = text!(
            "is past the limit of {most} codes",
            "銘柄数の上限（{most}）を超えています",
            most = Prices::MAX_CODES
        );
        Err(Fault::new(
            (table, 0, "code"),
            Some(code),
            &problem,
            ["Check the column of codes.", "銘柄コードの列を確認してください。"],
        ))
    };
    number(Table::Shares, &mut facts.shares.iter().map(|row| row.code))?;
    number(Table::Memberships, &mut facts.memberships.iter().map(|row| row.code))?;
    number(Table::Dividends, &mut facts.dividends.iter().map(|row| row.code))?;
    let events = facts.events.iter().flat_map(|row| [Some(row.code), row.other_code]);
    number(Table::Events, &mut events.flatten())?;
    number(Table::Overrides, &mut facts.overrides.iter().map(|row| row.code))?;
    number(Table::PublishedWeights, &mut facts.published_weights.iter().map(|row| row.code))
}

/// The stock of a code that [`number_stocks`] has seen.
fn numbered(facts: &Facts, code: Code) -> Stock {
    Stock { code, number: facts.prices.number(code).expect("every mentioned stock has a number") }
}

/// The places in `sorted` whose key is `wanted`.
fn equal_span<T, K: Ord>(sorted: &[T], wanted: &K, key: impl Fn(&T) -> K) -> Range<usize> {
    let start = sorted.partition_point(|item| key(item) < *wanted);
    // The end is usually near, and a search of all the rest would read far and wide.
    let rest = &sorted[start..];
    let mut reach = 1;
    while rest.get(reach).is_some_and(|item| key(item) == *wanted) {
        reach *= 2;
    }
    start..start + rest[..reach.min(rest.len())].partition_point(|item| key(item) == *wanted)
}

/// The items of `sorted` whose key is `wanted`.
pub(crate) fn equal_range<'a, T, K: Ord>(
    sorted: &'a [T],
    wanted: &K,
    key: impl Fn(&T) -> K,
) -> &'a [T] {
    &sorted[equal_span(sorted, wanted, key)]
}

/// The last item of `sorted` whose key is at most `limit`.
fn last_by<T, K: Ord>(sorted: &[T], limit: K, key: impl Fn(&T) -> K) -> Option<&T> {
    sorted[..sorted.partition_point(|item| key(item) <= limit)].last()
}
