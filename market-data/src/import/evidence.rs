//! What layouts hand over. Each says only what its own file says: whatever depends on another
//! file, such as a split or an earlier snapshot, is worked out later from all the evidence.

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Price, Ratio, TradedValue};

/// Who a figure is from. Where two sources disagree, the later in this list wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Authority {
    #[default]
    Stooq,
    Yfinance,
    /// Per-stock files and wide tables of closes.
    Vendor,
    KabuPlus,
    /// An ETF's portfolio.
    Fund,
    /// JPX, Nikkei and the Cabinet Office.
    Provider,
    JQuants,
    /// A file in the layout of one of our own tables.
    Table,
}

/// One stock's day. With no close, it did not trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bar {
    pub(super) date: NaiveDate,
    pub(super) code: Code,
    pub(super) close: Option<Price>,
    pub(super) traded_value: Option<TradedValue>,
}

/// A row of a list of all stocks, or of all TOPIX's members. The cells are as the file has them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Listing {
    pub(super) code: Code,
    pub(super) name: Option<String>,
    pub(super) sector: Option<String>,
    /// Such as `TOPIX Core30`. Any other text, or none, means that it is not in TOPIX.
    pub(super) size_class: Option<String>,
    pub(super) market: Option<String>,
    pub(super) product: Option<String>,
}

impl Listing {
    pub(super) fn new(code: Code) -> Self {
        Self { code, name: None, sector: None, size_class: None, market: None, product: None }
    }
}

/// All that the files say.
pub(super) struct Evidence {}

#[allow(unused_variables)]
impl Evidence {
    /// A day's figures as traded.
    pub(super) fn price(&mut self, bar: Bar) {}

    /// A close that is adjusted for the splits after its day, up to and on `until`, and for nothing
    /// else. It is multiplied back by those splits, whichever file tells of them, and whenever.
    pub(super) fn adjusted_price(&mut self, bar: Bar, until: NaiveDate) {}

    /// A dividend as declared.
    pub(super) fn dividend(&mut self, row: Dividend) {}

    /// A dividend that is adjusted for the splits from its ex-date up to and on `until`.
    pub(super) fn adjusted_dividend(&mut self, row: Dividend, until: NaiveDate) {}

    /// A split on its ex-date, in new shares per old.
    pub(super) fn split(&mut self, code: Code, date: NaiveDate, ratio: Ratio) {}

    /// A factor that earlier prices are multiplied by. A simple fraction is a split, and any other
    /// is a suspected rights issue.
    pub(super) fn price_factor(&mut self, code: Code, date: NaiveDate, factor: Decimal) {}

    /// The price factor of a rights issue. A warning asks for its terms until `events` has them.
    pub(super) fn rights_factor(&mut self, code: Code, date: NaiveDate, factor: Decimal) {}

    /// A row of that day's snapshot of TOPIX and its size classes, which also names the stock.
    pub(super) fn listing(&mut self, date: NaiveDate, listing: Listing) {}

    /// A row of that day's snapshot of an index's members.
    pub(super) fn member(&mut self, index: &str, date: NaiveDate, code: Code) {}

    /// A stock's name and sector on a day. A [`listing`](Self::listing) outranks it.
    pub(super) fn security(&mut self, date: NaiveDate, row: Security) {}

    pub(super) fn level(&mut self, row: PublishedLevel) {}

    /// One source's weights for an index and a day stand or fall together, so any scale will do.
    pub(super) fn weight(&mut self, row: PublishedWeight) {}

    /// Only a day that differs from the built-in calendar reaches the table.
    pub(super) fn calendar_day(&mut self, date: NaiveDate, open: bool) {}

    /// A share count on the basis of its own day.
    pub(super) fn shares(&mut self, row: ShareCount) {}

    pub(super) fn forecast(&mut self, row: Forecast) {}

    /// An annual forecast with no fiscal year. It is for the year after the last results by then.
    pub(super) fn current_forecast(&mut self, code: Code, date: NaiveDate, annual: Decimal) {}

    pub(super) fn financials(&mut self, row: Financials) {}

    /// Something that the file left open, and how it was settled. A repeat is shown once.
    pub(super) fn assume(&mut self, note: impl Into<String>) {}

    /// `concern` says what is wrong and what to do, in sentences. `case` names the file, or the
    /// stock, day and figures. Cases are listed under their concern.
    pub(super) fn warn(&mut self, concern: impl Into<String>, case: impl Into<String>) {}
}
