//! The sample market: made-up companies, lived through one business day at a time.
//!
//! Every table is written from the same state, so prices, accounts and events agree. The seed is
//! fixed, and floats meet only IEEE arithmetic and `libm`, so every platform gets the same facts.

mod accounts;
mod actions;
mod company;
mod dice;
mod lists;
mod names;
mod plot;
mod scores;
mod tokyo;
mod trading;

use index_core::facts::{Facts, Security, Segment, ShareCount};
use index_core::{Calendar, Decimal, NaiveDate, date};

use company::Company;
use dice::Dice;
use names::UsedNames;

const SEED: u64 = 1;
const COMPANIES: usize = 720;

const FIRST_ACCOUNTS: NaiveDate = date(2009, 4, 1);
const FIRST_DAY: NaiveDate = date(2015, 1, 5);
const LAST_DAY: NaiveDate = date(2026, 11, 30);
const LAST_EX_DATE: NaiveDate = date(2027, 3, 31);

/// A made-up market of about 720 stocks, priced from 2015-01-05 to 2026-11-30.
///
/// It has every kind of event and all that the five indices need, and is the same on every call.
pub fn sample_facts() -> Facts {
    let calendar = Calendar::tokyo();
    let mut world = World::new(&calendar);
    for &day in calendar.days(FIRST_DAY, LAST_DAY) {
        world.today = day;
        world.follow_plot();
        world.keep_lists();
        world.keep_accounts();
        world.trade();
    }
    for company in &mut world.companies {
        company.schedule_dividend(&calendar, &mut world.facts);
    }
    // `list` wrote one row for each company, in the same order.
    for (security, company) in world.facts.securities.iter_mut().zip(&world.companies) {
        security.market = Some(if company.is_on(lists::List::Topix) {
            Segment::Prime
        } else if company.listed.start > FIRST_DAY {
            Segment::Growth
        } else {
            Segment::Standard
        });
    }
    world.facts.scores = scores::quality(&world.facts.financials);
    world.facts
}

/// The market on one day, and the facts that it has left so far.
struct World<'a> {
    calendar: &'a Calendar,
    today: NaiveDate,
    dice: Dice,
    register: UsedNames,
    /// Every company that ever listed. A company's place here is its `id`.
    companies: Vec<Company>,
    facts: Facts,
}

impl<'a> World<'a> {
    fn new(calendar: &'a Calendar) -> Self {
        let mut world = Self {
            calendar,
            today: FIRST_DAY,
            dice: Dice::new(SEED),
            register: UsedNames::default(),
            companies: Vec::new(),
            facts: Facts::new(calendar.clone()),
        };
        for rank in 0..COMPANIES {
            let id = world.found(rank, FIRST_ACCOUNTS);
            // One in fourteen, the largest apart, is on the Standard or Growth market.
            if rank < 50 || rank % 14 != 5 {
                world.join(id, lists::List::Topix, FIRST_DAY);
            }
        }
        world
    }

    /// Lists a new company today, about as large as the `rank`th. Its reports count from `public`.
    fn found(&mut self, rank: usize, public: NaiveDate) -> usize {
        let sector = names::draw_sector(&mut self.dice);
        let code = self.register.code(&mut self.dice, sector, self.today);
        let mut company = Company::new(&mut self.dice, code, sector, rank, public);
        company.report_until(self.today, self.calendar, &mut self.dice, &mut self.facts);
        company.price = company.fair_price();
        company.close = company.price;
        self.list(company, self.today)
    }

    /// Writes the rows that a company has from its first day.
    fn list(&mut self, mut company: Company, day: NaiveDate) -> usize {
        let mut security = Security::new(company.code);
        let name = self.register.name(&mut self.dice, company.sector);
        security.name = Some(name.japanese().to_owned());
        security.name_en = Some(name.english().to_owned());
        security.sector = Some(names::SECTORS[company.sector].name.to_owned());
        self.facts.securities.push(security);

        let mut count = ShareCount::new(company.code, day);
        count.listed_shares = Some(whole(company.shares));
        count.free_float = Some(Decimal::new(company.float_percent, 2));
        self.facts.shares.push(count);

        company.listed = day..NaiveDate::MAX;
        if day > FIRST_DAY {
            company.publish_forecast(day, &mut self.facts);
        }
        self.companies.push(company);
        self.companies.len() - 1
    }

    /// The companies that are listed today, with their ids.
    fn listed(&self) -> impl Iterator<Item = (usize, &Company)> {
        self.companies
            .iter()
            .enumerate()
            .filter(|(_, company)| company.listed.contains(&self.today))
    }

    /// The listed companies that have a `measure`, the highest first.
    fn ranked(&self, measure: impl Fn(&Company) -> Option<f64>) -> Vec<usize> {
        let mut measured: Vec<_> =
            self.listed().filter_map(|(id, company)| Some((id, measure(company)?))).collect();
        measured.sort_by(|a, b| b.1.total_cmp(&a.1));
        measured.into_iter().map(|(id, _)| id).collect()
    }

    fn keep_accounts(&mut self) {
        for company in self.companies.iter_mut().filter(|c| c.listed.contains(&self.today)) {
            company.report_until(self.today, self.calendar, &mut self.dice, &mut self.facts);
        }
    }
}

fn whole(number: f64) -> Decimal {
    Decimal::from(number.round() as i64)
}
