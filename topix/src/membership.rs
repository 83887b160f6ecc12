//! II.3(2) and (3): removals and additions between reviews. II.3(5) gives their days.

use index_core::{
    Cause, Decimal, Designation, Error, Holding, Inheritance, Month, NoticeKind, Opening, Stock,
    View, facts::EventKind,
};

use crate::transition::{self, Retest, TransitionPath};
use crate::{LIST, Topix};

pub(crate) const READMITTED: Cause = Cause::Rule("readmission");

/// II.3(5): the business days from a designation to the removal.
const ALERT_DAYS: u32 = 4;

impl Topix {
    /// Reading 14: a company that a member has spun off joins on the day that it lists.
    pub(crate) fn add_spin_offs(&self, day: &mut Opening) -> Result<(), Error> {
        if day.date() < self.rules.spin_offs_join_since {
            return Ok(());
        }
        for notice in day.notices() {
            if let NoticeKind::SpunOff { child, .. } = notice.kind
                && day.members().contains_key(&notice.stock)
            {
                self.add(day, child, Cause::Event(EventKind::SpinOff))?;
            }
        }
        Ok(())
    }

    /// II.3(2) and (3): a delisted stock leaves, and its survivor or successor joins.
    pub(crate) fn replace_delisted(&self, day: &mut Opening) -> Result<(), Error> {
        day.replace_delisted(Inheritance::SmallestFactor)?;
        for notice in day.notices() {
            // A survivor that had left during its own transition resumes it.
            if let NoticeKind::Replaced { heir, by, .. } = notice.kind
                && let Some(held) = day.members().get(&heir)
            {
                day.hold(heir, self.holding(&day.view(), heir, held.factor), Cause::Event(by))?;
            }
        }
        Ok(())
    }

    /// II.3(2): a designated stock leaves. A special alert counts only since the reform, and one
    /// that was in force on that day removes the stock at that month's end (reading 17).
    pub(crate) fn remove_designated(&mut self, day: &mut Opening) {
        let view = day.view();
        let reform = self.rules.reform_date;
        let mut alerted = Vec::new();
        for notice in day.notices() {
            let NoticeKind::Designated(designation, on) = notice.kind else { continue };
            if designation != Designation::SpecialAlert {
                day.remove(notice.stock, designation.into());
            } else if on >= self.rules.later_alerts_since
                && self.rules.later_alert_days > ALERT_DAYS
            {
                self.awaiting_removal.push((notice.stock, on));
            } else if on >= reform {
                alerted.push((notice.stock, on));
            }
        }
        let calendar = view.calendar();
        let days = self.rules.later_alert_days;
        let is_due = |on| calendar.after(calendar.roll_forward(on), days) <= view.date();
        alerted.extend(self.awaiting_removal.extract_if(.., |&mut (_, on)| is_due(on)));
        if day.date() == view.calendar().month_end(Month::of(reform)) {
            for &stock in day.members().keys() {
                if view.on(reform).is_designated(stock, Designation::SpecialAlert) {
                    alerted.push((stock, reform));
                }
            }
        }
        for (stock, on) in alerted {
            if day.members().contains_key(&stock) {
                self.alerted.insert(stock, on);
            }
            day.remove(stock, Designation::SpecialAlert.into());
        }
    }

    /// II.3(3): a stock that lists on the Prime market, or moves to it, joins.
    pub(crate) fn add_prime_listings(&self, day: &mut Opening) -> Result<(), Error> {
        for notice in day.notices() {
            if let NoticeKind::PrimeListed(on) = notice.kind
                && !day.view().delisted_since(notice.stock, on)
            {
                self.add(day, notice.stock, Cause::Event(EventKind::PrimeListing))?;
            }
        }
        Ok(())
    }

    /// II.3(3): the stocks that an alert removed and whose alert was lifted by the re-test, each
    /// with its figures at the re-test. `view` is as of that day.
    pub(crate) fn cleared_of_alerts(&self, view: &View) -> impl Iterator<Item = (Stock, Retest)> {
        let cleared = self.alerted.iter().filter(|&(&stock, &alerted)| {
            alerted <= view.date()
                && !view.is_designated(stock, Designation::SpecialAlert)
                && !view.delisted_since(stock, alerted)
        });
        cleared.map(|(&stock, _)| (stock, transition::retest(&self.rules, view, stock)))
    }

    /// II.3(3): those of them that pass both tests return, unless they are designated or delisted
    /// by then (reading 17).
    pub(crate) fn readmit_after_alerts(&self, day: &mut Opening) -> Result<(), Error> {
        let view = day.view();
        let calendar = day.view().calendar();
        let base = transition::retest_day(&self.rules, calendar);
        if day.date() > base
            && day.date() == transition::first_step_after_retest(&self.rules, calendar)
        {
            for (stock, retest) in self.cleared_of_alerts(&view.on(base)) {
                let listed = view.designation(stock).is_none() && !view.delisted_since(stock, base);
                if retest.path == TransitionPath::Recovering && listed {
                    self.add(day, stock, READMITTED)?;
                } else if transition::failed_on_a_gap(&self.rules, &view.on(base), stock, retest) {
                    day.warn(transition::NO_TURNOVER.on(base).about(stock.code()));
                }
            }
        }
        Ok(())
    }

    /// Reading 15: `memberships` rows add and remove too.
    pub(crate) fn follow_the_list(&self, day: &mut Opening) -> Result<(), Error> {
        for notice in day.notices() {
            match &notice.kind {
                NoticeKind::Joined(list) if **list == *LIST => {
                    self.add(day, notice.stock, Cause::Membership)?;
                }
                NoticeKind::Left(list)
                    if **list == *LIST && !day.view().awaits_successor(notice.stock) =>
                {
                    day.remove(notice.stock, Cause::Membership);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add(&self, day: &mut Opening, stock: Stock, cause: Cause) -> Result<(), Error> {
        if day.members().contains_key(&stock) {
            return Ok(());
        }
        day.hold(stock, self.holding(&day.view(), stock, Decimal::ONE), cause)
    }

    pub(crate) fn holding(&self, view: &View, stock: Stock, cap_factor: Decimal) -> Holding {
        let older = || self.transition.factor(&self.rules, view.calendar(), stock);
        let transition = self.periodic.factor(stock).unwrap_or_else(older);
        Holding::new(cap_factor).in_transition(transition)
    }
}
