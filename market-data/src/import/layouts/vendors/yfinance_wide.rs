//! What `yfinance.download` saves: a row of fields and a row of tickers, in either order.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::series::{self, Adjusted};
use super::wide::{self, Fields};
use crate::Error;
use crate::cell::{self, fold};
use crate::header::key;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::Layout;
use crate::sheet::{Record, Sheet};

pub(super) const LAYOUT: Layout = Layout {
    name: "yfinance download",
    header: "Price,Adj Close,Close,High,Low,Open,Volume",
    authority: Authority::Yfinance,
    recognise: |sheet| header_rows(sheet).is_some(),
    read,
};

/// The place of the lower of the two rows, the row of fields and the row of tickers.
fn header_rows(sheet: &Sheet) -> Option<(usize, &Record, &Record)> {
    let has_fields = |record: &Record| record.cells.iter().any(|cell| key(cell) == "close");
    let has_tickers = |record: &Record| {
        let is_ticker = |cell: &String| key(cell) == "ticker" || key(cell).ends_with(".t");
        !has_fields(record) && record.cells.iter().filter(|cell| is_ticker(cell)).count() > 1
    };
    filled_rows(sheet).tuple_windows().find_map(|((_, upper), (at, lower))| {
        let mut orders = [(upper, lower), (lower, upper)].into_iter();
        let (fields, tickers) = orders.find(|(a, b)| has_fields(a) && has_tickers(b))?;
        Some((at, fields, tickers))
    })
}

fn filled_rows(sheet: &Sheet) -> impl Iterator<Item = (usize, &Record)> {
    let is_filled = |record: &Record| record.cells.iter().any(|cell| !cell.trim().is_empty());
    sheet.head.iter().enumerate().filter(move |(_, record)| is_filled(record))
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let no_stocks = || input.error("has no Tokyo stocks", "A Tokyo ticker looks like 7203.T.");
    let (row, fields, tickers) = header_rows(input.sheet).ok_or_else(no_stocks)?;
    let (mut stocks, mut with_adj_close) = (BTreeMap::<_, Fields>::new(), BTreeSet::new());
    for (at, (field, ticker)) in fields.cells.iter().zip(&tickers.cells).enumerate() {
        let ticker = fold(ticker).to_uppercase();
        let Some(code) = ticker.strip_suffix(".T").and_then(cell::code) else { continue };
        match series::COLUMNS.iter().position(|column| key(column.name) == key(field)) {
            Some(column) => stocks.entry(code).or_default()[column] = Some(at),
            None if key(field) == "adjclose" => drop(with_adj_close.insert(code)),
            None => {}
        }
    }
    let stocks = stocks.into_iter().filter(|(_, it)| it[series::CLOSE].is_some()).collect_vec();
    if stocks.is_empty() {
        return Err(no_stocks());
    }
    // A third row names the column of dates, which is the one with the other two rows' labels.
    let is_label = |cell: &String| matches!(&*key(cell), "date" | "datetime");
    let third = filled_rows(input.sheet).find(|(at, _)| *at > row);
    let third = third.and_then(|(at, record)| Some((at, record.cells.iter().position(is_label)?)));
    let (row, date) = third
        .filter(|(_, cell)| *cell < tickers.cells.len().min(fields.cells.len()))
        .unwrap_or((row, 0));
    let name = |(field, ticker): (&String, &String)| format!("{field} {ticker}");
    let mut names = fields.cells.iter().zip(&tickers.cells).map(name).collect_vec();
    names[date] = "Date".to_owned();
    let series = wide::read(input, row, names, date, &stocks)?;
    for ((code, days), (_, fields)) in series.into_iter().zip(&stocks) {
        // yfinance may leave `Adj Close` to a ticker that it failed to download, and no other.
        let adjusted =
            Adjusted::by_yahoo(with_adj_close.contains(&code), fields[series::DIVIDEND].is_some());
        series::hand_over(input, code, days, adjusted, evidence)?;
    }
    Ok(())
}
