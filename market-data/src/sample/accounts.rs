//! A company's fiscal year: two dividends, and the earnings reports that forecast and declare them.

use chrono::Days;
use index_core::facts::{Dividend, Facts, Financials, Forecast};
use index_core::{Calendar, Decimal, Month, NaiveDate, date};

use super::company::Company;
use super::dice::Dice;
use super::{LAST_EX_DATE, whole};

const FIRST_EX_DATE: NaiveDate = date(2014, 1, 1);

/// What the economy adds to growth in the fiscal years that end in these years.
const CYCLE: [(i32, f64); 6] =
    [(2017, -0.03), (2020, -0.05), (2021, -0.05), (2022, 0.08), (2024, 0.06), (2025, 0.03)];

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    InterimExDate,
    SecondQuarter,
    ThirdQuarter,
    YearEndExDate,
    Results,
}

/// The fiscal year in progress. Dividends are per share, on today's share basis.
#[derive(Clone)]
pub(super) struct YearAccounts {
    last_month: Month,
    /// Days from a quarter's end to its report.
    lag: u64,
    next: Stage,
    /// The day of `next`, once it has been looked up.
    due: Option<NaiveDate>,
    interim: Decimal,
    year_end: Decimal,
    /// The row of `dividends` that waits for its actual amount.
    undeclared: Option<usize>,
    shares_at_year_end: f64,
}

impl YearAccounts {
    /// Opens the books early enough that a dividend has been set by `public`.
    pub(super) fn new(dice: &mut Dice, public: NaiveDate) -> Self {
        let month = dice.pick(&[3, 3, 3, 3, 3, 3, 3, 3, 12, 2]);
        Self {
            last_month: Month::new(Month::of(public).year() - 2, month),
            lag: 27 + dice.below(18) as u64,
            next: Stage::YearEndExDate,
            due: None,
            interim: Decimal::ZERO,
            year_end: Decimal::ZERO,
            undeclared: None,
            shares_at_year_end: 0.0,
        }
    }

    pub(super) fn annual(&self) -> Decimal {
        self.interim + self.year_end
    }

    /// Whether `day` is in the fourth month, when last year is settled and no dividend has gone ex.
    /// Splits keep to it, so that a fiscal year's dividends are all on one share basis.
    pub(super) fn may_split(&self, day: NaiveDate) -> bool {
        Month::of(day) == self.last_month.plus(-8)
    }

    pub(super) fn restate(&mut self, per_share: impl Fn(Decimal) -> Decimal) {
        self.interim = per_share(self.interim).normalize();
        self.year_end = per_share(self.year_end).normalize();
    }

    /// The same fiscal year, for a new company that owes no dividend yet.
    pub(super) fn handed_on(&self) -> Self {
        Self { undeclared: None, ..self.clone() }
    }

    fn due(&mut self, calendar: &Calendar) -> NaiveDate {
        let end = |months| self.last_month.plus(months).last_day();
        let report = |months| calendar.roll_back(end(months) + Days::new(self.lag));
        *self.due.get_or_insert_with(|| match self.next {
            Stage::InterimExDate => calendar.ex_date(end(-6)),
            Stage::SecondQuarter => report(-6),
            Stage::ThirdQuarter => report(-3),
            Stage::YearEndExDate => calendar.ex_date(end(0)),
            Stage::Results => report(0),
        })
    }
}

impl Company {
    /// Goes through every ex-date and report up to `today`.
    pub(super) fn report_until(
        &mut self,
        today: NaiveDate,
        calendar: &Calendar,
        dice: &mut Dice,
        facts: &mut Facts,
    ) {
        while self.books.due(calendar) <= today {
            let day = self.books.due(calendar);
            self.books.next = match self.books.next {
                Stage::InterimExDate => {
                    self.go_ex(day, self.books.interim, facts);
                    Stage::SecondQuarter
                }
                Stage::SecondQuarter => {
                    let before = self.books.annual();
                    self.books.interim = surprise(dice, self.books.interim, 0.06);
                    self.declare(self.books.interim, day, day, facts);
                    self.revise(day, before, dice, facts);
                    Stage::ThirdQuarter
                }
                Stage::ThirdQuarter => {
                    self.revise(day, self.books.annual(), dice, facts);
                    Stage::YearEndExDate
                }
                Stage::YearEndExDate => {
                    self.books.shares_at_year_end = self.shares;
                    self.go_ex(day, self.books.year_end, facts);
                    Stage::Results
                }
                Stage::Results => {
                    let meeting = calendar.roll_back(self.books.last_month.plus(3).day(26));
                    self.books.year_end = surprise(dice, self.books.year_end, 0.2);
                    self.declare(self.books.year_end, day, meeting, facts);
                    self.close_year(day, dice, facts);
                    self.open_year(dice);
                    self.publish_forecast(day, facts);
                    Stage::InterimExDate
                }
            };
            self.books.due = None;
        }
    }

    /// Writes the year-end dividend that is forecast but goes ex after the sample's last day.
    pub(super) fn schedule_dividend(&mut self, calendar: &Calendar, facts: &mut Facts) {
        let ex_date = calendar.ex_date(self.books.last_month.last_day());
        if self.books.next != Stage::Results && ex_date <= LAST_EX_DATE {
            self.go_ex(ex_date, self.books.year_end, facts);
        }
    }

    pub(super) fn publish_forecast(&self, day: NaiveDate, facts: &mut Facts) {
        let period_end = self.books.last_month.last_day();
        if period_end >= FIRST_EX_DATE && self.listed.contains(&day) {
            let mut row = Forecast::new(self.code, period_end, day, self.books.annual());
            row.year_end = Some(self.books.year_end);
            facts.forecasts.push(row);
        }
    }

    fn go_ex(&mut self, day: NaiveDate, amount: Decimal, facts: &mut Facts) {
        if day >= FIRST_EX_DATE && self.listed.contains(&day) && !amount.is_zero() {
            let mut row = Dividend::new(self.code, day);
            row.forecast = Some(amount);
            self.books.undeclared = Some(facts.dividends.len());
            facts.dividends.push(row);
            self.price -= amount.as_f64();
        }
    }

    fn declare(&mut self, actual: Decimal, day: NaiveDate, fixed: NaiveDate, facts: &mut Facts) {
        if let Some(at) = self.books.undeclared.take() {
            let row = &mut facts.dividends[at];
            row.actual = Some(actual);
            row.announced = Some(day);
            row.fixed = Some(fixed);
        }
    }

    /// A quarterly report. Now and then a company falls into losses, and cuts its dividend.
    fn revise(&mut self, day: NaiveDate, before: Decimal, dice: &mut Dice, facts: &mut Facts) {
        if self.business.lean_years == 0 && dice.chance(0.014) {
            self.business.lean_years = dice.pick(&[1, 1, 1, 2, 3, 4]);
            let kept = dice.pick(&[0.0, 0.5, 1.0]);
            self.books.year_end = whole(self.books.year_end.as_f64() * kept);
            self.price *= 0.9;
        } else {
            self.books.year_end = surprise(dice, self.books.year_end, 0.1);
        }
        if self.books.annual() != before {
            self.publish_forecast(day, facts);
        }
    }

    fn close_year(&mut self, day: NaiveDate, dice: &mut Dice, facts: &mut Facts) {
        let business = &mut self.business;
        let books = &self.books;
        let cycle = CYCLE.iter().find(|(year, _)| *year == books.last_month.year());
        let cycle = cycle.map_or(0.0, |(_, growth)| *growth);
        // Half of what the price expected comes true each year.
        business.outlook = business.outlook.sqrt();
        business.sales *= business.outlook * (1.0 + business.growth + cycle) * dice.scatter(0.02);
        let fortune = match business.lean_years {
            0 => (1.0 + 2.0 * cycle) * dice.scatter(0.15),
            _ => -dice.between(0.2, 1.2),
        };
        let income = business.earning_power() * fortune;
        let dividends = books.annual() * whole(books.shares_at_year_end);
        // Buy-backs and revaluations keep equity in step with the business.
        let retained = business.equity + income - dividends.as_f64();
        business.equity =
            0.8 * retained + 0.2 * business.earning_power() / business.return_on_equity;

        if self.listed.contains(&day) {
            let millions = |yen: f64| Some(whole((yen / 1e6).round() * 1e6));
            let mut row = Financials::new(self.code, books.last_month.last_day(), day);
            row.sales = millions(business.sales);
            row.net_income = millions(income);
            row.total_dividends = Some(dividends.round().normalize());
            row.net_assets = millions(business.equity * 1.04);
            row.equity = millions(business.equity);
            row.total_assets = millions(business.equity / business.equity_ratio);
            facts.financials.push(row);
        }
    }

    /// Sets the new year's dividend. Boards raise it readily, and cut it only when they must.
    fn open_year(&mut self, dice: &mut Dice) {
        let business = &mut self.business;
        let books = &mut self.books;
        business.lean_years = business.lean_years.saturating_sub(1);
        let affordable = business.earning_power() * business.payout / self.shares;
        let last = books.annual().as_f64();
        let annual = match business.lean_years {
            0 if (affordable..1.15 * affordable).contains(&last) => last,
            0 => affordable,
            _ => affordable * dice.pick(&[0.0, 0.5]),
        };
        books.last_month = books.last_month.plus(12);
        books.interim = whole((annual / 2.0).floor());
        books.year_end = whole(annual) - books.interim;
    }
}

/// The amount, which with this `probability` is changed a little, and usually raised.
fn surprise(dice: &mut Dice, amount: Decimal, probability: f64) -> Decimal {
    if dice.chance(probability) { whole(amount.as_f64() * dice.between(0.92, 1.2)) } else { amount }
}
