//! TOPIX and its listed-cap twin, after JPX's rulebook of 2024-01-31 and, from October 2026, its
//! periodic reviews (reading 19).
//!
//! ```
//! use index_core::{Span, Variant, backtest};
//! use topix::{Rules, Topix};
//!
//! let market = market_data::from_text(&[
//!     ("prices", "date,code,close\n2025-07-01,1001,100\n2025-07-01,1002,100\n2025-07-02,1001,110"),
//!     ("shares", "date,code,listed_shares,free_float\n2025-07-01,1001,500,0.5\n2025-07-01,1002,750,1"),
//!     ("memberships", "index,code,from\ntopix,1001,2025-07-01\ntopix,1002,2025-07-01"),
//! ])?;
//! let run = backtest(&market, Topix::new(Rules::default())?, Span::default())?;
//!
//! // 1001 is a quarter of the float, and rose by 10%.
//! assert_eq!(run.closes[1].level(Variant::Price).unwrap().to_string(), "102.50");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Section numbers are that rulebook's. `docs/topix.md` maps each to its function.

mod grounds;
mod membership;
mod periodic;
mod review;
mod rules;
mod transition;
mod turnover;

use std::collections::BTreeMap;

pub use grounds::{Grounds, Reason};
use index_core::facts::EventKind;
use index_core::{
    Basket, Calendar, Cause, Error, Methodology, Month, NaiveDate, Need, Opening, Profile,
    ReviewDates, RuleSet, Selection, Start, Stock, Text, TrueUp, View, Weighting,
};
#[doc(hidden)]
pub use periodic::FOLLOWS_MEMBERSHIPS;
pub use periodic::{Finding, PeriodicFade, Screening};
use periodic::{Periodic, Stage};
pub use rules::Rules;
use transition::Transition;
pub use transition::{Retest, TransitionPath};

/// The edition of the rulebook that this crate follows.
pub const EDITION: &str = "2024-01-31";

/// The `memberships` list of both indices.
const LIST: &str = "topix";
const LISTED_CAP: &str = "topix-listed-cap";

/// TOPIX, or the listed-cap index with the same members.
#[derive(Clone, Debug)]
pub struct Topix {
    rules: Rules,
    weighting: Weighting,
    transition: Transition,
    periodic: Periodic,
    /// The stocks that a special alert has removed, with the alert's date. Some may return (II.3(3)).
    alerted: BTreeMap<Stock, NaiveDate>,
    /// The stocks whose alert has yet to remove them, with its date (reading 17).
    awaiting_removal: Vec<(Stock, NaiveDate)>,
}

impl Topix {
    /// TOPIX, weighted by float-adjusted market cap (II.1).
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn new(rules: Rules) -> Result<Self, Error> {
        rules.validate()?;
        Ok(Self {
            rules,
            weighting: Weighting::FloatCap,
            transition: Transition::default(),
            periodic: Periodic::default(),
            alerted: BTreeMap::new(),
            awaiting_removal: Vec::new(),
        })
    }

    /// The listed-cap index, which has no float, transition or cap factor (II.1, reading 16).
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn listed_cap(rules: Rules) -> Result<Self, Error> {
        Ok(Self { weighting: Weighting::ListedCap, ..Self::new(rules)? })
    }

    fn is_listed_cap(&self) -> bool {
        self.weighting == Weighting::ListedCap
    }
}

impl Methodology for Topix {
    /// I, II.1, II.2 and III.1(1).
    fn profile(&self) -> Profile {
        let mut profile = if self.is_listed_cap() {
            let name = Text::new("TOPIX Listed Market Cap Weighted", "上場時価総額加重TOPIX");
            Profile::new(LISTED_CAP, name, self.weighting)
        } else {
            Profile::new("topix", "TOPIX", self.weighting)
        };
        profile.package = env!("CARGO_PKG_NAME");
        profile.version = env!("CARGO_PKG_VERSION");
        profile.edition = EDITION;
        profile.has_changed_basket = self.rules.change_the_basket();
        profile.base_value = self.rules.base_value;
        profile.true_up = TrueUp::Monthly(self.rules.month_end_true_up_since);
        if !self.is_listed_cap() {
            profile.withholding = Some(self.rules.withholding.clone());
        }
        profile.tick_seconds = Some(if self.is_listed_cap() { 15 } else { 1 });
        profile.start = Start::List(LIST);
        let counts = if self.is_listed_cap() { Need::ListedShares } else { Need::Float };
        profile.needs = vec![Need::List(LIST.to_owned()), counts];
        let first_periodic = Month::new(self.rules.first_periodic_year, self.rules.base_month);
        let first_test = Month::of(self.rules.retest_base).min(first_periodic);
        profile.traded_values_since = Some(turnover::first_day(&self.rules, first_test));
        if self.rules.periodic_reviews {
            profile.set_provisional(
                &["traded values", "share counts", "designations"],
                &["売買代金", "株式数", "整理銘柄・特別注意銘柄の指定"],
            );
        }
        profile
    }

    /// I and II.1: one review a year, which sets the cap factors and, from 2026, the members.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let is_due = year >= self.rules.first_review_year || Stage::of(&self.rules, year).is_some();
        if is_due { vec![review::dates(&self.rules, calendar, year)] } else { Vec::new() }
    }

    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        members: &Basket,
    ) -> Result<Selection, Error> {
        Ok(match Stage::of(&self.rules, Month::of(dates.base).year()) {
            Some(stage) => self.select(stage, view, dates, members),
            None => self.set_cap_factors(view, dates, members),
        })
    }

    fn begin(&mut self, view: &View, members: &mut Basket) -> Result<(), Error> {
        self.transition.catch_up(&self.rules, view, members);
        self.periodic.begin(&self.rules, view, members);
        Ok(())
    }

    /// II.3.
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        self.record_findings(day);
        self.transition.advance(&self.rules, day)?;
        self.add_spin_offs(day)?;
        self.replace_delisted(day)?;
        self.remove_designated(day);
        self.add_prime_listings(day)?;
        self.readmit_after_alerts(day)?;
        self.follow_the_list(day)?;
        self.periodic.step(&self.rules, day)
    }

    /// Reading 19 changes the members, and II.1 gives them their new cap factors.
    fn take_effect(
        &mut self,
        day: &mut Opening,
        _: &ReviewDates,
        capped: Basket,
    ) -> Result<(), Error> {
        self.change_members(day, &capped)?;
        review::apply_cap_factors(day, &capped)
    }

    fn section(&self, cause: Cause) -> &'static str {
        use EventKind::*;
        match cause {
            Cause::Event(Delisting | DelistingPost | SpecialAlert) => "II.3(2)",
            Cause::Event(Merger | Succession) => "II.3(2), (3)",
            Cause::Event(SpinOff) => "reading 14",
            Cause::Event(PrimeListing) | membership::READMITTED => "II.3(3)",
            transition::STEP if self.is_listed_cap() => "II.3(1)③",
            transition::STEP => "II.3(1)②",
            periodic::STEP => periodic::READING,
            Cause::Review if self.rules.periodic_reviews => "II.1, reading 19",
            Cause::Membership => "reading 15",
            Cause::Override => "preface",
            _ => "II.1",
        }
    }
}
