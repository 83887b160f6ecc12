//! The `prices` table, which is read straight into dense columns.

mod digits;
#[cfg(feature = "parquet")]
mod quick_columns;
mod quick_text;
#[cfg(all(test, feature = "parquet"))]
mod tests;

use index_core::facts::{PriceError, PriceRow, Prices};
use index_core::{Code, NaiveDate, Price, Text, TradedValue, text};

use crate::Error;
use crate::column::{self, Column, Kind};
use crate::complaint::Complaint;
use crate::error::Example;
use crate::header::Header;
use crate::row::Row;
use crate::scan::{Batch, IdleColumn, Options, Parser, Sink, scan};
use crate::sheet::{Dialect, Sheet};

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
            let parser = PriceParser::new(&header, traded_values_since);
            scan(
                &sheet,
                &header,
                options,
                &parser,
                &mut PriceSink { prices, file: &sheet.name, header: &header },
            )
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
}

impl Parser for PriceParser {
    type Value = PriceRow;

    fn parse(&self, row: &mut Row) -> Option<PriceRow> {
        let date = row.get(DATE);
        let code = row.get(CODE);
        let close = row.get(CLOSE);
        let quote = row.get(QUOTE);
        let traded_value = row.get(TRADED_VALUE);
        Some(self.row(date?, code?, quote.or(close), traded_value))
    }

    fn quick_text(
        &self,
        text: &[u8],
        dialect: Dialect,
        first: u32,
        batch: &mut Batch<PriceRow>,
    ) -> usize {
        let is_simple = self.is_literal && !dialect.decimal_comma;
        if is_simple { quick_text::read(self, text, dialect.delimiter, first, batch) } else { 0 }
    }

    #[cfg(feature = "parquet")]
    fn quick_columns(
        &self,
        columns: &[crate::sheet::Values],
        rows: usize,
        batch: &mut Batch<PriceRow>,
        plain: &mut crate::scan::PlainPath<PriceRow>,
        offer: &mut crate::scan::Offer<PriceRow>,
    ) {
        if self.is_literal {
            quick_columns::read(self, columns, rows, batch, plain, offer);
        } else {
            for row in 0..rows {
                plain(row, batch);
            }
        }
    }

    fn idle_column(&self) -> Option<IdleColumn> {
        Some(IdleColumn {
            column: TRADED_VALUE,
            needed_since: self.traded_values_since,
            date_column: DATE,
        })
    }
}

/// Puts each parsed row into the dense columns of [`Prices`].
struct PriceSink<'a> {
    prices: &'a mut Prices,
    file: &'a Text,
    header: &'a Header,
}

impl Sink<PriceRow> for PriceSink<'_> {
    fn take(&mut self, batch: &mut Batch<PriceRow>, first_line: u64, problems: &mut Error) -> bool {
        let mut rest = &batch[..];
        while let Some((line, row)) = rest.split_off_first() {
            if let Err(error) = self.prices.insert(*row) {
                self.report(error, row, first_line + u64::from(*line), problems);
                if error == PriceError::TooManyCodes {
                    return false;
                }
            } else if rest.first().is_some_and(|(_, next)| next.date == row.date) {
                rest = &rest[self.prices.insert_following(rest.iter().map(|(_, row)| row))..];
            }
        }
        true
    }

    /// Nothing to undo: a row that is inserted again with the same figures changes nothing.
    fn rewind(&mut self) {}
}

impl PriceSink<'_> {
    #[cold]
    fn report(&self, error: PriceError, row: &PriceRow, line: u64, problems: &mut Error) {
        let PriceRow { date, code, .. } = row;
        let earlier = |other| text!(" ({code} on {date}: {other})", "（{date}の{code}は {other}）");
        let twice = Complaint::fixed(
            &[
                "differs from an earlier row for the same stock and day",
                "同じ銘柄・同じ日付の先の行と違います",
            ],
            &["Keep one row, with the right figure.", "正しい数値の行を1つだけ残してください。"],
        );
        let mut add = |column, value, complaint, note| {
            let example = Example { line, value, note };
            problems.add(self.file, self.header.name(column), complaint, example);
        };
        match error {
            PriceError::OtherPrice(other) => {
                let value = row.price.map(|price| price.yen().to_string()).unwrap_or_default();
                add(CLOSE, value, twice, earlier(other.yen()));
            }
            PriceError::OtherTradedValue(other) => {
                add(TRADED_VALUE, row.traded_value.yen().to_string(), twice, earlier(other.yen()));
            }
            PriceError::TooManyCodes => {
                let problem = text!(
                    "is past the limit of {limit} codes",
                    "銘柄数の上限（{limit}銘柄）を超えています",
                    limit = Prices::MAX_CODES
                );
                let complaint = Complaint::new(
                    problem,
                    Text::fixed("Check the column of codes.", "銘柄コードの列を確認してください。"),
                );
                add(CODE, code.to_string(), complaint, Text::default());
            }
            _ => {
                let problem = &[
                    "is outside the limits on the dates of prices, 1990 to 2099",
                    "株価の日付の範囲（1990年〜2099年）を外れています",
                ];
                let complaint = Complaint::fixed(
                    problem,
                    &[
                        "Correct the date, or remove the row.",
                        "日付を修正するか、行を削除してください。",
                    ],
                );
                add(DATE, date.to_string(), complaint, Text::default());
            }
        }
    }
}
