//! The fields of a vendor's daily bar, under all their names.

use index_core::{Decimal, NaiveDate, Price, Ratio};

use crate::cell::{self, clean, fold};
use crate::column::{Column, Kind};
use crate::complaint::Complaint;
use crate::import::checks::splits::exact_ratio;
use crate::import::layouts::checked::not_negative;
use crate::import::names;
use crate::import::series::adjusted::{Subject, VendorDay};
use crate::row::Row;

pub(super) const CLOSE: usize = 1;
const RANGE: [usize; 3] = [2, 3, 4];
const VOLUME: usize = 5;
pub(super) const DIVIDEND: usize = 6;
const SPLIT: usize = 7;
pub(super) const FACTOR: usize = 8;
pub(super) const ADJUSTED_CLOSE: usize = 9;
const TRADED_VALUE: usize = 10;
pub(super) const TICKER: usize = 11;
pub(super) const PERIOD: usize = 12;

pub(super) const COLUMNS: [Column; 13] = [
    Column::required("Date", Kind::Date, "<DATE>|timestamp|datetime|日付|日付け|年月日"),
    Column::optional("Close", Kind::Number, "<CLOSE>|終値|Price"),
    Column::optional("Open", Kind::Number, "<OPEN>|始値"),
    Column::optional("High", Kind::Number, "<HIGH>|高値"),
    Column::optional("Low", Kind::Number, "<LOW>|安値"),
    Column::optional("Volume", Kind::Number, "<VOL>|出来高|Vol."),
    Column::optional("Dividends", Kind::Number, "dividend|dividend_amount|divCash|配当|配当金"),
    Column::optional(
        "Stock Splits",
        Kind::Number,
        "splits|split|stock_split|split_ratio|split_coefficient|splitFactor|分割比率|株式分割",
    ),
    Column::optional("AdjustmentFactor", Kind::Number, "AdjFactor|調整係数"),
    Column::optional(
        "Adj Close",
        Kind::Number,
        "adjusted_close|AdjustmentClose|終値調整値|調整後終値|調整後終値*",
    ),
    Column::optional("traded_value", Kind::Number, "TradingValue|TurnoverValue|turnover|売買代金"),
    Column::optional(
        "code",
        Kind::Code,
        "<TICKER>|ticker|symbol|securities_code|コード|銘柄コード|証券コード",
    ),
    Column::optional("<PER>", Kind::Word, ""),
];

/// Reads one day. `column` says where the row has each of [`COLUMNS`].
pub(super) fn day(
    date: NaiveDate,
    row: &mut Row,
    column: impl Fn(usize) -> Option<usize>,
) -> VendorDay {
    let mut price = |field| column(field).and_then(|at| row.get::<Price>(at)).map(Price::yen);
    let close = price(CLOSE);
    let adjusted_close = price(ADJUSTED_CLOSE);
    let volume = column(VOLUME).and_then(|at| volume(row, at));
    let is_flat =
        |field| column(field).and_then(|at| row.get(at)).is_none_or(|it| Some(it) == close);
    let is_filler = volume == Some(0.0) && RANGE.into_iter().all(is_flat);

    let by_ratio = column(SPLIT).and_then(|at| split(row, at, Some));
    let by_factor = column(FACTOR).and_then(|at| split(row, at, |it| Decimal::ONE.checked_div(it)));
    let dividend = column(DIVIDEND).and_then(|at| not_negative(row, at));
    VendorDay {
        date,
        close: close.filter(|_| !is_filler).map(|yen| yen.as_f64()),
        adjusted_close: adjusted_close.map(|yen| yen.as_f64()),
        volume,
        traded_value: column(TRADED_VALUE).and_then(|at| row.get(at)),
        dividend: dividend.map_or(0.0, |yen| yen.as_f64()),
        split: by_ratio.or(by_factor),
    }
}

/// A number of shares, which Investing.com shortens to `12.5K`, `3.41M` or `1.90B`.
fn volume(row: &mut Row, column: usize) -> Option<f64> {
    let text = clean(&row.text(column), Kind::Word)?.replace(',', "");
    for (suffix, unit) in [('K', 1e3), ('M', 1e6), ('B', 1e9)] {
        if let Some(count) = text.strip_suffix(suffix).and_then(|it| it.parse::<Decimal>().ok()) {
            return Some((count.as_f64() * unit).round()).filter(|count| *count >= 0.0);
        }
    }
    not_negative(row, column).map(|count| count.as_f64())
}

/// The split that a cell marks. 0 and 1 mark none.
fn split(
    row: &mut Row,
    column: usize,
    new_per_old: fn(Decimal) -> Option<Decimal>,
) -> Option<Ratio> {
    let marked = not_negative(row, column).filter(|it| !it.is_zero() && *it != Decimal::ONE)?;
    let ratio = new_per_old(marked).and_then(exact_ratio);
    if ratio.is_none() {
        row.refuse(
            column,
            Complaint::fixed(
                &["is not a split", "分割比率ではありません"],
                &["Give new shares per old share.", "旧株1株に対する新株数を指定してください。"],
            ),
        );
    }
    ratio
}

/// The Tokyo stock or the index that a ticker names. `None` for any other, such as `AAPL` or `1101.HK`.
pub(super) fn subject(ticker: &str) -> Option<Subject> {
    let ticker = clean(ticker, Kind::Code)?;
    if cell::looks_like_data(&ticker, Kind::Code) {
        return cell::code(&ticker).map(Subject::Stock);
    }
    let index = names::index(&fold(&ticker)).filter(|(_, variant)| variant.is_none());
    index.map(|(index, _)| Subject::Index(index.to_owned()))
}
