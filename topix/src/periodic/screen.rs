//! The turnover test and the cumulative-cap test.

use std::cmp::Reverse;

use index_core::facts::{Segment, Table};
use index_core::{
    Basket, Category, Concern, Decimal, NaiveDate, Selection, Stock, View, settle, text,
};

use super::survey::{Record, Survey};
use super::{Finding, Screening, Stage};
use crate::{LIST, Topix};

/// The caveat of a review that tests nobody, because its floats have its result in them.
pub static FOLLOWS_MEMBERSHIPS: Concern = Concern::new(
    "topix-review-follows-memberships",
    [
        "the members have `float_shares`, so the periodic review tests nobody: who joins and leaves comes from `memberships`",
        "`float_shares` を使うため定期入替の判定は行わず、追加と除外は `memberships` に従います",
    ],
    [
        "To run the tests, give all listed stocks `listed_shares` and a year of `traded_value`, and either `free_float` or --stand-in free-float-from-weights.",
        "判定するには、全上場銘柄の `listed_shares` と1年分の `traded_value` を用意し、`free_float` を追加するか `--stand-in free-float-from-weights` を指定してください。",
    ],
)
.of(Category::Assumption);

static NO_YEAR: Concern = Concern::new(
    "topix-review-without-traded-values",
    [
        "most members lack traded values for some of a periodic review's year, so it tests nobody and keeps the members",
        "定期入替に必要な1年分の売買代金がないため、判定を行わず構成銘柄を据え置きました",
    ],
    [
        "Add `traded_value` to `prices` for the 12 months to the base date.",
        "基準日までの12か月分の `traded_value` を `prices` に追加してください。",
    ],
)
.of(Category::UnsoundReview);

static UNTESTED: Concern = Concern::new(
    "topix-stock-not-tested",
    [
        "stocks have no float or no traded values for a periodic review, so members stay and others stay out",
        "浮動株式数または売買代金がなく、定期入替で判定しなかった銘柄があります",
    ],
    [
        "Add their `shares` and `traded_value`, or give a `market` in `securities` that rules them out.",
        "`shares` と `traded_value` を追加するか、対象外なら `securities` の `market` で示してください。",
    ],
);

static NO_MARKET: Concern = Concern::new(
    "topix-candidate-without-market",
    [
        "non-members have no `market`, and a periodic review took them for domestic common stocks",
        "市場区分が不明のため、内国普通株式とみなして判定した銘柄があります",
    ],
    [
        "Fill `market` in `securities`, so that no ETF, REIT or class share can join.",
        "ETF、REIT、種類株式が入らないよう、`securities` の `market` を入力してください。",
    ],
);

/// What a review finds about one stock.
pub(super) struct Outcome {
    pub(super) stock: Stock,
    /// Its transition factor, if it is a member.
    pub(super) held: Option<Decimal>,
    pub(super) finding: Finding,
    pub(super) screening: Option<Screening>,
    /// Its place by mean cap, among the stocks that pass their turnover test.
    pub(super) rank: Option<usize>,
}

impl Outcome {
    fn untested(stock: Stock, members: &Basket, finding: Finding) -> Self {
        let held = members.get(&stock).map(|holding| holding.transition);
        Self { stock, held, finding, screening: None, rank: None }
    }
}

/// Whether most members' floats come from published weights, which have the review in them.
pub(super) fn is_published(view: &View, members: &Basket) -> bool {
    2 * members.keys().filter(|&&stock| view.float_is_final(stock)).count() > members.len()
}

impl Topix {
    /// Decides about each member and each candidate, and gives `selection` the warnings.
    pub(super) fn screen(
        &self,
        stage: Stage,
        view: &View,
        base: NaiveDate,
        members: &Basket,
        selection: &mut Selection,
    ) -> Vec<Outcome> {
        let is_due = |stock| stage != Stage::Retest || self.periodic.fading.contains_key(&stock);
        let test_nobody = |why| {
            let finding = |stock| if is_due(stock) { why } else { Finding::NotDue };
            members.keys().map(|&stock| Outcome::untested(stock, members, finding(stock))).collect()
        };
        if !members.keys().any(|&stock| is_due(stock)) {
            return test_nobody(Finding::NotDue);
        } else if is_published(view, members) {
            selection.warn(FOLLOWS_MEMBERSHIPS.on(base));
            return test_nobody(Finding::Published);
        }
        let survey = view.measured_once(|view| Survey::new(&self.rules, view, base, members));
        if let Some(month) = survey.blank_month {
            let detail = text!(
                "none in {year}-{number:02}",
                "{year}年{number}月の売買代金がありません",
                year = month.year(),
                number = month.number()
            );
            selection.warn(NO_YEAR.on(base).saying(detail));
            return test_nobody(Finding::Unmeasured);
        }

        let measure = |record| self.measure(view, record, members);
        let mut outcomes: Vec<_> = survey.records.iter().map(measure).collect();
        // The sort is stable, so a tie goes to the lower code (reading 8).
        outcomes.sort_by_cached_key(|outcome| Reverse(outcome.screening.map(|it| it.mean_cap)));
        draw_line(&mut outcomes, Test::ToStay, self.rules.stay_turnover);
        draw_line(&mut outcomes, Test::ToJoin, self.rules.join_turnover);
        let mut rank = 0;
        for outcome in &mut outcomes {
            if outcome.screening.is_some_and(|it| it.cumulative_share.is_some()) {
                rank += 1;
                outcome.rank = Some(rank);
            }
        }

        for outcome in &mut outcomes {
            let stock = outcome.stock;
            let is_member = outcome.held.is_some();
            if outcome.finding == Finding::Unmeasured {
                selection.warn(UNTESTED.on(base).about(stock.code()));
                let has_float = view.float_cap(stock).is_some();
                selection.lacks(stock, if has_float { Table::Prices } else { Table::Shares });
            } else if !is_member && outcome.screening.is_some() && view.segment(stock).is_none() {
                selection.warn(NO_MARKET.on(base).about(stock.code()));
            }
            if !is_due(stock) {
                *outcome = Outcome::untested(stock, members, Finding::NotDue);
            } else if view.float_is_final(stock) {
                outcome.finding = Finding::Published;
            } else if self.is_barred(view, stock) {
                outcome.finding = Finding::Barred;
            } else if outcome.finding == Finding::Stays && stage == Stage::Retest {
                outcome.finding = Finding::StopsFading;
            }
        }
        outcomes.retain(|outcome| outcome.held.is_some() || is_due(outcome.stock));
        outcomes
    }

    /// A stock's figures, or why it has none. One with figures fails until [`draw_line`] passes it.
    fn measure(&self, view: &View, record: &Record, members: &Basket) -> Outcome {
        use Segment::{Growth, Prime, Standard};
        let stock = record.stock;
        let rules = &self.rules;
        let untested = |why| Outcome::untested(stock, members, why);
        let is_member = members.contains_key(&stock);
        // `securities` gives only the latest segment, so it rules out newcomers but never a member.
        if !is_member
            && let Some(segment) = view.segment(stock)
            && ![Prime, Standard, Growth].contains(&segment)
        {
            return untested(Finding::Ineligible(segment));
        } else if let Some(designation) = view.designation(stock) {
            return untested(Finding::Designated(designation));
        }
        let Some((history, cap)) = record.history.as_ref().zip(view.float_cap(stock)) else {
            return untested(Finding::Unmeasured);
        };
        let float_change = history.float_change(view, stock);
        let screening = Screening {
            turnover: history.turnover(cap, float_change),
            mean_cap: history.mean_cap(cap, float_change),
            cumulative_share: None,
            min_turnover: if is_member { rules.stay_turnover } else { rules.join_turnover },
            max_share: if is_member { rules.stay_share } else { rules.join_share },
        };
        Outcome { screening: Some(screening), ..untested(Finding::LowTurnover) }
    }

    /// The two indices have the same members, so a bar from `topix` holds for both.
    fn is_barred(&self, view: &View, stock: Stock) -> bool {
        view.is_barred(LIST, stock)
            || (self.is_listed_cap() && view.is_barred(crate::LISTED_CAP, stock))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Test {
    /// The members take it.
    ToStay,
    /// The others take it.
    ToJoin,
}

/// The cumulative-cap test. It adds up the mean caps of all stocks with `min_turnover`, members or
/// not, largest first as `outcomes` is sorted. A stock passes if those above it make up less than
/// its `max_share` of the total, so the stock that straddles the line is in.
fn draw_line(outcomes: &mut [Outcome], test: Test, min_turnover: Decimal) {
    let is_liquid = |screening: &Screening| screening.turnover >= min_turnover;
    let liquid = outcomes.iter().filter_map(|outcome| outcome.screening).filter(is_liquid);
    let total = liquid.map(|it| it.mean_cap).fold(Decimal::ZERO, Decimal::saturating_add);
    let mut above = Decimal::ZERO;
    for outcome in outcomes {
        let Some(screening) = outcome.screening.as_mut().filter(|it| is_liquid(it)) else {
            continue;
        };
        let so_far = above.saturating_add(screening.mean_cap);
        let (own_test, pass) = match outcome.held {
            Some(_) => (Test::ToStay, Finding::Stays),
            None => (Test::ToJoin, Finding::Joins),
        };
        if own_test == test {
            screening.cumulative_share = so_far.checked_div(total);
            let is_within = settle(above) < settle(total * screening.max_share);
            outcome.finding = if is_within { pass } else { Finding::TooSmall };
        }
        above = so_far;
    }
}
