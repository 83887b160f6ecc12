use std::collections::BTreeMap;

use index_core::{Calendar, Decimal, Error, NaiveDate, Ranking, Text, Withholding, date};
use rust_decimal::dec;
use serde::{Deserialize, Serialize};

/// The dates of a review that was moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MovedReview {
    /// Its base date.
    pub base: NaiveDate,
    /// Its effective date.
    pub effective: NaiveDate,
}

impl MovedReview {
    /// A review with these dates.
    pub fn new(base: NaiveDate, effective: NaiveDate) -> Self {
        Self { base, effective }
    }
}

index_core::rules! {
    /// The numbers of the High Dividend Yield 50 rulebook. The default is the rulebook.
    pub struct Rules {
        /// How many stocks a review selects (3(1)).
        count: usize = 50, within 1..=5000;
        /// The count below which the index is refilled (3(1)).
        min_count: usize = 45, within 0..=5000;
        /// The `memberships` list that the members come from (3(2)).
        universe: String = "nikkei225".to_owned();
        /// The month whose last business day is the base date (3(3)).
        base_month: u32 = 5, within 1..=12;
        /// The months from then to the month-end on which the review takes effect (3(3)).
        months_to_effect: u32 = 1, within 1..=11;
        /// The years whose review was moved, with its dates (reading 36).
        moved_reviews: BTreeMap<String, MovedReview> = BTreeMap::from([(
            "2020".to_owned(),
            MovedReview::new(date(2020, 8, 31), date(2020, 9, 25)),
        )]);
        /// A stock needs results for a year that ended after this month of the year before (3(3)).
        results_month: u32 = 3, within 1..=12;
        /// The worst rank of group ①, which anyone enters (3(3)).
        entry_rank: usize = 25, within 0..=5000;
        /// The worst rank of group ②, at which an incumbent stays (3(3)).
        buffer: usize = 100, within 0..=5000;
        /// The straight years of net losses that keep a stock out (3(3)).
        loss_years: usize = 3, within 1..=20;
        /// The months at whose end there is no zero-dividend test (3(4)).
        untested_months: Vec<u32> = vec![3, 4, 5];
        /// The business day of the next month on which a zero dividend removes a stock (3(4)).
        removal_day: u32 = 7, within 1..=15;
        /// The business days, at least, from a refill's base date to the refill (reading 29).
        refill_notice_days: u32 = 5, within 1..=60;
        /// The first year whose review has the three groups. Earlier ones take the top ranks (3(5)).
        groups_since: i32 = 2017, within 1990..=2100;
        /// The base date of the first selection, which took effect that same day (3(5)).
        launch: NaiveDate = date(2001, 12, 28), within Calendar::RANGE;
        /// The first level, where none is published (4(1)).
        base_value: Decimal = dec!(10_000), within dec!(0.01)..=dec!(1_000_000);
        /// The highest yield that a weight factor counts (4(4)①).
        max_yield: Decimal = dec!(0.05), within dec!(0.0001)..=dec!(1);
        /// How many ranks of traded value share one liquidity factor (4(4)②).
        liquidity_band: usize = 45, within 1..=5000;
        /// The liquidity factor of each band, from the most traded (4(4)②).
        liquidity_factors: Vec<Decimal> = vec![dec!(1), dec!(0.8), dec!(0.6), dec!(0.4), dec!(0.2)];
        /// The largest weight of one stock on a base date (4(4)③).
        cap: Decimal = dec!(0.05), within dec!(0.001)..=dec!(1);
        /// The tax that the net return withholds, from each ex-date (reading 35).
        withholding: Withholding = Withholding::japanese([dec!(0.1), dec!(0.10147), dec!(0.20315)]);
    }
    checked by consistent;
}

fn consistent(rules: &Rules) -> Result<(), Error> {
    let refuse =
        |rules: &[&str], problem: &str, remedy| Err(Error::new(problem, remedy).of_rules(rules));
    let factors = &rules.liquidity_factors;
    let is_ordered = |(year, moved): (&String, &MovedReview)| {
        year.parse::<u16>().is_ok_and(|number| number.to_string() == *year)
            && moved.base < moved.effective
            && [moved.base, moved.effective].iter().all(|day| Calendar::RANGE.contains(day))
    };
    if rules.min_count > rules.count {
        refuse(
            &["min_count", "count"],
            "`min_count` is more than `count`",
            "Lower `min_count` too.",
        )
    } else if factors.is_empty() || factors.iter().any(|f| !(dec!(0.001)..=dec!(100)).contains(f)) {
        refuse(
            &["liquidity_factors"],
            "`liquidity_factors` cannot be used",
            "Give one or more, each from 0.001 to 100.",
        )
    } else if rules.untested_months.iter().any(|month| !(1..=12).contains(month)) {
        refuse(
            &["untested_months"],
            "`untested_months` has a month that does not exist",
            "Give months from 1 to 12.",
        )
    } else if !rules.moved_reviews.iter().all(is_ordered) {
        refuse(
            &["moved_reviews"],
            "`moved_reviews` cannot be used",
            "Give a year, then a base date before its effective date.",
        )
    } else {
        index_core::check_cap(rules.count, rules.cap)
    }
}

impl Rules {
    /// Whether they select or weight otherwise than the rulebook.
    pub(crate) fn change_the_basket(&self) -> bool {
        let same_basket = Self {
            base_value: self.base_value,
            withholding: self.withholding.clone(),
            ..Self::default()
        };
        *self != same_basket
    }

    /// What a chart of a review shows.
    pub(crate) fn ranking(&self) -> Ranking {
        let mut ranking = Ranking::by_rate("yield", Text::new("Forecast yield", "予想配当利回り"));
        ranking.lines = vec![
            (self.entry_rank, Text::new("Entry", "優先採用")),
            (self.count, Text::new("Cut-off", "選定銘柄数")),
            (self.buffer, Text::new("Buffer", "継続基準")),
        ];
        ranking
    }
}
