//! Tables of daily bars, with one row for each stock and day. The layouts share one reader, and
//! differ in what their closes are adjusted for.

use std::collections::{BTreeMap, BTreeSet};

use index_core::{Code, NaiveDate, Text, text};

use super::fields::{self, ADJUSTED_CLOSE, CLOSE, COLUMNS, DIVIDEND, FACTOR, PERIOD, TICKER};
use crate::Error;
use crate::cell::{self, clean, fold, looks_like_data};
use crate::column::{CODE, Column, Kind};
use crate::complaint::Complaint;
use crate::header::Header;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::{Input, OFFER_MAP};
use crate::import::layouts::{Layout, has_headers};
use crate::import::series::adjusted::{self, Basis, Subject, VendorDay};
use crate::import::{Closes, names};
use crate::row::Row;
use crate::sheet::{Body, Sheet};

pub(super) const STOOQ: Layout = Layout {
    name: Text::fixed("Stooq prices", "Stooq の株価"),
    header: "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>",
    authority: Authority::Stooq,
    // Only its name tells the download of one stock from any other table of daily bars.
    recognise: |sheet| {
        let is_named = names::file_name(sheet.name.english()).to_lowercase().contains("_jp_d");
        has_headers(sheet, &["<TICKER>", "<CLOSE>"])
            || is_named && has_headers(sheet, &["Date", "Close"])
    },
    read: |input, evidence| read(input, evidence, |_| Closes::DividendAdjusted),
};

pub(super) const INVESTING: Layout = Layout {
    name: Text::fixed("Investing.com history", "Investing.com の過去データ"),
    header: "Date,Price,Open,High,Low,Vol.,Change %",
    authority: Authority::Vendor,
    recognise: |sheet| {
        has_headers(sheet, &["Date|日付|日付け", "Price|終値", "Change %|変化率 %|前日比%|Vol."])
            && !has_codes(sheet)
    },
    read: |input, evidence| read(input, evidence, |_| Closes::SplitAdjusted),
};

pub(super) const YAHOO: Layout = Layout {
    name: Text::fixed("yfinance or yahooquery history", "yfinance または yahooquery の時系列"),
    header: "Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits",
    authority: Authority::Yfinance,
    recognise: |sheet| {
        // A market folder's own file of prices has an `adjusted_close` too.
        if has_headers(sheet, &["adjusted_until"]) {
            return false;
        }
        let is_ours = has_codes(sheet) && !has_headers(sheet, &["Ticker|symbol"]);
        let is_other = has_headers(sheet, &["OI|AdjustmentFactor|AdjFactor"]);
        has_headers(
            sheet,
            &[
                "Close",
                "Adj Close|adjusted_close|Stock Splits|splits|split_ratio|split_coefficient|splitFactor",
            ],
        ) || !is_ours && !is_other && has_headers(sheet, &["Open", "Close", "Volume"])
    },
    read: |input, evidence| read(input, evidence, |header| by_yahoo(header.has(ADJUSTED_CLOSE))),
};

pub(super) const TRADED: Layout = Layout {
    name: Text::fixed("per-stock prices as traded", "銘柄別の株価（調整前）"),
    header: "日付,始値,高値,安値,終値,出来高,終値調整値",
    authority: Authority::Vendor,
    recognise: |sheet| {
        let marks = "終値調整値|調整後終値|調整後終値*|AdjustmentFactor|AdjFactor|調整係数";
        has_headers(sheet, &["終値|Close", marks]) && !has_codes(sheet)
    },
    read: |input, evidence| read(input, evidence, |_| Closes::Traded),
};

pub(super) const SPLIT_ADJUSTED: Layout = Layout {
    name: Text::fixed("per-stock adjusted prices", "銘柄別の株価（調整後）"),
    header: "Date,Time,Open,High,Low,Close,Volume,OI",
    authority: Authority::Vendor,
    recognise: |sheet| {
        has_headers(sheet, &["Date|timestamp|日付|年月日", "Close|終値"]) && !has_codes(sheet)
    },
    read: |input, evidence| read(input, evidence, |_| Closes::SplitAdjusted),
};

/// Yahoo leaves `Adj Close` out when it has put that in the place of `Close`.
pub(super) fn by_yahoo(has_adjusted_close: bool) -> Closes {
    if has_adjusted_close { Closes::SplitAdjusted } else { Closes::DividendAdjusted }
}

/// Whether its rows name their stocks or indices, as those of our own tables do.
fn has_codes(sheet: &Sheet) -> bool {
    [CODE.name, CODE.aliases, "index|指数"].iter().any(|names| has_headers(sheet, &[names]))
}

fn read(
    input: &Input,
    evidence: &mut Evidence,
    closes: fn(&Header) -> Closes,
) -> Result<(), Error> {
    let header = input.header(&COLUMNS)?;
    if !header.has(CLOSE) {
        let line = input.sheet.head[header.row].line;
        return Err(input.error(
            text!(
                "has no column `Close` in its header, on line {line}",
                "{line}行目の見出しに、列 `Close` がありません"
            ),
            OFFER_MAP,
        ));
    }
    let basis = Basis { closes: closes(&header), lists_dividends: header.has(DIVIDEND) };
    if header.has(FACTOR) && basis.closes == Closes::Traded {
        evidence.assume(Text::fixed(
            "An adjustment factor other than 1 marks a split.",
            "1以外の調整係数は、株式分割を表すものとしました。",
        ));
    }
    if header.has(TICKER) {
        for (subject, days) in by_ticker(input, header, evidence)? {
            adjusted::hand_over(&subject, days, basis, evidence)?;
        }
        return Ok(());
    }
    let days = input.rows_under(&header, |row| Some(day(row.get(0)?, row)))?;
    let subject = match code_in_title(input, &header).filter(|_| input.hints.code.is_none()) {
        Some(code) => Subject::Stock(code),
        None => Subject::of_file(evidence, &days)?,
    };
    adjusted::hand_over(&subject, days, basis, evidence)
}

fn day(date: NaiveDate, row: &mut Row) -> VendorDay {
    if !matches!(&*fold(&row.text(PERIOD)), "" | "D" | "d") {
        row.refuse(
            PERIOD,
            Complaint::fixed(
                &["is not a day", "日足の区分ではありません"],
                &["Download the daily file.", "日足のファイルをダウンロードしてください。"],
            ),
        );
    }
    fields::day(date, row, Some)
}

/// The series of a table that names the stock of each row.
fn by_ticker(
    input: &Input,
    mut header: Header,
    evidence: &mut Evidence,
) -> Result<BTreeMap<Subject, Vec<VendorDay>>, Error> {
    // In a workbook, pandas merges the cells of a date or a ticker that repeats.
    static MERGED: [Column; COLUMNS.len()] = {
        let mut columns = COLUMNS;
        columns[0].required = false;
        columns
    };
    let may_merge = matches!(input.sheet.body, Body::Rows(_));
    if may_merge {
        header.columns = &MERGED;
    }
    let rows = input.rows_under(&header, |row| {
        let ticker = clean(&row.text(TICKER), Kind::Code).map(|text| text.into_owned());
        // A row with no date is a note, or is bad: the reader tells which.
        let is_dated = looks_like_data(&row.text(0), Kind::Date);
        match &ticker {
            Some(text) if is_foreign(text) && (is_dated || may_merge) => {
                return Some((ticker, row.get(0), None));
            }
            Some(text) if fields::subject(text).is_none() => _ = row.get::<Code>(TICKER),
            None if !may_merge => row.refuse(
                TICKER,
                Complaint::fixed(
                    &["is empty", "空です"],
                    &["Fill it in, or remove the row.", "値を入力するか、行を削除してください。"],
                ),
            ),
            _ => {}
        }
        let date = row.get(0);
        let day = day(date.unwrap_or_default(), row);
        (ticker.is_some() || date.is_some()).then_some((ticker, date, Some(day)))
    })?;

    let mut series = BTreeMap::<Subject, Vec<VendorDay>>::new();
    let mut foreign = BTreeSet::new();
    let mut last_ticker = None;
    let mut last_date = None;
    for (ticker, date, day) in rows {
        last_ticker = ticker.or(last_ticker);
        last_date = date.or(last_date);
        let Some((ticker, date)) = last_ticker.as_ref().zip(last_date) else {
            return Err(input.error(
                Text::fixed(
                    "has a first row with no date or no ticker",
                    "最初の行に日付か銘柄コードがありません",
                ),
                Text::fixed("Fill it in.", "値を入力してください。"),
            ));
        };
        match fields::subject(ticker).zip(day) {
            Some((subject, day)) => {
                series.entry(subject).or_default().push(VendorDay { date, ..day })
            }
            None => _ = foreign.insert(ticker.clone()),
        }
        evidence.receipt.note_day(date);
    }
    if let Some(example) = foreign.first() {
        evidence.assume(text!(
            "Tickers that are not Tokyo's, such as {example}, were left out.",
            "`{example}` など、東証以外の銘柄は除きました。"
        ));
    }
    Ok(series)
}

/// Whether it is a ticker of another market, such as `AAPL`, `^DJI` or `1101.HK`, and no slip.
fn is_foreign(ticker: &str) -> bool {
    let has_suffix =
        ticker.rsplit_once('.').is_some_and(|(_, end)| end.chars().all(char::is_alphabetic));
    fields::subject(ticker).is_none()
        && (has_suffix || !ticker.starts_with(|c: char| c.is_ascii_digit()))
}

fn code_in_title(input: &Input, header: &Header) -> Option<Code> {
    input.sheet.head[..header.row].iter().find_map(|title| {
        let title = fold(title.cells.first()?);
        let (word, name) = title.split_once(char::is_whitespace)?;
        let is_code = matches!(word.len(), 4 | 5) && word.starts_with(|c: char| c.is_ascii_digit());
        // A title such as "2025 prices" starts with a year.
        let is_year = word.parse().is_ok_and(|year: i32| (1990..2100).contains(&year))
            && !name.contains("東証");
        cell::code(word).filter(|_| is_code && !is_year)
    })
}
