//! Universes whose size is not the one in their name.

use std::collections::BTreeSet;

use index_core::{Concern, Market, NaiveDate, Warning};

static WRONG_SIZE: Concern = Concern::new(
    "universe-size",
    ["universes have too many or too few stocks", "母集団の銘柄数が本来の数と合いません"],
    [
        "Add the missing members to `memberships`, and give each former member its `to` date.",
        "不足する銘柄を `memberships` に追加し、除外された銘柄には `to` を指定してください。",
    ],
);

static PARTIAL_TOPIX: Concern = Concern::new(
    "topix-list-incomplete",
    [
        "the `topix` list lacks stocks that are in its own size classes",
        "規模別区分の銘柄の一部が `topix` のリストにありません",
    ],
    [
        "Add all of TOPIX's members to `memberships`.",
        "TOPIX の全構成銘柄を `memberships` に追加してください。",
    ],
);

const SIZES: [(&str, usize); 3] = [("topix100", 100), ("topix500", 500), ("nikkei225", 225)];

/// Delistings thin a list between its reviews, so it may be off by one stock in this many.
const TOLERANCE: usize = 20;

/// The list's size on `date`, if it is wrong. An empty list is a lack, which stops a run.
fn wrong_size(market: &Market, list: &str, size: usize, date: NaiveDate) -> Option<usize> {
    let count = market.view(date).members(list).len();
    (count > 0 && count.abs_diff(size) * TOLERANCE > size).then_some(count)
}

/// One finding for the first day of each spell at a wrong size.
pub(super) fn wrong_sizes(market: &Market, first: NaiveDate, last: NaiveDate) -> Vec<Warning> {
    let mut findings = Vec::new();
    for (list, size) in SIZES {
        let rows = market.facts().memberships.iter().filter(|row| row.index == list);
        let changes = rows.flat_map(|row| [Some(row.from), row.to]).flatten().chain([last]);
        let days: BTreeSet<_> =
            changes.map(|day| market.calendar().roll_forward(day.clamp(first, last))).collect();
        let mut was_wrong = false;
        for day in days {
            let wrong = wrong_size(market, list, size, day);
            if let Some(count) = wrong
                && !was_wrong
            {
                findings.push(WRONG_SIZE.on(day).with(format!("`{list}` has {count}, not {size}")));
            }
            was_wrong = wrong.is_some();
        }
    }
    findings
}

/// Whether the finding is about one of `lists`, which was still wrong on a review's base date.
pub(super) fn spoils(market: &Market, finding: &Warning, lists: &[&str], base: NaiveDate) -> bool {
    let is_named = |list: &str| finding.detail.split('`').nth(1) == Some(list);
    let mut sizes = SIZES.into_iter().filter(|(list, _)| lists.contains(list) && is_named(list));
    finding.concern == &WRONG_SIZE
        && finding.date <= base
        && sizes.any(|(list, size)| wrong_size(market, list, size, base).is_some())
}

/// A finding, if over a fifth of TOPIX 100 are missing from a `topix` list that the result reads.
pub(super) fn partial_topix(market: &Market, lists: &[&str], date: NaiveDate) -> Option<Warning> {
    let view = market.view(date);
    let largest = view.members("topix100");
    let missing = largest.iter().filter(|&&stock| !view.is_member("topix", stock)).count();
    (lists.contains(&"topix") && 5 * missing > largest.len()).then(|| {
        PARTIAL_TOPIX.on(date).with(format!("{missing} of the {} in `topix100`", largest.len()))
    })
}
