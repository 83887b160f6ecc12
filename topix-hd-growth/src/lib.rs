//! The TOPIX High Dividend Growth Index, after JPX's rulebook of 2026-01-26.
//!
//! ```
//! use index_core::{Span, Variant, backtest, date};
//! use topix_hd_growth::{HdGrowth, Rules};
//!
//! let market = market_data::sample();
//! let since_launch = Span::default().from(date(2026, 1, 16));
//! let run = backtest(&market, HdGrowth::new(Rules::default())?, since_launch)?;
//!
//! assert_eq!(run.reviews[0].dates.base, date(2025, 11, 28));
//! assert_eq!(run.closes[0].level(Variant::Price).unwrap().to_string(), "1000.00");
//! # Ok::<(), index_core::Error>(())
//! ```
//!
//! Section numbers are that rulebook's. `docs/topix-hd-growth.md` maps each to its function.

mod eligibility;
mod grounds;
mod review;
mod rules;
mod scores;
mod statistics;

pub use grounds::{Grounds, Measure, Measures, Reason, Scores};
use index_core::facts::EventKind;
use index_core::steps::Schedule;
use index_core::{
    Basket, Calendar, Cause, Error, Inheritance, Methodology, Need, Opening, Profile, ReviewDates,
    RuleSet, Selection, Text, Tracker, TrueUp, View, Weighting,
};
pub use rules::{Deviation, GrowthBase, KeepAmong, Rules};
use topix::Topix;

/// The edition of the rulebook that this crate follows.
pub const EDITION: &str = "2026-01-26";

const ID: &str = "topix-hd-growth";

const LEFT_TOPIX: Cause = Cause::Rule("left_topix");

/// The 50 stocks of TOPIX 500 that score best on growth, yield and size, weighted by score.
#[derive(Clone, Debug)]
pub struct HdGrowth {
    rules: Rules,
    topix: Topix,
    /// TOPIX, kept up to the same day, for the size score and for removals (reading 22).
    parent: Option<Tracker<Topix>>,
}

impl HdGrowth {
    /// The index under the given rules, on the rulebook's TOPIX.
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn new(rules: Rules) -> Result<Self, Error> {
        Self::on_topix(rules, topix::Rules::default())
    }

    /// The index under the given rules, on a TOPIX with rules of its own.
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn on_topix(rules: Rules, topix: topix::Rules) -> Result<Self, Error> {
        rules.validate()?;
        Ok(Self { rules, topix: Topix::new(topix)?, parent: None })
    }
}

impl Methodology for HdGrowth {
    /// I, II.1 and II.2.
    fn profile(&self) -> Profile {
        let name = Text::new("TOPIX High Dividend Growth", "TOPIX高配当株グロース指数");
        let mut profile = Profile::new(ID, name, Weighting::Factor);
        profile.package = env!("CARGO_PKG_NAME");
        profile.version = env!("CARGO_PKG_VERSION");
        profile.edition = EDITION;
        profile.ranking = Some(self.rules.ranking());
        profile.count = Some(self.rules.count);
        profile.has_changed_basket =
            self.rules.change_the_basket() || self.topix.profile().has_changed_basket;
        profile.base_value = self.rules.base_value;
        profile.true_up = TrueUp::Monthly(self.rules.month_end_true_up_since);
        profile.set_provisional(
            &["results that are still to be announced", "share counts", "designations"],
            &["未発表の決算", "株式数", "整理銘柄・特別注意銘柄の指定"],
        );
        profile.needs = vec![
            Need::List(self.rules.universe.clone()),
            Need::List("topix".to_owned()),
            Need::Float,
            Need::ListedShares,
            Need::Results,
            Need::TotalDividends,
        ];
        profile.traded_values_since = self.topix.profile().first_traded_value();
        profile
    }

    /// II.3(1)a.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let schedule = Schedule::month_ends(&self.rules.base_months, self.rules.months_to_effect);
        schedule.published_on(self.rules.publication_day).in_year(calendar, year)
    }

    /// II.3(1)a and reading 27.
    fn launch(&self, calendar: &Calendar) -> Option<ReviewDates> {
        let Rules { launch_base, launch, .. } = self.rules;
        Some(ReviewDates::new(calendar.roll_back(launch_base), calendar.roll_forward(launch)))
    }

    fn begin(&mut self, view: &View, _: &mut Basket) -> Result<(), Error> {
        self.parent = Some(Tracker::starting(self.topix.clone(), view)?);
        Ok(())
    }

    /// II.3(1)b.
    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        let no_topix = Basket::new();
        let topix = self.parent.as_ref().map_or(&no_topix, Tracker::members);
        review::select(&self.rules, view, dates.base, incumbents, topix)
    }

    /// II.3(2) and (3), in the order of reading 4.
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        day.add_spin_offs()?;
        day.replace_delisted(Inheritance::ExchangedShares)?;
        day.remove_designated();
        if let Some(topix) = &mut self.parent {
            topix.advance(&day.view())?;
            for stock in topix.removed_today() {
                day.remove(stock, LEFT_TOPIX);
            }
        }
        Ok(())
    }

    fn section(&self, cause: Cause) -> &'static str {
        use EventKind::*;
        match cause {
            Cause::Review => "II.3(1)",
            Cause::Event(Delisting | DelistingPost | SpecialAlert) | LEFT_TOPIX => "II.3(2)",
            Cause::Event(Merger | Succession) => "II.3(2), (3)",
            Cause::Event(SpinOff) => "II.3(3)",
            Cause::Override => "preface",
            _ => "II.1",
        }
    }
}
