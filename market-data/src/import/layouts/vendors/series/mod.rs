//! One stock's back-adjusted days, from any vendor, and their way back to figures as traded.

mod basis;

use index_core::facts::{Dividend, PublishedLevel};
use index_core::{Calendar, Code, Decimal, NaiveDate, Price, Ratio, TradedValue, Variant};
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};

use crate::Error;
use crate::column::{Column, Kind};
use crate::error::Complaint;
use crate::header::Header;
use crate::import::evidence::{Bar, Evidence};
use crate::import::input::Input;
use crate::import::layouts::checked::not_negative;
use crate::row::Row;

pub(super) const CLOSE: usize = 1;
pub(super) const DIVIDEND: usize = 6;
const RANGE: [usize; 3] = [2, 3, 4];
const VOLUME: usize = 5;
const SPLIT: usize = 7;

pub(super) const COLUMNS: [Column; 8] = [
    Column::required("Date", Kind::Date, "<DATE>|timestamp|datetime|日付|年月日"),
    Column::optional("Close", Kind::Number, "<CLOSE>|終値"),
    Column::optional("Open", Kind::Number, "<OPEN>|始値"),
    Column::optional("High", Kind::Number, "<HIGH>|高値"),
    Column::optional("Low", Kind::Number, "<LOW>|安値"),
    Column::optional("Volume", Kind::Number, "<VOL>|出来高"),
    Column::optional("Dividends", Kind::Number, ""),
    Column::optional("Stock Splits", Kind::Number, ""),
];

pub(super) const ESTIMATED_VALUE: &str =
    "Where a vendor gives no traded value, it is estimated as close × volume.";

/// [`COLUMNS`], and then a layout's own.
pub(super) const fn columns_and<const ALL: usize>(own: &[Column]) -> [Column; ALL] {
    let mut all = [COLUMNS[0]; ALL];
    let (shared, rest) = all.split_at_mut(COLUMNS.len());
    shared.copy_from_slice(&COLUMNS);
    rest.copy_from_slice(own);
    all
}

/// A close may be empty, but its column must be there.
pub(super) fn header(input: &Input, columns: &'static [Column]) -> Result<Header, Error> {
    let header = Header::find(input.sheet, columns)?;
    let line = input.sheet.head[header.row].line;
    let problem = format!("has no column `Close` in its header, on line {line}");
    header.has(CLOSE).then_some(header).ok_or_else(|| input.error(problem, "Put it beside `Date`."))
}

/// What the closes are adjusted for. Each includes splits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Adjusted {
    SplitsOnly,
    ListedDividends,
    UnknownDividends,
}

impl Adjusted {
    /// yfinance leaves `Adj Close` out when it has put that in the place of `Close`.
    pub(super) fn by_yahoo(has_adj_close: bool, has_dividends: bool) -> Self {
        match (has_adj_close, has_dividends) {
            (true, _) => Self::SplitsOnly,
            (false, true) => Self::ListedDividends,
            (false, false) => Self::UnknownDividends,
        }
    }
}

/// One row. Vendors calculate in floats, so these are floats until they are tidied.
#[derive(Clone, Copy)]
pub(super) struct Day {
    date: NaiveDate,
    close: Option<f64>,
    volume: Option<f64>,
    /// 0 if there is none.
    dividend: f64,
    split: Option<Ratio>,
}

impl Day {
    /// From a row whose columns start with [`COLUMNS`].
    pub(super) fn read(row: &mut Row) -> Option<Self> {
        Some(Self::read_on(row.get(0)?, row, Some))
    }

    /// `column` says where the row has each of [`COLUMNS`].
    pub(super) fn read_on(
        date: NaiveDate,
        row: &mut Row,
        column: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let close = column(CLOSE).and_then(|at| row.get(at)).map(Price::yen);
        let [volume, dividend, split] =
            [VOLUME, DIVIDEND, SPLIT].map(|field| not_negative(row, column(field)?));
        let is_flat =
            |field| column(field).and_then(|at| row.get(at)).is_none_or(|it| Some(it) == close);
        let is_filler = volume.is_some_and(|it| it.is_zero()) && RANGE.into_iter().all(is_flat);
        let marked = split.filter(|it| !it.is_zero() && *it != Decimal::ONE);
        let split = marked.and_then(ratio);
        if let (Some(at), Some(_), None) = (column(SPLIT), marked, split) {
            row.refuse(at, Complaint::fixed("is not a split", "Give new shares per old share."));
        }
        let float = |value: Option<Decimal>| value?.to_f64();
        let close = float(close).filter(|_| !is_filler);
        Self { date, close, volume: float(volume), dividend: float(dividend).unwrap_or(0.0), split }
    }
}

/// The fraction that a split's decimals stand for: 0.333333 is 1/3.
fn ratio(marked: Decimal) -> Option<Ratio> {
    let exact = Ratio::new(marked, Decimal::ONE)?;
    let simple = (1..=100).map(Decimal::from).find_map(|old| {
        let new = marked * old;
        Ratio::new(new.round(), old)
            .filter(|_| (new - new.round()).abs() < new / Decimal::from(20_000))
    });
    Some(simple.unwrap_or(exact))
}

/// Yen without the noise of 32-bit floats. Tokyo's smallest tick is ¥0.1.
fn tidy(yen: f64) -> Option<Decimal> {
    let on_tick = (yen - (yen * 10.0).round() / 10.0).abs() <= yen * 5e-6;
    Some(Decimal::from_f64(yen)?.round_dp(if on_tick { 1 } else { 4 }).normalize())
}

/// Oldest first, with the last row of a repeated day.
fn in_order(mut days: Vec<Day>) -> Vec<Day> {
    days.sort_by_key(|day| day.date);
    days.dedup_by(|later, kept| {
        let is_repeat = later.date == kept.date;
        if is_repeat {
            let dividend = if later.dividend > 0.0 { later.dividend } else { kept.dividend };
            let row = if later.close.is_some() { *later } else { *kept };
            *kept = Day { dividend, split: later.split.or(kept.split), ..row };
        }
        is_repeat
    });
    days
}

/// Hands over the days of the stock that the file's name or the flags give, or else of the index.
pub(super) fn hand_over_named(
    input: &Input,
    days: Vec<Day>,
    adjusted: Adjusted,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    let index = match input.code() {
        Ok(code) => return hand_over(input, code, days, adjusted, evidence),
        Err(error) => input.index().or(Err(error))?,
    };
    let calendar = Calendar::tokyo();
    for day in in_order(days).into_iter().filter(|day| calendar.is_open(day.date)) {
        if let Some(level) = day.close.and_then(Decimal::from_f64) {
            let level = level.round_dp(2);
            evidence.level(PublishedLevel::new(index.clone(), Variant::Price, day.date, level));
        }
    }
    Ok(())
}

/// Hands over a stock's splits, and its closes and dividends with the day that they are adjusted to.
pub(super) fn hand_over(
    input: &Input,
    code: Code,
    days: Vec<Day>,
    adjusted: Adjusted,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    let mut days = in_order(days);
    let Some(last) = days.last().map(|day| day.date) else { return Ok(()) };
    match adjusted {
        Adjusted::SplitsOnly => {}
        Adjusted::ListedDividends => {
            if days.iter().any(|day| day.dividend > 0.0) {
                evidence.assume("yfinance's adjustment of closes for dividends was undone.");
            }
            basis::undo_dividends(&mut days);
        }
        Adjusted::UnknownDividends => evidence.warn(
            "These closes are probably adjusted for dividends, and the file does not say by how \
             much. Earlier prices are too low, and a total return counts dividends twice. Prefer \
             J-Quants, or yfinance with auto_adjust=False.",
            input.file_name(),
        ),
    }
    // Close × volume is the same on any share basis, so it is taken before that is mended.
    let values: Vec<_> = days
        .iter()
        .map(|day| tidy(day.close?)?.checked_mul(Decimal::from_f64(day.volume?)?))
        .collect();
    if values.iter().any(Option::is_some) {
        evidence.assume(ESTIMATED_VALUE);
    }
    basis::mend_splits(code, &mut days, evidence);
    let steps = basis::unmarked_steps(code, &days, evidence);

    let mut until = input.hints.date.map_or(last, |saved| saved.max(last));
    evidence.assume(match input.hints.date {
        Some(saved) => format!("Adjusted prices were downloaded on {saved}, or on their last day if that is later."),
        None => "Adjusted prices were downloaded on their last day. If it was after a later split, give --date.".to_owned(),
    });
    // The marked splits after the day, and those of them that are not after `until`.
    let (mut later, mut pending) = (1.0, Decimal::ONE);
    for (day, value) in days.iter().zip(values).rev() {
        let out_of_range = || {
            let problem = format!("gives {code} a figure that is out of range on {}", day.date);
            input.error(problem, "Check its dividends and splits.")
        };
        let restated =
            |yen: f64, later: f64, pending: Decimal| tidy(yen * later)?.checked_div(pending);
        if let Some(close) = day.close {
            let close =
                restated(close, later, pending).and_then(Price::new).ok_or_else(out_of_range)?;
            let traded_value = value.and_then(|yen| TradedValue::new(yen.round()));
            evidence.adjusted_price(
                Bar { date: day.date, code, close: Some(close), traded_value },
                until,
            );
        }
        if let Some(ratio) = day.split {
            evidence.split(code, day.date, ratio);
            later *= basis::float(ratio);
            pending = ratio.times(pending).ok_or_else(out_of_range)?;
        }
        // The figures before an unmarked step are not adjusted for it.
        if steps.contains(&day.date) {
            (until, pending) = (day.date.pred_opt().unwrap_or(day.date), Decimal::ONE);
        }
        if day.dividend > 0.0 {
            let mut dividend = Dividend::new(code, day.date);
            dividend.actual =
                Some(restated(day.dividend, later, pending).ok_or_else(out_of_range)?);
            evidence.adjusted_dividend(dividend, until);
        }
    }
    Ok(())
}
