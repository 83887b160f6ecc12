//! `financials`, `forecasts`, `dividends` and `shares`, from J-Quants' summaries of reports.
//!
//! A company states each figure on the share basis that it chooses, and never restates it. So each
//! stock's reports are read in order, and a figure's basis is told from the figures before it.

mod periods;
mod sound;
mod years;

use std::collections::BTreeMap;

use chrono::Days;
use index_core::facts::{Dividend, Financials, Forecast, ShareCount};
use index_core::{Calendar, Code, Decimal, NaiveDate, Text, round, text};
use rust_decimal::dec;

pub(super) use self::sound::keep_sound;
use self::years::Years;
use super::outlook::{FiscalYear, ReportForecast};
use super::splits::{Splits, eve};
use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::{Claim, Origin};
use crate::import::disclosure::{Report, ReportKind};

/// How long before a split a forecast may already be per new share.
const NOTICE: Days = Days::new(270);
const UNKNOWN_SPLIT: Text = Text::fixed(
    "A stock's latest forecast seems to be per share after a split that is not in `events`. Import \
     the prices of its ex-date, or add the `split` row, and import again.",
    "最新の予想配当が、`events` にない株式分割の後の1株当たりのようです。\
     権利落ち日の株価を取り込むか `split` の行を追加して、取り込み直してください。",
);

/// The rows of each table that follow from the reports.
#[derive(Default)]
pub(super) struct ReportedRows {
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
) -> ReportedRows {
    fn claimed<K, R>(rows: BTreeMap<K, R>) -> impl Iterator<Item = Claim<R>> {
        rows.into_values().map(|row| Origin::of(Authority::Reports).claim(row))
    }
    let mut all = ReportedRows::default();
    for reports in claims.chunk_by(|a, b| a.row.code == b.row.code) {
        let code = reports[0].row.code;
        let mut stock = ReportReader {
            code,
            splits,
            calendar,
            summary,
            rows: StockRows::default(),
            seen: EarlierReports::default(),
        };
        for report in super::latest(reports, Report::identity) {
            if let Some(report) = periods::reconciled(report, stock.summary) {
                stock.read(&report);
            }
        }
        let ReportReader { mut rows, seen, .. } = stock;
        let lapsed = seen.years.lapsed(calendar);
        rows.dividends.retain(|day, row| row.actual.is_some() || !lapsed.contains(day));
        if let Some(date) = seen.unexplained_jump {
            summary.warn(UNKNOWN_SPLIT, text!("{code} on {date}", "{date}の{code}"));
        }
        all.financials.extend(claimed(rows.financials));
        all.forecasts.extend(claimed(rows.forecasts));
        all.dividends.extend(claimed(rows.dividends));
        all.shares.extend(claimed(rows.shares));
    }
    keep_sound(&mut all.financials, |facts| &mut facts.financials, calendar, summary);
    keep_sound(&mut all.forecasts, |facts| &mut facts.forecasts, calendar, summary);
    keep_sound(&mut all.dividends, |facts| &mut facts.dividends, calendar, summary);
    keep_sound(&mut all.shares, |facts| &mut facts.shares, calendar, summary);
    all
}

/// One stock's rows. Of two reports on one day, the later stands.
#[derive(Default)]
struct StockRows {
    financials: BTreeMap<(NaiveDate, NaiveDate), Financials>,
    forecasts: BTreeMap<(NaiveDate, NaiveDate), Forecast>,
    dividends: BTreeMap<NaiveDate, Dividend>,
    shares: BTreeMap<NaiveDate, ShareCount>,
}

/// What the reports so far have shown.
#[derive(Default)]
struct EarlierReports {
    /// The latest period that has been reported on, and whether its forecast was revised since.
    period_end: Option<NaiveDate>,
    is_revised: bool,
    years: Years,
    /// The shares that the last forecast implied, and the day whose basis they are on.
    implied_shares: Option<(Decimal, NaiveDate)>,
    /// The coming split that forecasts already allow for.
    anticipated: Option<NaiveDate>,
    unexplained_jump: Option<NaiveDate>,
}

/// Reads one stock's reports, in the order of their disclosure.
struct ReportReader<'a> {
    code: Code,
    splits: &'a Splits,
    calendar: &'a Calendar,
    summary: &'a mut ImportSummary,
    rows: StockRows,
    seen: EarlierReports,
}

impl ReportReader<'_> {
    fn read(&mut self, report: &Report) {
        let Some(year) = FiscalYear::of(report) else { return };
        if report.kind() == ReportKind::Annual {
            self.seen.years.end(year);
            self.results(report, year);
        }
        self.paid(report, year);
        let outlook = ReportForecast::of(report, year);
        if report.kind().has_results() {
            let period_end = report.period_end.unwrap_or(year.end);
            // A report that is filed again repeats its old figures.
            if (Some(period_end), false) < (self.seen.period_end, self.seen.is_revised) {
                return;
            }
            self.seen.period_end = Some(period_end);
            self.seen.is_revised = false;
            self.share_count(report, period_end, &outlook);
        } else {
            self.seen.is_revised |= outlook.has_dividend();
        }
        let basis = self.basis(report.date, &outlook);
        self.forecast(report.date, &outlook, basis);
    }

    fn results(&mut self, report: &Report, year: FiscalYear) {
        let mut row = Financials::new(self.code, year.end, report.date);
        let estimate = || report.total_assets?.checked_mul(report.equity_ratio?);
        if report.owners_equity.is_none() && estimate().is_some() {
            self.summary.assume(Text::fixed(
                "Where a report lacks `ShEq`, equity is total assets × the equity ratio, which has \
                 three decimals.",
                "決算短信に `ShEq` がない場合、\
                 自己資本は総資産×自己資本比率（小数第3位まで）としました。",
            ));
        }
        row.months = year.months();
        row.sales = report.sales;
        row.net_income = report.net_income;
        row.total_dividends = report.total_dividends;
        row.net_assets = report.net_assets;
        row.equity = report.owners_equity.or_else(estimate);
        row.total_assets = report.total_assets;
        let figures = [
            row.sales,
            row.net_income,
            row.total_dividends,
            row.net_assets,
            row.equity,
            row.total_assets,
        ];
        if figures.iter().all(Option::is_none) {
            return;
        }
        // A correction may repeat only the cells that it changes.
        let mut of_year =
            self.rows.financials.range((year.end, NaiveDate::MIN)..=(year.end, report.date));
        if let Some((_, corrected)) = of_year.next_back() {
            if report.year_start.is_none() {
                row.months = corrected.months;
            }
            row.sales = row.sales.or(corrected.sales);
            row.net_income = row.net_income.or(corrected.net_income);
            row.total_dividends = row.total_dividends.or(corrected.total_dividends);
            row.net_assets = row.net_assets.or(corrected.net_assets);
            row.equity = row.equity.or(corrected.equity);
            row.total_assets = row.total_assets.or(corrected.total_assets);
        }
        self.rows.financials.insert((year.end, report.date), row);
    }

    fn dividend(&mut self, ex_date: NaiveDate) -> &mut Dividend {
        if self.rows.dividends.is_empty() {
            self.summary.assume(Text::fixed(
                "Without a dividend notice, record dates are 3, 6 and 9 months into the fiscal \
                 year and at its end.",
                "配当の通知がない場合、配当の基準日は期首から3、6、9か月後と期末としました。",
            ));
        }
        self.rows.dividends.entry(ex_date).or_insert_with(|| Dividend::new(self.code, ex_date))
    }

    fn paid(&mut self, report: &Report, year: FiscalYear) {
        let amounts = [report.paid_1, report.paid_2, report.paid_3, report.paid_4];
        for (ex_date, amount) in year.ex_dates(self.calendar).into_iter().zip(amounts) {
            let Some(ex_date) = ex_date.filter(|_| amount.is_some()) else { continue };
            // After a split, another figure is the same dividend per new share, and no correction.
            let is_restated = self.has_split(eve(ex_date), report.date);
            let row = self.dividend(ex_date);
            if row.actual.is_none() || row.actual != amount && !is_restated {
                row.actual = amount;
                row.announced = Some(report.date);
            }
        }
    }

    fn has_split(&self, after: NaiveDate, until: NaiveDate) -> bool {
        self.splits.between(self.code, after, until).next().is_some()
    }

    /// A count of the shares of the day `from`, in shares of the day `to`.
    fn after_splits(&self, (count, from): (Decimal, NaiveDate), to: NaiveDate) -> Decimal {
        self.splits.back(self.code, count, to, from)
    }

    fn last_count(&self) -> Option<(Decimal, NaiveDate)> {
        self.rows.shares.values().next_back().and_then(|row| Some((row.listed_shares?, row.date)))
    }

    /// The count is that of the period's end, but may allow for a split around or after it.
    fn share_count(&mut self, report: &Report, period_end: NaiveDate, outlook: &ReportForecast) {
        let Some(count) = report.issued_shares.filter(|count| !count.is_zero()) else { return };
        let date = report.date;
        // A split that goes ex for the period's last day takes effect only in the next period.
        let as_of_period = self.after_splits((count, eve(self.calendar.ex_date(period_end))), date);
        let expected =
            self.last_count().map(|last| self.after_splits(last, date)).or(outlook.implied_shares);
        let is_current = expected.is_some_and(|expected| is_nearer(count, as_of_period, expected));
        let mut row = ShareCount::new(self.code, date);
        row.listed_shares = Some(if is_current { count } else { round(as_of_period, 6) });
        if self.rows.shares.is_empty() {
            self.summary.assume(Text::fixed(
                "Listed shares are the issued shares of each report, in force from its day, so \
                 they lag.",
                "上場株式数には各決算短信の発行済株式数を開示日から使うため、\
                 実際より反映が遅れます。",
            ));
        }
        self.rows.shares.insert(date, row);
    }

    /// The day whose share basis a forecast is on: its own, or that of a coming split.
    ///
    /// Forecast income ÷ earnings per share gives a share count. If that count triples before a
    /// 3-for-1 split, the forecast is already per new share.
    fn basis(&mut self, date: NaiveDate, outlook: &ReportForecast) -> NaiveDate {
        let coming =
            self.splits.between(self.code, date, date + NOTICE).next().map(|split| split.0);
        let before =
            self.seen.implied_shares.or(self.last_count()).map(|it| self.after_splits(it, date));
        let counts = outlook.implied_shares.zip(before);
        let is_anticipated = |&split: &NaiveDate| match counts {
            Some((implied, before)) => {
                is_nearer(self.after_splits((before, date), split), before, implied)
            }
            None => self.seen.anticipated == Some(split) || self.looks_split(outlook, date, split),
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

    /// Whether a forecast that gives no earnings is already per new share, judged by its dividends.
    ///
    /// If a payment that is due after a 3-for-1 split was forecast at ¥90 and is now near ¥30, it
    /// is. Without such a payment, the year's total is compared in the same way. Failing that, a
    /// forecast of payments with no total counts too: across a split they cannot be added up.
    fn looks_split(&self, outlook: &ReportForecast, date: NaiveDate, split: NaiveDate) -> bool {
        let parts = outlook.year.ex_dates(self.calendar).into_iter().zip(outlook.parts);
        let revised = parts.rev().find_map(|(ex_date, amount)| {
            let per_new = self.rows.dividends.get(&ex_date.filter(|&day| day > split)?)?.forecast?;
            let per_old = self.splits.back(self.code, per_new, split, eve(split));
            (!per_new.is_zero()).then_some(is_nearer(per_new, per_old, amount?))
        });
        let by_total = || {
            let annual =
                outlook.annual.filter(|_| self.calendar.ex_date(outlook.year.end) > split)?;
            let last = self.rows.forecasts.values().max_by_key(|row| row.date)?;
            let per_old = self.splits.back(self.code, last.annual, last.date, date);
            let per_new = self.splits.back(self.code, last.annual, last.date, split);
            Some(is_nearer(per_new, per_old, annual))
        };
        revised.or_else(by_total).unwrap_or(outlook.annual.is_none() && outlook.has_dividend())
    }

    fn forecast(&mut self, date: NaiveDate, outlook: &ReportForecast, basis: NaiveDate) {
        let code = self.code;
        let splits = self.splits;
        let year = outlook.year;
        self.seen.years.expect(year);
        let ex_dates = year.ex_dates(self.calendar);
        // A payment is per share of its own ex-date's eve, unless that is after the forecast's basis.
        let moved =
            |amount, ex_date, to| round(splits.back(code, amount, basis.min(eve(ex_date)), to), 6);
        // The sum of the year's payments, as the company stated them and per share of `date`.
        let mut stated = Decimal::ZERO;
        let mut converted = Decimal::ZERO;
        for (ex_date, amount) in ex_dates.into_iter().zip(outlook.parts) {
            let Some(ex_date) = ex_date else { continue };
            if let Some(amount) = amount.filter(|_| date < ex_date) {
                self.dividend(ex_date).forecast = Some(moved(amount, ex_date, eve(ex_date)));
            }
            let known =
                self.rows.dividends.get(&ex_date).and_then(|row| row.actual.or(row.forecast));
            if let Some(amount) = amount {
                stated = stated.saturating_add(amount);
                converted = converted.saturating_add(moved(amount, ex_date, date));
            } else if let Some(known) = known {
                let per_share_today = round(splits.back(code, known, eve(ex_date), date), 6);
                stated = stated.saturating_add(known);
                converted = converted.saturating_add(per_share_today);
            }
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
        // A report that repeats only the total leaves its parts as they were.
        let last =
            self.rows.forecasts.range((year.end, NaiveDate::MIN)..=(year.end, date)).next_back();
        if let Some((_, last)) = last.filter(|(_, last)| last.annual == annual)
            && outlook.parts.iter().all(Option::is_none)
        {
            row.year_end = last.year_end;
        }
        self.rows.forecasts.insert((year.end, date), row);
    }
}

/// Whether `a` is nearer to `target` than `b` is, in proportion.
fn is_nearer(a: Decimal, b: Decimal, target: Decimal) -> bool {
    let gap =
        |value: Decimal| value.max(target).checked_div(value.min(target)).unwrap_or(Decimal::MAX);
    gap(a) < gap(b)
}

#[cfg(test)]
mod tests;
