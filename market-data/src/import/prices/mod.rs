//! The `prices` table, in one file a month. Only the months that change are read and written.
//!
//! The files are their own evidence: each row names its source, and keeps an adjusted close as it
//! came, so that a split which becomes known later can be undone in it. The rows that lost are
//! kept under `.jpindex/`, and stand again if the winner is forgotten.

mod contest;
mod day;
mod month;
mod spool;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use index_core::facts::{Prices, Table};
use index_core::{Calendar, Code, Month, NaiveDate, Text, text};
use itertools::Itertools;

use self::contest::Contest;
pub(super) use self::day::StockDay;
use self::month::{MonthState, label, month_of};
pub(super) use self::spool::Spool;
use super::ImportSummary;
use super::authority::Authority;
use super::claim::{Origin, read_file};
use super::commit::Commit;
use super::derive::Splits;
use super::held::TableFiles;
use super::input::each_row;
use super::plain::{RewritableFile, is_plain};
use super::register::{FileId, Register};
use crate::Error;
use crate::complaint::Complaint;
use crate::header::sheets_of;
use crate::row::Row;
use crate::sheet::Source;

/// The months whose closes depend on the splits, and the splits that were undone in them.
const ADJUSTED_MONTHS: &str = ".jpindex/written/adjusted-months.txt";
const UNDONE_SPLITS: &str = ".jpindex/written/undone-splits.txt";
const OUT_OF_RANGE: &[&str; 2] = &[
    "is outside the limits on the dates of prices, 1990 to 2099",
    "株価の日付の範囲（1990年〜2099年）を外れています",
];

/// The date of a price.
pub(super) fn date_of(row: &mut Row, column: usize) -> Option<NaiveDate> {
    let date = row.get(column)?;
    if !Calendar::RANGE.contains(&date) {
        row.refuse(
            column,
            Complaint::fixed(
                OUT_OF_RANGE,
                &[
                    "Correct the date, or remove the row.",
                    "日付を修正するか、行を削除してください。",
                ],
            ),
        );
    }
    Some(date)
}

/// The months that imports have written a file for.
fn written(home: &TableFiles, market: &Path) -> BTreeMap<Month, PathBuf> {
    let is_ours = |file: &PathBuf| {
        let month = month_of(&file.file_stem()?.to_string_lossy())?;
        let is_ours = *file == path(home, month) && is_plain(&market.join(file), day::COLUMNS);
        is_ours.then(|| (month, file.clone()))
    };
    home.files.iter().filter_map(is_ours).collect()
}

fn path(home: &TableFiles, month: Month) -> PathBuf {
    home.folder.join(format!("{}.csv", label(month)))
}

/// Calls `count` with the file of each imported row.
pub(super) fn count(
    market: &Path,
    count: &mut impl FnMut(FileId, &'static str),
) -> Result<(), Error> {
    let written = written(&TableFiles::of(Table::Prices, market)?, market);
    for month in written.keys().copied().chain(MonthState::months(market)).unique() {
        let mut days = MonthState::read(month, market)?.reserve;
        if let Some(file) = written.get(&month) {
            let rows = read_file(&market.join(file), day::COLUMNS, StockDay::parse_written)?;
            days.extend(rows.into_iter().map(|row| row.day).filter(StockDay::is_imported));
        }
        for (.., file) in
            days.iter().map(|day| (day.date, day.code, day.origin.file)).sorted_unstable().dedup()
        {
            count(file, "prices");
        }
    }
    Ok(())
}

/// Merges the new prices into the folder's. `codes` are those of the other tables.
pub(super) fn merge(
    mut spool: Spool,
    splits: &Splits,
    mut codes: BTreeSet<Code>,
    register: &mut Register,
    commit: &mut Commit,
    summary: &mut ImportSummary,
) -> Result<(), Error> {
    let market = commit.folder().to_owned();
    let home = TableFiles::of(Table::Prices, &market)?;
    let written = written(&home, &market);
    let ours: BTreeSet<_> = written.values().collect();
    let mut own_files: BTreeSet<_> =
        home.files.iter().filter(|it| !ours.contains(it)).cloned().collect();

    let lines = |file: &str| -> BTreeSet<String> {
        let text = fs::read_to_string(market.join(file)).unwrap_or_default();
        text.lines().map(str::to_owned).collect()
    };
    let mut adjusted = lines(ADJUSTED_MONTHS);
    let undone = splits.lines();
    let last_news = lines(UNDONE_SPLITS).symmetric_difference(&undone).max().cloned();
    // A month sorts before any line that starts with one of its days, or a later day.
    let stale =
        adjusted.iter().filter(|month| last_news.as_ref().is_some_and(|last| *month <= last));
    let mut months: BTreeSet<Month> =
        spool.months().chain(stale.filter_map(|it| month_of(it))).collect();
    let kept: BTreeSet<Month> = MonthState::months(&market).collect();
    for &month in written.keys().chain(&kept) {
        // A month of format 1 has nothing kept yet.
        if !kept.contains(&month) || has_withdrawn_rows(month, register) {
            months.insert(month);
        }
    }
    if !months.is_empty() || !written.is_empty() || codes.len() > Prices::MAX_CODES / 2 {
        for file in &own_files {
            let is_wanted = |month| months.contains(&month) || written.contains_key(&month);
            spool_own(&market.join(file), is_wanted, &mut spool, &mut codes)?;
        }
        months.extend(spool.months());
    }
    for &month in kept.difference(&months).filter(|month| written.contains_key(month)) {
        codes.extend(MonthState::shown_days(month, &market)?.into_keys());
    }
    for (&id, file) in &register.earlier {
        let is_unread = |(first, last)| {
            kept.range(Month::of(first)..=Month::of(last)).any(|it| !months.contains(it))
        };
        if file.prices.is_some_and(|days| days.0 <= days.1 && is_unread(days)) {
            register.in_use.insert(id);
        }
    }

    for month in months {
        if !Calendar::RANGE.contains(&month.first_day()) {
            summary.warn(
                Text::fixed(
                    "Prices outside 1990 to 2099 are left out.",
                    "1990年〜2099年の範囲外の株価を除きました。",
                ),
                Text::of(month.year()),
            );
            continue;
        }
        let file = path(&home, month);
        let mut kept = MonthState::read(month, &market)?;
        let mut old = None;
        if written.contains_key(&month) {
            old = RewritableFile::read(&market.join(&file), day::COLUMNS, StockDay::parse_written);
            if old.is_none() {
                spool_own(&market.join(&file), |it| it == month, &mut spool, &mut codes)?;
                own_files.insert(file.clone());
            }
        }
        let is_ours = old.is_some();
        if !is_ours {
            kept.shown.clear();
        }
        let old = old.unwrap_or_default();
        let mut contest = Contest::new(splits, register, summary);
        let rows = contest.settle(&old.rows, spool.take(month)?, &mut kept);
        adjusted.remove(&label(month));
        if contest.depends_on_splits {
            adjusted.insert(label(month));
        }
        codes.extend(rows.iter().map(|row| row.code));
        kept.write(month, splits, commit)?;
        if rows.is_empty() && old.notes.is_empty() && kept.shown.is_empty() {
            if is_ours {
                commit.remove(&file)?;
            }
            continue;
        }
        for own in own_files.extract_if(.., |own| !home.is_folder || *own == file) {
            home.set_aside(&own, commit, summary)?;
        }
        let text = month::text(&rows, &old.rows, splits);
        let text = text.map_err(|cause| Error::unwritable(file.display(), cause))?;
        commit.write_table(&file, text, &old.notes)?;
    }
    if codes.len() > Prices::MAX_CODES {
        let problem = text!(
            "would be past the limit of {limit} codes",
            "取り込むと、銘柄数の上限（{limit}銘柄）を超えます",
            limit = Prices::MAX_CODES
        );
        return Err(Error::file(
            market.display(),
            problem,
            Text::fixed(
                "Check that each `code` is a stock's.",
                "`code` がすべて銘柄コードであるか確認してください。",
            ),
        ));
    }
    for (file, lines) in [(ADJUSTED_MONTHS, &adjusted), (UNDONE_SPLITS, &undone)] {
        if adjusted.is_empty() {
            commit.remove(file)?;
        } else {
            commit.write(file, lines.iter().join("\n").as_bytes())?;
        }
    }
    Ok(())
}

fn has_withdrawn_rows(month: Month, register: &Register) -> bool {
    register.withdrawn.iter().any(|id| match register.earlier.get(id) {
        Some(file) => file
            .prices
            .is_some_and(|(first, last)| (Month::of(first)..=Month::of(last)).contains(&month)),
        None => true,
    })
}

/// Adds the rows of a user's own file, so that no imported row contradicts them.
fn spool_own(
    file: &Path,
    is_wanted: impl Fn(Month) -> bool + Sync,
    spool: &mut Spool,
    codes: &mut BTreeSet<Code>,
) -> Result<(), Error> {
    let parse = |row: &mut Row| StockDay::parse(row, Origin::of(Authority::User));
    for (sheet, header) in sheets_of(&Source::File(file.to_owned()), crate::prices::COLUMNS)? {
        each_row(&sheet, &header, parse, |row| {
            let Some((_, day)) = row else { return };
            codes.insert(day.code);
            if is_wanted(Month::of(day.date)) {
                spool.push(StockDay { is_elsewhere: true, ..day });
            }
        })?;
    }
    Ok(())
}
