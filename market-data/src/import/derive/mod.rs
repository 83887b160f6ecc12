//! Derives every table but `prices` from all the evidence and the user's rows.

mod lists;
mod notices;
mod outlook;
mod reports;
mod splits;

use std::collections::BTreeMap;

use chrono::{Datelike, Months};
use index_core::facts::*;
use index_core::{Calendar, Market, Month, date};
use itertools::Itertools;

pub(super) use self::splits::Splits;
use super::ImportSummary;
use super::authority::Authority;
use super::claim::{Claim, Entry};
use super::commit::Commit;
use super::disclosure::CurrentForecast;
use super::gathered::Claims;
use super::held::Held;
use super::merge::{Merged, settle};
use super::snapshots::Snapshots;
use crate::Error;
use crate::tables::{CalendarDay, Schema, each_table};

/// Stages the tables, checks that they make a market, and returns the splits in them.
pub(super) fn tables(
    mut claims: Claims,
    snapshots: &Snapshots,
    commit: &mut Commit,
    summary: &mut ImportSummary,
) -> Result<Splits, Error> {
    let mut tables = Tables { commit, summary };
    let calendar = tables.calendar(claims.calendar)?;
    let mut facts = Facts::new(calendar.clone());

    facts.events = tables.merge_with(claims.events, |events, summary| {
        splits::add_factors(&claims.factors, events, summary);
    })?;
    let splits = Splits::new(&facts.events);
    claims.dividends.iter_mut().for_each(|claim| splits.restore(claim));

    let mut reported = reports::derive(&claims.reports, &splits, &calendar, tables.summary);
    let noticed = notices::derive(
        &claims.notices,
        &mut reported.dividends,
        &splits,
        &calendar,
        tables.summary,
    );
    facts.dividends = tables.merge([claims.dividends, reported.dividends, noticed].concat())?;
    facts.shares = tables.merge([claims.shares, reported.shares].concat())?;
    facts.financials = tables.merge([claims.financials, reported.financials].concat())?;
    let current = dated(&claims.current_forecasts, &facts.financials, tables.summary);
    facts.forecasts = tables.merge([claims.forecasts, reported.forecasts, current].concat())?;

    let memberships = lists::memberships(snapshots, tables.summary);
    facts.memberships = tables.merge([claims.memberships, memberships].concat())?;
    facts.securities = tables.merge([claims.securities, lists::securities(snapshots)].concat())?;
    facts.tradable_caps = tables.merge(claims.tradable_caps)?;
    facts.overrides = tables.merge(claims.overrides)?;
    facts.published_levels = tables.merge(claims.published_levels)?;
    facts.published_weights = tables.merge_with(claims.published_weights, keep_one_source_a_day)?;
    check(facts, tables.commit).map(|()| splits)
}

struct Tables<'a> {
    commit: &'a mut Commit,
    summary: &'a mut ImportSummary,
}

impl Tables<'_> {
    fn merge<R: Merged>(&mut self, claims: Vec<Claim<R>>) -> Result<Vec<R>, Error> {
        self.merge_with(claims, |_, _| {})
    }

    /// `prepare` sees the claims together with the user's rows.
    fn merge_with<R: Merged>(
        &mut self,
        mut claims: Vec<Claim<R>>,
        prepare: impl FnOnce(&mut Vec<Claim<R>>, &mut ImportSummary),
    ) -> Result<Vec<R>, Error> {
        let held = Held::read(self.commit.folder())?;
        claims.extend(held.own());
        prepare(&mut claims, self.summary);
        held.replace(settle(claims, self.summary), self.commit, self.summary)
    }

    fn calendar(&mut self, claims: Vec<Claim<CalendarDay>>) -> Result<Calendar, Error> {
        let tokyo = Calendar::tokyo();
        let days = self.merge_with(claims, |claims, summary| {
            *claims = settle(std::mem::take(claims), summary);
            claims.retain(|Claim { row, origin }| {
                origin.authority >= Authority::Table
                    || Calendar::RANGE.contains(&row.date) && tokyo.is_open(row.date) != row.open
            });
        })?;
        Ok(tokyo.corrected(days.iter().map(|day| (day.date, day.open))))
    }
}

/// Weights are on any scale, so two sources' cannot be mixed.
fn keep_one_source_a_day(claims: &mut Vec<Claim<PublishedWeight>>, summary: &mut ImportSummary) {
    let day = |claim: &Claim<PublishedWeight>| (claim.row.index.clone(), claim.row.date);
    let best = claims.iter().map(|claim| (day(claim), claim.origin)).into_grouping_map().max();
    for claim in claims.extract_if(.., |claim| claim.origin != best[&day(claim)]) {
        let ((index, date), winner) = (day(&claim), best[&day(&claim)]);
        if !winner.corrects(claim.origin) {
            let [winner, loser] = [winner, claim.origin].map(|origin| origin.authority.name());
            let case = format!("published_weights: {index} on {date}: {winner}, not {loser}");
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
    let results: BTreeMap<_, _> =
        financials.iter().into_group_map_by(|row| row.code).into_iter().collect();
    let with_year = |Claim { row, origin }: &Claim<CurrentForecast>| {
        let results = results.get(&row.code).into_iter().flatten();
        let (known, later): (Vec<&Financials>, Vec<_>) =
            results.partition(|it| it.announced <= row.date);
        let last = known.iter().map(|it| it.period_end).max();
        let next = later.iter().map(|it| it.period_end).filter(|&end| Some(end) > last).min();
        let mut end = match last.map(|end| Month::of(end).plus(12).last_day()).or(next) {
            Some(end) => end,
            None => {
                summary.assume("A forecast with no fiscal year, of a stock with no `financials`, is for a year to March.");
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

/// Refuses tables that would not load. Prices have been checked cell by cell, and are not needed.
fn check(facts: Facts, commit: &Commit) -> Result<(), Error> {
    let Err(faults) = Market::new(facts.clone()) else { return Ok(()) };
    let mut problems = Error::default();
    for fault in faults.into_iter().take(20) {
        let mut cells = Vec::new();
        macro_rules! find {
            ($table:ident) => {
                cells.extend(row_of(&facts.$table, &fault));
            };
        }
        each_table!(find);
        let Fault { table, column, value, problem, remedy, .. } = fault;
        let (table, row) = (table.name(), cells.concat().join(","));
        let problem =
            format!("would have the row `{row}` in `{table}`, whose `{column}` {value} {problem}");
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
