//! Universes whose size is not the one in their name.

use std::collections::BTreeSet;

use index_core::{Concern, Market, NaiveDate, Warning, text};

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

/// Delistings thin a list between its reviews, so it may be off by one stock in this many.
const TOLERANCE: usize = 20;

/// A list in `memberships` that has a fixed number of stocks.
#[derive(Clone, Copy)]
enum Universe {
    Topix100,
    Topix500,
    Nikkei225,
}

impl Universe {
    const ALL: [Self; 3] = [Self::Topix100, Self::Topix500, Self::Nikkei225];

    fn list(self) -> &'static str {
        match self {
            Self::Topix100 => "topix100",
            Self::Topix500 => "topix500",
            Self::Nikkei225 => "nikkei225",
        }
    }

    fn size(self) -> usize {
        match self {
            Self::Topix100 => 100,
            Self::Topix500 => 500,
            Self::Nikkei225 => 225,
        }
    }

    /// A finding, if its size is wrong on `date`. An empty list is a lack, which stops a run.
    fn wrong_size(self, market: &Market, date: NaiveDate) -> Option<Warning> {
        let list = self.list();
        let size = self.size();
        let count = market.view(date).members(list).len();
        if count == 0 || count.abs_diff(size) * TOLERANCE <= size {
            return None;
        }
        Some(WRONG_SIZE.on(date).saying(text!(
            "`{list}` has {count}, not {size}",
            "`{list}` は本来{size}銘柄のところ{count}銘柄"
        )))
    }
}

/// One finding for the first day of each spell at a wrong size.
pub(super) fn wrong_sizes(market: &Market, first: NaiveDate, last: NaiveDate) -> Vec<Warning> {
    let mut findings = Vec::new();
    for universe in Universe::ALL {
        let rows = market.facts().memberships.iter().filter(|row| row.index == universe.list());
        let changes = rows.flat_map(|row| [Some(row.from), row.to]).flatten().chain([last]);
        let days: BTreeSet<_> =
            changes.map(|day| market.calendar().roll_forward(day.clamp(first, last))).collect();
        let mut was_wrong = false;
        for day in days {
            let finding = universe.wrong_size(market, day);
            let is_wrong = finding.is_some();
            if !was_wrong {
                findings.extend(finding);
            }
            was_wrong = is_wrong;
        }
    }
    findings
}

/// Whether the finding is about one of `lists`, which was still wrong on a review's base date.
pub(super) fn spoils(market: &Market, finding: &Warning, lists: &[&str], base: NaiveDate) -> bool {
    if finding.concern != &WRONG_SIZE || finding.date > base {
        return false;
    }
    // A finding is about the universe that gives the same finding on its day.
    Universe::ALL.into_iter().any(|universe| {
        lists.contains(&universe.list())
            && universe.wrong_size(market, finding.date).as_ref() == Some(finding)
            && universe.wrong_size(market, base).is_some()
    })
}

/// A finding, if over a fifth of TOPIX 100 are missing from a `topix` list that the result reads.
pub(super) fn partial_topix(market: &Market, lists: &[&str], date: NaiveDate) -> Option<Warning> {
    let view = market.view(date);
    let largest = view.members("topix100");
    let missing = largest.iter().filter(|&&stock| !view.is_member("topix", stock)).count();
    (lists.contains(&"topix") && 5 * missing > largest.len()).then(|| {
        PARTIAL_TOPIX.on(date).saying(text!(
            "{missing} of the {total} in `topix100`",
            "`topix100` の{total}銘柄中{missing}銘柄",
            total = largest.len()
        ))
    })
}
