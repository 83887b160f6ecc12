//! Puts a stock's days, oldest first, on one share basis and free of dividends.

use index_core::{Code, NaiveDate, Ratio};
use itertools::Itertools;
use rust_decimal::prelude::ToPrimitive;

use super::{Day, tidy};
use crate::findings::{daily_limit, split_ratio};
use crate::import::evidence::Evidence;

/// A move by a smaller factor may be trading.
const LEAP: f64 = 1.4;
/// A smaller split is lost among ordinary moves.
const VISIBLE_SPLIT: f64 = 1.15;
/// A close that is back within this many trades was an outlier.
const OUTLIER_TRADES: usize = 5;

pub(super) fn float(ratio: Ratio) -> f64 {
    ratio.value().to_f64().unwrap_or(1.0)
}

fn factor(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}

fn shown(yen: f64) -> String {
    tidy(yen).unwrap_or_default().to_string()
}

/// Yahoo scales every close before an ex-date by 1 − dividend / the true close of the day before.
pub(super) fn undo_dividends(days: &mut [Day]) {
    let (mut scale, mut owed) = (1.0, 0.0);
    for day in days.iter_mut().rev() {
        if let Some(close) = &mut day.close {
            *close = *close / scale + owed;
            (scale, owed) = (scale * (1.0 - owed / *close), 0.0);
        }
        owed += day.dividend;
    }
}

/// Adjusted closes run level through a split. Where they step by its ratio, one way or the other,
/// it was not applied or was applied twice.
pub(super) fn mend_splits(code: Code, days: &mut [Day], evidence: &mut Evidence) {
    for at in 0..days.len() {
        let Day { date, split: Some(split), .. } = days[at] else { continue };
        let before = days[..at].iter().rev().find_map(|day| day.close);
        let Some((before, after)) = before.zip(days[at..].iter().find_map(|day| day.close)) else {
            continue;
        };
        let ratio = float(split);
        let explains = |(step, _): &(f64, &str)| {
            let rest = factor(before / step, after);
            // The closes went over two thirds of the way.
            factor(ratio, 1.0) > VISIBLE_SPLIT && rest < LEAP && rest * rest < factor(before, after)
        };
        let faults = [(ratio, "not to be applied"), (1.0 / ratio, "to be applied twice")];
        let Some((step, fault)) = faults.into_iter().find(explains) else { continue };
        evidence.warn(
            format!("A split seems {fault} to the earlier closes. They were repaired. Check them."),
            format!(
                "{code} on {date}: {} to {}, at a ratio of {split}",
                shown(before),
                shown(after)
            ),
        );
        days[..at].iter_mut().filter_map(|day| day.close.as_mut()).for_each(|close| *close /= step);
        days[..=at].iter_mut().for_each(|day| day.dividend /= step);
    }
}

/// Warns of each move that trading cannot explain. Returns the days of those that last, and look
/// like a split.
pub(super) fn unmarked_steps(code: Code, days: &[Day], evidence: &mut Evidence) -> Vec<NaiveDate> {
    let trades = days.iter().filter_map(|day| Some((day.date, day.close?))).collect_vec();
    let (mut steps, mut at) = (Vec::new(), 1);
    while let Some(&(date, close)) = trades.get(at) {
        let last = trades[at - 1].1;
        at += 1;
        let limit = || tidy(last).and_then(|yen| daily_limit(yen).to_f64()).unwrap_or(0.0);
        if factor(close, last) <= LEAP || (close - last).abs() <= limit() {
            continue;
        }
        let case = format!("{code} on {date}: {} to {}", shown(last), shown(close));
        let mut next = trades[at..].iter().take(OUTLIER_TRADES);
        if let Some(back) = next.position(|&(_, close)| factor(close, last) <= LEAP) {
            at += back + 1;
            evidence.warn(
                "Closes are far from those before and after them, beyond Tokyo's daily price \
                 limits. They were kept. Correct them, or remove their rows.",
                case,
            );
        } else {
            steps.extend(tidy(factor(close, last)).and_then(split_ratio).map(|_| date));
            evidence.warn(
                "Closes move beyond Tokyo's daily price limits, and the file marks no split. None \
                 was inferred. If there was one, check that `events` has it.",
                case,
            );
        }
    }
    steps
}
