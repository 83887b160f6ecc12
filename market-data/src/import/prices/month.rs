//! What is kept of a month of prices beside its file, and that file's text.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use chrono::Datelike;
use index_core::{Code, Month};
use rayon::prelude::*;

use super::day::{COLUMNS, StockDay, WrittenRow};
use crate::import::claim::read_file;
use crate::import::commit::Commit;
use crate::import::derive::Splits;
use crate::{Error, csv_text};

const RESERVE: &str = ".jpindex/evidence/prices";
const SHOWN: &str = ".jpindex/written/prices";

pub(super) fn label(month: Month) -> String {
    format!("{}-{:02}", month.year(), month.number())
}

pub(super) fn month_of(label: &str) -> Option<Month> {
    format!("{label}-01").parse().ok().map(Month::of)
}

/// What `.jpindex/` holds about one month, beyond the month's own file.
pub(super) struct MonthState {
    /// The imported rows that lost, and copies of those that a spreadsheet would round.
    pub(super) reserve: Vec<StockDay>,
    /// For each stock, a bit for each day that has had an imported row in the month's file. If the
    /// row is missing now, the user has deleted it.
    pub(super) shown: BTreeMap<Code, u32>,
}

impl MonthState {
    /// The months that have anything kept.
    pub(super) fn months(market: &Path) -> impl Iterator<Item = Month> {
        let files = fs::read_dir(market.join(SHOWN)).into_iter().flatten().flatten();
        files.filter_map(|file| month_of(file.path().file_stem()?.to_str()?))
    }

    pub(super) fn read(month: Month, market: &Path) -> Result<Self, Error> {
        let file = market.join(RESERVE).join(label(month) + ".csv");
        let reserve = read_file(&file, COLUMNS, |row| {
            Some(StockDay::parse_written(row)?.day).filter(StockDay::is_imported)
        })?;
        Ok(Self { reserve, shown: Self::shown_days(month, market)? })
    }

    pub(super) fn shown_days(month: Month, market: &Path) -> Result<BTreeMap<Code, u32>, Error> {
        let file = market.join(SHOWN).join(label(month) + ".txt");
        let text = match fs::read_to_string(&file) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => String::new(),
            text => text.map_err(|cause| Error::unreadable(file.display(), cause))?,
        };
        let parse = |line: &str| {
            let (code, days) = line.split_once(' ')?;
            Some((Code::new(code)?, u32::from_str_radix(days, 16).ok()?))
        };
        let shown: Option<_> = text.lines().map(parse).collect();
        shown.ok_or_else(|| Error::damaged(file.display()))
    }

    pub(super) fn was_shown(&self, day: &StockDay) -> bool {
        self.shown.get(&day.code).is_some_and(|days| days >> day.date.day0() & 1 == 1)
    }

    pub(super) fn set_shown(&mut self, day: &StockDay, is_shown: bool) {
        let days = self.shown.entry(day.code).or_default();
        *days = *days & !(1 << day.date.day0()) | u32::from(is_shown) << day.date.day0();
        if *days == 0 {
            self.shown.remove(&day.code);
        }
    }

    pub(super) fn write(
        &self,
        month: Month,
        splits: &Splits,
        commit: &mut Commit,
    ) -> Result<(), Error> {
        let file = Path::new(RESERVE).join(label(month) + ".csv");
        if self.reserve.is_empty() {
            commit.remove(&file)?;
        } else {
            let text = text(&self.reserve, &[], splits);
            commit
                .write(&file, &text.map_err(|cause| Error::unwritable(file.display(), cause))?)?;
        }
        let file = Path::new(SHOWN).join(label(month) + ".txt");
        if self.reserve.is_empty() && self.shown.is_empty() {
            return commit.remove(file);
        }
        let mut text = String::new();
        for (code, days) in &self.shown {
            let _ = writeln!(text, "{code} {days:x}");
        }
        commit.write(file, text.as_bytes())
    }
}

/// A month's file. The user's rows keep the remarks that they had in `old`.
pub(super) fn text(rows: &[StockDay], old: &[WrittenRow], splits: &Splits) -> io::Result<Vec<u8>> {
    let remarks: BTreeMap<_, _> =
        old.iter().filter_map(|row| Some((row.day, row.remark.as_deref()?))).collect();
    let part = |rows: &[StockDay]| {
        let mut text = Vec::new();
        for row in rows {
            row.write(splits, remarks.get(row).copied(), &mut text)?;
        }
        Ok(text)
    };
    let mut parts: Vec<_> = rows.par_chunks(8192).map(part).collect::<io::Result<_>>()?;
    parts.insert(0, csv_text::header(COLUMNS));
    Ok(parts.concat())
}
