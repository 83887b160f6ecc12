//! Which row stands, where several sources tell of the same thing.

use std::cmp::Reverse;

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Variant};
use itertools::Itertools;
use rust_decimal::dec;

use super::ImportSummary;
use super::authority::Authority;
use super::claim::{Claim, Entry};
use crate::tables::{CalendarDay, Schema};

pub(super) const DISAGREEMENT: &str = "Sources disagree. The first figure stands: yours, or else \
    that of the better source in docs/import.md. To use another, write the row yourself.";
/// Two sources' splits or dividends of one stock are the same one if they are this many days apart.
const NEAR: i64 = 14;

/// A row of a table that is merged from several sources.
pub(super) trait Merged: Schema + Entry {
    type Key: Ord;

    /// Only rows with the same key can be about the same thing.
    fn key(&self) -> Self::Key;

    /// Whether it is about the same thing as a row with the same key.
    fn repeats(&self, _other: &Self, _same_source: bool) -> bool {
        true
    }

    /// Takes what it lacks from a row that it outranks.
    fn fill(&mut self, _other: &Self) {}

    /// What of it can stand beside the user's row about the same thing.
    fn beside(self, _own: &Self) -> Option<Self> {
        None
    }
}

macro_rules! merged {
    ($($row:ty: $key:ty = |$it:ident| $value:expr, { $($rest:item)* })+) => {
        $(impl Merged for $row {
            type Key = $key;

            fn key(&self) -> $key {
                let $it = self;
                $value
            }

            $($rest)*
        })+
    };
}

merged! {
    ShareCount: (Code, NaiveDate) = |row| (row.code, row.date), {
        fn fill(&mut self, other: &Self) {
            self.listed_shares = self.listed_shares.or(other.listed_shares);
            self.free_float = self.free_float.or(other.free_float);
            self.float_shares = self.float_shares.or(other.float_shares);
        }

        fn beside(mut self, own: &Self) -> Option<Self> {
            self.listed_shares.take_if(|_| own.listed_shares.is_some());
            self.free_float.take_if(|_| own.free_float.is_some());
            self.float_shares.take_if(|_| own.float_shares.is_some());
            self.listed_shares.or(self.free_float).or(self.float_shares).map(|_| self)
        }
    }
    Membership: (String, Code) = |row| (row.index.clone(), row.code), {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            let starts_before_end = |a: &Self, b: &Self| b.to.is_none_or(|to| a.from < to);
            self.from == other.from
                || !same_source && starts_before_end(self, other) && starts_before_end(other, self)
        }
    }
    Dividend: Code = |row| row.code, {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            is_near(self.ex_date, other.ex_date, same_source)
        }

        fn fill(&mut self, other: &Self) {
            self.forecast = self.forecast.or(other.forecast);
            if self.actual.is_none() {
                (self.actual, self.announced, self.fixed) = (other.actual, other.announced, other.fixed);
            }
        }
    }
    Event: (Code, EventKind) = |row| (row.code, row.kind), {
        fn repeats(&self, other: &Self, same_source: bool) -> bool {
            match self.kind {
                EventKind::Split => is_near(self.date, other.date, same_source),
                _ => self == other || !same_source && self.date == other.date,
            }
        }
    }
    Security: Code = |row| row.code, {
        fn fill(&mut self, other: &Self) {
            self.name = self.name.take().or_else(|| other.name.clone());
            self.sector = self.sector.take().or_else(|| other.sector.clone());
            self.market = self.market.or(other.market);
        }
    }
    Forecast: (Code, NaiveDate, NaiveDate) = |row| (row.code, row.period_end, row.date), {}
    Financials: (Code, NaiveDate, NaiveDate) = |row| (row.code, row.period_end, row.announced), {}
    TradableCaps: Code = |row| row.code, {}
    Override: (String, NaiveDate, Code, Action) = |row| (row.index.clone(), row.date, row.code, row.action), {}
    PublishedLevel: (String, Variant, NaiveDate) = |row| (row.index.clone(), row.variant, row.date), {}
    PublishedWeight: (String, NaiveDate, Code) = |row| (row.index.clone(), row.date, row.code), {}
    CalendarDay: NaiveDate = |row| row.date, {}
}

fn is_near(a: NaiveDate, b: NaiveDate, same_source: bool) -> bool {
    (a - b).num_days().abs() <= if same_source { 0 } else { NEAR }
}

/// The claims that stand. The user's all do, as they are.
pub(super) fn settle<R: Merged>(
    mut claims: Vec<Claim<R>>,
    summary: &mut ImportSummary,
) -> Vec<Claim<R>> {
    claims.sort_by(|a, b| b.row.cmp(&a.row));
    claims.sort_by_cached_key(|claim| (claim.row.key(), Reverse(claim.origin.rank())));
    let mut standing: Vec<Claim<R>> = Vec::new();
    for (_, rivals) in &claims.into_iter().chunk_by(|claim| claim.row.key()) {
        let first = standing.len();
        for claim in rivals {
            let claim = face(claim, &mut standing[first..], summary);
            standing.extend(claim);
        }
    }
    standing
}

/// What is left of a claim once it has met those that outrank it.
fn face<R: Merged>(
    mut claim: Claim<R>,
    betters: &mut [Claim<R>],
    summary: &mut ImportSummary,
) -> Option<Claim<R>> {
    let authority = claim.origin.authority;
    for better in betters.iter_mut().filter(|_| authority != Authority::User) {
        if !better.row.repeats(&claim.row, better.origin.authority == authority) {
            continue;
        }
        if R::TABLE != Table::Securities
            && !better.origin.corrects(claim.origin)
            && differ(&better.row, &claim.row)
        {
            let [kept, lost] = [&*better, &claim].map(|it| {
                format!(
                    "{} ({})",
                    it.row.cells().join(",").trim_end_matches(','),
                    it.origin.authority.name()
                )
            });
            summary.warn(DISAGREEMENT, format!("{}: {kept}, not {lost}", R::TABLE.name()));
        }
        if better.origin.authority != Authority::User {
            better.row.fill(&claim.row);
            return None;
        }
        claim.row = claim.row.beside(&better.row)?;
    }
    Some(claim)
}

/// Whether a cell that both rows fill differs by more than rounding.
fn differ<R: Schema>(a: &R, b: &R) -> bool {
    let cells = itertools::izip!(R::COLUMNS, a.cells(), b.cells());
    cells.filter(|(_, a, b)| a != b && !a.is_empty() && !b.is_empty()).any(|(column, a, b)| match (
        a.parse::<Decimal>(),
        b.parse::<Decimal>(),
    ) {
        (Ok(a), Ok(b)) => a.saturating_sub(b).abs() > a.abs() * dec!(0.00001),
        _ => column.name != "announced",
    })
}
