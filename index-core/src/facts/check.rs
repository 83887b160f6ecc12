//! What makes a row impossible. The ranges here are also what keeps the engine's arithmetic safe.

use std::cmp::Ordering;
use std::fmt::Display;
use std::ops::RangeInclusive;

use chrono::NaiveDate;
use rust_decimal::{Decimal, dec};

use super::fault::Remedy;
use super::*;
use crate::order::stable_order;
use crate::{Code, Price, Shares, Text, date, text};

/// Checking stops here: more would only take time and memory.
const MAX_FAULTS: usize = 100_000;

/// The values that a kind of cell may hold, and the remedy for one that is outside them.
struct Limit<T>(RangeInclusive<T>, Remedy);

const DATE: Limit<NaiveDate> = Limit(
    date(1900, 1, 1)..=*Calendar::RANGE.end(),
    [
        "Correct the date. An open end is empty.",
        "日付を修正してください。終了日がない場合は空欄にします。",
    ],
);
const MONTHS: Limit<u32> = Limit(
    1..=24,
    ["Give the fiscal year's length in months.", "決算期間の月数を指定してください。"],
);
const FRACTION: Limit<Decimal> = Limit(
    dec!(0)..=dec!(1),
    ["Write 65% as 0.65, or with its % sign.", "65%は 0.65 と書くか、% を付けて書いてください。"],
);
const SHARES: Limit<Decimal> =
    Limit(dec!(0)..=Shares::MAX, ["Give a number of shares.", "株式数を指定してください。"]);
const SHARE_CHANGE: Limit<Decimal> = Limit(
    dec!(-100_000_000_000_000)..=Shares::MAX,
    ["Give a number of shares.", "株式数を指定してください。"],
);
const ISSUED: Limit<Decimal> = Limit(
    dec!(0)..=Shares::MAX,
    [
        "Give the shares without a sign: the kind says which way.",
        "株式数は符号を付けずに指定してください。増減は `kind` で決まります。",
    ],
);
const PRICE: Limit<Decimal> = Limit(
    Price::RANGE,
    ["Give the price of one share, in yen.", "1株の価格を円単位で指定してください。"],
);
const PER_SHARE: Limit<Decimal> = Limit(
    dec!(0)..=*Price::RANGE.end(),
    ["Give the amount for one share, in yen.", "1株当たりの金額を円単位で指定してください。"],
);
const MAX_YEN: Decimal = dec!(1_000_000_000_000_000_000);
const YEN: Limit<Decimal> =
    Limit(dec!(0)..=MAX_YEN, ["Give the amount in yen.", "金額を円単位で指定してください。"]);
const SIGNED_YEN: Limit<Decimal> = Limit(
    dec!(-1_000_000_000_000_000_000)..=MAX_YEN,
    ["Give the amount in yen.", "金額を円単位で指定してください。"],
);
const FACTOR: Limit<Decimal> = Limit(
    dec!(0)..=Shares::MAX,
    ["Give the stock's factor.", "その銘柄の係数を指定してください。"],
);
const LEVEL: Limit<Decimal> = Limit(
    dec!(0.01)..=dec!(1_000_000_000),
    ["Give the level in points.", "指数値をポイント単位で指定してください。"],
);
const WEIGHT: Limit<Decimal> = Limit(
    dec!(0)..=MAX_YEN,
    ["Give the weight, on any one scale.", "ウエイトを、単位をそろえて指定してください。"],
);
const SCORE: Limit<Decimal> = Limit(
    SIGNED_YEN.0,
    ["Give the score on a smaller scale.", "スコアの桁数を小さくしてください。"],
);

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
            let problem = text!(
                "is outside the limits, {least} to {most}",
                "許容範囲（{least}〜{most}）の外です",
                least = range.start(),
                most = range.end()
            );
            self.refuse(column, Some(value), &problem, remedy);
        }
    }

    fn needed(&mut self, column: &'static str, filled: bool, by: &str) {
        if !filled {
            self.refuse(
                column,
                None::<u8>,
                &text!("is empty, but `{by}` needs it", "空欄ですが、`{by}` には必要です"),
                ["Fill it in.", "値を入力してください。"],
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
                &text!("is before `{earlier}`", "`{earlier}` より前の日付です", earlier = other.0),
                ["Correct one of the dates.", "どちらかの日付を修正してください。"],
            );
        }
    }

    fn refuse(
        &mut self,
        column: &'static str,
        value: Option<impl Display>,
        problem: &Text,
        remedy: Remedy,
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
                &text!("is `code` again", "`code` と同じです"),
                ["Name the other company.", "相手の会社の銘柄コードを指定してください。"],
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
    // A table in order of date or of code is sorted once each code's rows are together.
    let mut origins = stable_order(rows.iter().map(R::leading_code));
    *rows = origins.iter().map(|&row| rows[row].clone()).collect();
    if !rows.is_sorted_by(|a, b| a < b) {
        let places = distinct_in_order(rows.len(), &|a, b| rows[a].cmp(&rows[b]));
        *rows = places.iter().map(|&at| rows[at].clone()).collect();
        origins = places.iter().map(|&at| origins[at]).collect();
    }
    for second in 1..rows.len() {
        if faults.len() >= MAX_FAULTS {
            break;
        }
        let mut pair = [second - 1, second];
        pair.sort_by_key(|&at| origins[at]);
        let [earlier, later] = pair;
        if let Some((column, value)) = rows[later].contradicts(&rows[earlier]) {
            let remedy = [
                "Keep one row, with the right figures.",
                "正しい数値の行を1つだけ残してください。",
            ];
            let mut fault = Fault::new(
                (R::TABLE, origins[later], column),
                Some(value),
                &text!("contradicts another row", "ほかの行と矛盾しています"),
                remedy,
            );
            fault.other_row = Some(origins[earlier]);
            faults.push(fault);
        }
    }
    origins
}

/// The places of the rows in order, with only the first of any that are equal. It is not generic,
/// so the sort is compiled once.
fn distinct_in_order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places.dedup_by(|a, b| compare(*a, *b).is_eq());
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
