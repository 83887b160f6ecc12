//! What becomes of a file's rows when a later file of the same path or name is imported.
//!
//! A row that the later file gives again, or with other figures, gives way. A row that it lacks
//! goes only if that file is evidently the same table, corrected, and not the next part of it.

use std::collections::{BTreeMap, BTreeSet};

use index_core::{NaiveDate, Text, text};

use super::ImportSummary;
use super::claim::{Claim, Entry};
use super::merge::{Merged, case, differ};
use super::order;
use super::register::{FileId, Kinship, Register};

pub(super) const CORRECTED: Text = Text::fixed(
    "A file was taken for a correction of an earlier one of the same name, and these earlier rows \
     are gone. To have them back, import them under another name.",
    "同じ名前の以前のファイルを訂正するものとみなし、以前の次の行を削除しました。\
     元に戻すには、別の名前で取り込んでください。",
);
const KEPT: Text = Text::fixed(
    "A file lacks rows that an earlier one of the same name had, and does not evidently correct \
     it, so they stay. To drop them, give --forget the earlier file's id.",
    "同じ名前の以前のファイルにあった行がありませんが、訂正とは判断できないため残しました。\
     削除するには、以前のファイルの ID を `--forget` に指定してください。",
);

/// Removes the `old` claims that the `new` ones replace.
pub(super) type Correct<R> =
    fn(&mut Vec<Claim<R>>, &mut [Claim<R>], &mut Register, &mut ImportSummary);

/// For evidence that is no row of a table: a file takes over what it says again.
pub(super) fn repeated<R: Entry>(
    old: &mut Vec<Claim<R>>,
    new: &mut [Claim<R>],
    register: &mut Register,
    _: &mut ImportSummary,
) {
    order::sort(new);
    old.retain(|old| {
        let first = new.partition_point(|new| new.row < old.row);
        let mut same = new[first..].iter().take_while(|new| new.row == old.row);
        !same.any(|new| match register.kinship(new.origin.file, old.origin.file) {
            Some(Kinship::SameName) => false,
            Some(kinship) => {
                register.note_correction(new.origin.file, old.origin.file, kinship);
                true
            }
            None => old.origin.file.is_none() && new.origin == old.origin,
        })
    });
}

/// For the rows of a table.
pub(super) fn amended<R: Merged>(
    old: &mut Vec<Claim<R>>,
    new: &mut [Claim<R>],
    register: &mut Register,
    summary: &mut ImportSummary,
) {
    if old.is_empty() {
        return;
    }
    let mut namesakes = BTreeMap::<String, BTreeMap<FileId, Vec<usize>>>::new();
    for (at, claim) in old.iter().enumerate() {
        if let Some(file) = register.earlier.get(&claim.origin.file) {
            let files = namesakes.entry(file.name().to_owned()).or_default();
            files.entry(claim.origin.file).or_default().push(at);
        }
    }
    order::sort(new);
    order::sort_by_key(new, |claim| (claim.origin.file, claim.row.key(), claim.row.day()));
    let mut is_gone = vec![false; old.len()];
    for rows in new.chunk_by_mut(|a, b| a.origin.file == b.origin.file) {
        let new_id = rows[0].origin.file;
        let Some(file) = register.fresh.get(&new_id).cloned() else { continue };
        for (&old_id, places) in namesakes.get(file.name()).into_iter().flatten() {
            let Some(kinship) = register.kinship(new_id, old_id) else { continue };
            let found = Comparison::of(old, places, rows);
            let mut gone = found.amended.iter().map(|&(was, _)| was).collect::<Vec<_>>();
            let may_withdraw =
                file.is_table && !file.has_skipped_rows && kinship != Kinship::Itself;
            if may_withdraw && !found.absent.is_empty() && !found.moves_on(old, rows) {
                if found.is_correction(kinship, old, rows) {
                    gone.extend(&found.absent);
                } else if kinship == Kinship::SamePath || found.is_mostly_alike() {
                    let earlier = register.path(old_id);
                    summary.warn(
                        KEPT,
                        text!(
                            "{old_id} ({earlier}): {count} rows",
                            "{old_id}（{earlier}）: {count}行",
                            count = found.absent.len()
                        ),
                    );
                }
            }
            if kinship == Kinship::SameName {
                for &(was, now) in &found.amended {
                    rows[now].row.fill(&old[was].row);
                }
            }
            if !gone.is_empty() {
                register.note_correction(new_id, old_id, kinship);
            }
            for &at in &gone {
                is_gone[at] = true;
                if file.is_table {
                    summary.warn(CORRECTED, case(&old[at].row));
                }
            }
        }
    }
    let mut is_gone = is_gone.into_iter();
    old.retain(|_| is_gone.next() == Some(false));
    repeated(old, new, register, summary);
}

/// An earlier file's rows against a later one's, by their places.
#[derive(Default)]
struct Comparison {
    /// How many are in both.
    same: usize,
    /// An earlier row, and the later one that gives other figures for it.
    amended: Vec<(usize, usize)>,
    /// The earlier rows that the later file says nothing of.
    absent: Vec<usize>,
    /// The later rows that the earlier file said nothing of.
    added: BTreeSet<usize>,
}

impl Comparison {
    /// `new` is in order of key, day and row.
    fn of<R: Merged>(old: &[Claim<R>], places: &[usize], new: &[Claim<R>]) -> Self {
        let mut found = Self { added: (0..new.len()).collect(), ..Self::default() };
        let mut changed = Vec::new();
        for &at in places {
            let row = &old[at].row;
            let order = (row.key(), row.day(), row);
            let place = new.partition_point(|it| (it.row.key(), it.row.day(), &it.row) < order);
            if new.get(place).is_some_and(|it| it.row == *row) {
                found.same += 1;
                found.added.remove(&place);
            } else {
                changed.push((at, place));
            }
        }
        for (at, place) in changed {
            let row = &old[at].row;
            let before = found.added.range(..place).next_back();
            let neighbours = before.into_iter().chain(found.added.range(place..).next()).copied();
            let nearest = neighbours
                .filter(|&it| new[it].row.key() == row.key() && new[it].row.repeats(row, false))
                .min_by_key(|&it| new[it].row.day() != row.day());
            let Some(now) = nearest else {
                found.absent.push(at);
                continue;
            };
            found.added.remove(&now);
            if !complement(row, &new[now].row) {
                found.amended.push((at, now));
            }
        }
        found
    }

    fn is_mostly_alike(&self) -> bool {
        self.same + self.amended.len() >= self.absent.len()
    }

    /// Whether the later file is for a later period: all that it lacks is from before it starts.
    fn moves_on<R: Merged>(&self, old: &[Claim<R>], new: &[Claim<R>]) -> bool {
        let start: Option<NaiveDate> = new.iter().filter_map(|it| it.row.day()).min();
        let end = new.iter().filter_map(|it| it.row.day()).max();
        let reaches_further = self.added.iter().any(|&at| new[at].row.day() == end);
        // A stock seldom has two events of a kind, so there the later one is the earlier, redated.
        let keys = order::sorted(self.added.iter().map(|&at| new[at].row.key()));
        let redates = R::TABLE == index_core::facts::Table::Events
            && self.same > 0
            && self.absent.iter().all(|&at| keys.binary_search(&old[at].row.key()).is_ok());
        reaches_further && !redates && self.absent.iter().all(|&at| old[at].row.day() < start)
    }

    /// In another folder, it must be mostly the same rows, and add none but those that it redates.
    fn is_correction<R: Merged>(
        &self,
        kinship: Kinship,
        old: &[Claim<R>],
        new: &[Claim<R>],
    ) -> bool {
        let absent = order::sorted(self.absent.iter().map(|&at| old[at].row.key()));
        let is_redated = |&at: &usize| absent.binary_search(&new[at].row.key()).is_ok();
        if kinship == Kinship::SamePath {
            self.same + self.amended.len() > 0 || self.added.iter().any(is_redated)
        } else {
            self.is_mostly_alike()
                && new[0].row.day().is_some()
                && self.added.iter().all(is_redated)
        }
    }
}

/// Whether each fills cells of the other, as an actual dividend and its forecast do.
fn complement<R: Merged>(a: &R, b: &R) -> bool {
    let fills = |row: &R, other: &R| {
        let mut filled = row.clone();
        filled.fill(other);
        filled != *row
    };
    fills(a, b) && fills(b, a) && !differ(a, b)
}
