//! Puts parsed rows into the dense columns of [`Prices`], and reports those that it refuses.

use index_core::facts::{PriceError, PriceRow, Prices};
use index_core::{Text, text};

use super::batch::PriceBatch;
use super::{CLOSE, CODE, DATE, TRADED_VALUE};
use crate::Error;
use crate::complaint::Complaint;
use crate::error::Example;
use crate::header::Header;

pub(super) struct PriceSink<'a> {
    pub(super) prices: &'a mut Prices,
    pub(super) file: &'a Text,
    pub(super) header: &'a Header,
}

impl PriceSink<'_> {
    /// Takes a batch whose lines count from `first_line`. Returns `false` to stop the reading.
    pub(super) fn take(
        &mut self,
        batch: &PriceBatch,
        first_line: u64,
        problems: &mut Error,
    ) -> bool {
        let rows = batch.columns();
        let mut next = 0;
        while let Err((at, error)) = self.prices.insert_columns(rows, next) {
            self.report(error, &rows.row(at), first_line + batch.line(at), problems);
            if error == PriceError::TooManyCodes {
                return false;
            }
            next = at + 1;
        }
        true
    }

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
