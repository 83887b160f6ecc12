//! Which price factors are splits, and how an amount moves from one share basis to another.

use std::collections::{BTreeMap, BTreeSet};

use index_core::facts::{Dividend, Event, EventKind};
use index_core::{Code, Decimal, NaiveDate, Ratio, Text, round, text};

use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::Claim;
use crate::import::disclosure::Factor;

const RIGHTS: Text = Text::fixed(
    "A price factor seems to be from a rights issue, and was not taken for a split. Add a \
     `rights_issue` row to `events`, with its `ratio` and `price`.",
    "調整係数が株主割当増資によるものと思われるため、株式分割とはみなしませんでした。\
     `ratio` と `price` を添えて、`events` に `rights_issue` の行を追加してください。",
);

/// Each stock's splits, in order.
pub(in crate::import) struct Splits(BTreeMap<Code, Vec<(NaiveDate, Ratio)>>);

impl Splits {
    pub(super) fn new(events: &[Event]) -> Self {
        let mut splits = BTreeMap::<_, Vec<_>>::new();
        for event in
            events.iter().filter(|event| event.kind == EventKind::Split).collect::<BTreeSet<_>>()
        {
            splits
                .entry(event.code)
                .or_default()
                .extend(event.ratio.map(|ratio| (event.date, ratio)));
        }
        Self(splits)
    }

    /// The splits after `after`, up to and on `until`.
    pub(in crate::import) fn between(
        &self,
        code: Code,
        after: NaiveDate,
        until: NaiveDate,
    ) -> impl Iterator<Item = (NaiveDate, Ratio)> {
        let splits = self.0.get(&code).map_or(&[][..], Vec::as_slice);
        let first = splits.partition_point(|&(day, _)| day <= after);
        splits[first..].iter().copied().take_while(move |&(day, _)| day <= until)
    }

    /// An amount per share of the day `from`, per share of the day `to`. Either may be the earlier.
    /// A count of shares goes the other way.
    pub(in crate::import) fn back(
        &self,
        code: Code,
        amount: Decimal,
        from: NaiveDate,
        to: NaiveDate,
    ) -> Decimal {
        let undone =
            self.between(code, to, from).try_fold(amount, |amount, (_, ratio)| ratio.times(amount));
        let done = |amount| {
            self.between(code, from, to).try_fold(amount, |amount, (_, ratio)| ratio.divide(amount))
        };
        // Splits that overflow are refused when the tables are checked.
        undone.and_then(done).unwrap_or(amount)
    }

    /// Makes an adjusted dividend one per share held the day before its ex-date.
    pub(super) fn restore(&self, Claim { row, origin }: &mut Claim<Dividend>) {
        let Some(until) = origin.until else { return };
        for amount in [&mut row.forecast, &mut row.actual].into_iter().flatten() {
            let restored = self.back(row.code, *amount, until, eve(row.ex_date));
            if restored != *amount {
                *amount = round(restored, 3);
            }
        }
    }

    /// One line a split, which starts with its date.
    pub(in crate::import) fn lines(&self) -> BTreeSet<String> {
        let splits =
            self.0.iter().flat_map(|(code, splits)| splits.iter().map(move |it| (code, it)));
        splits.map(|(code, (date, ratio))| format!("{date} {code} {ratio}")).collect()
    }
}

/// The day before, whose share basis a dividend is on.
pub(super) fn eve(ex_date: NaiveDate) -> NaiveDate {
    ex_date.pred_opt().unwrap_or(ex_date)
}

/// Adds a split for each factor that is one, and warns of the others until an event explains them.
pub(super) fn add_factors(
    factors: &[Claim<Factor>],
    events: &mut Vec<Claim<Event>>,
    summary: &mut ImportSummary,
) {
    use EventKind::*;
    let explained: BTreeSet<_> = (events.iter())
        .filter(|it| matches!(it.row.kind, RightsIssue | RightsOffering | SpinOff))
        .map(|it| (it.row.code, it.row.date))
        .collect();
    let mut best_splits = BTreeMap::new();
    for Claim { row, origin } in events.iter().filter(|it| it.row.kind == Split) {
        let best = best_splits.entry((row.code, row.date)).or_insert(origin.authority);
        *best = origin.authority.max(*best);
    }
    // The days of rights issues, with the least source that may still call one a split.
    let mut rights = BTreeMap::new();
    for rivals in factors.chunk_by(|a, b| (a.row.code, a.row.date) == (b.row.code, b.row.date)) {
        let Some(best) = rivals.iter().max_by_key(|it| (it.origin, it.row.is_rights)) else {
            continue;
        };
        let Factor { code, date, factor, is_rights } = best.row;
        if factor == Decimal::ONE {
            continue;
        }
        let ratio = match is_rights {
            _ if explained.contains(&(code, date)) => None,
            Some(true) => None,
            Some(false) => simple_ratio(factor).or(Ratio::new(Decimal::ONE, factor)),
            None => simple_ratio(factor),
        };
        if ratio.is_some() {
            let mut event = Event::new(code, date, Split);
            event.ratio = ratio;
            events.push(best.origin.claim(event));
            continue;
        }
        // Vendors mark a rights issue as a split.
        let least = best.origin.authority.min(Authority::Table);
        rights.insert((code, date), least);
        let is_split = best_splits.get(&(code, date)).is_some_and(|&it| it >= least);
        if !explained.contains(&(code, date)) && !is_split {
            summary.warn(
                RIGHTS,
                text!("{code} on {date}: factor {factor}", "{date}の{code}: 係数 {factor}"),
            );
        }
    }
    events.retain(|Claim { row, origin }| {
        row.kind != Split
            || rights.get(&(row.code, row.date)).is_none_or(|&least| origin.authority >= least)
    });
}

/// The new shares per old that a rounded factor stands for, if that is a simple fraction.
fn simple_ratio(factor: Decimal) -> Option<Ratio> {
    let places = factor.normalize().scale();
    let slack = if places < 4 { Decimal::ZERO } else { Decimal::new(1, places.min(6)) };
    (1..=20).chain([25, 50, 100]).map(Decimal::from).find_map(|few| {
        let (new, old) = match factor < Decimal::ONE {
            true => (few.checked_div(factor)?.round(), few),
            false => (few, few.checked_mul(factor)?.round()),
        };
        Ratio::new(new, old).filter(|_| new != old && (old / new - factor).abs() <= slack)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_factor_snaps_to_its_fraction_however_it_was_rounded() {
        for (new, old) in
            [(2, 1), (3, 1), (3, 2), (11, 10), (21, 20), (7, 1), (200, 1), (1, 3), (1, 10), (2, 3)]
        {
            for places in [4, 6, 10, 16] {
                let factor = round(Decimal::from(old) / Decimal::from(new), places);
                assert_eq!(simple_ratio(factor), Ratio::new(new.into(), old.into()), "{factor}");
            }
        }
        for factor in ["0.862333", "0.862", "0.9871", "0.93"] {
            assert_eq!(simple_ratio(factor.parse().unwrap()), None, "{factor}");
        }
    }
}
