//! The engine under every jpindex index.
//!
//! [`Facts`](facts::Facts) become a [`Market`]. An index is a [`Methodology`]: it says when it
//! reviews, whom it picks and how it meets an event, and it sees the market only through a
//! [`View`] as of one date. [`backtest`] drives it through the one day loop and returns a [`Run`].
//!
//! ```
//! use index_core::{Span, Variant, backtest};
//!
//! let market = market_data::sample(); // Or `market_data::load("market")?`.
//! let index = topix_hd40::Hd40::new(topix_hd40::Rules::default())?;
//! let run = backtest(&market, index, Span::default())?;
//! println!("{:?}", run.closes.last().and_then(|close| close.level(Variant::Total)));
//! for review in &run.reviews {
//!     for verdict in review.with(index_core::Decision::Add) {
//!         println!("{} adds {}: {}", review.dates.base, verdict.stock, verdict.grounds.reason());
//!     }
//! }
//! # Ok::<(), index_core::Error>(())
//! ```
//!
//! A review can be built from the shared [`steps`] and [`measures`], as `examples/top_yield_30.rs` does.
//!
//! This crate does no I/O, reads no clock and names no index. "Reading N" in its comments is an
//! entry of the project's `docs/readings.md`.

mod basket;
mod calendar;
mod capping;
mod engine;
mod error;
pub mod facts;
mod market;
pub mod measures;
mod methodology;
mod need;
mod order;
mod ranking;
mod returns;
mod review;
mod rules;
pub mod show;
mod soundness;
pub mod steps;
mod text;
mod value;
mod warning;

pub use basket::{Basket, Holding, Weighting};
pub use calendar::{Calendar, Month, date};
pub use capping::{cap_basket, check_cap};
pub use chrono::NaiveDate;
pub use engine::{
    Adjustment, Carry, Cause, Close, Evening, FirstMembers, Incumbents, Inheritance, Opening,
    Outlook, Payout, Position, Rebalance, Run, Span, Ticker, Tracker, Upcoming, WeightChange,
    backtest, closed_day_warnings,
};
pub use error::Error;
#[doc(hidden)]
pub use market::CheckedTables;
pub use market::{Designation, Market, Notice, NoticeKind, Stock, View};
pub use methodology::{Calculation, Methodology, Profile, Start};
pub use need::Need;
pub use ranking::Ranking;
pub use returns::{TrueUp, Variant, Withholding};
pub use review::{Decision, Figure, Grounds, Review, ReviewDates, Selection, Step, Verdict};
pub use rules::{RuleNote, RuleSet};
pub use rust_decimal::Decimal;
pub use text::{Language, Text};
#[doc(hidden)]
pub use value::from_float;
pub use value::{
    Code, Level, Price, Ratio, Shares, TradedValue, parse_yen, round, settle, truncate,
};
pub use warning::{Category, Concern, Warning};

/// A plainer name for [`Carry`]: the published state that the next day's calculation goes on from.
pub type Checkpoint = Carry;

/// A plainer name for [`Evening`]: a day's close, and the next day's open.
pub type EndOfDay = Evening;

/// A plainer name for [`Ticker`]: the price level during a day.
pub type IntradayLevel = Ticker;

/// A plainer name for [`Opening`]: the changes that an index makes before a day's open.
pub type PreOpenChanges<'a> = Opening<'a>;

/// A plainer name for [`Tracker`]: an index's members and factors, kept up to date.
pub type Constituents<M> = Tracker<M>;

/// This crate's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
