//! Chooses among the rows for one stock and day: the user's wins, or else the best source's.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use index_core::facts::Table;
use index_core::{Code, Decimal, NaiveDate, Price, Text, text};
use itertools::Itertools;
use rayon::prelude::*;
use rust_decimal::dec;

use super::day::{StockDay, WrittenRow};
use super::month::{MonthState, label};
use crate::import::corrections::CORRECTED;
use crate::import::derive::Splits;
use crate::import::merge::DISAGREEMENT;
use crate::import::plain::{is_as_excel_saves, is_too_long_for_excel};
use crate::import::register::{FileId, Kinship, Register};
use crate::import::{ImportSummary, TableChange};

const REALLY_ADJUSTED: Text = Text::fixed(
    "These closes claim to be as traded, but are another source's divided by later splits. So they \
     are adjusted, and the other source's stand. Days that only the adjusted file has are still \
     wrong: import it again as split-adjusted, or forget it.",
    "調整前とされている終値が、別の情報源の終値を後の分割比率で割った値と一致します。\
     調整後の終値とみなし、別の情報源の値を採用しました。\
     調整後のファイルにしかない日は誤ったままです。\
     `--closes split-adjusted` で取り込み直すか、`--forget` で取り消してください。",
);

/// Where a row was before this import.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Whereabouts {
    /// In the month's file, with this close.
    Table(Option<Price>),
    Reserve,
    New,
}

/// One of the rows that compete for a stock's day.
#[derive(Clone, Copy)]
struct Rival {
    day: StockDay,
    place: Whereabouts,
}

impl Rival {
    fn is_new(&self) -> bool {
        self.place == Whereabouts::New
    }

    fn date_and_code(&self) -> (NaiveDate, Code) {
        (self.day.date, self.day.code)
    }
}

pub(super) struct Contest<'a> {
    splits: &'a Splits,
    register: &'a mut Register,
    summary: &'a mut ImportSummary,
    change: TableChange,
    /// Whether a split that becomes known later could change the month.
    pub(super) depends_on_splits: bool,
}

impl<'a> Contest<'a> {
    pub(super) fn new(
        splits: &'a Splits,
        register: &'a mut Register,
        summary: &'a mut ImportSummary,
    ) -> Self {
        Self { splits, register, summary, change: TableChange::default(), depends_on_splits: false }
    }

    /// The rows of a month's file. `kept` takes the others.
    pub(super) fn settle(
        &mut self,
        old: &[WrittenRow],
        new: Vec<StockDay>,
        kept: &mut MonthState,
    ) -> Vec<StockDay> {
        let new = new.into_iter().filter(|day| !self.register.outdated.contains(&day.origin.file));
        let mut all = new.map(|day| Rival { day, place: Whereabouts::New }).collect_vec();
        all.extend(
            old.iter().map(|row| Rival { day: row.day, place: Whereabouts::Table(row.close) }),
        );
        all.extend(kept.reserve.drain(..).map(|day| Rival { day, place: Whereabouts::Reserve }));
        all.par_sort_unstable_by(|a, b| {
            let rank = |day: &StockDay| (Reverse((day.origin.rank(), *day)), day.origin.file);
            a.date_and_code().cmp(&b.date_and_code()).then_with(|| rank(&a.day).cmp(&rank(&b.day)))
        });
        let days = || all.chunk_by(|a, b| a.date_and_code() == b.date_and_code());
        let corrected = self.corrected_tables(days());
        if !self.register.withdrawn.is_empty() && self.register.fresh.is_empty() {
            // A deletion is forgotten with the row, so that the right file can be imported.
            let before = MonthState { reserve: Vec::new(), shown: std::mem::take(&mut kept.shown) };
            for Rival { day, .. } in all.iter().filter(|rival| before.was_shown(&rival.day)) {
                kept.set_shown(day, true);
            }
        }
        let mut rows = Vec::new();
        let mut rivals = Vec::new();
        for day in days() {
            rivals.clear();
            rivals.extend_from_slice(day);
            self.settle_day(&mut rivals, &corrected, kept, &mut rows);
        }
        for day in rows.iter().chain(&kept.reserve).dedup_by(|a, b| a.origin.file == b.origin.file)
        {
            self.register.in_use.insert(day.origin.file);
        }
        self.summary.count(Table::Prices, self.change);
        rows
    }

    /// Each earlier table of prices with the later one from the same path, if they share a row's day.
    fn corrected_tables<'r>(
        &self,
        days: impl Iterator<Item = &'r [Rival]>,
    ) -> BTreeSet<(FileId, FileId)> {
        let mut pairs = BTreeSet::new();
        for rivals in days.filter(|rivals| rivals.len() > 1) {
            for old in rivals.iter().filter(|rival| !rival.is_new()) {
                for new in rivals.iter().filter(|rival| rival.is_new()) {
                    pairs.insert((old.day.origin.file, new.day.origin.file));
                }
            }
        }
        pairs.retain(|&(old, new)| {
            self.register.kinship(new, old) == Some(Kinship::SamePath)
                && self.register.fresh[&new].is_table
        });
        pairs
    }

    /// `rivals` are one stock's day, from the best.
    fn settle_day(
        &mut self,
        rivals: &mut Vec<Rival>,
        corrected: &BTreeSet<(FileId, FileId)>,
        kept: &mut MonthState,
        rows: &mut Vec<StockDay>,
    ) {
        let first = rivals[0].day;
        let is_in_table = rivals
            .iter()
            .any(|rival| matches!(rival.place, Whereabouts::Table(_)) || rival.day.is_elsewhere);
        let is_deleted = !is_in_table && kept.was_shown(&first);
        let mut before = rivals.iter().find_map(|&Rival { day, place }| match place {
            Whereabouts::Table(close) if day.is_imported() => {
                Some(StockDay { close, ..day }.amounts())
            }
            _ => None,
        });
        if let Some(at) = rivals.iter().position(|rival| self.is_only_rounded(&rival.day, rivals)) {
            self.summary.assume(Text::fixed(
                "A spreadsheet had rounded figures in `prices`. They are restored.",
                "`prices` の数値が表計算ソフトで丸められていたため、元に戻しました。",
            ));
            before = Some(rivals.remove(at).day.amounts());
        }
        let has_news = rivals.iter().any(|rival| rival.is_new() && rival.day.is_imported());
        for at in (0..rivals.len()).rev() {
            if !rivals[at].is_new()
                && rivals[at].day.is_imported()
                && self.gives_way(&rivals[at].day, rivals, corrected)
            {
                rivals.remove(at);
            }
        }
        rivals.dedup_by(|a, b| {
            a.day.is_imported() && a.day == b.day && a.day.origin.file == b.day.origin.file
        });
        let adjusted = self.prefer_traded(rivals);

        let Some(&Rival { day: best, .. }) = rivals.first() else {
            self.change.removed += usize::from(before.is_some());
            return kept.set_shown(&first, false);
        };
        for Rival { day: other, .. } in rivals[1..].iter().filter(|rival| rival.day.is_imported()) {
            self.depends_on_splits |= other.close != best.close;
            if has_news && !adjusted.contains(other) {
                self.compare(&best, other);
            }
        }
        let mut losers = &rivals[..];
        if !best.is_imported() {
            self.change.removed += usize::from(before.is_some());
            rows.extend(
                rivals
                    .iter()
                    .map(|rival| rival.day)
                    .filter(|day| !day.is_imported() && !day.is_elsewhere),
            );
            if rivals.iter().any(|rival| rival.day.is_elsewhere) {
                kept.set_shown(&best, false);
            }
        } else if is_deleted {
            if has_news {
                let month = label(index_core::Month::of(best.date));
                self.summary.assume(text!(
                    "The prices that you deleted from {month}.csv stay deleted.",
                    "`{month}.csv` から削除された株価は、削除したままにしました。"
                ));
            }
        } else {
            let now = best.shown(self.splits);
            self.change.added += usize::from(before.is_none());
            self.change.changed += usize::from(before.is_some_and(|before| before != now));
            self.depends_on_splits |= best.origin.until.is_some();
            kept.set_shown(&best, true);
            rows.push(best);
            if !now.into_iter().flatten().any(is_too_long_for_excel) {
                losers = &rivals[1..];
            }
        }
        kept.reserve.extend(losers.iter().map(|rival| rival.day).filter(StockDay::is_imported));
    }

    /// Whether a row that seems edited is only its own file's row, as Excel saves it.
    fn is_only_rounded(&self, edited: &StockDay, rivals: &[Rival]) -> bool {
        let is_original = |Rival { day: exact, .. }: &Rival| {
            let mut cells = exact.shown(self.splits).into_iter().zip(edited.amounts());
            exact.is_imported()
                && exact.origin.file == edited.origin.file
                && exact.shown(self.splits) != edited.amounts()
                && cells.all(|cells| match cells {
                    (Some(exact), Some(saved)) => is_as_excel_saves(exact, saved),
                    (exact, saved) => exact == saved,
                })
        };
        !edited.is_imported() && !edited.is_elsewhere && rivals.iter().any(is_original)
    }

    /// Whether the row of an earlier import is withdrawn, or replaced by one of this import.
    fn gives_way(
        &mut self,
        old: &StockDay,
        rivals: &[Rival],
        corrected: &BTreeSet<(FileId, FileId)>,
    ) -> bool {
        let file = old.origin.file;
        if self.register.withdrawn.contains(&file) {
            return true;
        }
        for Rival { day: new, .. } in rivals.iter().filter(|rival| rival.is_new()) {
            match self.register.kinship(new.origin.file, file) {
                None if file.is_none() && new == old => return true,
                None => {}
                Some(Kinship::SameName) if new.close == old.close || self.is_adjusted(new, old) => {
                }
                Some(kinship) => {
                    if kinship == Kinship::SameName {
                        self.warn_of_correction(old);
                    }
                    self.register.note_correction(new.origin.file, file, kinship);
                    return true;
                }
            }
        }
        let successors =
            corrected.range((file, FileId::default())..).take_while(|pair| pair.0 == file);
        for &(_, new) in successors {
            let days = self.register.fresh[&new].prices;
            if days.is_some_and(|(first, last)| (first..=last).contains(&old.date)) {
                self.warn_of_correction(old);
                self.register.note_correction(new, file, Kinship::SamePath);
                return true;
            }
        }
        false
    }

    fn warn_of_correction(&mut self, old: &StockDay) {
        let close = old.amounts()[0].map(|close| close.to_string()).unwrap_or_default();
        self.summary.warn(
            CORRECTED,
            text!(
                "prices: {row}",
                "`prices` の行 `{row}`",
                row = format!("{},{},{close}", old.date, old.code)
            ),
        );
    }

    /// Puts first the best row that is not really adjusted. Returns those that it overtook.
    fn prefer_traded(&mut self, rivals: &mut [Rival]) -> Vec<StockDay> {
        let traded = |day: &StockDay| {
            rivals.iter().map(|rival| rival.day).find(|other| self.is_adjusted(day, other))
        };
        let adjusted =
            rivals.iter().map_while(|Rival { day, .. }| Some((*day, traded(day)?))).collect_vec();
        if adjusted.is_empty() || adjusted.len() == rivals.len() {
            return Vec::new();
        }
        let (best, traded) = adjusted[0];
        let winner =
            rivals.iter().position(|rival| rival.day == traded).unwrap_or(0).max(adjusted.len());
        rivals[..=winner].rotate_right(1);
        let [loser, winner] = [best, rivals[0].day].map(|day| self.register.path(day.origin.file));
        self.summary.warn(
            REALLY_ADJUSTED,
            text!(
                "{code} in {loser}, against {winner}",
                "{code}: {loser} を {winner} と比較",
                code = best.code
            ),
        );
        adjusted.into_iter().map(|(day, _)| day).collect()
    }

    /// Whether both rows claim to be as traded, and one's close is the other's after later splits.
    fn is_adjusted(&self, day: &StockDay, traded: &StockDay) -> bool {
        let claims_traded =
            |day: &StockDay| day.close.filter(|_| day.is_imported() && day.origin.until.is_none());
        let Some(close) = claims_traded(day) else { return false };
        let Some(other) = claims_traded(traded) else { return false };
        if close == other {
            return false;
        }
        let close = close.yen().normalize();
        // It was rounded to its last digit, and downloaded after any number of the splits.
        let slack = Decimal::new(5, close.scale() + 1).max(close * dec!(0.0001));
        let mut divided = other.yen();
        for (_, ratio) in self.splits.between(day.code, day.date, NaiveDate::MAX) {
            let Some(next) = ratio.divide(divided) else { break };
            divided = next;
            if (divided - close).abs() <= slack && (other.yen() - close).abs() > slack {
                return true;
            }
        }
        false
    }

    /// Warns if two closes differ, beyond the rounding of an adjusted one.
    fn compare(&mut self, best: &StockDay, other: &StockDay) {
        let [Some(kept), Some(lost)] = [best, other].map(|day| day.shown(self.splits)[0]) else {
            return;
        };
        let slack = if other.origin.until.is_some() { kept * dec!(0.001) } else { dec!(0) };
        if (kept - lost).abs() > slack && !best.origin.corrects(other.origin) {
            let [winner, loser] = [best, other].map(|day| day.origin.authority.name());
            let StockDay { code, date, .. } = best;
            let case = text!(
                "prices: {code} on {date}: {kept} ({winner}), not {lost} ({loser})",
                "`prices`: {date}の{code}: {lost}（`{loser}`）ではなく {kept}（`{winner}`）を採用"
            );
            self.summary.warn(DISAGREEMENT, case);
        }
    }
}
