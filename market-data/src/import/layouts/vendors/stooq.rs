//! Stooq's bulk files, of one stock or of one day, and its download of one stock.

use itertools::Itertools;

use super::series::{self, Adjusted, Day};
use crate::Error;
use crate::cell::{fold, looks_like_data};
use crate::column::{Column, Kind};
use crate::error::Complaint;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::checked::filled;
use crate::import::layouts::{Layout, has_headers};
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: "Stooq prices",
    header: "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>",
    authority: Authority::Stooq,
    recognise,
    read,
};

const TICKER: usize = series::COLUMNS.len();
const PERIOD: usize = TICKER + 1;
const COLUMNS: &[Column] = &series::columns_and::<{ PERIOD + 1 }>(&[
    Column::optional("<TICKER>", Kind::Code, ""),
    Column::optional("<PER>", Kind::Word, ""),
]);

/// Only its name tells the download of one stock from any other table of daily bars.
fn recognise(sheet: &Sheet) -> bool {
    let name = sheet.name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    has_headers(sheet, &["<TICKER>", "<CLOSE>"])
        || name.contains("_jp_d") && has_headers(sheet, &["Date", "Close"])
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let header = series::header(input, COLUMNS)?;
    let only = (!header.has(TICKER)).then(|| input.code()).transpose()?;
    let rows = input.rows_under(&header, |row| {
        let ticker = fold(&row.text(TICKER)).to_uppercase();
        // A row with no date is a note, or is bad: the reader tells which.
        let is_dated = looks_like_data(&row.text(0), Kind::Date);
        if only.is_none() && is_dated && !ticker.is_empty() && !ticker.ends_with(".JP") {
            return None;
        }
        if is_dated && !matches!(&*fold(&row.text(PERIOD)), "" | "D" | "d") {
            row.refuse(PERIOD, Complaint::fixed("is not a day", "Download the daily file."));
        }
        let (code, day) = (only.or_else(|| filled(row, TICKER)), Day::read(row));
        code.zip(day)
    })?;
    let stocks = rows.into_iter().into_group_map().into_iter().sorted_by_key(|(code, _)| *code);
    for (code, days) in stocks {
        series::hand_over(input, code, days, Adjusted::UnknownDividends, evidence)?;
    }
    Ok(())
}
