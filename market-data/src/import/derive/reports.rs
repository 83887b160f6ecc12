//! `financials`, `forecasts`, `dividends` and `shares`, from J-Quants' summaries of reports.
//!
//! A company states each figure on the share basis that it chooses, and never restates it. So each
//! stock's reports are read in order, and a figure's basis is told from the figures before it.

use std::collections::BTreeMap;

use chrono::Days;
use index_core::facts::{Dividend, Financials, Forecast, ShareCount};
use index_core::{Calendar, Code, Decimal, NaiveDate, round};
use rust_decimal::dec;

use super::outlook::{Outlook, Year};
use super::splits::{Splits, eve};
use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::{Claim, Origin};
use crate::import::disclosure::Report;

/// How long before a split a forecast may already be per new share.
const NOTICE: Days = Days::new(270);
const UNKNOWN_SPLIT: &str = "A stock's latest forecast seems to be per share after a split that is \
    not in `events`. Import the prices of its ex-date, or add the `split` row, and import again.";

#[derive(Default)]
pub(super) struct Reported {
    pub(super) financials: Vec<Claim<Financials>>,
    pub(super) forecasts: Vec<Claim<Forecast>>,
    pub(super) dividends: Vec<Claim<Dividend>>,
    pub(super) shares: Vec<Claim<ShareCount>>,
}

pub(super) fn derive(
    claims: &[Claim<Report>],
    splits: &Splits,
    calendar: &Calendar,
    summary: &mut ImportSummary,
) -> Reported {
    fn claimed<K, R>(rows: BTreeMap<K, R>) -> impl Iterator<Item = Claim<R>> {
        rows.into_values().map(|row| Origin::of(Authority::Reports).claim(row))
    }
    let mut all = Reported::default();
    for reports in claims.chunk_by(|a, b| a.row.code == b.row.code) {
        let code = reports[0].row.code;
        let mut stock =
            Stock { code, splits, calendar, summary, rows: Rows::default(), seen: Seen::default() };
        super::latest(reports, |row| row.number.clone()).into_iter().for_each(|it| stock.read(it));
        let Stock { rows, seen, .. } = stock;
        if let Some(date) = seen.unexplained_jump {
            summary.warn(UNKNOWN_SPLIT, format!("{code} on {date}"));
        }
        all.financials.extend(claimed(rows.financials));
        all.forecasts.extend(claimed(rows.forecasts));
        all.dividends.extend(claimed(rows.dividends));
        all.shares.extend(claimed(rows.shares));
    }
    all
}

/// One stock's rows. Of two reports on one day, the later stands.
#[derive(Default)]
struct Rows {
    financials: BTreeMap<(NaiveDate, NaiveDate), Financials>,
    forecasts: BTreeMap<(NaiveDate, NaiveDate), Forecast>,
    dividends: BTreeMap<NaiveDate, Dividend>,
    shares: BTreeMap<NaiveDate, ShareCount>,
}

/// What the reports so far have shown.
#[derive(Default)]
struct Seen {
    /// The latest period that has been reported on, and whether its forecast was revised since.
    period_end: Option<NaiveDate>,
    is_revised: bool,
    year: Option<Year>,
    /// The shares that the last forecast implied, and the day whose basis they are on.
    implied_shares: Option<(Decimal, NaiveDate)>,
    /// The coming split that forecasts already allow for.
    anticipated: Option<NaiveDate>,
    unexplained_jump: Option<NaiveDate>,
}

struct Stock<'a> {
    code: Code,
    splits: &'a Splits,
    calendar: &'a Calendar,
    summary: &'a mut ImportSummary,
    rows: Rows,
    seen: Seen,
}

impl Stock<'_> {
    fn read(&mut self, report: &Report) {
        let Some(year) = Year::of(report) else { return };
        if report.is("FYFinancialStatements") {
            self.results(report, year);
        }
        self.paid(report, year);
        let outlook = Outlook::of(report, year);
        if report.is("FinancialStatements") {
            let period_end = report.period_end.unwrap_or(year.end);
            // A report that is filed again repeats its old figures.
            if (Some(period_end), false) < (self.seen.period_end, self.seen.is_revised) {
                return;
            }
            (self.seen.period_end, self.seen.is_revised) = (Some(period_end), false);
            self.count(report, period_end, &outlook);
        } else {
            self.seen.is_revised |= outlook.has_dividend();
        }
        let basis = self.basis(report.date, &outlook);
        self.forecast(report.date, &outlook, basis);
    }

    fn results(&mut self, report: &Report, year: Year) {
        let mut row = Financials::new(self.code, year.end, report.date);
        let estimate = || report.total_assets?.checked_mul(report.equity_ratio?);
        if report.owners_equity.is_none() && estimate().is_some() {
            self.summary.assume("Where a report lacks `ShEq`, equity is total assets × the equity ratio, which has three decimals.");
        }
        row.months = year.months();
        (row.sales, row.net_income) = (report.sales, report.net_income);
        (row.net_assets, row.total_assets) = (report.net_assets, report.total_assets);
        (row.total_dividends, row.equity) =
            (report.total_dividends, report.owners_equity.or_else(estimate));
        if row.sales.or(row.net_income).or(row.total_assets).or(row.total_dividends).is_some() {
            self.rows.financials.insert((year.end, report.date), row);
        }
    }

    fn dividend(&mut self, ex_date: NaiveDate) -> &mut Dividend {
        if self.rows.dividends.is_empty() {
            self.summary.assume("Without a dividend notice, record dates are 3, 6 and 9 months into the fiscal year and at its end.");
        }
        self.rows.dividends.entry(ex_date).or_insert_with(|| Dividend::new(self.code, ex_date))
    }

    fn paid(&mut self, report: &Report, year: Year) {
        let amounts = [report.paid_1, report.paid_2, report.paid_3, report.paid_4];
        for (ex_date, amount) in year.ex_dates(self.calendar).into_iter().zip(amounts) {
            let Some(ex_date) = ex_date.filter(|_| amount.is_some()) else { continue };
            // After a split, another figure is the same dividend per new share, and no correction.
            let is_restated = self.has_split(eve(ex_date), report.date);
            let row = self.dividend(ex_date);
            if row.actual.is_none() || row.actual != amount && !is_restated {
                (row.actual, row.announced) = (amount, Some(report.date));
            }
        }
    }

    fn has_split(&self, after: NaiveDate, until: NaiveDate) -> bool {
        self.splits.between(self.code, after, until).next().is_some()
    }

    /// A count of the shares of the day `from`, in shares of the day `to`.
    fn carried(&self, (count, from): (Decimal, NaiveDate), to: NaiveDate) -> Decimal {
        self.splits.back(self.code, count, to, from)
    }

    fn last_count(&self) -> Option<(Decimal, NaiveDate)> {
        self.rows.shares.values().next_back().and_then(|row| Some((row.listed_shares?, row.date)))
    }

    /// The count is that of the period's end, but may allow for a split around or after it.
    fn count(&mut self, report: &Report, period_end: NaiveDate, outlook: &Outlook) {
        let Some(count) = report.issued_shares.filter(|count| !count.is_zero()) else { return };
        let date = report.date;
        // A split that goes ex for the period's last day takes effect only in the next period.
        let as_of_period = self.carried((count, eve(self.calendar.ex_date(period_end))), date);
        let expected =
            self.last_count().map(|last| self.carried(last, date)).or(outlook.implied_shares);
        let is_current = expected.is_some_and(|expected| is_nearer(count, as_of_period, expected));
        let mut row = ShareCount::new(self.code, date);
        row.listed_shares = Some(if is_current { count } else { round(as_of_period, 6) });
        if self.rows.shares.is_empty() {
            self.summary.assume("Listed shares are the issued shares of each report, in force from its day, so they lag.");
        }
        self.rows.shares.insert(date, row);
    }

    /// The day whose share basis a forecast is on: its own, or that of a coming split.
    fn basis(&mut self, date: NaiveDate, outlook: &Outlook) -> NaiveDate {
        let coming =
            self.splits.between(self.code, date, date + NOTICE).next().map(|split| split.0);
        let before =
            self.seen.implied_shares.or(self.last_count()).map(|it| self.carried(it, date));
        let counts = outlook.implied_shares.zip(before);
        let is_anticipated = |&split: &NaiveDate| match counts {
            Some((implied, before)) => {
                is_nearer(self.carried((before, date), split), before, implied)
            }
            None => self.seen.anticipated == Some(split) || self.looks_split(outlook, split),
        };
        let anticipated = coming.filter(is_anticipated);
        if let Some((implied, before)) = counts {
            let has_jumped = implied / dec!(1.8) > before || before / dec!(1.8) > implied;
            self.seen.unexplained_jump = (has_jumped && anticipated.is_none()).then_some(date);
        }
        let basis = anticipated.unwrap_or(date);
        self.seen.anticipated = anticipated;
        self.seen.implied_shares =
            outlook.implied_shares.map(|it| (it, basis)).or(self.seen.implied_shares);
        basis
    }

    /// With no earnings to go by: whether a payment after the split is nearer to its last forecast
    /// per new share than per old, or else the parts are given without a total.
    fn looks_split(&self, outlook: &Outlook, split: NaiveDate) -> bool {
        let parts = outlook.year.ex_dates(self.calendar).into_iter().zip(outlook.parts);
        let revised = parts.rev().find_map(|(ex_date, amount)| {
            let per_new = self.rows.dividends.get(&ex_date.filter(|&day| day > split)?)?.forecast?;
            let per_old = self.splits.back(self.code, per_new, split, eve(split));
            (!per_new.is_zero()).then_some(is_nearer(per_new, per_old, amount?))
        });
        revised.unwrap_or(outlook.annual.is_none() && outlook.has_dividend())
    }

    fn forecast(&mut self, date: NaiveDate, outlook: &Outlook, basis: NaiveDate) {
        let (code, splits, year) = (self.code, self.splits, outlook.year);
        self.drop_moved_year_end(year);
        let ex_dates = year.ex_dates(self.calendar);
        // A payment is per share of its own ex-date's eve, unless that is after the forecast's basis.
        let moved =
            |amount, ex_date, to| round(splits.back(code, amount, basis.min(eve(ex_date)), to), 6);
        let (mut stated, mut converted) = (Decimal::ZERO, Decimal::ZERO);
        for (ex_date, amount) in ex_dates.into_iter().zip(outlook.parts) {
            let Some(ex_date) = ex_date else { continue };
            if let Some(amount) = amount.filter(|_| date < ex_date) {
                self.dividend(ex_date).forecast = Some(moved(amount, ex_date, eve(ex_date)));
            }
            let known =
                self.rows.dividends.get(&ex_date).and_then(|row| row.actual.or(row.forecast));
            let known =
                known.map(|known| (known, round(splits.back(code, known, eve(ex_date), date), 6)));
            let (part, today) =
                amount.map(|it| (it, moved(it, ex_date, date))).or(known).unwrap_or_default();
            (stated, converted) = (stated.saturating_add(part), converted.saturating_add(today));
        }
        let last = ex_dates[3].unwrap_or(year.end);
        let is_split_year = self.has_split(eve(year.start), basis.max(last));
        let annual = match outlook.annual {
            Some(annual) if annual == stated => converted,
            Some(annual) => moved(annual, last, date),
            None if is_split_year && outlook.parts[3].is_some() => converted,
            None => return,
        };
        let mut row = Forecast::new(code, year.end, date, annual);
        row.months = year.months().filter(|&months| months != 12);
        row.year_end = outlook.parts[3].map(|amount| moved(amount, last, date));
        self.rows.forecasts.insert((year.end, date), row);
    }

    /// When a company moves its year's end, the payment that was forecast for the old one lapses.
    fn drop_moved_year_end(&mut self, year: Year) {
        if let Some(old) = self
            .seen
            .year
            .replace(year)
            .filter(|old| old.start == year.start && old.end != year.end)
        {
            let ex_date = self.calendar.ex_date(old.end);
            self.rows.dividends.retain(|&day, row| day != ex_date || row.actual.is_some());
        }
    }
}

/// Whether `a` is nearer to `target` than `b` is, in proportion.
fn is_nearer(a: Decimal, b: Decimal, target: Decimal) -> bool {
    let gap =
        |value: Decimal| value.max(target).checked_div(value.min(target)).unwrap_or(Decimal::MAX);
    gap(a) < gap(b)
}
