//! The `prices` table, in one file a month. Only the months that change are read and written.
//!
//! The files are their own evidence: each row names its source, and keeps an adjusted close as it
//! came, so that a split which becomes known later can be undone in it.

mod day;
mod spool;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use index_core::facts::Table;
use index_core::{Calendar, Month, NaiveDate, Price};
use itertools::Itertools;
use rayon::prelude::*;
use rust_decimal::dec;

pub(super) use self::day::Day;
pub(super) use self::spool::Spool;
use super::authority::Authority;
use super::claim::{Origin, is_plain, read_file};
use super::commit::Commit;
use super::derive::Splits;
use super::held::Home;
use super::input::each_row;
use super::merge::DISAGREEMENT;
use super::{ImportSummary, TableChange};
use crate::Error;
use crate::error::Complaint;
use crate::load::sheets_of;
use crate::row::Row;
use crate::sheet::Source;

/// The months that have adjusted closes, and the splits that were undone in them.
const ADJUSTED_MONTHS: &str = ".jpindex/written/adjusted-months.txt";
const UNDONE_SPLITS: &str = ".jpindex/written/undone-splits.txt";
const OUT_OF_RANGE: &str = "is outside the limits on the dates of prices, 1990 to 2099";

/// The date of a price.
pub(super) fn date_of(row: &mut Row, column: usize) -> Option<NaiveDate> {
    let date = row.get(column)?;
    if !Calendar::RANGE.contains(&date) {
        row.refuse(column, Complaint::fixed(OUT_OF_RANGE, "Correct the date, or remove the row."));
    }
    Some(date)
}

/// Merges the new prices into the folder's.
pub(super) fn merge(
    mut spool: Spool,
    splits: &Splits,
    commit: &mut Commit,
    summary: &mut ImportSummary,
) -> Result<(), Error> {
    let market = commit.folder().to_owned();
    let home = Home::of(Table::Prices, &market)?;
    let path = |month: Month| home.folder.join(format!("{}.csv", label(month)));
    let is_ours = |file: &PathBuf| {
        let month = month_of(&file.file_stem()?.to_string_lossy())?;
        (*file == path(month) && is_plain(&market.join(file), day::COLUMNS)).then_some(month)
    };
    let written: BTreeSet<Month> = home.files.iter().filter_map(is_ours).collect();
    let own_files = home
        .files
        .iter()
        .filter(|file| !written.iter().any(|&it| path(it) == **file))
        .collect_vec();

    let lines = |file: &str| -> BTreeSet<String> {
        fs::read_to_string(market.join(file))
            .unwrap_or_default()
            .lines()
            .map(str::to_owned)
            .collect()
    };
    let (mut adjusted, undone) = (lines(ADJUSTED_MONTHS), splits.lines());
    let last_news = lines(UNDONE_SPLITS).symmetric_difference(&undone).max().cloned();
    // A month sorts before any line that starts with one of its days, or a later day.
    let stale =
        adjusted.iter().filter(|month| last_news.as_ref().is_some_and(|last| *month <= last));
    let mut months: BTreeSet<Month> =
        spool.months().chain(stale.filter_map(|it| month_of(it))).collect();
    if !months.is_empty() || !written.is_empty() {
        for file in &own_files {
            let is_wanted = |month| months.contains(&month) || written.contains(&month);
            spool_own(&market.join(file), is_wanted, &mut spool)?;
        }
        months.extend(spool.months());
    }

    let mut files =
        own_files.iter().map(|file| (file.as_path(), false)).collect::<BTreeMap<_, _>>();
    for month in months {
        if !Calendar::RANGE.contains(&month.first_day()) {
            summary.warn("Prices outside 1990 to 2099 are left out.", month.year().to_string());
            continue;
        }
        let file = path(month);
        let old = match written.contains(&month) {
            true => read_file(&market.join(&file), day::COLUMNS, Day::parse_written)?,
            false => Vec::new(),
        };
        let rows = settle(&old, spool.take(month)?, splits, summary);
        adjusted.remove(&label(month));
        adjusted.extend(rows.iter().any(|row| row.origin.until.is_some()).then(|| label(month)));
        if rows.is_empty() {
            written.contains(&month).then(|| commit.remove(&file));
            continue;
        }
        for (own, moved) in files.iter_mut().filter(|(own, _)| !home.is_folder || **own == file) {
            if !std::mem::replace(moved, true) {
                home.set_aside(own, commit, summary);
            }
        }
        let text = text(&rows, splits).map_err(|cause| Error::unwritable(file.display(), cause))?;
        commit.write(&file, &text)?;
    }
    for (file, lines) in [(ADJUSTED_MONTHS, &adjusted), (UNDONE_SPLITS, &undone)] {
        match adjusted.is_empty() {
            true => commit.remove(file),
            false => commit.write(file, lines.iter().join("\n").as_bytes())?,
        }
    }
    Ok(())
}

fn label(month: Month) -> String {
    format!("{}-{:02}", month.year(), month.number())
}

fn month_of(label: &str) -> Option<Month> {
    format!("{label}-01").parse().ok().map(Month::of)
}

/// Adds the rows of a user's own file, so that no imported row contradicts them.
fn spool_own(
    file: &Path,
    is_wanted: impl Fn(Month) -> bool + Sync,
    spool: &mut Spool,
) -> Result<(), Error> {
    let parse = |row: &mut Row| {
        let day = Day::parse(row, Origin::of(Authority::User))?;
        is_wanted(Month::of(day.date)).then_some(Day { is_elsewhere: true, ..day })
    };
    for (sheet, header) in sheets_of(&Source::File(file.to_owned()), crate::prices::COLUMNS)? {
        each_row(&sheet, &header, parse, |row| {
            row.into_iter().for_each(|(_, day)| spool.push(day))
        })?;
    }
    Ok(())
}

/// A month's rows: for each stock and day the user's, or else the best source's.
fn settle(
    old: &[(Day, Option<Price>)],
    new: Vec<Day>,
    splits: &Splits,
    summary: &mut ImportSummary,
) -> Vec<Day> {
    // Each with the close that it was written with, if it was.
    let old = old.iter().map(|&(day, close)| (day, Some(close)));
    let mut rivals = old.chain(new.into_iter().map(|day| (day, None))).collect_vec();
    rivals.par_sort_by_key(|&(day, _)| (day.date, day.code, Reverse((day.origin.rank(), day))));
    let (mut rows, mut change) = (Vec::new(), TableChange::default());
    for rivals in rivals.chunk_by(|(a, _), (b, _)| (a.date, a.code) == (b.date, b.code)) {
        let best = rivals[0].0;
        let is_imported = |day: &Day| day.origin.authority != Authority::User;
        for (other, _) in rivals[1..].iter().filter(|(other, _)| is_imported(other)) {
            compare(&best, other, splits, summary);
        }
        let before = rivals
            .iter()
            .find_map(|&(day, close)| Some(Day { close: close?, ..day }).filter(is_imported));
        if is_imported(&best) {
            let now = Day { close: best.traded_close(splits), ..best };
            change.added += usize::from(before.is_none());
            change.changed += usize::from(before.is_some_and(|it| it.amounts() != now.amounts()));
            rows.push(best);
        } else {
            change.removed += usize::from(before.is_some());
            rows.extend(
                rivals.iter().map(|it| it.0).filter(|day| !is_imported(day) && !day.is_elsewhere),
            );
        }
    }
    summary.count(Table::Prices, change);
    rows
}

/// Warns if two closes differ, beyond the rounding of an adjusted one.
fn compare(best: &Day, other: &Day, splits: &Splits, summary: &mut ImportSummary) {
    let [Some(kept), Some(lost)] =
        [best, other].map(|day| day.traded_close(splits).map(Price::yen))
    else {
        return;
    };
    let slack = if other.origin.until.is_some() { kept * dec!(0.001) } else { dec!(0) };
    if (kept - lost).abs() > slack && !best.origin.corrects(other.origin) {
        let [winner, loser] = [best, other].map(|day| day.origin.authority.name());
        let (kept, lost, Day { code, date, .. }) = (kept.normalize(), lost.normalize(), best);
        summary.warn(
            DISAGREEMENT,
            format!("prices: {code} on {date}: {kept} ({winner}), not {lost} ({loser})"),
        );
    }
}

fn text(rows: &[Day], splits: &Splits) -> std::io::Result<Vec<u8>> {
    let header = day::COLUMNS.iter().map(|column| column.name).join(",") + "\n";
    let part = |rows: &[Day]| {
        let mut text = Vec::new();
        rows.iter().try_for_each(|row| row.write(splits, &mut text)).map(|()| text)
    };
    let parts: Vec<_> = rows.par_chunks(8192).map(part).collect::<Result<_, _>>()?;
    Ok([header.into_bytes(), parts.concat()].concat())
}
