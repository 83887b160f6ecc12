//! What layouts hand over. Each says only what its own file says: whatever depends on another
//! file, such as a split or an earlier snapshot, is worked out later from all the evidence.

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Price, Ratio, TradedValue};

use super::ImportSummary;
use super::claim::Origin;
use super::disclosure::{CurrentForecast, Notice, Report};
use super::gathered::Gathered;
use super::prices::Day;
use super::snapshots::List;
use crate::tables::CalendarDay;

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

    /// What kind of security it is and where it trades, if the source's labels say.
    pub(super) fn segment(&self) -> Option<Segment> {
        // J-Quants' codes. Its market says nothing of a foreign stock, or of what "other" is.
        match (
            self.product.as_deref().map(|code| code.trim_start_matches('0')),
            self.market.as_deref()?.trim_start_matches('0'),
        ) {
            (Some("12"), _) => Some(Segment::Other),
            (Some("13"), _) => Some(Segment::Reit),
            (Some("14"), _) => Some(Segment::Etf),
            (Some("21" | "22" | "23" | "24"), _) => Some(Segment::Foreign),
            (_, "101" | "111") => Some(Segment::Prime),
            (_, "102" | "106" | "112") => Some(Segment::Standard),
            (_, "104" | "107" | "113") => Some(Segment::Growth),
            (_, "105") => Some(Segment::Pro),
            (_, "109") => Some(Segment::Other),
            (_, label) => crate::cell::segment(label).ok(),
        }
    }
}

/// Takes what the files say.
pub(super) struct Evidence<'a> {
    pub(super) gathered: &'a mut Gathered,
    pub(super) summary: &'a mut ImportSummary,
}

impl Evidence<'_> {
    pub(super) fn report(&mut self, row: Report) {
        self.gathered.claims.reports.push(self.gathered.origin.claim(row));
    }

    pub(super) fn notice(&mut self, row: Notice) {
        self.gathered.claims.notices.push(self.gathered.origin.claim(row));
    }

    /// A day's figures as traded.
    pub(super) fn price(&mut self, bar: Bar) {
        self.gathered.spool.push(Day::new(bar, self.gathered.origin));
    }

    /// A close that is adjusted for the splits after its day, up to and on `until`, and for nothing
    /// else. It is multiplied back by those splits, whichever file tells of them, and whenever.
    pub(super) fn adjusted_price(&mut self, bar: Bar, until: NaiveDate) {
        self.gathered
            .spool
            .push(Day::new(bar, Origin { until: Some(until), ..self.gathered.origin }));
    }

    /// A dividend that is adjusted for the splits from its ex-date up to and on `until`.
    pub(super) fn adjusted_dividend(&mut self, row: Dividend, until: NaiveDate) {
        self.gathered
            .claims
            .dividends
            .push(Origin { until: Some(until), ..self.gathered.origin }.claim(row));
    }

    /// A split on its ex-date, in new shares per old.
    pub(super) fn split(&mut self, code: Code, date: NaiveDate, ratio: Ratio) {
        let mut event = Event::new(code, date, EventKind::Split);
        event.ratio = Some(ratio);
        self.gathered.claims.events.push(self.gathered.origin.claim(event));
    }

    /// A row of that day's snapshot of TOPIX and its size classes, which also names the stock.
    pub(super) fn listing(&mut self, date: NaiveDate, listing: Listing) {
        self.gathered.snapshots.add(List::Classes, date, self.gathered.origin, listing);
    }

    /// A row of that day's snapshot of an index's members.
    pub(super) fn member(&mut self, index: &str, date: NaiveDate, code: Code) {
        self.gathered.snapshots.add(
            List::Index(index.to_owned()),
            date,
            self.gathered.origin,
            Listing::new(code),
        );
    }

    /// A stock's name and sector on a day. A [`listing`](Self::listing) outranks it.
    pub(super) fn security(&mut self, date: NaiveDate, row: Security) {
        let listing = Listing { name: row.name, sector: row.sector, ..Listing::new(row.code) };
        self.gathered.snapshots.add(List::Names, date, self.gathered.origin, listing);
    }

    pub(super) fn level(&mut self, row: PublishedLevel) {
        self.gathered.claims.published_levels.push(self.gathered.origin.claim(row));
    }

    /// One source's weights for an index and a day stand or fall together, so any scale will do.
    pub(super) fn weight(&mut self, row: PublishedWeight) {
        self.gathered.claims.published_weights.push(self.gathered.origin.claim(row));
    }

    /// Only a day that differs from the built-in calendar reaches the table.
    pub(super) fn calendar_day(&mut self, date: NaiveDate, open: bool) {
        self.gathered.claims.calendar.push(self.gathered.origin.claim(CalendarDay { date, open }));
    }

    /// A share count on the basis of its own day.
    pub(super) fn shares(&mut self, row: ShareCount) {
        self.gathered.claims.shares.push(self.gathered.origin.claim(row));
    }

    /// An annual forecast with no fiscal year. It is for the year after the last results by then.
    pub(super) fn current_forecast(&mut self, code: Code, date: NaiveDate, annual: Decimal) {
        self.gathered.claims.current_forecasts.push(self.gathered.origin.claim(CurrentForecast {
            code,
            date,
            annual,
        }));
    }

    pub(super) fn financials(&mut self, row: Financials) {
        self.gathered.claims.financials.push(self.gathered.origin.claim(row));
    }

    /// Something that the file left open, and how it was settled. A repeat is shown once.
    pub(super) fn assume(&mut self, note: impl Into<String>) {
        self.summary.assume(note);
    }

    /// `concern` says what is wrong and what to do, in sentences. `case` names the file, or the
    /// stock, day and figures. Cases are listed under their concern.
    pub(super) fn warn(&mut self, concern: impl Into<String>, case: impl Into<String>) {
        self.summary.warn(concern, case);
    }
}
