//! Which row stands, where several sources tell of the same thing.
//!
//! A claim is a row with its origin. Claims with the same key are taken from the best source to the
//! worst. One that repeats a better claim only fills that claim's empty cells, and any other stands.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Unbounded};

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Text, Variant, text};
use rust_decimal::dec;

use super::ImportSummary;
use super::authority::Authority;
use super::claim::{Claim, Entry};
use super::edits::Edits;
use super::order;
use super::register::FileId;
use crate::formula;
use crate::row::Row;
use crate::tables::{CalendarDay, Schema};

pub(super) const DISAGREEMENT: Text = Text::fixed(
    "Sources disagree. The first figure stands: yours, or else that of the better source in \
     docs/import.md. To use another, write the row yourself.",
    "情報源の間で値が食い違っています。\
     ご自身で書いた値があればそれを、\
     なければ `docs/import.md` で優先順位の高い情報源の値を採用しました。\
     別の値を使うには、行を直接書いてください。",
);
/// Two sources' splits or dividends of one stock are the same one if they are this many days apart.
const NEAR: i64 = 14;

/// A row of a table that is merged from several sources.
pub(super) trait Merged: Schema + Entry {
    type Key: Ord;

    /// Only rows with the same key can be about the same thing.
    fn key(&self) -> Self::Key;

    /// The day that it is about, if it has one.
    fn day(&self) -> Option<NaiveDate>;

    /// Reads a row that an import may have written.
    fn read_back(row: &mut Row) -> Option<Self> {
        Self::parse(row)
    }

    /// Whether it is about the same thing as a row with the same key.
    fn repeats(&self, _other: &Self, _same_source: bool) -> bool {
        true
    }

    /// Takes what it lacks from an imported row that it outranks. Most rows come whole.
    fn fill(&mut self, _other: &Self) {}

    /// Takes a value for each of its empty cells.
    fn complete(&mut self, other: &Self);

    /// The row without the optional cells that `other` has, if that leaves any.
    fn less(self, other: &Self) -> Option<Self>;
}

/// Declares each row's key and day, the cells that may be filled, and its own methods.
macro_rules! merged {
    ($($row:ty: $key:ty = |$it:ident| $value:expr, $day:expr, [$($cell:ident),*] { $($rest:item)* })+) => {
        $(impl Merged for $row {
            type Key = $key;

            fn key(&self) -> $key {
                let $it = self;
                $value
            }

            fn day(&self) -> Option<NaiveDate> {
                let $it = self;
                let _ = $it;
                $day.into()
            }

            fn complete(&mut self, _other: &Self) {
                $(if self.$cell.is_none() {
                    self.$cell.clone_from(&_other.$cell);
                })*
            }

            #[allow(unused_mut)]
            fn less(mut self, _other: &Self) -> Option<Self> {
                $(self.$cell.take_if(|_| _other.$cell.is_some());)*
                (false $(|| self.$cell.is_some())*).then_some(self)
            }

            $($rest)*
        })+
    };
}

merged! {
    ShareCount: (Code, NaiveDate) = |row| (row.code, row.date), row.date, [listed_shares, free_float, float_shares] {
        fn fill(&mut self, other: &Self) {
            self.complete(other);
        }
    }
    Membership: (String, Code) = |row| (row.index.clone(), row.code), row.from, [to] {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            let starts_before_end = |a: &Self, b: &Self| b.to.is_none_or(|to| a.from < to);
            self.from == other.from
                || !same_source && starts_before_end(self, other) && starts_before_end(other, self)
        }
    }
    Dividend: Code = |row| row.code, row.ex_date, [forecast, actual] {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            is_near(self.ex_date, other.ex_date, same_source)
        }

        fn fill(&mut self, other: &Self) {
            if self.actual.is_none() && other.actual.is_some() {
                self.announced = other.announced;
                self.fixed = other.fixed;
            }
            self.complete(other);
        }
    }
    Event: (Code, EventKind) = |row| (row.code, row.kind), row.date, [listing_date, known] {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            match self.kind {
                EventKind::Split => is_near(self.date, other.date, same_source),
                _ if same_source => self == other,
                _ => {
                    let terms = |it: &Self| (it.ratio, it.shares, it.price, it.other_code);
                    self.date == other.date
                        || is_near(self.date, other.date, false) && terms(self) == terms(other)
                }
            }
        }
    }
    Security: Code = |row| row.code, None, [name, sector, market, name_en] {
        fn read_back(row: &mut Row) -> Option<Self> {
            let mut security = Self::parse(row)?;
            formula::unguard_names(&mut security);
            Some(security)
        }

        fn fill(&mut self, other: &Self) {
            self.complete(other);
        }
    }
    Forecast: (Code, NaiveDate, NaiveDate) = |row| (row.code, row.period_end, row.date), row.date, [months, year_end] {}
    Financials: (Code, NaiveDate, NaiveDate) = |row| (row.code, row.period_end, row.announced), row.announced,
        [months, sales, net_income, total_dividends, net_assets, equity, total_assets] {}
    TradableCaps: Code = |row| row.code, None, [third] {}
    Override: (String, NaiveDate, Code, Action) = |row| (row.index.clone(), row.date, row.code, row.action), row.date, [] {}
    PublishedLevel: (String, Variant, NaiveDate) = |row| (row.index.clone(), row.variant, row.date), row.date, [] {}
    PublishedWeight: (String, NaiveDate, Code) = |row| (row.index.clone(), row.date, row.code), row.date, [] {}
    Score: (Code, String, NaiveDate) = |row| (row.code, row.name.clone(), row.date), row.date, [] {}
    CalendarDay: NaiveDate = |row| row.date, row.date, [] {}
}

fn is_near(a: NaiveDate, b: NaiveDate, same_source: bool) -> bool {
    if same_source { a == b } else { (a - b).num_days().abs() <= NEAR }
}

/// The claims that stand. The user's all do, as they are, and `edits` learns what fills them.
pub(super) fn settle<R: Merged>(
    mut claims: Vec<Claim<R>>,
    edits: &mut Edits<R>,
    summary: &mut ImportSummary,
) -> Vec<Claim<R>> {
    // The first sort breaks ties of rank, so that the order of the files cannot matter.
    order::sort_by(&mut claims, |a, b| (&b.row, a.origin.file).cmp(&(&a.row, b.origin.file)));
    order::sort_by_key(&mut claims, |claim| (claim.row.key(), Reverse(claim.origin.rank())));
    // Those that stand move to the front, since a second list would double the memory.
    let mut kept = 0;
    let mut first = 0;
    while first < claims.len() {
        let key = claims[first].row.key();
        let count = claims[first..].iter().take_while(|claim| claim.row.key() == key).count();
        let mut standing = Standing::new();
        for (at, claim) in claims[first..first + count].iter().enumerate() {
            let has_followers = at + 1 < count;
            standing.admit(claim.clone(), has_followers, edits, summary);
        }
        for Admitted { claim, is_beside_own } in standing.claims {
            let is_own = claim.origin.authority == Authority::User;
            // Any other imported row goes if the user has deleted it.
            if is_own || is_beside_own || edits.against(&claim).next().is_none() {
                claims[kept] = claim;
                kept += 1;
            }
        }
        first += count;
    }
    claims.truncate(kept);
    claims
}

/// Within one source, rows of different days are different things. Each file of splits or dividends
/// in our own layout is a source.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SourceId {
    authority: Authority,
    /// No file, where all the files of the authority are one source.
    file: FileId,
}

fn source_of<R: Merged>(claim: &Claim<R>) -> SourceId {
    let authority = claim.origin.authority;
    let is_by_file =
        authority == Authority::Table && matches!(R::TABLE, Table::Events | Table::Dividends);
    let file = if is_by_file { claim.origin.file } else { FileId::default() };
    SourceId { authority, file }
}

/// A claim that no better one has displaced.
struct Admitted<R> {
    claim: Claim<R>,
    /// Whether it is cut down to the cells that the user's row for the same day leaves empty.
    is_beside_own: bool,
}

/// The claims of one key that stand so far, from the best.
struct Standing<R> {
    claims: Vec<Admitted<R>>,
    /// Their places, so that a claim need only meet its neighbours in time.
    by_day: BTreeMap<SourceId, BTreeMap<Option<NaiveDate>, Vec<usize>>>,
    /// Their rows, so that an exact repeat is dropped at once.
    rows: BTreeSet<R>,
}

impl<R: Merged> Standing<R> {
    /// The user may give each cell of a day's `shares` a row of its own.
    const ROWS_A_DAY: usize = 3;

    fn new() -> Self {
        Self { claims: Vec::new(), by_day: BTreeMap::new(), rows: BTreeSet::new() }
    }

    /// The places of each source's claims on the nearest day up to `day`, and the nearest after it.
    fn neighbours(&self, day: Option<NaiveDate>) -> BTreeSet<usize> {
        let mut places = BTreeSet::new();
        for days in self.by_day.values() {
            let before = days.range(..=day).next_back();
            let after = days.range((Excluded(day), Unbounded)).next();
            for (_, rows) in before.into_iter().chain(after) {
                places.extend(rows.iter().take(Self::ROWS_A_DAY));
            }
        }
        places
    }

    /// Adds what is left of a claim once it has met those that outrank it. The last claim of a
    /// key has no followers, so nothing will look it up.
    fn admit(
        &mut self,
        mut claim: Claim<R>,
        has_followers: bool,
        edits: &mut Edits<R>,
        summary: &mut ImportSummary,
    ) {
        let source = source_of(&claim);
        let mut is_beside_own = false;
        if source.authority != Authority::User {
            edits.see(&claim);
            if self.rows.contains(&claim.row) {
                return;
            }
            let deleted: Vec<R> = edits.against(&claim).cloned().collect();
            for at in self.neighbours(claim.row.day()) {
                let better = &mut self.claims[at].claim;
                if !better.row.repeats(&claim.row, source_of(better) == source) {
                    continue;
                }
                warn_of_difference(better, &claim, summary);
                if better.origin.authority != Authority::User {
                    better.row.fill(&claim.row);
                    return;
                }
                let Some(rest) = rest_of(claim.row, &better.row, &deleted) else { return };
                // Only in `shares` can two rows tell of one thing.
                if R::TABLE != Table::Shares {
                    let filled = edits
                        .filled
                        .entry(better.row.clone())
                        .or_insert_with(|| better.row.clone());
                    filled.fill(&rest);
                    filled.complete(&rest);
                    return;
                }
                claim.row = rest;
                is_beside_own = true;
            }
        }
        if has_followers {
            let days = self.by_day.entry(source).or_default();
            days.entry(claim.row.day()).or_default().push(self.claims.len());
            self.rows.insert(claim.row.clone());
        }
        self.claims.push(Admitted { claim, is_beside_own });
    }
}

/// The cells of an imported row that the user's leaves empty, but for those that the user emptied.
fn rest_of<R: Merged>(imported: R, own: &R, deleted: &[R]) -> Option<R> {
    // A membership that the user adds without an end is meant to have none.
    if R::TABLE == Table::Memberships && deleted.is_empty() {
        return None;
    }
    let mut rest = imported.less(own)?;
    for emptied in deleted.iter().filter_map(|row| row.clone().less(own)) {
        rest = rest.less(&emptied)?;
    }
    Some(rest)
}

fn warn_of_difference<R: Merged>(better: &Claim<R>, claim: &Claim<R>, summary: &mut ImportSummary) {
    if R::TABLE != Table::Securities
        && !better.origin.corrects(claim.origin)
        && differ(&better.row, &claim.row)
    {
        let describe = |it: &Claim<R>| {
            text!(
                "{row} ({source})",
                "`{row}`（`{source}`）",
                row = shown(&it.row),
                source = it.origin.authority.name()
            )
        };
        let kept = describe(better);
        let lost = describe(claim);
        summary.warn(
            DISAGREEMENT,
            text!(
                "{table}: {kept}, not {lost}",
                "`{table}`: {lost}ではなく {kept}を採用",
                table = R::TABLE.name()
            ),
        );
    }
}

/// A row and its table, as a case of a warning.
pub(super) fn case<R: Schema>(row: &R) -> Text {
    text!("{table}: {row}", "`{table}` の行 `{row}`", table = R::TABLE.name(), row = shown(row))
}

/// A row as a message shows it.
fn shown<R: Schema>(row: &R) -> String {
    row.cells().join(",").trim_end_matches(',').to_owned()
}

/// Whether a cell that both rows fill differs by more than rounding.
pub(super) fn differ<R: Schema>(a: &R, b: &R) -> bool {
    let cells = itertools::izip!(R::COLUMNS, a.cells(), b.cells());
    for (column, a, b) in cells {
        if a == b || a.is_empty() || b.is_empty() {
            continue;
        }
        let differs = match (a.parse::<Decimal>(), b.parse::<Decimal>()) {
            (Ok(a), Ok(b)) => a.saturating_sub(b).abs() > a.abs() * dec!(0.00001),
            _ => column.name != "announced",
        };
        if differs {
            return true;
        }
    }
    false
}
