//! What makes a row impossible. The ranges here are also what keeps the engine's arithmetic safe.

use std::cmp::Ordering;
use std::fmt::Display;
use std::ops::RangeInclusive;

use chrono::NaiveDate;
use rust_decimal::{Decimal, dec};

use super::*;
use crate::{Code, Price, Shares, date};

/// Checking stops here: more would only take time and memory.
const MAX_FAULTS: usize = 100_000;

/// An impossible cell, or a row that contradicts another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The table.
    pub table: Table,
    /// The row's place in that table of the [`Facts`], from 0.
    pub row: usize,
    /// The column.
    pub column: &'static str,
    /// The cell's value. Empty if the cell is.
    pub value: String,
    /// What is wrong with it.
    pub problem: String,
    /// What to do about it.
    pub remedy: &'static str,
    /// The row that it contradicts.
    pub other_row: Option<usize>,
}

impl Fault {
    pub(crate) fn new(
        (table, row, column): (Table, usize, &'static str),
        value: Option<impl Display>,
        problem: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        let value = value.map(|value| value.to_string()).unwrap_or_default();
        Self { table, row, column, value, problem: problem.into(), remedy, other_row: None }
    }
}

/// The values that a kind of cell may hold, and the remedy for one that is outside them.
struct Limit<T>(RangeInclusive<T>, &'static str);

const DATE: Limit<NaiveDate> =
    Limit(date(1900, 1, 1)..=*Calendar::RANGE.end(), "Correct the date. An open end is empty.");
const MONTHS: Limit<u32> = Limit(1..=24, "Give the fiscal year's length in months.");
const FRACTION: Limit<Decimal> = Limit(dec!(0)..=dec!(1), "Write 65% as 0.65, or with its % sign.");
const SHARES: Limit<Decimal> = Limit(dec!(0)..=Shares::MAX, "Give a number of shares.");
const SHARE_CHANGE: Limit<Decimal> =
    Limit(dec!(-100_000_000_000_000)..=Shares::MAX, "Give a number of shares.");
const ISSUED: Limit<Decimal> =
    Limit(dec!(0)..=Shares::MAX, "Give the shares without a sign: the kind says which way.");
const PRICE: Limit<Decimal> = Limit(Price::RANGE, "Give the price of one share, in yen.");
const PER_SHARE: Limit<Decimal> =
    Limit(dec!(0)..=*Price::RANGE.end(), "Give the amount for one share, in yen.");
const MAX_YEN: Decimal = dec!(1_000_000_000_000_000_000);
const YEN: Limit<Decimal> = Limit(dec!(0)..=MAX_YEN, "Give the amount in yen.");
const SIGNED_YEN: Limit<Decimal> =
    Limit(dec!(-1_000_000_000_000_000_000)..=MAX_YEN, "Give the amount in yen.");
const FACTOR: Limit<Decimal> = Limit(dec!(0)..=Shares::MAX, "Give the stock's factor.");
const LEVEL: Limit<Decimal> = Limit(dec!(0.01)..=dec!(1_000_000_000), "Give the level in points.");
const WEIGHT: Limit<Decimal> = Limit(dec!(0)..=MAX_YEN, "Give the weight, on any one scale.");
const SCORE: Limit<Decimal> = Limit(SIGNED_YEN.0, "Give the score on a smaller scale.");

/// Checks one row's cells.
struct Cells<'a> {
    table: Table,
    row: usize,
    faults: &'a mut Vec<Fault>,
}

impl Cells<'_> {
    fn within<T: PartialOrd + Display>(
        &mut self,
        column: &'static str,
        value: impl Into<Option<T>>,
        Limit(range, remedy): Limit<T>,
    ) {
        if let Some(value) = value.into().filter(|value| !range.contains(value)) {
            let problem = format!("is outside the limits, {} to {}", range.start(), range.end());
            self.refuse(column, Some(value), problem, remedy);
        }
    }

    fn needed(&mut self, column: &'static str, filled: bool, by: &str) {
        if !filled {
            self.refuse(
                column,
                None::<u8>,
                format!("is empty, but `{by}` needs it"),
                "Fill it in.",
            );
        }
    }

    fn not_before(
        &mut self,
        column: &'static str,
        day: Option<NaiveDate>,
        other: (&str, NaiveDate),
    ) {
        if day.is_some_and(|day| day < other.1) {
            self.refuse(
                column,
                day,
                format!("is before `{}`", other.0),
                "Correct one of the dates.",
            );
        }
    }

    fn refuse(
        &mut self,
        column: &'static str,
        value: Option<impl Display>,
        problem: impl Into<String>,
        remedy: &'static str,
    ) {
        self.faults.push(Fault::new((self.table, self.row, column), value, problem, remedy));
    }
}

/// A row that can be checked on its own, and against its neighbour in sorted order.
trait Checked: Ord + Clone {
    const TABLE: Table;

    fn check(&self, cells: &mut Cells);

    /// The code, in a long table that sorts by it first.
    fn leading_code(&self) -> Option<Code> {
        None
    }

    /// Whether two rows that differ somewhere are about the same thing, and so cannot both stand.
    /// If so, the column to point at. A row's leading fields are what it is about.
    fn contradicts(&self, _other: &Self) -> Option<(&'static str, String)> {
        None
    }
}

impl Checked for ShareCount {
    const TABLE: Table = Table::Shares;

    fn leading_code(&self) -> Option<Code> {
        Some(self.code)
    }

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        cells.within("listed_shares", self.listed_shares, SHARES);
        cells.within("free_float", self.free_float, FRACTION);
        cells.within("float_shares", self.float_shares, SHARES);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let differ = |column, a: Option<Decimal>, b| {
            a.zip(b).filter(|(a, b)| a != b).map(|(a, _)| (column, a.to_string()))
        };
        ((self.code, self.date) == (other.code, other.date)).then_some(())?;
        differ("listed_shares", self.listed_shares, other.listed_shares)
            .or_else(|| differ("free_float", self.free_float, other.free_float))
            .or_else(|| differ("float_shares", self.float_shares, other.float_shares))
    }
}

impl Checked for Membership {
    const TABLE: Table = Table::Memberships;

    fn check(&self, cells: &mut Cells) {
        cells.within("from", self.from, DATE);
        cells.within("to", self.to, DATE);
        cells.not_before("to", self.to, ("from", self.from));
    }
}

impl Checked for Dividend {
    const TABLE: Table = Table::Dividends;

    fn leading_code(&self) -> Option<Code> {
        Some(self.code)
    }

    fn check(&self, cells: &mut Cells) {
        cells.within("ex_date", self.ex_date, DATE);
        cells.within("forecast", self.forecast, PER_SHARE);
        cells.within("actual", self.actual, PER_SHARE);
        cells.within("announced", self.announced, DATE);
        cells.within("fixed", self.fixed, DATE);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let same = (self.code, self.ex_date) == (other.code, other.ex_date);
        same.then(|| ("ex_date", self.ex_date.to_string()))
    }
}

impl Checked for Forecast {
    const TABLE: Table = Table::Forecasts;

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        cells.within("period_end", self.period_end, DATE);
        cells.within("annual", self.annual, PER_SHARE);
        cells.within("months", self.months, MONTHS);
        cells.within("year_end", self.year_end, PER_SHARE);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let key = |row: &Self| (row.code, row.period_end, row.date);
        (key(self) == key(other)).then(|| ("annual", self.annual.to_string()))
    }
}

impl Checked for Financials {
    const TABLE: Table = Table::Financials;

    fn check(&self, cells: &mut Cells) {
        cells.within("period_end", self.period_end, DATE);
        cells.within("announced", self.announced, DATE);
        cells.within("months", self.months, MONTHS);
        cells.within("sales", self.sales, SIGNED_YEN);
        cells.within("net_income", self.net_income, SIGNED_YEN);
        cells.within("total_dividends", self.total_dividends, YEN);
        cells.within("net_assets", self.net_assets, SIGNED_YEN);
        cells.within("equity", self.equity, SIGNED_YEN);
        cells.within("total_assets", self.total_assets, YEN);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let key = |row: &Self| (row.code, row.period_end, row.announced);
        (key(self) == key(other)).then(|| ("announced", self.announced.to_string()))
    }
}

impl Checked for Event {
    const TABLE: Table = Table::Events;

    fn check(&self, cells: &mut Cells) {
        use EventKind::*;
        cells.within("date", self.date, DATE);
        for (column, filled) in self.needs() {
            cells.needed(column, filled, self.kind.name());
        }
        let signed = self.kind == OtherAdjustment;
        cells.within("shares", self.shares, if signed { SHARE_CHANGE } else { ISSUED });
        let lists = matches!(self.kind, Succession | SpinOff);
        cells.within("price", self.price, if lists { PRICE } else { PER_SHARE });
        cells.within("listing_date", self.listing_date, DATE);
        cells.not_before("listing_date", self.listing_date, ("date", self.date));
        cells.within("known", self.known, DATE);
        if self.other_code == Some(self.code) {
            cells.refuse(
                "other_code",
                self.other_code,
                "is `code` again",
                "Name the other company.",
            );
        }
    }
}

impl Checked for TradableCaps {
    const TABLE: Table = Table::TradableCaps;

    fn check(&self, cells: &mut Cells) {
        cells.within("first", self.first, YEN);
        cells.within("second", self.second, YEN);
        cells.within("third", self.third, YEN);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        (self.code == other.code).then(|| ("code", self.code.to_string()))
    }
}

impl Checked for Override {
    const TABLE: Table = Table::Overrides;

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        let dividend = self.action == Action::Dividend;
        cells.within("value", self.value, if dividend { PER_SHARE } else { FACTOR });
        if dividend || self.action == Action::Factor {
            cells.needed("value", self.value.is_some(), self.action.name());
        }
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let key = |row: &Self| (row.date, row.code, row.action);
        let same = self.index == other.index && key(self) == key(other);
        same.then(|| ("action", self.action.name().to_owned()))
    }
}

impl Checked for Security {
    const TABLE: Table = Table::Securities;

    fn check(&self, _: &mut Cells) {}

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        (self.code == other.code).then(|| ("code", self.code.to_string()))
    }
}

impl Checked for PublishedLevel {
    const TABLE: Table = Table::PublishedLevels;

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        cells.within("level", self.level, LEVEL);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let same =
            (&self.index, self.variant, self.date) == (&other.index, other.variant, other.date);
        same.then(|| ("level", self.level.to_string()))
    }
}

impl Checked for PublishedWeight {
    const TABLE: Table = Table::PublishedWeights;

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        cells.within("weight", self.weight, WEIGHT);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let same = (&self.index, self.date, self.code) == (&other.index, other.date, other.code);
        same.then(|| ("weight", self.weight.to_string()))
    }
}

impl Checked for Score {
    const TABLE: Table = Table::Scores;

    fn leading_code(&self) -> Option<Code> {
        Some(self.code)
    }

    fn check(&self, cells: &mut Cells) {
        cells.within("date", self.date, DATE);
        cells.within("value", self.value, SCORE);
    }

    fn contradicts(&self, other: &Self) -> Option<(&'static str, String)> {
        let same = (self.code, &self.name, self.date) == (other.code, &other.name, other.date);
        same.then(|| ("value", self.value.map(|value| value.to_string()).unwrap_or_default()))
    }
}

/// Checks a table, sorts it and drops exact repeats. Returns where each row came from.
fn tidy<R: Checked>(rows: &mut Vec<R>, faults: &mut Vec<Fault>) -> Vec<usize> {
    for (row, cells) in rows.iter().enumerate() {
        cells.check(&mut Cells { table: R::TABLE, row, faults });
        if faults.len() >= MAX_FAULTS {
            return Vec::new();
        }
    }
    let mut origins =
        sorted_places(rows.len(), &|at| rows[at].leading_code(), &|a, b| rows[a].cmp(&rows[b]));
    origins.dedup_by(|a, b| rows[*a] == rows[*b]);
    for pair in origins.windows(2) {
        if faults.len() >= MAX_FAULTS {
            break;
        }
        let earlier = pair[0].min(pair[1]);
        let later = pair[0].max(pair[1]);
        if let Some((column, value)) = rows[later].contradicts(&rows[earlier]) {
            let remedy = "Keep one row, with the right figures.";
            let fault = Fault::new(
                (R::TABLE, later, column),
                Some(value),
                "contradicts another row",
                remedy,
            );
            faults.push(Fault { other_row: Some(earlier), ..fault });
        }
    }
    *rows = origins.iter().map(|&row| rows[row].clone()).collect();
    origins
}

/// Rows are large, so their places are sorted instead. By code first: each stock's rows are usually
/// in order already.
fn sorted_places(
    count: usize,
    code: &dyn Fn(usize) -> Option<Code>,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by_cached_key(|&at| code(at));
    places.sort_by(|&a, &b| compare(a, b));
    places
}

impl Facts {
    /// Checks every table, sorts it and drops exact repeats. Returns where each event came from.
    pub(crate) fn tidy(&mut self, faults: &mut Vec<Fault>) -> Vec<usize> {
        tidy(&mut self.shares, faults);
        tidy(&mut self.memberships, faults);
        tidy(&mut self.dividends, faults);
        tidy(&mut self.forecasts, faults);
        tidy(&mut self.financials, faults);
        tidy(&mut self.tradable_caps, faults);
        tidy(&mut self.overrides, faults);
        tidy(&mut self.securities, faults);
        tidy(&mut self.published_levels, faults);
        tidy(&mut self.published_weights, faults);
        tidy(&mut self.scores, faults);
        tidy(&mut self.events, faults)
    }
}
