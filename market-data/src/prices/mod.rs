//! The `prices` table, which is read straight into dense columns.

mod batch;
mod digits;
mod job;
mod plainest;
#[cfg(feature = "parquet")]
mod quick_columns;
mod quick_text;
mod sink;
#[cfg(all(test, feature = "parquet"))]
mod tests;

use std::sync::Mutex;

use index_core::facts::{PriceRow, Prices};
use index_core::{Code, NaiveDate, Price, Text, TradedValue, text};

use self::job::PriceJob;
use self::sink::PriceSink;
use crate::Error;
use crate::column::{self, Column, Kind};
use crate::header::Header;
use crate::row::Row;
use crate::scan::{self, Options};
use crate::sheet::Sheet;

pub(crate) const COLUMNS: &[Column] = &[
    column::DATE,
    column::CODE,
    Column::optional("close", Kind::Number, "終値|株価|closing_price|close_price|price"),
    Column::optional("quote", Kind::Number, "気配|気配値|特別気配|最終気配"),
    Column::optional("traded_value", Kind::Number, "売買代金|trading_value|turnover_value"),
];
const DATE: usize = 0;
const CODE: usize = 1;
const CLOSE: usize = 2;
const QUOTE: usize = 3;
const TRADED_VALUE: usize = 4;

/// Reads the sheets into `prices`, with the traded values from the given day on.
pub(crate) fn read(
    sheets: impl Iterator<Item = Result<(Sheet, Header), Error>>,
    options: &Options,
    traded_values_since: Option<NaiveDate>,
    prices: &mut Prices,
) -> Error {
    let mut problems = Error::default();
    for sheet in sheets {
        let read = sheet.and_then(|(sheet, header)| {
            if !header.has(CLOSE) && !header.has(QUOTE) && !header.has(TRADED_VALUE)
                || !header.has(CLOSE) && header.near_miss(&COLUMNS[CLOSE]).is_some()
            {
                let problem = text!(
                    "has no column `close`. Its header is `{header}`",
                    "列 `close` がありません。見出しは `{header}` です",
                    header = header.shown()
                );
                return Err(Error::file(
                    &sheet.name,
                    problem,
                    Text::fixed(
                        "Name the column of closes `close` or `終値`.",
                        "終値の列の名前を `close` または `終値` にしてください。",
                    ),
                ));
            }
            let job = PriceJob {
                parser: PriceParser::new(&header, traded_values_since),
                sink: Mutex::new(PriceSink { prices, file: &sheet.name, header: &header }),
            };
            scan::run(&sheet, &header, options, &job)
        });
        if let Err(error) = read {
            problems.merge(error);
        }
    }
    problems
}

/// For each of [`COLUMNS`], which cell of a row it is.
type Places = [Option<usize>; COLUMNS.len()];

struct PriceParser {
    traded_values_since: NaiveDate,
    places: Places,
    /// For each cell of a row, which of [`COLUMNS`] it is.
    cells: Vec<Option<usize>>,
    /// Whether a number means what it says, with no unit in its header.
    is_literal: bool,
}

impl PriceParser {
    fn new(header: &Header, traded_values_since: Option<NaiveDate>) -> Self {
        let places: Places =
            std::array::from_fn(|column| header.places[column].map(|place| place.cell));
        let column_of = |cell| places.iter().position(|&place| place == Some(cell));
        Self {
            traded_values_since: traded_values_since.unwrap_or(NaiveDate::MAX),
            places,
            cells: (0..header.cells.len()).map(column_of).collect(),
            is_literal: header.places.iter().flatten().all(|place| place.unit.is_none()),
        }
    }

    #[inline]
    fn row(
        &self,
        date: NaiveDate,
        code: Code,
        price: Option<Price>,
        traded_value: Option<TradedValue>,
    ) -> PriceRow {
        let traded_value =
            traded_value.filter(|_| date >= self.traded_values_since).unwrap_or_default();
        PriceRow::new(date, code, price, traded_value)
    }

    /// The plain path, which reads any row.
    fn parse(&self, row: &mut Row) -> Option<PriceRow> {
        let date = row.get(DATE);
        let code = row.get(CODE);
        let close = row.get(CLOSE);
        let quote = row.get(QUOTE);
        let traded_value = row.get(TRADED_VALUE);
        Some(self.row(date?, code?, quote.or(close), traded_value))
    }
}
