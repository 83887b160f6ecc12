//! The TOPIX High Dividend Yield 40 Index, after the Tokyo Stock Exchange's rulebook of 2017-08-09.
//!
//! ```
//! use index_core::{Decimal, Span, backtest};
//! use topix_hd40::{Hd40, Rules};
//!
//! let market = market_data::from_text(&[
//!     ("prices", "date,code,close\n2025-05-30,1001,900\n2025-05-30,1002,400\n2025-06-30,1002,410"),
//!     ("shares", "date,code,listed_shares,free_float\n2025-05-30,1001,500,1\n2025-05-30,1002,500,1"),
//!     ("memberships", "index,code,from\ntopix100,1001,2025-05-30\ntopix100,1002,2025-05-30"),
//!     ("dividends", "code,ex_date,actual\n1001,2025-03-28,27\n1002,2025-03-28,20"),
//! ])?;
//! let mut rules = Rules::default();
//! rules.count = 1;
//! rules.cap = Decimal::ONE;
//! let run = backtest(&market, Hd40::new(rules)?, Span::default())?;
//!
//! // The one place goes to 1002, which yields 5% against 3%.
//! assert_eq!(run.holdings[0].stock.to_string(), "1002");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Section numbers are that rulebook's. `docs/topix-hd40.md` maps each to its function.

mod grounds;
mod review;
mod rules;

pub use grounds::{Grounds, Reason};
use index_core::facts::EventKind;
use index_core::steps::Schedule;
use index_core::{
    Basket, Calendar, Cause, Error, Inheritance, Methodology, Need, Opening, Profile, ReviewDates,
    RuleSet, Selection, Text, TrueUp, View, Weighting,
};
pub use rules::Rules;

/// The edition of the rulebook that this crate follows.
pub const EDITION: &str = "2017-08-09";

const ID: &str = "topix-hd40";

/// The 40 highest trailing dividend yields of TOPIX 100, weighted by capped float-adjusted cap.
#[derive(Clone, Debug)]
pub struct Hd40 {
    rules: Rules,
}

impl Hd40 {
    /// The index under the given rules.
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn new(rules: Rules) -> Result<Self, Error> {
        rules.validate()?;
        Ok(Self { rules })
    }
}

impl Methodology for Hd40 {
    /// I and II.1 to II.4.
    fn profile(&self) -> Profile {
        let name = Text::new("TOPIX High Dividend Yield 40", "TOPIX高配当40指数");
        let mut profile = Profile::new(ID, name, Weighting::FloatCap);
        profile.package = env!("CARGO_PKG_NAME");
        profile.version = env!("CARGO_PKG_VERSION");
        profile.edition = EDITION;
        profile.ranking = Some(self.rules.ranking());
        profile.count = Some(self.rules.count);
        profile.has_changed_basket = self.rules.change_the_basket();
        profile.base_value = self.rules.base_value;
        profile.true_up = TrueUp::Monthly(self.rules.month_end_true_up_since);
        profile.set_provisional(
            &[
                "dividends that are still to come or to be announced (forecasts stand in, else last year's amounts)",
                "share counts",
                "designations",
            ],
            &[
                "権利落ち前または未発表の配当（予想配当、なければ前年の金額で代用）",
                "株式数",
                "整理銘柄・特別注意銘柄の指定",
            ],
        );
        profile.needs = vec![Need::List(self.rules.universe.clone()), Need::Float, Need::Dividends];
        profile
    }

    /// II.5(1)a.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let Rules { base_month, months_to_effect, notice_days, .. } = self.rules;
        let schedule = Schedule::month_ends(&[base_month], months_to_effect);
        schedule.published_before(notice_days).in_year(calendar, year)
    }

    /// II.5(1)b.
    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        review::select(&self.rules, view, dates.base, incumbents)
    }

    /// II.5(2) and (3). Nobody is drawn in to fill a gap.
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        day.replace_delisted(Inheritance::SmallestFactor)?;
        day.remove_designated();
        Ok(())
    }

    fn section(&self, cause: Cause) -> &'static str {
        use EventKind::*;
        match cause {
            Cause::Review => "II.5(1)",
            Cause::Event(Delisting | DelistingPost | SpecialAlert) => "II.5(2)",
            Cause::Event(Merger | Succession) => "II.5(2), (3)",
            Cause::Event(SpinOff) => "reading 14",
            Cause::Override => "preface",
            _ => "III.1(2)",
        }
    }
}
