//! The TOPIX High Dividend Yield 40 Index, after the Tokyo Stock Exchange's rulebook of 2017-08-09.
//!
//! Section numbers are that rulebook's. `docs/topix-hd40.md` maps each to its function.

mod grounds;
mod review;
mod rules;

pub use grounds::{Grounds, Reason};
use index_core::facts::{EventKind, Table};
use index_core::{
    Basket, Calendar, Cause, Error, Inheritance, Methodology, Month, Opening, Profile, ReviewDates,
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
        profile.edition = EDITION;
        profile.base_value = self.rules.base_value;
        profile.true_up = TrueUp::Monthly(self.rules.month_end_true_up_since);
        profile.needs = &[Table::Shares, Table::Memberships, Table::Dividends];
        profile
    }

    /// II.5(1)a.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let month = Month::new(year, self.rules.base_month);
        let effective = calendar.month_end(month.plus(self.rules.months_to_effect as i32));
        let publication = calendar.before(effective, self.rules.notice_days);
        vec![ReviewDates::new(calendar.month_end(month), effective).published(publication)]
    }

    /// II.5(1)b.
    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        review::select(&self.rules, view, dates, incumbents)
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
            Cause::Event(Merger | Succession) => "II.5(3)",
            Cause::Event(SpinOff) => "reading 14",
            Cause::Override => "preface",
            _ => "III.1(2)",
        }
    }
}
