//! The new prices, sorted into months, on disk once there are many.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use chrono::Datelike;
use index_core::{Code, Decimal, Month, NaiveDate, Price, TradedValue};

use super::StockDay;
use crate::Error;
use crate::import::authority::Authority;
use crate::import::claim::Origin;
use crate::import::register::{DateRange, FileId, hull};

/// The rows that are held in memory.
const BUFFER: usize = if cfg!(test) { 3 } else { 500_000 };

/// A [`StockDay`] as eight words: its dates, its code, three amounts, their scales with its source,
/// its revision and its file.
type Packed = [[u8; 8]; 8];

#[derive(Default)]
struct SpooledMonth {
    held: Vec<Packed>,
    /// The place and the rows of each part that is in the file.
    parts: Vec<(u64, usize)>,
}

pub(in crate::import) struct Spool {
    folder: PathBuf,
    file: Option<File>,
    months: BTreeMap<Month, SpooledMonth>,
    /// The days that each file has prices for.
    days: BTreeMap<FileId, DateRange>,
    held: usize,
    failure: Option<io::Error>,
}

impl Spool {
    /// Its file is nameless, and on the market's disk: the temporary folder may be in memory.
    pub(in crate::import) fn near(market: &Path) -> Self {
        let folder = market.ancestors().find(|path| path.is_dir()).unwrap_or(Path::new("."));
        Self {
            folder: folder.to_owned(),
            file: None,
            months: BTreeMap::new(),
            days: BTreeMap::new(),
            held: 0,
            failure: None,
        }
    }

    /// A failure to write is reported by [`take`](Self::take).
    pub(in crate::import) fn push(&mut self, day: StockDay) {
        self.months.entry(Month::of(day.date)).or_default().held.push(pack(day));
        let today = (day.date, day.date);
        self.days
            .entry(day.origin.file)
            .and_modify(|days| *days = hull(*days, today))
            .or_insert(today);
        self.held += 1;
        if self.held >= BUFFER {
            self.held = 0;
            self.failure = self.spill().err().or(self.failure.take());
        }
    }

    pub(in crate::import) fn days_of(&self, file: FileId) -> Option<DateRange> {
        self.days.get(&file).copied()
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => {
                none.insert(tempfile::tempfile_in(&self.folder).or_else(|_| tempfile::tempfile())?)
            }
        };
        for pile in self.months.values_mut().filter(|pile| !pile.held.is_empty()) {
            let rows = std::mem::take(&mut pile.held);
            pile.parts.push((file.seek(SeekFrom::End(0))?, rows.len()));
            file.write_all(rows.as_flattened().as_flattened())?;
        }
        Ok(())
    }

    pub(super) fn months(&self) -> impl Iterator<Item = Month> {
        self.months.keys().copied()
    }

    pub(super) fn take(&mut self, month: Month) -> Result<Vec<StockDay>, Error> {
        let read = match self.failure.take() {
            Some(cause) => Err(cause),
            None => self.read(month),
        };
        read.map_err(|cause| Error::unwritable(self.folder.display(), cause))
    }

    fn read(&mut self, month: Month) -> io::Result<Vec<StockDay>> {
        let SpooledMonth { mut held, parts } = self.months.remove(&month).unwrap_or_default();
        for (place, rows) in parts {
            let mut file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
            let first = held.len();
            held.resize(first + rows, Packed::default());
            file.seek(SeekFrom::Start(place))?;
            file.read_exact(held[first..].as_flattened_mut().as_flattened_mut())?;
        }
        Ok(held.iter().map(unpack).collect::<Option<_>>().ok_or(io::ErrorKind::InvalidData)?)
    }
}

const NO_AMOUNT: u8 = u8::MAX;

fn pack(day: StockDay) -> Packed {
    let amounts = day.amounts();
    let [close, quote, value] = amounts.map(|yen| yen.map_or(0, |yen| yen.mantissa() as u64));
    let [a, b, c] = amounts.map(|yen| yen.map_or(NO_AMOUNT, |yen: Decimal| yen.scale() as u8));
    let number = |date: NaiveDate| u64::from(date.num_days_from_ce() as u32);
    let dates = number(day.date) << 32 | day.origin.until.map_or(0, number);
    let mut code = [0; 8];
    code.iter_mut().zip(day.code.bytes()).for_each(|(place, byte)| *place = byte);
    let [dates, close, quote, value, revision] =
        [dates, close, quote, value, day.origin.revision].map(u64::to_le_bytes);
    let marks = [a, b, c, day.origin.authority as u8, day.is_elsewhere.into(), 0, 0, 0];
    [dates, code, close, quote, value, marks, revision, day.origin.file.0]
}

fn unpack(&[dates, code, close, quote, value, marks, revision, file]: &Packed) -> Option<StockDay> {
    let amount = |digits, scale: u8| {
        (scale != NO_AMOUNT)
            .then(|| Decimal::from_i128_with_scale(u64::from_le_bytes(digits).into(), scale.into()))
    };
    let dates = u64::from_le_bytes(dates);
    let date =
        |number: u32| NaiveDate::from_num_days_from_ce_opt(number as i32).filter(|_| number > 0);
    Some(StockDay {
        date: date((dates >> 32) as u32)?,
        code: Code::new(code.split(|&byte| byte == 0).next()?)?,
        close: amount(close, marks[0]).and_then(Price::new),
        quote: amount(quote, marks[1]).and_then(Price::new),
        traded_value: amount(value, marks[2]).and_then(TradedValue::new),
        origin: Origin {
            authority: Authority::ALL.get(usize::from(marks[3]))?.0,
            revision: u64::from_le_bytes(revision),
            until: date(dates as u32),
            file: FileId(file),
        },
        is_elsewhere: marks[4] == 1,
    })
}

#[cfg(test)]
mod tests {
    use index_core::date;
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn rows_come_back_from_disk_by_month() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::near(folder.path());
        let day = |n: u32| StockDay {
            date: date(2025, 1 + n % 2, 1 + n),
            code: Code::new("130A5").unwrap(),
            close: Price::new(dec!(999999999.123456789)),
            quote: Price::new(n.into()),
            traded_value: TradedValue::new(dec!(1e15)),
            origin: Origin {
                authority: Authority::JQuants,
                revision: n.into(),
                until: Some(date(2026, 1, 5)),
                file: FileId::parse("abcdefgh"),
            },
            is_elsewhere: n > 4,
        };
        (0..8).for_each(|n| spool.push(day(n)));
        let mut february = spool.take(Month::new(2025, 2)).unwrap();
        february.sort();
        assert_eq!(february, [1, 3, 5, 7].map(day));
        assert_eq!(february[0].origin.file.to_string(), "abcdefgh");
    }
}
