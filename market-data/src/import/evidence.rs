//! What layouts hand over. Each says only what its own file says: whatever depends on another
//! file, such as a split or an earlier snapshot, is worked out later from all the evidence.

use std::collections::BTreeSet;
use std::path::Path;

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Price, Ratio, TradedValue};

use super::ImportSummary;
use super::claim::{self, Claim, Origin};
use super::commit::Commit;
use super::disclosure::{CurrentForecast, Factor, Notice, Report};
use super::prices::{Day, Spool};
use super::snapshots::{List, Snapshots};
use crate::Error;
use crate::tables::CalendarDay;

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
    /// What follows from J-Quants' summaries of earnings reports.
    Reports,
    JQuants,
    /// A file in the layout of one of our own tables.
    Table,
    /// A row that the user keeps in the market folder.
    User,
}

impl Authority {
    /// Each with its word in a `source` column, in order.
    pub(super) const ALL: [(Self, &str); 10] = [
        (Self::Stooq, "stooq"),
        (Self::Yfinance, "yfinance"),
        (Self::Vendor, "vendor"),
        (Self::KabuPlus, "kabuplus"),
        (Self::Fund, "fund"),
        (Self::Provider, "provider"),
        (Self::Reports, "jquants-summary"),
        (Self::JQuants, "jquants"),
        (Self::Table, "table"),
        (Self::User, "yours"),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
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

/// Declares [`Claims`]. Each kind is kept in a file of its name.
macro_rules! claims {
    ($($name:ident: $row:ty,)+) => {
        /// The evidence that comes as single rows.
        #[derive(Default)]
        pub(super) struct Claims {
            $(pub(super) $name: Vec<Claim<$row>>,)+
        }

        impl Claims {
            fn keep(&mut self, commit: &mut Commit) -> Result<(), Error> {
                $(claim::keep(stringify!($name), &mut self.$name, commit)?;)+
                Ok(())
            }
        }
    };
}

claims! {
    shares: ShareCount,
    memberships: Membership,
    dividends: Dividend,
    forecasts: Forecast,
    financials: Financials,
    events: Event,
    tradable_caps: TradableCaps,
    overrides: Override,
    securities: Security,
    published_levels: PublishedLevel,
    published_weights: PublishedWeight,
    calendar: CalendarDay,
    factors: Factor,
    reports: Report,
    notices: Notice,
    current_forecasts: CurrentForecast,
}

/// All that the files say.
pub(super) struct Evidence {
    /// That of the file being read.
    pub(super) origin: Origin,
    pub(super) claims: Claims,
    pub(super) snapshots: Snapshots,
    pub(super) spool: Spool,
    pub(super) summary: ImportSummary,
    /// The days that have had a price factor, which a corrected file may take back.
    factor_days: BTreeSet<(Code, NaiveDate)>,
}

impl Evidence {
    pub(super) fn new(folder: &Path) -> Result<Self, Error> {
        let factors = claim::kept::<Factor>("factors", folder)?;
        Ok(Self {
            origin: Origin::default(),
            claims: Claims::default(),
            snapshots: Snapshots::default(),
            spool: Spool::near(folder),
            summary: ImportSummary::default(),
            factor_days: factors.iter().map(|it| (it.row.code, it.row.date)).collect(),
        })
    }

    /// Joins this with the evidence of earlier imports, and keeps the whole for later ones.
    pub(super) fn keep(&mut self, commit: &mut Commit) -> Result<(), Error> {
        self.claims.keep(commit)?;
        self.snapshots.keep(commit)
    }

    /// A day's price factor, which is 1 on most.
    pub(super) fn factor(&mut self, row: Factor) {
        let day = (row.code, row.date);
        if row.factor != Decimal::ONE || self.origin.revision > 0 && self.factor_days.contains(&day)
        {
            self.factor_days.insert(day);
            self.claims.factors.push(self.origin.claim(row));
        }
    }

    /// A day's figures as traded.
    pub(super) fn price(&mut self, bar: Bar) {
        self.spool.push(Day::new(bar, self.origin));
    }

    /// A close that is adjusted for the splits after its day, up to and on `until`, and for nothing
    /// else. It is multiplied back by those splits, whichever file tells of them, and whenever.
    pub(super) fn adjusted_price(&mut self, bar: Bar, until: NaiveDate) {
        self.spool.push(Day::new(bar, Origin { until: Some(until), ..self.origin }));
    }

    /// A dividend that is adjusted for the splits from its ex-date up to and on `until`.
    pub(super) fn adjusted_dividend(&mut self, row: Dividend, until: NaiveDate) {
        self.claims.dividends.push(Origin { until: Some(until), ..self.origin }.claim(row));
    }

    /// A split on its ex-date, in new shares per old.
    pub(super) fn split(&mut self, code: Code, date: NaiveDate, ratio: Ratio) {
        let mut event = Event::new(code, date, EventKind::Split);
        event.ratio = Some(ratio);
        self.claims.events.push(self.origin.claim(event));
    }

    /// A row of that day's snapshot of TOPIX and its size classes, which also names the stock.
    pub(super) fn listing(&mut self, date: NaiveDate, listing: Listing) {
        self.snapshots.add(List::Classes, date, self.origin, listing);
    }

    /// A row of that day's snapshot of an index's members.
    pub(super) fn member(&mut self, index: &str, date: NaiveDate, code: Code) {
        self.snapshots.add(List::Index(index.to_owned()), date, self.origin, Listing::new(code));
    }

    /// A stock's name and sector on a day. A [`listing`](Self::listing) outranks it.
    pub(super) fn security(&mut self, date: NaiveDate, row: Security) {
        let listing = Listing { name: row.name, sector: row.sector, ..Listing::new(row.code) };
        self.snapshots.add(List::Names, date, self.origin, listing);
    }

    pub(super) fn level(&mut self, row: PublishedLevel) {
        self.claims.published_levels.push(self.origin.claim(row));
    }

    /// One source's weights for an index and a day stand or fall together, so any scale will do.
    pub(super) fn weight(&mut self, row: PublishedWeight) {
        self.claims.published_weights.push(self.origin.claim(row));
    }

    /// Only a day that differs from the built-in calendar reaches the table.
    pub(super) fn calendar_day(&mut self, date: NaiveDate, open: bool) {
        self.claims.calendar.push(self.origin.claim(CalendarDay { date, open }));
    }

    /// A share count on the basis of its own day.
    pub(super) fn shares(&mut self, row: ShareCount) {
        self.claims.shares.push(self.origin.claim(row));
    }

    /// An annual forecast with no fiscal year. It is for the year after the last results by then.
    pub(super) fn current_forecast(&mut self, code: Code, date: NaiveDate, annual: Decimal) {
        self.claims.current_forecasts.push(self.origin.claim(CurrentForecast {
            code,
            date,
            annual,
        }));
    }

    pub(super) fn financials(&mut self, row: Financials) {
        self.claims.financials.push(self.origin.claim(row));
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
