//! What the exchange and the providers keep: member lists, free floats and tradable caps.

use index_core::facts::{Membership, ShareCount, TradableCaps};
use index_core::{Decimal, Month, NaiveDate, date};

use super::company::Company;
use super::{FIRST_DAY, World, whole};

const NIKKEI_COUNT: usize = 225;
const NIKKEI_YEARLY_CHANGES: usize = 3;
const TRADABLE_CAP_TESTS: [NaiveDate; 3] =
    [date(2021, 6, 30), date(2022, 8, 31), date(2023, 8, 31)];

#[derive(Clone, Copy)]
pub(super) enum List {
    Topix,
    Topix100,
    Topix500,
    Nikkei225,
}

impl List {
    pub(super) const ALL: [Self; 4] =
        [Self::Topix, Self::Topix100, Self::Topix500, Self::Nikkei225];

    fn name(self) -> &'static str {
        ["topix", "topix100", "topix500", "nikkei225"][self as usize]
    }
}

impl Company {
    pub(super) fn is_on(&self, list: List) -> bool {
        self.seats[list as usize].is_some()
    }
}

impl World<'_> {
    pub(super) fn keep_lists(&mut self) {
        let october = Month::new(Month::of(self.today).year(), 10);
        if self.today == self.calendar.month_end(october) {
            self.review_free_floats();
        }
        if self.today == self.calendar.month_end(october) || self.today == FIRST_DAY {
            self.review_by_size(List::Topix100, 100, 20);
            self.review_by_size(List::Topix500, 500, 30);
        }
        if self.today == self.calendar.nth_of(october, 1) {
            let ranking = self.by_liquidity(true);
            for &id in ranking.iter().rev().take(NIKKEI_YEARLY_CHANGES) {
                self.leave(id, List::Nikkei225);
                self.companies[id].busy_until = self.calendar.after(self.today, 1);
            }
        }
        self.fill_nikkei();
        if let Some(test) = TRADABLE_CAP_TESTS.iter().position(|&day| day == self.today) {
            self.test_tradable_caps(test);
        }
    }

    pub(super) fn join(&mut self, id: usize, list: List, day: NaiveDate) {
        let company = &mut self.companies[id];
        company.seats[list as usize] = Some(self.facts.memberships.len());
        self.facts.memberships.push(Membership::new(list.name().to_owned(), company.code, day));
    }

    fn leave(&mut self, id: usize, list: List) {
        if let Some(row) = self.companies[id].seats[list as usize].take() {
            self.facts.memberships[row].to = Some(self.today);
        }
    }

    /// Takes the `count` largest of TOPIX, with members `buffer` places ahead of their rank.
    fn review_by_size(&mut self, list: List, count: usize, buffer: usize) {
        let ranking = self.ranked(|company| {
            let seat = company.seats[List::Topix as usize]?;
            (self.facts.memberships[seat].from <= self.today).then(|| company.float_cap())
        });
        let mut ranking: Vec<_> = ranking.into_iter().enumerate().collect();
        ranking.sort_by_key(
            |&(rank, id)| {
                if self.companies[id].is_on(list) { rank } else { rank + buffer }
            },
        );
        for (place, (_, id)) in ranking.into_iter().enumerate() {
            if place >= count {
                self.leave(id, list);
            } else if !self.companies[id].is_on(list) {
                self.join(id, list, self.today);
            }
        }
    }

    fn fill_nikkei(&mut self) {
        let seated = |c: &&Company| c.is_on(List::Nikkei225) && c.listed.end > self.today;
        let vacancies = NIKKEI_COUNT - self.companies.iter().filter(seated).count();
        if vacancies > 0 {
            for id in self.by_liquidity(false).into_iter().take(vacancies) {
                self.join(id, List::Nikkei225, self.today);
            }
        }
    }

    /// The Nikkei 225's `members`, or else its candidates, the most traded first.
    fn by_liquidity(&self, members: bool) -> Vec<usize> {
        self.ranked(|company| {
            let settled = company.is_on(List::Topix500) && company.busy_until <= self.today;
            (company.is_on(List::Nikkei225) == members && settled)
                .then(|| company.float_cap() * company.turnover)
        })
    }

    fn review_free_floats(&mut self) {
        let today = self.today;
        for company in self.companies.iter_mut().filter(|c| c.listed.contains(&today)) {
            let step = self.dice.pick(&[-5, 0, 0, 0, 0, 0, 0, 5]);
            company.float_percent = (company.float_percent + step).clamp(20, 95);
            let mut row = ShareCount::new(company.code, today);
            row.free_float = Some(Decimal::new(company.float_percent, 2));
            self.facts.shares.push(row);
        }
    }

    /// Measures TOPIX's members. After the last test, those that took two or more get their row.
    fn test_tradable_caps(&mut self, test: usize) {
        for company in self.companies.iter_mut().filter(|company| company.is_on(List::Topix)) {
            if company.listed.contains(&self.today) && company.tradable_caps.len() == test {
                company.tradable_caps.push((company.float_cap() / 1e6).round() * 1e6);
            }
            if let [first, second, ref third @ ..] = company.tradable_caps[..]
                && test + 1 == TRADABLE_CAP_TESTS.len()
            {
                let mut row = TradableCaps::new(company.code, whole(first), whole(second));
                row.third = third.first().copied().map(whole);
                self.facts.tradable_caps.push(row);
            }
        }
    }
}
