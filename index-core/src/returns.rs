//! The conventions by which dividends enter a total or net return.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::{Decimal, dec};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::facts::Dividend;
use crate::{Calendar, Month, Text, date};

/// A way of counting dividends in an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variant {
    /// Without dividends.
    Price,
    /// With dividends reinvested.
    Total,
    /// With dividends reinvested after tax.
    Net,
}

impl Variant {
    /// Every variant.
    pub const ALL: [Self; 3] = [Self::Price, Self::Total, Self::Net];

    /// The name that tables use: `price`, `total` or `net`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Price => "price",
            Self::Total => "total",
            Self::Net => "net",
        }
    }
}

/// When the gap between a dividend's estimate and its actual amount enters the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrueUp {
    /// JPX's monthly true-up (reading 11). Ex-dates from this date on are trued up at a month's
    /// end, and earlier ones on the 7th of the third month.
    Monthly(NaiveDate),
    /// The business day after the dividend is fixed (reading 34).
    AfterFixed,
}

impl TrueUp {
    /// The first ex-date that JPX trues up at a month's end.
    pub const MONTH_END_SINCE: NaiveDate = date(2020, 4, 1);

    /// The day of `dividend`'s true-up, if it gets one.
    pub(crate) fn day(self, dividend: &Dividend, calendar: &Calendar) -> Option<NaiveDate> {
        let announced = dividend.announced.filter(|&day| day > dividend.ex_date)?;
        match self {
            Self::Monthly(since) if dividend.ex_date < since => {
                let day = calendar.roll_back(Month::of(dividend.ex_date).plus(3).day(7));
                (announced <= calendar.before(day, 3)).then_some(day)
            }
            Self::Monthly(_) => (0..=2)
                .map(|months| calendar.month_end(Month::of(announced).plus(months)))
                .find(|&day| announced <= calendar.before(day, 2)),
            Self::AfterFixed => {
                Some(calendar.after(dividend.fixed.unwrap_or(announced).max(announced), 1))
            }
        }
    }
}

/// The tax that a net return withholds, by ex-date.
///
/// As a rule it is one rate (`0.2`), or a rate from each date (`{ 2014-01-01 = 0.15315 }`). The
/// earliest rate also serves for the time before its date.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Rates")]
pub struct Withholding(BTreeMap<NaiveDate, Decimal>);

#[derive(Deserialize)]
#[serde(untagged)]
enum Rates {
    Flat(Decimal),
    Dated(BTreeMap<NaiveDate, Decimal>),
    Other(IgnoredAny),
}

impl Withholding {
    /// A rate from each date, or `None` unless there are some and each is from 0 to 1.
    pub fn new(rates: impl IntoIterator<Item = (NaiveDate, Decimal)>) -> Option<Self> {
        let rates = BTreeMap::from_iter(rates);
        let fractions = rates.values().all(|rate| (dec!(0)..=dec!(1)).contains(rate));
        (fractions && !rates.is_empty()).then_some(Self(rates))
    }

    /// The rates of JPX's net returns (reading 12).
    pub fn jpx() -> Self {
        Self::japanese([dec!(0.07), dec!(0.07147), dec!(0.15315)])
    }

    /// The given rates up to 2012, in 2013, and since 2014, when Japan's tax on dividends changed.
    pub fn japanese(rates: [Decimal; 3]) -> Self {
        let since = [*Calendar::RANGE.start(), date(2013, 1, 1), date(2014, 1, 1)];
        Self(since.into_iter().zip(rates.map(|rate| rate.clamp(dec!(0), dec!(1)))).collect())
    }

    /// The rate for a dividend that goes ex on `ex_date`.
    pub fn rate(&self, ex_date: NaiveDate) -> Decimal {
        let in_force = self.0.range(..=ex_date).next_back().or(self.0.first_key_value());
        in_force.map_or(Decimal::ZERO, |(_, rate)| *rate)
    }
}

impl TryFrom<Rates> for Withholding {
    type Error = Text;

    fn try_from(rates: Rates) -> Result<Self, Self::Error> {
        match rates {
            Rates::Flat(rate) => Self::new([(*Calendar::RANGE.start(), rate)]),
            Rates::Dated(rates) => Self::new(rates),
            Rates::Other(_) => {
                return Err(Text::fixed(
                    "a rate such as 0.2, or rates by date such as { 2014-01-01 = 0.2 }",
                    "0.2 のような税率か、`{ 2014-01-01 = 0.2 }` のような日付ごとの税率が必要です",
                ));
            }
        }
        .ok_or(Text::fixed(
            "each rate must be from 0 to 1",
            "税率は0から1の範囲でなければなりません",
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Code;

    fn true_up(rule: TrueUp, ex_date: NaiveDate, announced: NaiveDate) -> Option<NaiveDate> {
        let mut dividend = Dividend::new(Code::new("1301").unwrap(), ex_date);
        dividend.announced = Some(announced);
        rule.day(&dividend, &Calendar::tokyo())
    }

    const JPX: TrueUp = TrueUp::Monthly(TrueUp::MONTH_END_SINCE);

    #[test]
    fn an_old_true_up_is_on_the_7th_of_the_third_month_and_drops_late_news() {
        let march = date(2019, 3, 27);
        assert_eq!(true_up(JPX, march, date(2019, 6, 4)), Some(date(2019, 6, 7)));
        assert_eq!(true_up(JPX, march, date(2019, 6, 5)), None);
        // 7 December 2019 was a Saturday.
        assert_eq!(true_up(JPX, date(2019, 9, 27), date(2019, 11, 8)), Some(date(2019, 12, 6)));
    }

    #[test]
    fn a_new_true_up_is_at_the_first_month_end_whose_cut_off_has_the_news() {
        let march = date(2025, 3, 28);
        assert_eq!(true_up(JPX, march, date(2025, 5, 28)), Some(date(2025, 5, 30)));
        assert_eq!(true_up(JPX, march, date(2025, 5, 29)), Some(date(2025, 6, 30)));
    }

    #[test]
    fn an_amount_known_by_the_ex_date_has_no_true_up() {
        for rule in [JPX, TrueUp::AfterFixed] {
            assert_eq!(true_up(rule, date(2025, 3, 28), date(2025, 3, 28)), None);
        }
    }

    #[test]
    fn the_earliest_tax_rate_reaches_back() {
        let rates = [(date(2013, 1, 1), dec!(0.07)), (date(2014, 1, 1), dec!(0.15))];
        let tax = Withholding::new(rates).unwrap();
        let found = [date(2000, 1, 4), date(2013, 12, 31), date(2014, 1, 1)].map(|d| tax.rate(d));
        assert_eq!(found, [dec!(0.07), dec!(0.07), dec!(0.15)]);
    }
}
