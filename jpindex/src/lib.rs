//! Reproduces TOPIX and three Japanese high-dividend indices from your own data.
//!
//! Open a [`Dataset`] once, and choose an [`Index`]. Each question is then one call, which returns
//! an owned result with its [`Caveats`]. A result serialises to the JSON that the command prints.
//!
//! ```
//! use jpindex::{Dataset, Index, ReviewOptions};
//!
//! let data = Dataset::sample(); // or Dataset::open("market")?
//! let index = Index::named("topix-hd40")?;
//! let review = data.review(&index, &ReviewOptions::default())?;
//! assert_eq!(review.additions.len() + review.staying.len(), 40);
//! # Ok::<(), jpindex::Error>(())
//! ```
//!
//! | Command | Call |
//! |---|---|
//! | `backtest` | [`Dataset::backtest`] |
//! | `review` | [`Dataset::review`] |
//! | `flows` | [`Dataset::flows`] |
//! | `rebalance` | [`Dataset::rebalance`] |
//! | `explain` | [`Dataset::explain_day`], [`Dataset::explain_stock`] |
//! | `compare` | [`Dataset::compare`] |
//! | `sweep` | [`Dataset::sweep`] |
//! | `check` | [`Dataset::check`] |
//! | `daily` | [`Dataset::daily`] |
//! | `live` | [`Dataset::live`] |
//! | `rules` | [`Index::rules`] |
//! | `new` | [`Index::create_file`] |
//! | `measures` | [`index_file::measures`] |
//! | `fetch` | [`Fetch`] |
//! | `import`, `sample` | The crate [`market_data`] |
//!
//! [`Index::from_file`] reads an index of your own, and [`Index::new`] takes any
//! [`Methodology`](index_core::Methodology). The library prints nothing.
//! The default features are `cli` for the command, `portfolio` for `rebalance`, and `import` and
//! `network` for those of `market_data`.

// The command shows more of some private helpers' work than the library does.
#![cfg_attr(not(all(feature = "cli", feature = "network")), allow(dead_code))]

#[cfg(feature = "import")]
mod advice;
mod attribution;
mod backtest;
mod basis;
mod benchmark;
mod catalog;
mod caveats;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod daily;
mod dataset;
mod declared;
mod error;
mod explain;
#[cfg(feature = "network")]
mod fetch;
mod flows;
mod gap;
mod holdings;
mod index;
mod live;
mod needs;
mod output;
pub mod parse;
mod performance;
#[cfg(feature = "portfolio")]
mod rebalance;
mod report;
mod review;
mod rule_changes;
mod rules;
mod serialise;
mod sweep;
mod wording;

pub use backtest::{Backtest, IndexRun};
pub use basis::{Basis, Company};
pub use benchmark::{Effect, EffectKind, Relative};
pub use caveats::{Caveat, Caveats};
pub use check::{Check, Finding, Support};
pub use compare::{Comparison, GapStep, LevelGap, WeightComparison, WeightGap};
pub use daily::{DailyOptions, Publication, PublishedIndex};
pub use dataset::{Dataset, Folder};
pub use error::{Error, ErrorKind, Result};
pub use explain::{
    CompanyEvent, DayMove, IndexAdjustment, IndexDividend, ReviewPath, ReviewStep, StockHistory,
    StockMove, VariantMove,
};
#[cfg(feature = "network")]
pub use fetch::Fetch;
pub use flows::{Flow, FlowDay, FlowOptions, Flows, TrackedIndex};
pub use holdings::Every;
pub use index::{Index, Rule, Rules};
pub use index_core::{Language, Text};
#[cfg(feature = "portfolio")]
pub use index_portfolio;
pub use live::{Live, LiveEvent, LiveOptions, SkipReason};
pub use needs::Lack;
pub use output::{Cell, Column, ColumnKind, Format, Output, Table};
pub use performance::Performance;
#[cfg(feature = "portfolio")]
pub use rebalance::{DividendMonth, Order, Orders, RebalanceOptions};
pub use review::{Candidate, ComingReview, Flip, OddsMethod, ReviewOptions, ReviewStatus, Trade};
pub use rule_changes::RuleChanges;
pub use sweep::{Sweep, SweepPlan, SweepSplit, Trial, TrialFigures, TrialPart, Variation};
pub use {index_core, index_file, market_data};
