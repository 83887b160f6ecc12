//! The rows of the market's tables, as a source supplies them. `docs/tables.md` describes each.

mod check;
mod event;
mod fault;
mod grid;
mod prices;
mod rows;

pub use event::{Event, EventKind};
pub use fault::Fault;
pub(crate) use grid::{GridRow, NARROW_UNIT, RowReader};
pub use prices::{PriceColumns, PriceError, PriceRow, Prices};
pub use rows::{
    Action, Dividend, Financials, FloatSource, Forecast, Membership, Override, PublishedLevel,
    PublishedWeight, Score, Security, Segment, ShareCount, TradableCaps,
};

use crate::Calendar;

/// A table of the market folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is its own name")]
pub enum Table {
    Prices,
    Shares,
    Memberships,
    Dividends,
    Forecasts,
    Financials,
    Events,
    TradableCaps,
    Overrides,
    Securities,
    PublishedLevels,
    PublishedWeights,
    Calendar,
    Scores,
}

impl Table {
    /// Every table.
    pub const ALL: &[Self] = &[
        Self::Prices,
        Self::Shares,
        Self::Memberships,
        Self::Dividends,
        Self::Forecasts,
        Self::Financials,
        Self::Events,
        Self::TradableCaps,
        Self::Overrides,
        Self::Securities,
        Self::PublishedLevels,
        Self::PublishedWeights,
        Self::Calendar,
        Self::Scores,
    ];

    /// The table's name, which is also its file's.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prices => "prices",
            Self::Shares => "shares",
            Self::Memberships => "memberships",
            Self::Dividends => "dividends",
            Self::Forecasts => "forecasts",
            Self::Financials => "financials",
            Self::Events => "events",
            Self::TradableCaps => "tradable_caps",
            Self::Overrides => "overrides",
            Self::Securities => "securities",
            Self::PublishedLevels => "published_levels",
            Self::PublishedWeights => "published_weights",
            Self::Calendar => "calendar",
            Self::Scores => "scores",
        }
    }
}

/// Everything that a [`Market`](crate::Market) is made from. Rows may come in any order.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the table of the same name")]
pub struct Facts {
    pub prices: Prices,
    pub shares: Vec<ShareCount>,
    pub memberships: Vec<Membership>,
    pub dividends: Vec<Dividend>,
    pub forecasts: Vec<Forecast>,
    pub financials: Vec<Financials>,
    pub events: Vec<Event>,
    pub tradable_caps: Vec<TradableCaps>,
    pub overrides: Vec<Override>,
    pub securities: Vec<Security>,
    pub published_levels: Vec<PublishedLevel>,
    pub published_weights: Vec<PublishedWeight>,
    pub scores: Vec<Score>,
}

impl Facts {
    /// No facts yet, on the given calendar.
    pub fn new(calendar: Calendar) -> Self {
        Self {
            prices: Prices::new(calendar),
            shares: Vec::new(),
            memberships: Vec::new(),
            dividends: Vec::new(),
            forecasts: Vec::new(),
            financials: Vec::new(),
            events: Vec::new(),
            tradable_caps: Vec::new(),
            overrides: Vec::new(),
            securities: Vec::new(),
            published_levels: Vec::new(),
            published_weights: Vec::new(),
            scores: Vec::new(),
        }
    }

    /// Whether `table` has any rows. There is always a calendar.
    pub fn has(&self, table: Table) -> bool {
        !match table {
            Table::Prices => self.prices.span().is_none(),
            Table::Shares => self.shares.is_empty(),
            Table::Memberships => self.memberships.is_empty(),
            Table::Dividends => self.dividends.is_empty(),
            Table::Forecasts => self.forecasts.is_empty(),
            Table::Financials => self.financials.is_empty(),
            Table::Events => self.events.is_empty(),
            Table::TradableCaps => self.tradable_caps.is_empty(),
            Table::Overrides => self.overrides.is_empty(),
            Table::Securities => self.securities.is_empty(),
            Table::PublishedLevels => self.published_levels.is_empty(),
            Table::PublishedWeights => self.published_weights.is_empty(),
            Table::Scores => self.scores.is_empty(),
            Table::Calendar => false,
        }
    }
}
