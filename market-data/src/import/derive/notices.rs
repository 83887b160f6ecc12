//! `dividends`, from J-Quants' notices.

use std::collections::{BTreeMap, BTreeSet};

use index_core::facts::Dividend;
use index_core::{Calendar, Code, NaiveDate, Text, round, text};

use super::reports::keep_sound;
use super::splits::{Splits, eve};
use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::{Claim, Origin};
use crate::import::disclosure::Notice;

// Values of `StatCode`.
const CORRECTS: u32 = 2;
const WITHDRAWS: u32 = 3;
/// The `FRCode` of a dividend that is no longer a forecast.
const DECIDED: u32 = 1;
const BASIS: Text = Text::fixed(
    "A split falls between a dividend's forecast and its ex-date. The forecast was taken to be per \
     new share. If it is not, write the row in `dividends` yourself.",
    "配当予想の公表から権利落ち日までの間に株式分割があります。\
     予想は分割後の1株当たりとみなしました。そうでなければ、`dividends` に行を直接書いてください。",
);

/// The days within which the merge takes two sources' dividends for one.
const MERGED: i64 = 14;
/// A stock's dividends are a quarter apart, so two within this many days are the same one.
const NEAR: i64 = 75;
/// So are two of the same amount within this many.
const FAR: i64 = 120;

/// `reported` are the dividends that follow from earnings reports, which show their share basis.
/// One that a notice puts on another day is moved there, so that the two merge.
pub(super) fn derive(
    claims: &[Claim<Notice>],
    reported: &mut [Claim<Dividend>],
    splits: &Splits,
    calendar: &Calendar,
    summary: &mut ImportSummary,
) -> Vec<Claim<Dividend>> {
    let mut rows = BTreeMap::new();
    for notice in claims.chunk_by(|a, b| a.row.code == b.row.code).flat_map(standing) {
        let Notice { code, date, amount, .. } = notice;
        let ex_date = notice.ex_date.or(notice.record_date.map(|day| calendar.ex_date(day)));
        let Some(ex_date) = ex_date else { continue };
        let (row, forecast_on) =
            rows.entry((code, ex_date)).or_insert((Dividend::new(code, ex_date), date));
        if notice.stage != Some(DECIDED) && date < ex_date {
            row.forecast = amount;
            *forecast_on = date;
        } else if notice.stage == Some(DECIDED) && amount.is_some() && amount != row.actual {
            row.actual = amount;
            row.announced = Some(date);
        }
    }
    let noticed: Vec<_> = rows
        .values()
        .map(|(row, _)| row)
        .filter(|row| row.forecast.or(row.actual).is_some())
        .collect();
    for (at, ex_date) in misdated(reported, &noticed) {
        let row = &mut reported[at].row;
        for amount in [&mut row.forecast, &mut row.actual].into_iter().flatten() {
            *amount = round(splits.back(row.code, *amount, eve(row.ex_date), eve(ex_date)), 6);
        }
        row.ex_date = ex_date;
    }
    let forecast = reported.iter().filter(|claim| claim.row.forecast.is_some());
    let reported: BTreeSet<_> = forecast.map(|claim| (claim.row.code, claim.row.ex_date)).collect();
    for (&(code, ex_date), (row, forecast_on)) in &mut rows {
        if row.forecast.is_some()
            && splits.between(code, *forecast_on, eve(ex_date)).next().is_some()
        {
            if reported.contains(&(code, ex_date)) {
                row.forecast = None;
            } else {
                summary.warn(BASIS, text!("{code} on {ex_date}", "{ex_date}の{code}"));
            }
        }
    }
    let rows =
        rows.into_values().map(|(row, _)| row).filter(|row| row.forecast.or(row.actual).is_some());
    let mut claims = rows.map(|row| Origin::of(Authority::JQuants).claim(row)).collect();
    keep_sound(&mut claims, |facts| &mut facts.dividends, calendar, summary);
    claims
}

/// The reported dividends that a notice puts on another day: each one's place, and its true ex-date.
fn misdated(reported: &[Claim<Dividend>], noticed: &[&Dividend]) -> BTreeMap<usize, NaiveDate> {
    let gap = |a: &Dividend, b: &Dividend| (a.ex_date - b.ex_date).num_days().abs();
    let amount = |row: &Dividend| row.actual.or(row.forecast).unwrap_or_default();
    let mut places = BTreeMap::<Code, Vec<usize>>::new();
    for (at, claim) in reported.iter().enumerate() {
        places.entry(claim.row.code).or_default().push(at);
    }
    let mut misdated = BTreeMap::new();
    for notices in noticed.chunk_by(|a, b| a.code == b.code) {
        let Some(places) = places.get(&notices[0].code) else { continue };
        let derived = || places.iter().map(|&at| (at, &reported[at].row));
        for notice in notices {
            if derived().any(|(_, row)| {
                gap(row, notice) <= MERGED && amount(row).is_zero() == amount(notice).is_zero()
            }) {
                continue;
            }
            let is_same = |&(at, row): &(usize, &Dividend)| {
                let reach = if amount(row) == amount(notice) { FAR } else { NEAR };
                gap(row, notice) <= reach
                    && !amount(row).is_zero()
                    && !misdated.contains_key(&at)
                    && notices.iter().all(|other| gap(row, other) > MERGED)
            };
            if let Some((at, _)) = derived().filter(is_same).min_by_key(|(_, row)| gap(row, notice))
            {
                misdated.insert(at, notice.ex_date);
            }
        }
    }
    misdated
}

/// One stock's notices, without those that were withdrawn, or corrected to another day.
fn standing(claims: &[Claim<Notice>]) -> Vec<Notice> {
    let mut notices: Vec<Notice> = Vec::new();
    for notice in super::latest(claims, Notice::identity) {
        let is_named = |old: &Notice| {
            notice.concerns.is_some() && [&old.number, &old.concerns].contains(&&notice.concerns)
        };
        match notice.status {
            Some(WITHDRAWS) => notices.retain(|old| !is_named(old)),
            Some(CORRECTS) => {
                let correction = completed(notice, notices.iter().rfind(|old| is_named(old)));
                notices.retain(|old| !is_named(old) || old.ex_date == correction.ex_date);
                notices.push(correction);
            }
            _ => notices.push(notice.clone()),
        }
    }
    notices
}

/// A correction, with its empty cells filled from the notice that it corrects.
fn completed(correction: &Notice, corrected: Option<&Notice>) -> Notice {
    let mut notice = correction.clone();
    let Some(old) = corrected else { return notice };
    notice.stage = notice.stage.or(old.stage);
    notice.amount = notice.amount.or(old.amount);
    notice.record_date = notice.record_date.or(old.record_date);
    if notice.record_date == old.record_date {
        notice.ex_date = notice.ex_date.or(old.ex_date);
    }
    notice
}
