//! One row of a month's file of prices.

use std::io::Write;

use chrono::Datelike;
use index_core::{Code, Decimal, NaiveDate, Price, TradedValue, round};

use crate::column::{Column, Kind};
use crate::csv_text;
use crate::import::authority::Authority;
use crate::import::claim::{FILE, Origin, REVISION, SOURCE, UNTIL};
use crate::import::derive::Splits;
use crate::import::evidence::Bar;
use crate::prices::COLUMNS as TABLE;
use crate::row::Row;

/// The table's own columns, and then what a later import needs to know of the row.
pub(super) const COLUMNS: &[Column] = &[
    TABLE[0],
    TABLE[1],
    TABLE[2],
    TABLE[3],
    TABLE[4],
    SOURCE,
    REVISION,
    UNTIL,
    Column::optional("adjusted_close", Kind::Number, ""),
    Column::optional("check", Kind::Number, ""),
    FILE,
];
const ORIGIN: usize = 5;
const ADJUSTED_CLOSE: usize = 8;
const CHECK: usize = 9;
const FILE_ID: usize = 10;

/// A row as a month's file has it.
pub(super) struct WrittenRow {
    pub(super) day: StockDay,
    /// The close in its cell, which is as traded.
    pub(super) close: Option<Price>,
    /// What the user has put in its `source`.
    pub(super) remark: Option<Box<str>>,
}

/// A stock's day, as one source gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::import) struct StockDay {
    pub(super) date: NaiveDate,
    pub(super) code: Code,
    /// Adjusted for splits, if `origin` says so.
    pub(super) close: Option<Price>,
    pub(super) quote: Option<Price>,
    pub(super) traded_value: Option<TradedValue>,
    pub(super) origin: Origin,
    /// Whether it is in a file of the user's own, and so must not be written again.
    pub(super) is_elsewhere: bool,
}

impl StockDay {
    pub(in crate::import) fn new(bar: Bar, origin: Origin) -> Self {
        let Bar { date, code, close, quote, traded_value } = bar;
        Self { date, code, close, quote, traded_value, origin, is_elsewhere: false }
    }

    /// Reads the columns of the `prices` table.
    pub(in crate::import) fn parse(row: &mut Row, origin: Origin) -> Option<Self> {
        Some(Self::new(Bar::parse(row)?, origin))
    }

    /// Reads [`COLUMNS`]. A row whose check does not match has been edited, and is the user's.
    pub(super) fn parse_written(row: &mut Row) -> Option<WrittenRow> {
        let mut day = Self::parse(row, Origin::of(Authority::User))?;
        let close = day.close;
        let mut remark = None;
        match Origin::parse(row, ORIGIN, FILE_ID) {
            Some(origin) if origin.authority == Authority::User => {
                remark = Some(row.text(ORIGIN).into());
            }
            Some(origin) if row.get::<u32>(CHECK) == Some(day.check()) => {
                day.origin = origin;
                if origin.until.is_some() {
                    day.close = row.get(ADJUSTED_CLOSE);
                }
            }
            // It may only have been rounded by a spreadsheet, which its file's own row will show.
            Some(origin) => day.origin.file = origin.file,
            None => {}
        }
        Some(WrittenRow { day, close, remark })
    }

    pub(super) fn is_imported(&self) -> bool {
        self.origin.authority != Authority::User
    }

    /// The amounts in its cells.
    pub(super) fn shown(&self, splits: &Splits) -> [Option<Decimal>; 3] {
        Self { close: self.traded_close(splits), ..*self }.amounts()
    }

    pub(super) fn amounts(&self) -> [Option<Decimal>; 3] {
        [
            self.close.map(Price::yen),
            self.quote.map(Price::yen),
            self.traded_value.map(TradedValue::yen),
        ]
        .map(|yen| yen.map(|yen| yen.normalize()))
    }

    /// Four digits that follow from the row's figures, however a spreadsheet has respelt them.
    fn check(&self) -> u32 {
        const PRIME: u64 = 9973;
        let amounts = self.amounts().map(|yen| {
            yen.map_or(0, |yen| yen.mantissa() as u64 % PRIME * 31 + u64::from(yen.scale()) + 1)
        });
        let numbers = self.code.bytes().map(u64::from).chain([self.date.num_days_from_ce() as u64]);
        numbers.chain(amounts).fold(0, |sum, number| (sum * 257 + number) % PRIME) as u32
    }

    /// The close as traded. A vendor's adjusted close is rounded, so the product is rounded too.
    pub(super) fn traded_close(&self, splits: &Splits) -> Option<Price> {
        let close = self.close?;
        let Some(until) = self.origin.until else { return self.close };
        let restored = splits.back(self.code, close.yen(), until, self.date);
        if restored == close.yen() {
            self.close
        } else {
            Price::new(round(restored, 2)).or(Price::new(restored))
        }
    }

    pub(super) fn write(
        &self,
        splits: &Splits,
        remark: Option<&str>,
        text: &mut Vec<u8>,
    ) -> std::io::Result<()> {
        let shown = Self { close: self.traded_close(splits), ..*self };
        write!(text, "{},", self.date)?;
        text.extend(self.code.bytes());
        for amount in shown.amounts() {
            text.push(b',');
            amount.map_or(Ok(()), |yen| write!(text, "{yen}"))?;
        }
        if self.origin.authority == Authority::User {
            text.push(b',');
            if let Some(remark) = remark {
                csv_text::push_quoted(remark, text);
            }
            return writeln!(text, ",,,,,");
        }
        let [source, revision, until] = self.origin.cells();
        write!(text, ",{source},{revision},{until},")?;
        if let Some(adjusted) = self.close.filter(|_| self.origin.until.is_some()) {
            write!(text, "{}", adjusted.yen().normalize())?;
        }
        writeln!(text, ",{},{}", shown.check(), self.origin.file)
    }
}
