//! 3(4): removals and refills between reviews.

use index_core::{
    Calendar, Cause, Concern, Error, Holding, Month, NaiveDate, NoticeKind, Opening, Selection,
    text, truncate,
};
use itertools::Itertools;

use crate::{Grounds, Hd50, ID, List, Reason, Refilled, factors, ranking, review};

const ZERO_DIVIDEND: Cause = Cause::Rule("zero_dividend");
const REFILL: Cause = Cause::Rule("refill");

static REFILL_SHORT: Concern = Concern::new(
    "refill-short-of-stocks",
    [
        "refills found too few stocks, and left the index under its minimum count",
        "補充できる銘柄が足りず、最低銘柄数を下回った日があります",
    ],
    [
        "Check that `prices`, `forecasts` and `financials` cover the refill's base date.",
        "`prices`、`forecasts`、`financials` に臨時補充の基準日のデータがあるか確認してください。",
    ],
);

impl Hd50 {
    /// A stock leaves on the day that it leaves the Nikkei 225.
    pub(crate) fn remove_leavers(&self, day: &mut Opening) {
        for notice in day.notices() {
            if matches!(&notice.kind, NoticeKind::Left(list) if **list == *self.rules.universe) {
                day.remove(notice.stock, Cause::Membership);
            }
        }
    }

    /// A member whose forecast was zero at the last month's end leaves on the 7th business day.
    pub(crate) fn remove_zero_dividends(&self, day: &mut Opening) {
        let calendar = day.view().calendar();
        let month = Month::of(day.date());
        if day.date() != calendar.nth_of(month, self.rules.removal_day)
            || self.rules.untested_months.contains(&month.plus(-1).number())
        {
            return;
        }
        let tested = day.view().on(calendar.month_end(month.plus(-1)));
        let joined_since =
            |stock| self.refilled.iter().any(|it| it.stock == stock && it.joined > tested.date());
        for stock in day.members_and_picks() {
            if ranking::forecasts_zero(&tested, stock) && !joined_since(stock) {
                day.remove(stock, ZERO_DIVIDEND);
            }
        }
    }

    /// Below 45 members, the best-ranked others join (reading 29). Their factors come from the
    /// refill's base date, and the other members keep theirs (4(4)).
    pub(crate) fn refill_to_minimum(&mut self, day: &mut Opening) -> Result<(), Error> {
        let rules = &self.rules;
        let today = day.view();
        let vacancies = rules.min_count.saturating_sub(day.members().len());
        if vacancies == 0 {
            return Ok(());
        }
        let base = self.refill_base(today.calendar(), day.date());
        let view = today.on(base);
        let removed = day.removed_today().collect_vec();
        let mut list = List::of_stocks(&view, ID, view.members(&rules.universe));
        ranking::rank(rules, &view, base, &mut list);
        ranking::exclude_zero_dividends(&view, &mut list);
        let mut picks = Selection::default();
        review::warn_of_gaps(rules, &view, &list, &mut picks);
        let candidates = list.open().iter().filter(|it| {
            today.is_member(&rules.universe, it.stock)
                && !day.members().contains_key(&it.stock)
                && !removed.contains(&it.stock)
        });

        for mut candidate in candidates.take(vacancies).cloned() {
            let stock = candidate.stock;
            // 4(4)④: the factor follows each split since the base date.
            let mut factor = factors::weight_factor(rules, &mut candidate.figures);
            for ratio in today.splits(stock, today.calendar().after(base, 1)) {
                factor = factor.and_then(|it| ratio.times(it)).map(|it| truncate(it, 0));
            }
            let holding = factor.map(Holding::new);
            let reason = Reason::Refill { min_count: rules.min_count };
            picks.record(stock, candidate.rank, holding, Grounds::new(candidate, reason, holding));
            self.refilled.push(Refilled { stock, joined: day.date() });
        }
        day.refill(base, picks, REFILL)?;
        // The refill is tried again each day, but only the day of a removal gets a warning.
        let count = day.members().len();
        if count < rules.min_count && !removed.is_empty() {
            let detail = text!(
                "{count} of {least}, on the data of {base}",
                "{base}のデータで{count}銘柄（最低{least}銘柄）",
                least = rules.min_count
            );
            day.warn(REFILL_SHORT.on(day.date()).saying(detail));
        }
        Ok(())
    }

    /// The last month-end that leaves time to announce a refill on `day`.
    fn refill_base(&self, calendar: &Calendar, day: NaiveDate) -> NaiveDate {
        let latest = calendar.before(day, self.rules.refill_notice_days);
        let month_end = calendar.month_end(Month::of(latest));
        if month_end <= latest { month_end } else { calendar.month_end(Month::of(latest).plus(-1)) }
    }
}
