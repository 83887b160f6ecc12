//! Nikkei's daily level files: a close and its day's range, or three return variants.

use index_core::facts::PublishedLevel;
use index_core::{Price, Text, Variant};

use super::NIKKEI_DATE;
use crate::Error;
use crate::cell::looks_like_data;
use crate::column::{Column, Kind};
use crate::header::{Header, Place, key};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("Nikkei index levels", "日経の指数値"),
    header: "Date of Data,Close,Open,High,Low",
    authority: Authority::Provider,
    recognise,
    read,
};

/// The date, and then each of [`Variant::ALL`].
const COLUMNS: &[Column] = &[
    NIKKEI_DATE,
    Column::required("Close", Kind::Number, "終値"),
    Column::optional("CloseTotRetc", Kind::Number, "Total Return"),
    Column::optional("CloseNetRet", Kind::Number, "Net Total Return"),
];

fn recognise(sheet: &Sheet) -> bool {
    let name = key(sheet.name.english().rsplit(['/', '\\']).next().unwrap_or_default());
    let is_named =
        name.starts_with("nikkei") && ["daily", "monthly"].iter().any(|it| name.contains(it));
    let is_headed = has_headers(sheet, &["Date of Data|データ日付|CloseTotRetc"]);
    (is_named || is_headed) && !has_headers(sheet, &["Code|コード|variant"])
}

/// The header of a date and three variants. Its wording varies, so it is read by position.
fn by_position(sheet: &Sheet) -> Option<Header> {
    let is_dated =
        |cells: &[String]| cells.first().is_some_and(|it| looks_like_data(it, Kind::Date));
    let is_row = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    let first = sheet.head.iter().position(|it| is_dated(&it.cells) && is_row(&it.cells))?;
    let row = sheet.head[..first].iter().rposition(|record| is_row(&record.cells))?;
    let cells = sheet.head[row].cells.clone();
    let width = cells.iter().rposition(|cell| !cell.trim().is_empty())? + 1;
    let places = (0..width).map(|cell| Some(Place { cell, unit: None })).collect();
    let has_range = has_headers(sheet, &["Open|High|Low|始値|高値|安値"]);
    (width == COLUMNS.len() && !has_range).then_some(Header {
        row,
        cells,
        columns: COLUMNS,
        places,
    })
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let index = input.index()?;
    let header = match (input.header(COLUMNS), by_position(input.sheet)) {
        (Ok(named), _) if named.has(2) && named.has(3) => named,
        (_, Some(header)) => {
            evidence.assume(Text::fixed(
                "Nikkei's three levels are the price, total and net returns, in that order.",
                "日経の3つの指数値は、順に配当なし、配当込み、税引後配当込みとしました。",
            ));
            header
        }
        (named, None) => named?,
    };
    let rows = input.rows_under(&header, |row| {
        let date = row.get(0);
        let levels = [1, 2, 3].map(|column| row.get::<Price>(column));
        Some((date?, levels))
    })?;
    let mut variants = Variant::ALL;
    if !header.has(2) {
        variants[0] = input.variant();
    }
    for (date, levels) in rows {
        for (variant, level) in variants.into_iter().zip(levels) {
            if let Some(level) = level {
                evidence.level(PublishedLevel::new(index.clone(), variant, date, level.yen()));
            }
        }
    }
    Ok(())
}
