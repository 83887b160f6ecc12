//! What a calculation returns.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::facts::EventKind;
use crate::market::equal_range;
use crate::value::exact;
use crate::{Level, Profile, Review, Shares, Stock, Text, Variant, Warning, text};

/// Why a stock's index shares or base price changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A row of `events`.
    Event(EventKind),
    /// A row of `shares`.
    Shares,
    /// A row of `memberships`.
    Membership,
    /// A row of `overrides`.
    Override,
    /// A review took effect.
    Review,
    /// A member that had no price got its first.
    FirstPrice,
    /// One of the index's own rules, by name.
    Rule(&'static str),
}

impl Cause {
    /// The word that tables use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Event(kind) => kind.name(),
            Self::Shares => "shares",
            Self::Membership => "membership",
            Self::Override => "override",
            Self::Review => "review",
            Self::FirstPrice => "first_price",
            Self::Rule(name) => name,
        }
    }

    /// That word, and its meaning in Japanese. An index's own rule keeps its name, in backticks.
    pub fn name_text(self) -> Text {
        let japanese = match self {
            Self::Event(kind) => return kind.name_text(),
            Self::Shares => "株式数の変更",
            Self::Membership => "構成銘柄の異動",
            Self::Override => "個別指定",
            Self::Review => "定期入替",
            Self::FirstPrice => "初値",
            Self::Rule(name) => return text!("{name}", "`{name}`"),
        };
        Text::fixed(self.name(), japanese)
    }
}

/// An index at one day's close.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Close {
    /// The day.
    pub date: NaiveDate,
    /// Σ index shares × adopted price, in yen.
    #[serde(with = "exact")]
    pub market_value: Decimal,
    /// How many stocks it holds.
    pub members: usize,
    #[serde(with = "exact")]
    pub(super) levels: [Option<Level>; 3],
    #[serde(with = "exact")]
    pub(super) bases: [Option<Decimal>; 3],
}

impl Close {
    /// The level, if the index has that variant.
    pub fn level(&self, variant: Variant) -> Option<Level> {
        self.levels[variant as usize]
    }

    /// The variant's base market value. Under a divisor, only the price variant has one: the divisor.
    pub fn base(&self, variant: Variant) -> Option<Decimal> {
        self.bases[variant as usize]
    }
}

/// One change to what an index holds, made before a day's open.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adjustment {
    /// The day.
    pub date: NaiveDate,
    /// The stock.
    pub stock: Stock,
    /// Why.
    pub cause: Cause,
    /// The rulebook section.
    pub section: &'static str,
    /// Its index shares before. `None` if it was not held.
    pub shares_before: Option<Shares>,
    /// Its index shares after. `None` if it left.
    pub shares_after: Option<Shares>,
    /// The price used: the paid price of new shares in a rights issue, else the base price.
    pub price: Decimal,
    /// The change in the index's market value, in yen.
    pub amount: Decimal,
}

/// One dividend, or its true-up, entering the total return.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payout {
    /// The day that it entered.
    pub date: NaiveDate,
    /// The stock.
    pub stock: Stock,
    /// The dividend's ex-date. It is before `date` in a true-up.
    pub ex_date: NaiveDate,
    /// The index shares that it was paid on.
    pub shares: Shares,
    /// The estimate, or in a true-up the actual amount less the estimate.
    pub per_share: Decimal,
    /// Shares × amount per share, before tax, in yen.
    pub amount: Decimal,
}

impl Payout {
    /// Whether this corrects an earlier estimate.
    pub fn is_true_up(&self) -> bool {
        self.date > self.ex_date
    }
}

/// A member at a day's close.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The stock.
    pub stock: Stock,
    /// Its index shares.
    pub shares: Shares,
    /// Its adopted price.
    pub price: Decimal,
    /// Its share of the market value, as a fraction.
    pub weight: Decimal,
}

/// Where a run's first members came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirstMembers {
    /// A `memberships` list on the first priced day, carried forward.
    List(&'static str),
    /// The published weights of the run's first day.
    PublishedWeights,
    /// The first of the run's reviews.
    Review,
}

/// An index calculated over a span of days, with everything that explains it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The index.
    pub profile: Profile,
    /// One close a business day. There is at least one.
    pub closes: Vec<Close>,
    /// The adjustments after the first close, in the order that they were made.
    pub adjustments: Vec<Adjustment>,
    /// The dividends and true-ups after the first close, in order of day.
    pub payouts: Vec<Payout>,
    /// The reviews that the run used, and any that is still to take effect.
    pub reviews: Vec<Review>,
    /// The selections that refilled the index between reviews.
    pub refills: Vec<Review>,
    /// Where the members at the first close came from.
    pub first_members: FirstMembers,
    /// The members at the first close, in order of code.
    pub first_holdings: Vec<Position>,
    /// The members at the last close, in order of code.
    pub holdings: Vec<Position>,
    /// The gaps in the data that the run worked around, sorted by kind.
    pub warnings: Vec<Warning>,
}

impl Run {
    pub(super) fn new(
        profile: Profile,
        first_members: FirstMembers,
        first_holdings: Vec<Position>,
    ) -> Self {
        Self {
            profile,
            closes: Vec::new(),
            adjustments: Vec::new(),
            payouts: Vec::new(),
            reviews: Vec::new(),
            refills: Vec::new(),
            first_members,
            first_holdings,
            holdings: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The first day.
    pub fn from(&self) -> NaiveDate {
        self.closes[0].date
    }

    /// The last day.
    pub fn to(&self) -> NaiveDate {
        self.closes[self.closes.len() - 1].date
    }

    /// The adjustments that were made before one day's open.
    pub fn adjustments_on(&self, date: NaiveDate) -> &[Adjustment] {
        equal_range(&self.adjustments, &date, |adjustment| adjustment.date)
    }

    /// The dividends and true-ups of one day.
    pub fn payouts_on(&self, date: NaiveDate) -> &[Payout] {
        equal_range(&self.payouts, &date, |payout| payout.date)
    }

    /// Each member's index shares on a day of the run, after that day's adjustments.
    pub fn shares_on(&self, date: NaiveDate) -> BTreeMap<Stock, Shares> {
        let mut held: BTreeMap<_, _> =
            self.first_holdings.iter().map(|first| (first.stock, first.shares)).collect();
        for adjustment in self.adjustments.iter().take_while(|adjustment| adjustment.date <= date) {
            match adjustment.shares_after {
                Some(shares) => held.insert(adjustment.stock, shares),
                None => held.remove(&adjustment.stock),
            };
        }
        held
    }

    /// The close of a day in the run.
    pub fn close(&self, date: NaiveDate) -> Option<&Close> {
        self.closes.binary_search_by_key(&date, |close| close.date).ok().map(|at| &self.closes[at])
    }
}
