//! Tables with a row for each day, and columns for each stock.

use std::sync::LazyLock;

use index_core::Code;

use super::series::{self, Day};
use crate::column::{Column, DATE, Kind};
use crate::header::{Header, Place};
use crate::import::input::Input;
use crate::{Error, limits};

/// For each of [`series::COLUMNS`], the cell that has it for one stock.
pub(super) type Fields = [Option<usize>; series::COLUMNS.len()];

/// A date, and then as many numbers as a sheet can have.
static COLUMNS: LazyLock<Vec<Column>> = LazyLock::new(|| {
    let numbers = std::iter::repeat_n(Column::optional("", Kind::Number, ""), limits::COLUMNS + 1);
    std::iter::once(DATE).chain(numbers).collect()
});

/// Each stock's days, from below the sheet's `row`. Messages call the columns by `names`.
pub(super) fn read(
    input: &Input,
    row: usize,
    names: Vec<String>,
    date: usize,
    stocks: &[(Code, Fields)],
) -> Result<Vec<(Code, Vec<Day>)>, Error> {
    let cells = std::iter::once(date).chain(0..names.len());
    let places: Vec<_> = cells.map(|cell| Some(Place { cell, unit: None })).collect();
    let header = Header { row, cells: names, columns: &COLUMNS[..places.len()], places };
    let rows = input.rows_under(&header, |row| {
        let date = row.get(0)?;
        let day = |(_, fields): &(_, Fields)| Day::read_on(date, row, |at| Some(fields[at]? + 1));
        Some(stocks.iter().map(day).collect::<Vec<_>>())
    })?;
    let days = |at: usize| rows.iter().map(|days| days[at]).collect();
    Ok(stocks.iter().enumerate().map(|(at, (code, _))| (*code, days(at))).collect())
}
