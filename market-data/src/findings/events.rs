//! Events that are in the table twice.

use std::collections::BTreeMap;

use index_core::facts::{Event, EventKind};
use index_core::{Code, Concern, Decimal, Market, Ratio, Warning, text};

pub(super) static REPEATED: Concern = Concern::new(
    "duplicate-event",
    [
        "two rows of `events` seem to be the same event, and both were applied",
        "`events` に同じコーポレートアクションと思われる行が2つあり、両方を反映しています",
    ],
    [
        "Keep the right row, and remove the other. A correction replaces a row: it is not a second one.",
        "正しい行だけを残してください。訂正は行を追加せず、元の行を置き換えてください。",
    ],
);

/// No company splits twice by one ratio within this many days. Two such rows are one split, under
/// its ex-date and its record or effective date.
pub(super) const SAME_SPLIT_DAYS: i64 = 31;

/// Whether two different rows of one stock are the same event, whatever their `known`.
pub(super) fn repeats(a: &Event, b: &Event) -> bool {
    use EventKind::*;
    if a == b || a.kind != b.kind {
        return false;
    }
    let days_apart = (a.date - b.date).num_days().abs();
    match a.kind {
        // One day has one split, so another ratio is a correction or a rounding.
        Split | RightsIssue | RightsOffering => {
            days_apart == 0 || (days_apart <= SAME_SPLIT_DAYS && a.ratio == b.ratio)
        }
        Merger | Succession | SpinOff => {
            days_apart <= SAME_SPLIT_DAYS && a.other_code == b.other_code
        }
        _ => days_apart == 0 && a.shares == b.shares,
    }
}

/// What two rows of one event have in common, by [`repeats`].
fn terms(event: &Event) -> (EventKind, Option<Ratio>, Option<Code>, Option<Decimal>) {
    use EventKind::*;
    match event.kind {
        Split | RightsIssue | RightsOffering => (event.kind, event.ratio, None, None),
        Merger | Succession | SpinOff => (event.kind, None, event.other_code, None),
        _ => (event.kind, None, None, event.shares),
    }
}

pub(super) fn repeated(market: &Market) -> Vec<Warning> {
    let mut found = Vec::new();
    for events in market.facts().events.chunk_by(|a, b| a.code == b.code) {
        // From the last, so that each event need only meet the next one of its day or its terms.
        let mut next_of_day = BTreeMap::new();
        let mut next_of_terms = BTreeMap::new();
        let start = found.len();
        for first in events.iter().rev() {
            let of_day = next_of_day.insert((first.kind, first.date), first);
            let of_terms = next_of_terms.insert(terms(first), first);
            if let Some(second) = of_day.into_iter().chain(of_terms).find(|it| repeats(first, it)) {
                let detail = text!(
                    "a `{kind}`, again on {again}",
                    "`{kind}` が{again}にもあります",
                    kind = first.kind.name(),
                    again = second.date
                );
                found.push(REPEATED.on(first.date).about(first.code).saying(detail));
            }
        }
        found[start..].reverse();
    }
    found
}
