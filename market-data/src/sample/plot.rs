//! What happens to whom: routine actions every month, and a script aimed at the dividend indices.

use index_core::facts::{Action, EventKind, Override};
use index_core::{Month, NaiveDate, date};

use super::company::Company;
use super::lists::List;
use super::{COMPANIES, World};

/// The business day of the month for routine actions. It is clear of every ex-dividend date.
const ACTION_DAY: u32 = 12;

const ISSUES: [EventKind; 7] = [
    EventKind::PublicOffering,
    EventKind::ThirdPartyAllotment,
    EventKind::WarrantExercise,
    EventKind::Conversion,
    EventKind::ShareExchange,
    EventKind::CompanySplit,
    EventKind::OtherAdjustment,
];

#[derive(Clone, Copy)]
enum Scene {
    Rights(EventKind),
    Issue(EventKind),
    Merger,
    Succession,
    SpinOff,
    WindUp,
    /// For this many business days.
    Alert(u32),
    /// From this index, whose base date it must be.
    Bar(&'static str),
}

/// Each scene befalls the list's highest yielder, which a dividend index is likely to hold.
const SCRIPT: [(NaiveDate, List, Scene); 19] = [
    (date(2016, 7, 12), List::Topix100, Scene::Issue(EventKind::GovernmentSale)),
    (date(2017, 1, 17), List::Nikkei225, Scene::Rights(EventKind::RightsIssue)),
    (date(2017, 9, 12), List::Topix100, Scene::Alert(240)),
    (date(2018, 7, 10), List::Topix100, Scene::Succession),
    (date(2019, 5, 31), List::Topix100, Scene::Bar("topix-hd40")),
    (date(2019, 9, 10), List::Nikkei225, Scene::Merger),
    (date(2020, 7, 14), List::Topix100, Scene::SpinOff),
    (date(2021, 1, 19), List::Topix500, Scene::Rights(EventKind::RightsOffering)),
    (date(2021, 7, 13), List::Nikkei225, Scene::WindUp),
    (date(2022, 7, 12), List::Topix100, Scene::Merger),
    (date(2022, 9, 13), List::Topix500, Scene::Alert(220)),
    (date(2023, 5, 31), List::Nikkei225, Scene::Bar("nikkei-hd50")),
    (date(2023, 7, 11), List::Topix500, Scene::Succession),
    (date(2024, 1, 16), List::Topix100, Scene::Issue(EventKind::GovernmentSale)),
    (date(2024, 7, 9), List::Topix500, Scene::SpinOff),
    (date(2025, 7, 8), List::Nikkei225, Scene::Succession),
    (date(2025, 9, 9), List::Topix100, Scene::SpinOff),
    (date(2026, 1, 20), List::Topix100, Scene::Rights(EventKind::RightsOffering)),
    (date(2026, 11, 17), List::Topix500, Scene::WindUp),
];

impl World<'_> {
    pub(super) fn follow_plot(&mut self) {
        if let Some(&(_, list, scene)) = SCRIPT.iter().find(|(day, ..)| *day == self.today) {
            let yields =
                |c: &Company| (c.is_on(list) && self.is_free(c)).then(|| c.dividend_yield());
            self.play(self.ranked(yields)[0], scene);
        }
        let month = Month::of(self.today);
        if self.today == self.calendar.nth_of(month, ACTION_DAY) {
            self.split_shares();
            let issue = self.dice.pick(&ISSUES);
            for kind in [issue, EventKind::Cancellation, EventKind::Cancellation] {
                let id = self.anyone(|_| true);
                self.change_shares(id, kind);
            }
            // In these months nearly every company's last dividend has been declared.
            if [2, 6, 8].contains(&month.number()) {
                self.replace_a_company();
            }
            if month.number() == 3 {
                let id = self.anyone(|company| !company.is_on(List::Topix));
                self.list_on_prime(id, self.today);
            }
        }
    }

    fn play(&mut self, id: usize, scene: Scene) {
        match scene {
            Scene::Rights(kind) => self.offer_rights(id, kind),
            Scene::Issue(kind) => self.change_shares(id, kind),
            Scene::Merger => {
                let code = self.companies[id].code;
                let cap = self.companies[id].float_cap();
                let buyer = self.anyone(|company| {
                    company.code != code
                        && company.is_on(List::Topix)
                        && company.float_cap() > cap / 2.0
                });
                self.merge(id, buyer);
            }
            Scene::Succession => self.succeed(id),
            Scene::SpinOff => self.spin_off(id),
            Scene::WindUp => self.wind_up(id),
            Scene::Alert(days) => self.alert(id, days),
            Scene::Bar(index) => {
                let code = self.companies[id].code;
                let row = Override::new(index.to_owned(), self.today, code, Action::Bar);
                self.facts.overrides.push(row);
            }
        }
    }

    /// Dear shares are split, and cheap ones consolidated.
    fn split_shares(&mut self) {
        let candidates = |c: &Company| {
            (c.busy_until <= self.today && c.books.may_split(self.today)).then_some(c.close)
        };
        for id in self.ranked(candidates) {
            let close = self.companies[id].close;
            if close > 7_000.0 && self.dice.chance(0.35) {
                let new = self.dice.pick(&[2, 2, 4, 5]);
                self.split(id, new, 1);
            } else if close < 400.0 && self.dice.chance(0.5) {
                let old = self.dice.pick(&[5, 10]);
                self.split(id, 1, old);
            }
        }
    }

    /// One company leaves the exchange, and a new one lists.
    fn replace_a_company(&mut self) {
        let leaver = self.anyone(|company| !company.is_on(List::Topix100));
        let scene = self.dice.pick(&[Scene::Merger, Scene::WindUp]);
        self.play(leaver, scene);

        let rank = 120 + self.dice.below(COMPANIES - 120);
        let newcomer = self.found(rank, self.calendar.after(self.today, 1));
        if self.dice.chance(0.55) {
            self.list_on_prime(newcomer, self.today);
        }
    }

    /// The giant, the first company, is left out of the plot so that it stays one.
    fn is_free(&self, company: &Company) -> bool {
        company.busy_until <= self.today && company.code != self.companies[0].code
    }

    fn anyone(&mut self, suits: impl Fn(&Company) -> bool) -> usize {
        let free = self.listed().filter(|(_, company)| self.is_free(company) && suits(company));
        let ids: Vec<_> = free.map(|(id, _)| id).collect();
        self.dice.pick(&ids)
    }
}
