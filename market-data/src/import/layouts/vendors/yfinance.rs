//! Yahoo's history of a stock under one header row, as yfinance and pandas save it.

use itertools::Itertools;

use super::has_codes;
use super::series::{self, Adjusted, Day};
use crate::Error;
use crate::column::{CODE, Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::checked::filled;
use crate::import::layouts::{Layout, has_headers};
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: "yfinance history",
    header: "Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits",
    authority: Authority::Yfinance,
    recognise,
    read,
};

const ADJ_CLOSE: usize = series::COLUMNS.len();
const TICKER: usize = ADJ_CLOSE + 1;
const COLUMNS: &[Column] = &series::columns_and::<{ TICKER + 1 }>(&[
    Column::optional("Adj Close", Kind::Number, ""),
    Column { required: false, ..CODE },
]);

fn recognise(sheet: &Sheet) -> bool {
    let is_bare = !has_codes(sheet) && !has_headers(sheet, &["OI"]);
    has_headers(sheet, &["Close", "Adj Close|Stock Splits"])
        || is_bare && has_headers(sheet, &["Open", "Close", "Volume"])
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let header = series::header(input, COLUMNS)?;
    let adjusted = Adjusted::by_yahoo(header.has(ADJ_CLOSE), header.has(series::DIVIDEND));
    if !header.has(TICKER) {
        let days = input.rows_under(&header, Day::read)?;
        return series::hand_over_named(input, days, adjusted, evidence);
    }
    let rows = input.rows_under(&header, |row| filled(row, TICKER).zip(Day::read(row)))?;
    let mut stocks = rows.into_iter().into_group_map().into_iter().sorted_by_key(|(code, _)| *code);
    stocks.try_for_each(|(code, days)| series::hand_over(input, code, days, adjusted, evidence))
}
