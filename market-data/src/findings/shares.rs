//! Share counts that change too much for any issue of shares.

use chrono::Days;
use index_core::facts::{Event, ShareCount};
use index_core::{Concern, Decimal, Market, Warning, show, text};
use itertools::Itertools;

pub(super) static JUMP: Concern = Concern::new(
    "share-count-jump",
    [
        "listed shares change tenfold or more, with no event near that day",
        "該当するコーポレートアクションがないまま、上場株式数が10倍以上変化しています",
    ],
    [
        "Check the unit of that row of `shares`. If it is right, add the split or the issue to `events`.",
        "`shares` の該当行の単位を確認してください。正しければ、株式分割や増資を `events` に追加してください。",
    ],
);

/// A count may be reported this long before or after the event that changed it.
const LAG: Days = Days::new(135);

pub(super) fn jumps(market: &Market) -> Vec<Warning> {
    let counts = market.facts().shares.iter().filter_map(|row| Some((row, row.listed_shares?)));
    let mut found = Vec::new();
    for ((earlier, before), (row, after)) in counts.tuple_windows() {
        if earlier.code == row.code && is_tenfold(before, after) {
            found.extend(unexplained(market, row, after));
        }
    }
    found
}

fn is_tenfold(a: Decimal, b: Decimal) -> bool {
    a != b && a.max(b) >= a.min(b) * Decimal::TEN
}

/// A finding, unless earlier events or one near the row account for its count.
fn unexplained(market: &Market, row: &ShareCount, count: Decimal) -> Option<Warning> {
    let events = &market.facts().events;
    let place = |event: &Event| (event.code, event.date);
    let next = events.get(events.partition_point(|it| place(it) < (row.code, row.date - LAG)));
    if next.is_some_and(|it| place(it) <= (row.code, row.date + LAG)) {
        return None;
    }
    let before = market.view(row.date.pred_opt()?).listed_shares(market.stock(row.code)?)?;
    let detail = text!(
        "{from} to {to}",
        "{from}株から{to}株へ変化",
        from = show::number(before, 0),
        to = show::number(count, 0)
    );
    is_tenfold(before, count).then(|| JUMP.on(row.date).about(row.code).saying(detail))
}
