//! Corporate actions. Each writes its event and changes the company to match, before today's open.

use index_core::facts::{Event, EventKind};
use index_core::{Decimal, NaiveDate, Ratio};

use super::company::{Company, round_lot};
use super::lists::List;
use super::{World, whole};

/// Business days that outlast the wait for any adjustment day.
const PAUSE: u32 = 45;

impl World<'_> {
    /// Writes an event of today, whose other cells the caller may fill.
    pub(super) fn announce(&mut self, id: usize, kind: EventKind) -> &mut Event {
        let company = &mut self.companies[id];
        company.busy_until = self.calendar.after(self.today, PAUSE);
        self.facts.events.push_mut(Event::new(company.code, self.today, kind))
    }

    pub(super) fn split(&mut self, id: usize, new: u32, old: u32) {
        let company = &mut self.companies[id];
        company.shares = company.shares * f64::from(new) / f64::from(old);
        company.reprice(f64::from(old) / f64::from(new));
        company.books.restate(|amount| amount * Decimal::from(old) / Decimal::from(new));
        self.announce(id, EventKind::Split).ratio = Ratio::new(new.into(), old.into());
    }

    /// Offers one share for every four, at a discount.
    pub(super) fn offer_rights(&mut self, id: usize, kind: EventKind) {
        let company = &mut self.companies[id];
        let paid = (company.close * 0.7).round();
        let growth = 1.0 + 0.25 * paid / company.close;
        company.business.scale(growth);
        company.shares *= 1.25;
        company.reprice(growth / 1.25);
        let event = self.announce(id, kind);
        event.ratio = Ratio::new(1.into(), 4.into());
        event.price = Some(whole(paid));
    }

    /// Issues or cancels a few percent of the shares.
    pub(super) fn change_shares(&mut self, id: usize, kind: EventKind) {
        let shares = round_lot(self.companies[id].shares * self.dice.between(0.005, 0.06));
        let cancels = kind == EventKind::Cancellation;
        self.companies[id].issue(if cancels { -shares } else { shares });
        self.announce(id, kind).shares = Some(whole(shares));
    }

    pub(super) fn merge(&mut self, id: usize, survivor: usize) {
        let target = &self.companies[id];
        let buyer = &self.companies[survivor];
        let hundredths = (100.0 * target.close / buyer.close).round().max(1.0);
        let shares = round_lot(target.shares * hundredths / 100.0);
        let code = buyer.code;
        self.companies[id].listed.end = self.today;
        self.companies[survivor].issue(shares);
        self.companies[survivor].busy_until = self.calendar.after(self.today, PAUSE);
        let event = self.announce(id, EventKind::Merger);
        event.ratio = Ratio::new(whole(hundredths), 100.into());
        event.other_code = Some(code);
        event.shares = Some(whole(shares));
    }

    /// Puts a holding company in the company's place, share for share.
    pub(super) fn succeed(&mut self, id: usize) {
        let heir = self.offshoot(id);
        let day = heir.listed.start;
        let heir = self.list_offshoot(id, heir, EventKind::Succession);
        self.companies[id].listed.end = self.today;
        for list in List::ALL {
            if self.companies[id].is_on(list) {
                self.join(heir, list, day);
            }
        }
    }

    /// Hands shareholders a fifth of the business, share for share.
    pub(super) fn spin_off(&mut self, id: usize) {
        let mut child = self.offshoot(id);
        child.keep_part(0.2);
        child.books.restate(|amount| (amount / Decimal::from(5)).floor());
        self.companies[id].keep_part(0.8);
        let child = self.list_offshoot(id, child, EventKind::SpinOff);
        self.list_on_prime(child, self.companies[child].listed.start);
    }

    /// Designates the company, and delists it a month later.
    pub(super) fn wind_up(&mut self, id: usize) {
        let day = self.calendar.after(self.today, 21);
        let code = self.announce(id, EventKind::DelistingPost).code;
        self.facts.events.push(Event::new(code, day, EventKind::Delisting));
        self.companies[id].listed.end = day;
    }

    /// Puts the company on special alert for `days` business days.
    pub(super) fn alert(&mut self, id: usize, days: u32) {
        let lifted = self.calendar.after(self.today, days);
        let code = self.announce(id, EventKind::SpecialAlert).code;
        self.facts.events.push(Event::new(code, lifted, EventKind::AlertLifted));
        self.companies[id].price *= 0.88;
        self.companies[id].busy_until = lifted;
    }

    pub(super) fn list_on_prime(&mut self, id: usize, day: NaiveDate) {
        let event = Event::new(self.companies[id].code, day, EventKind::PrimeListing);
        self.join(id, List::Topix, event.adjustment_day(self.calendar));
        self.companies[id].busy_until = self.calendar.after(day, PAUSE);
        self.facts.events.push(event);
    }

    /// A copy of the company under a new code, to list in two business days.
    fn offshoot(&mut self, id: usize) -> Company {
        let parent = &self.companies[id];
        let day = self.calendar.after(self.today, 2);
        Company {
            code: self.register.code(&mut self.dice, parent.sector, day),
            listed: day..NaiveDate::MAX,
            busy_until: self.calendar.after(day, PAUSE),
            seats: [None; 4],
            tradable_caps: Vec::new(),
            books: parent.books.handed_on(),
            ..parent.clone()
        }
    }

    fn list_offshoot(&mut self, parent: usize, child: Company, kind: EventKind) -> usize {
        let day = child.listed.start;
        let event = self.announce(parent, kind);
        event.other_code = Some(child.code);
        event.listing_date = Some(day);
        event.ratio = Ratio::new(1.into(), 1.into());
        event.price = Some(whole(child.close));
        self.list(child, day)
    }
}

impl Company {
    /// New shares bring their worth in business, so the price stays.
    fn issue(&mut self, shares: f64) {
        self.business.scale(1.0 + shares / self.shares);
        self.shares += shares;
    }

    fn keep_part(&mut self, part: f64) {
        self.business.scale(part);
        self.reprice(part);
    }
}
