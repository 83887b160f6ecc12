//! Derives every table but `prices` from all the evidence and the user's rows.

mod lists;
mod notices;
mod outlook;
mod reports;
mod splits;

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, Months};
use index_core::facts::*;
use index_core::{Calendar, Code, Market, Month, NaiveDate, Text, date, text};
use itertools::{Itertools, concat};

pub(super) use self::splits::Splits;
use super::ImportSummary;
use super::authority::Authority;
use super::claim::{Claim, Entry};
use super::commit::Commit;
use super::disclosure::CurrentForecast;
use super::edits::Edits;
use super::gathered::Claims;
use super::held::ExistingTable;
use super::merge::{Merged, settle};
use super::snapshots::Snapshots;
use crate::Error;
use crate::tables::{CalendarDay, Schema, each_table};

/// Stages the tables, checks that they make a market, and returns their splits and their codes.
pub(super) fn tables(
    mut claims: Claims,
    snapshots: &Snapshots,
    commit: &mut Commit,
    summary: &mut ImportSummary,
) -> Result<(Splits, BTreeSet<Code>), Error> {
    let mut tables = Tables { commit, summary };
    let calendar = tables.calendar(claims.calendar)?;
    let mut facts = Facts::new(calendar.clone());

    facts.events = tables.merge_with(claims.events, |events, _, summary| {
        splits::add_factors(&claims.factors, events, summary);
    })?;
    warn_of_near_events(&facts.events, tables.summary);
    let splits = Splits::new(&facts.events);
    for claim in &mut claims.dividends {
        splits.restore(claim);
    }

    let mut reported = reports::derive(&claims.reports, &splits, &calendar, tables.summary);
    let noticed = notices::derive(
        &claims.notices,
        &mut reported.dividends,
        &splits,
        &calendar,
        tables.summary,
    );
    facts.dividends = tables.merge(concat([claims.dividends, reported.dividends, noticed]))?;
    facts.shares = tables.merge(concat([claims.shares, reported.shares]))?;
    facts.financials = tables.merge(concat([claims.financials, reported.financials]))?;
    let current = dated(&claims.current_forecasts, &facts.financials, tables.summary);
    facts.forecasts = tables.merge(concat([claims.forecasts, reported.forecasts, current]))?;

    let memberships = lists::memberships(snapshots, tables.summary);
    facts.memberships = tables.merge(concat([claims.memberships, memberships]))?;
    facts.securities = tables.merge(concat([claims.securities, lists::securities(snapshots)]))?;
    facts.tradable_caps = tables.merge(claims.tradable_caps)?;
    facts.overrides = tables.merge(claims.overrides)?;
    facts.scores = tables.merge(claims.scores)?;
    facts.published_levels = tables.merge(claims.published_levels)?;
    facts.published_weights = tables.merge_with(claims.published_weights, keep_one_source_a_day)?;
    Ok((splits, check(facts, tables.commit)?))
}

struct Tables<'a> {
    commit: &'a mut Commit,
    summary: &'a mut ImportSummary,
}

impl Tables<'_> {
    fn merge<R: Merged>(&mut self, claims: Vec<Claim<R>>) -> Result<Vec<R>, Error> {
        self.merge_with(claims, |_, _, _| {})
    }

    /// `prepare` sees the claims together with the user's rows.
    fn merge_with<R: Merged>(
        &mut self,
        mut claims: Vec<Claim<R>>,
        prepare: impl FnOnce(&mut Vec<Claim<R>>, &Edits<R>, &mut ImportSummary),
    ) -> Result<Vec<R>, Error> {
        let mut held = ExistingTable::read(self.commit.folder(), self.summary)?;
        claims.extend(held.own());
        prepare(&mut claims, &held.edits, self.summary);
        let standing = settle(claims, &mut held.edits, self.summary);
        held.replace(standing, self.commit, self.summary)
    }

    fn calendar(&mut self, claims: Vec<Claim<CalendarDay>>) -> Result<Calendar, Error> {
        let tokyo = Calendar::tokyo();
        let days = self.merge_with(claims, |claims, _, summary| {
            *claims = settle(std::mem::take(claims), &mut Edits::default(), summary);
            claims.retain(|Claim { row, origin }| {
                origin.authority >= Authority::Table
                    || Calendar::RANGE.contains(&row.date) && tokyo.is_open(row.date) != row.open
            });
        })?;
        Ok(tokyo.corrected(days.iter().map(|day| (day.date, day.open))))
    }
}

/// Two events of one kind within two weeks are most often one, as it was before and after an edit.
fn warn_of_near_events(events: &[Event], summary: &mut ImportSummary) {
    use EventKind::{Conversion, OtherAdjustment, WarrantExercise};
    let rare = events
        .iter()
        .filter(|it| !matches!(it.kind, Conversion | OtherAdjustment | WarrantExercise));
    for (first, second) in rare.sorted_by_key(|it| (it.code, it.kind, it.date)).tuple_windows() {
        let days_apart = (second.date - first.date).num_days();
        if (first.code, first.kind) == (second.code, second.kind) && (1..=14).contains(&days_apart)
        {
            let concern = Text::fixed(
                "A stock has two events of one kind within 14 days, and both count. If they are \
                 one, delete the wrong row from `events`.",
                "同じ銘柄に同じ種類のコーポレートアクションが14日以内に2件あり、\
                 両方を反映しています。同一のものであれば、\
                 誤った行を `events` から削除してください。",
            );
            let case = text!(
                "{code} on {earlier} and {later}: {kind}",
                "{code}（{earlier}と{later}）: `{kind}`",
                code = first.code,
                earlier = first.date,
                later = second.date,
                kind = first.kind.name()
            );
            summary.warn(concern, case);
        }
    }
}

/// Weights are on any scale, so two sources' cannot be mixed. An edited weight is on the scale of
/// those around it.
fn keep_one_source_a_day(
    claims: &mut Vec<Claim<PublishedWeight>>,
    edits: &Edits<PublishedWeight>,
    summary: &mut ImportSummary,
) {
    let day = |claim: &Claim<PublishedWeight>| (claim.row.index.clone(), claim.row.date);
    let edited: BTreeSet<_> = edits.deleted().map(|row| (row.index.clone(), row.date)).collect();
    let competes = |claim: &Claim<PublishedWeight>| {
        claim.origin.authority != Authority::User || !edited.contains(&day(claim))
    };
    let rivals = claims.iter().filter(|claim| competes(claim));
    let best = rivals.map(|claim| (day(claim), claim.origin)).into_grouping_map().max();
    for claim in claims.extract_if(.., |claim| competes(claim) && claim.origin != best[&day(claim)])
    {
        let (index, date) = day(&claim);
        let winner = best[&day(&claim)];
        if !winner.corrects(claim.origin) {
            let [winner, loser] = [winner, claim.origin].map(|origin| origin.authority.name());
            let case = text!(
                "published_weights: {index} on {date}: {winner}, not {loser}",
                "`published_weights`: {date}の `{index}`: `{loser}` ではなく `{winner}` を採用"
            );
            summary.warn(super::merge::DISAGREEMENT, case);
        }
    }
}

/// Gives each forecast the fiscal year after the stock's last results by its day.
fn dated(
    forecasts: &[Claim<CurrentForecast>],
    financials: &[Financials],
    summary: &mut ImportSummary,
) -> Vec<Claim<Forecast>> {
    // For each stock, the latest year that was out by each day, and all its years.
    let mut latest_by = BTreeMap::new();
    let mut years = BTreeSet::new();
    for row in financials.iter().sorted_by_key(|row| (row.code, row.announced)) {
        let before = latest_by.last_key_value().filter(|((code, _), _)| *code == row.code);
        let latest = before.map_or(row.period_end, |(_, &end)| row.period_end.max(end));
        latest_by.insert((row.code, row.announced), latest);
        years.insert((row.code, row.period_end));
    }
    let with_year = |Claim { row, origin }: &Claim<CurrentForecast>| {
        let start = (row.code, NaiveDate::MIN);
        let last = latest_by.range(start..=(row.code, row.date)).next_back().map(|(_, &end)| end);
        let next = years.range(start..=(row.code, NaiveDate::MAX)).next().map(|&(_, end)| end);
        let mut end = match last.map(|end| Month::of(end).plus(12).last_day()).or(next) {
            Some(end) => end,
            None => {
                summary.assume(Text::fixed(
                    "A forecast with no fiscal year, of a stock with no `financials`, is for a \
                     year to March.",
                    "決算期のない予想配当は、\
                     その銘柄に `financials` がなければ3月期のものとしました。",
                ));
                date(row.date.year() - 1, 3, 31)
            }
        };
        // Results are out within two months or so, and the forecast then moves on a year.
        let is_over = |end| {
            end + Months::new(if last.is_some() { 3 } else { 1 }) + chrono::Days::new(15) < row.date
        };
        while is_over(end) {
            end = Month::of(end).plus(12).last_day();
        }
        while last.is_none() && !is_over(Month::of(end).plus(-12).last_day()) {
            end = Month::of(end).plus(-12).last_day();
        }
        origin.claim(Forecast::new(row.code, end, row.date, row.annual))
    };
    forecasts.iter().map(with_year).collect()
}

/// Refuses tables that would not load, or returns their codes. Prices are checked cell by cell.
fn check(facts: Facts, commit: &Commit) -> Result<BTreeSet<Code>, Error> {
    // A copy lets a message quote the row, but a large one would take too much memory.
    const QUOTABLE: usize = 500_000;
    let mut rows = 0;
    macro_rules! count {
        ($table:ident) => {
            rows += facts.$table.len();
        };
    }
    each_table!(count);
    let copy = if rows <= QUOTABLE { facts.clone() } else { Facts::new(Calendar::tokyo()) };
    let faults = match Market::new(facts) {
        Ok(market) => return Ok(market.stocks().iter().map(|stock| stock.code()).collect()),
        Err(faults) => faults,
    };
    let mut problems = Error::default();
    for fault in faults.into_iter().take(20) {
        let mut cells = Vec::new();
        macro_rules! find {
            ($table:ident) => {
                cells.extend(row_of(&copy.$table, &fault));
            };
        }
        each_table!(find);
        let problem = fault.problem_text();
        let remedy = fault.remedy_text();
        let Fault { table, column, value, .. } = fault;
        let table = table.name();
        let row = match cells.pop() {
            Some(cells) => text!("the row `{cells}`", "行 `{cells}` ", cells = cells.join(",")),
            None => Text::fixed("a row", "ある行"),
        };
        let problem = text!(
            "would have {row} in `{table}`, whose `{column}` {value} {problem}",
            "取り込むと、`{table}` の{row}で `{column}` の値 `{value}` が問題になります。\
             この値は{problem}"
        );
        problems.merge(Error::file(commit.folder().display(), problem, remedy));
    }
    Err(problems)
}

fn row_of<R: Schema>(rows: &[R], fault: &Fault) -> Option<Vec<String>> {
    rows.get(fault.row).filter(|_| fault.table == R::TABLE).map(R::cells)
}

/// One stock's disclosures in order, with only the latest download of each that has a `number`.
fn latest<R: Entry>(claims: &[Claim<R>], number: fn(&R) -> Option<String>) -> Vec<&R> {
    // Newer downloads have more columns, so of two with one revision the fuller wins.
    let rank = |claim: &Claim<R>| {
        (claim.origin, claim.row.write().iter().filter(|it| !it.is_empty()).count())
    };
    let copies = claims.iter().enumerate().into_group_map_by(|(at, it)| number(&it.row).ok_or(*at));
    let best = copies
        .into_values()
        .filter_map(|copies| copies.into_iter().max_by(|a, b| rank(a.1).cmp(&rank(b.1))));
    best.sorted_by_key(|(at, _)| *at).map(|(_, claim)| &claim.row).collect()
}
