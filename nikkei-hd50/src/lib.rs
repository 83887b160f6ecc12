//! The Nikkei 225 High Dividend Yield Stock 50 Index, after Nikkei's rulebook of 2017-05-17.
//!
//! ```
//! use index_core::{Decision, Span, backtest, date};
//! use nikkei_hd50::{Hd50, Rules};
//!
//! let market = market_data::sample();
//! let span = Span::default().from(date(2024, 6, 28)).to(date(2024, 12, 30));
//! let run = backtest(&market, Hd50::new(Rules::default())?, span)?;
//!
//! let review = &run.reviews[0];
//! assert_eq!(review.dates.base, date(2024, 5, 31));
//! assert_eq!(review.with(Decision::Add).chain(review.with(Decision::Keep)).count(), 50);
//! # Ok::<(), index_core::Error>(())
//! ```
//!
//! Section numbers are that rulebook's. `docs/nikkei-hd50.md` maps each to its function.

mod factors;
mod grounds;
mod liquidity;
mod maintenance;
mod ranking;
mod review;
mod rules;

use grounds::Figures;
pub use grounds::{Grounds, Reason};
use index_core::facts::EventKind;
use index_core::steps::{Schedule, Shortlist};
use index_core::{
    Basket, Calculation, Calendar, Cause, Decimal, Error, Methodology, NaiveDate, Need, Opening,
    Profile, ReviewDates, RuleSet, Selection, Stock, Text, TrueUp, View, Weighting,
};
pub use rules::{MovedReview, Rules};
use rust_decimal::dec;

/// The edition of the rulebook that this crate follows.
pub const EDITION: &str = "2017-05-17";

const ID: &str = "nikkei-hd50";

/// 4(4). The ¥12 billion is our own: it makes a basket from published weights about as large as
/// the formula makes one.
const WEIGHTING: Weighting = Weighting::WholeFactor(dec!(12_000_000_000));

/// 4(5).
const DIVISOR_DECIMALS: u32 = 4;

/// The 50 highest forecast yields of the Nikkei 225, weighted by yield and liquidity.
#[derive(Clone, Debug)]
pub struct Hd50 {
    rules: Rules,
    /// The stocks that a refill has drawn in.
    refilled: Vec<Refilled>,
}

#[derive(Clone, Copy, Debug)]
struct Refilled {
    stock: Stock,
    joined: NaiveDate,
}

/// The stocks of a review or of a refill.
type List<'a> = Shortlist<'a, Figures, Reason>;

impl Hd50 {
    /// The index under the given rules.
    ///
    /// # Errors
    ///
    /// If a rule has an impossible value.
    pub fn new(rules: Rules) -> Result<Self, Error> {
        rules.validate()?;
        Ok(Self { rules, refilled: Vec::new() })
    }
}

impl Methodology for Hd50 {
    /// 4(1), 4(2), 4(5) and 5(1).
    fn profile(&self) -> Profile {
        let name = Text::new("Nikkei High Dividend Yield 50", "日経平均高配当株50指数");
        let mut profile = Profile::new(ID, name, WEIGHTING);
        profile.package = env!("CARGO_PKG_NAME");
        profile.version = env!("CARGO_PKG_VERSION");
        profile.edition = EDITION;
        profile.ranking = Some(self.rules.ranking());
        profile.count = Some(self.rules.count);
        profile.has_changed_basket = self.rules.change_the_basket();
        profile.base_value = self.rules.base_value;
        profile.calculation = Calculation::Divisor(DIVISOR_DECIMALS);
        profile.true_up = TrueUp::AfterFixed;
        profile.withholding = Some(self.rules.withholding.clone());
        profile.set_provisional(
            &["dividend forecasts", "results that are still to be announced", "traded values"],
            &["予想配当", "未発表の決算", "売買代金"],
        );
        profile.needs = vec![
            Need::List(self.rules.universe.clone()),
            Need::Forecasts,
            Need::Results,
            Need::TradedValues,
        ];
        profile.traded_values_since = Some(*Calendar::RANGE.start());
        profile
    }

    /// 3(3) and reading 36.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let Rules { base_month, months_to_effect, .. } = self.rules;
        match self.rules.moved_reviews.get(&year.to_string()) {
            Some(MovedReview { base, effective, .. }) => {
                vec![ReviewDates::new(calendar.roll_back(*base), calendar.roll_forward(*effective))]
            }
            None => Schedule::month_ends(&[base_month], months_to_effect).in_year(calendar, year),
        }
    }

    /// 3(5).
    fn launch(&self, calendar: &Calendar) -> Option<ReviewDates> {
        let day = calendar.roll_back(self.rules.launch);
        Some(ReviewDates::new(day, day))
    }

    /// 3(3) and 4(4).
    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        review::select(&self.rules, view, dates.base, incumbents)
    }

    /// 3(4). Designations do nothing, and nobody succeeds a delisted stock (reading 33).
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        day.remove_delisted();
        self.remove_leavers(day);
        self.remove_zero_dividends(day);
        Ok(())
    }

    /// 3(4).
    fn refill(&mut self, day: &mut Opening) -> Result<(), Error> {
        self.refill_to_minimum(day)
    }

    fn section(&self, cause: Cause) -> &'static str {
        match cause {
            Cause::Review => "3(3)",
            Cause::Event(EventKind::Split) => "4(4)④",
            Cause::Event(
                EventKind::RightsIssue | EventKind::RightsOffering | EventKind::SpinOff,
            ) => "4(5)",
            Cause::Override => "5(3)",
            _ => "3(4)",
        }
    }
}

/// A fraction as a percentage.
fn in_percent(fraction: Decimal) -> Decimal {
    fraction * Decimal::ONE_HUNDRED
}
