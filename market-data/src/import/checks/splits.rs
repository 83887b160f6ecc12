//! A split is where the prices step, and happens once, however a file marks it.

use index_core::{Decimal, NaiveDate, Ratio};
use itertools::Itertools;
use rust_decimal::prelude::FromPrimitive;

use super::{Trade, factor};
use crate::findings::{daily_limit, split_ratio};

/// A move by a smaller factor may be trading.
const LEAP: f64 = 1.4;
/// A smaller split is lost among ordinary moves.
const VISIBLE: f64 = 1.15;
/// A mark may be this many days from its split, as when it is on the effective date.
pub(in crate::import) const NEAR_DAYS: i64 = 14;
/// A close that is back within this many trades was an outlier.
const OUTLIER_TRADES: usize = 5;

/// A file's word that a stock split on a day, in new shares per old.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) struct Mark {
    pub(in crate::import) date: NaiveDate,
    pub(in crate::import) ratio: f64,
}

/// A move from one trade to the next.
#[derive(Clone, Copy, Debug)]
pub(in crate::import) struct Step {
    pub(in crate::import) before: f64,
    pub(in crate::import) after: Trade,
}

/// One split, as its marks and the closes around them show it.
#[derive(Debug)]
pub(in crate::import) struct Split {
    /// Its first mark, by its place among them.
    pub(in crate::import) mark: usize,
    /// The ex-date: the day on which the closes fall by its ratio, or else that of its mark.
    pub(in crate::import) date: NaiveDate,
    /// The dates of its other marks.
    pub(in crate::import) repeats: Vec<NaiveDate>,
    /// Each step by its ratio or the inverse, with what the closes before it are too high by.
    pub(in crate::import) steps: Vec<(Step, f64)>,
    /// Whether it is large enough to show, and the closes go on well past it without a step.
    pub(in crate::import) is_level: bool,
}

fn steps(trades: &[Trade]) -> impl Iterator<Item = (NaiveDate, Step)> {
    let step = |(a, b): (&Trade, &Trade)| (a.date, Step { before: a.close, after: *b });
    trades.iter().tuple_windows().map(step)
}

fn days_between(a: NaiveDate, b: NaiveDate) -> i64 {
    (a - b).num_days().abs()
}

/// The splits that `marks` stand for. Both lists are in order of date.
pub(in crate::import) fn locate(trades: &[Trade], marks: &[Mark]) -> Vec<Split> {
    let mut splits: Vec<Split> = Vec::new();
    for (at, mark) in marks.iter().enumerate() {
        let is_same = |first: Mark| {
            days_between(first.date, mark.date) <= NEAR_DAYS
                && factor(first.ratio, mark.ratio) < 1.001
        };
        match splits.last_mut().filter(|split| is_same(marks[split.mark])) {
            Some(split) => split.repeats.push(mark.date),
            None => splits.push(around(trades, marks, at)),
        }
    }
    splits
}

fn around(trades: &[Trade], marks: &[Mark], at: usize) -> Split {
    let mark = marks[at];
    let is_visible = factor(mark.ratio, 1.0) > VISIBLE;
    let after = trades.partition_point(|trade| trade.date < mark.date);
    let reach = NEAR_DAYS as usize;
    let near = &trades[after.saturating_sub(reach)..trades.len().min(after + reach)];
    let neighbours = &marks[at.saturating_sub(1)..marks.len().min(at + 2)];

    let mut split = Split {
        mark: at,
        date: mark.date,
        repeats: Vec::new(),
        steps: Vec::new(),
        is_level: false,
    };
    for (since, step) in steps(near).filter(|_| is_visible) {
        let spans = |mark: &Mark| since < mark.date && mark.date <= step.after.date;
        let moved = factor(step.before, step.after.close);
        let explains = |excess: &f64| {
            let rest = factor(step.before / excess, step.after.close);
            if spans(&mark) {
                // The closes went over two thirds of the way.
                rest < LEAP && rest * rest < moved
            } else {
                // On another day, only a step that is beyond doubt will do.
                rest < VISIBLE
                    && moved > LEAP
                    && days_between(step.after.date, mark.date) <= NEAR_DAYS
                    && !neighbours
                        .iter()
                        .any(|it| spans(it) && factor(it.ratio, mark.ratio) >= 1.001)
            }
        };
        let Some(excess) = [mark.ratio, 1.0 / mark.ratio].into_iter().find(explains) else {
            continue;
        };
        if excess == mark.ratio {
            split.date = if spans(&mark) { mark.date } else { step.after.date };
        }
        split.steps.push((step, excess));
    }
    split.is_level = is_visible && split.steps.is_empty() && after > 0 && after + 2 < trades.len();
    split
}

/// A move beyond Tokyo's daily limits that no marked split explains.
#[derive(Clone, Copy, Debug)]
pub(in crate::import) enum Leap {
    /// The closes come back within a few trades.
    Outlier(Step),
    /// They stay, at about the ratio of a usual split.
    LikeSplit(Step),
    Other(Step),
}

pub(in crate::import) fn leaps(trades: &[Trade]) -> Vec<Leap> {
    let mut found = Vec::new();
    let mut at = 1;
    while let Some(&after) = trades.get(at) {
        let step = Step { before: trades[at - 1].close, after };
        at += 1;
        let moved = factor(step.before, after.close);
        let limit = || Decimal::from_f64(step.before).map_or(0.0, |yen| daily_limit(yen).as_f64());
        if moved <= LEAP || (after.close - step.before).abs() <= limit() {
            continue;
        }
        let mut next = trades[at..].iter().take(OUTLIER_TRADES);
        if let Some(back) = next.position(|trade| factor(trade.close, step.before) <= LEAP) {
            at += back + 1;
            found.push(Leap::Outlier(step));
        } else if Decimal::from_f64(moved).and_then(split_ratio).is_some() {
            found.push(Leap::LikeSplit(step));
        } else {
            found.push(Leap::Other(step));
        }
    }
    found
}

/// The fraction that a mark's decimals stand for: 0.333333 is 1/3.
pub(in crate::import) fn exact_ratio(marked: Decimal) -> Option<Ratio> {
    let exact = Ratio::new(marked, Decimal::ONE)?;
    Some(simple_ratio(marked.as_f64(), 100, 0.00005).unwrap_or(exact))
}

/// The ratio with the fewest shares, at most `most` on its smaller side, that is within the
/// fraction `error` of `seen`.
pub(in crate::import) fn simple_ratio(seen: f64, most: u32, error: f64) -> Option<Ratio> {
    let larger = factor(seen, 1.0);
    (1..=most).find_map(|few| {
        let exact = larger * f64::from(few);
        let many = Decimal::from_f64(exact.round())?;
        let is_near = many != few.into() && (exact.round() - exact).abs() / exact <= error;
        let ratio =
            if seen > 1.0 { Ratio::new(many, few.into()) } else { Ratio::new(few.into(), many) };
        ratio.filter(|_| is_near)
    })
}

/// Whether a dividend that goes ex with a split is out of line by that split's ratio, as when a
/// vendor has left it per old share. `neighbours` are those within about a year, per new share.
pub(in crate::import) fn is_per_old_share(amount: f64, ratio: f64, neighbours: &[f64]) -> bool {
    let nearest = |amount| neighbours.iter().map(|&other| factor(amount, other)).reduce(f64::min);
    let Some((as_given, divided)) = nearest(amount).zip(nearest(amount / ratio)) else {
        return false;
    };
    factor(ratio, 1.0) > LEAP && divided < LEAP && divided * divided < as_given && as_given > LEAP
}
