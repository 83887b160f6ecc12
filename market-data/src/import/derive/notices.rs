//! `dividends`, from J-Quants' notices.

use std::collections::{BTreeMap, BTreeSet};

use index_core::Calendar;
use index_core::facts::Dividend;

use super::splits::{Splits, eve};
use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::{Claim, Origin};
use crate::import::disclosure::Notice;

const CORRECTS: u32 = 2;
const WITHDRAWS: u32 = 3;
const DECIDED: u32 = 1;
const BASIS: &str = "A split falls between a dividend's forecast and its ex-date. The forecast was \
    taken to be per new share. If it is not, write the row in `dividends` yourself.";

/// `reported` are the dividends that follow from earnings reports, which show their share basis.
pub(super) fn derive(
    claims: &[Claim<Notice>],
    reported: &[Claim<Dividend>],
    splits: &Splits,
    calendar: &Calendar,
    summary: &mut ImportSummary,
) -> Vec<Claim<Dividend>> {
    let forecast = reported.iter().filter(|claim| claim.row.forecast.is_some());
    let reported: BTreeSet<_> = forecast.map(|claim| (claim.row.code, claim.row.ex_date)).collect();
    let mut rows = BTreeMap::new();
    for notice in claims.chunk_by(|a, b| a.row.code == b.row.code).flat_map(standing) {
        let &Notice { code, date, amount, .. } = notice;
        let ex_date = notice.ex_date.or(notice.record_date.map(|day| calendar.ex_date(day)));
        let Some(ex_date) = ex_date else { continue };
        let (row, forecast_on) =
            rows.entry((code, ex_date)).or_insert((Dividend::new(code, ex_date), date));
        if notice.stage != Some(DECIDED) && date < ex_date {
            (row.forecast, *forecast_on) = (amount, date);
        } else if notice.stage == Some(DECIDED) && amount.is_some() && amount != row.actual {
            (row.actual, row.announced) = (amount, Some(date));
        }
    }
    for (&(code, ex_date), (row, forecast_on)) in &mut rows {
        if row.forecast.is_some()
            && splits.between(code, *forecast_on, eve(ex_date)).next().is_some()
        {
            if reported.contains(&(code, ex_date)) {
                row.forecast = None;
            } else {
                summary.warn(BASIS, format!("{code} on {ex_date}"));
            }
        }
    }
    let rows =
        rows.into_values().map(|(row, _)| row).filter(|row| row.forecast.or(row.actual).is_some());
    rows.map(|row| Origin::of(Authority::JQuants).claim(row)).collect()
}

/// One stock's notices, without those that were withdrawn, or corrected to another day.
fn standing(claims: &[Claim<Notice>]) -> Vec<&Notice> {
    let mut notices: Vec<&Notice> = Vec::new();
    for notice in super::latest(claims, |row| row.number.clone()) {
        let is_named = |old: &Notice| {
            notice.concerns.is_some() && [&old.number, &old.concerns].contains(&&notice.concerns)
        };
        match notice.status {
            Some(WITHDRAWS) => notices.retain(|old| !is_named(old)),
            Some(CORRECTS) => {
                notices.retain(|old| !is_named(old) || old.ex_date == notice.ex_date);
                notices.push(notice);
            }
            _ => notices.push(notice),
        }
    }
    notices
}
