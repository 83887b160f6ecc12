//! The fiscal year that a report looks ahead to, and what it expects of it.

use chrono::{Days, Months};
use index_core::{Calendar, Decimal, Month, NaiveDate};

use crate::import::disclosure::{Report, ReportKind};

#[derive(Clone, Copy)]
pub(super) struct FiscalYear {
    pub(super) start: NaiveDate,
    pub(super) end: NaiveDate,
}

impl FiscalYear {
    pub(super) fn of(report: &Report) -> Option<Self> {
        let end = report.year_end?;
        let start = report.year_start.or(end.succ_opt()?.checked_sub_months(Months::new(12)))?;
        Some(Self { start, end })
    }

    fn next(self, end: Option<NaiveDate>) -> Self {
        let start = self.end + Days::new(1);
        Self { start, end: end.unwrap_or(start + Months::new(12) - Days::new(1)) }
    }

    pub(super) fn months(self) -> Option<u32> {
        let days = (self.end - self.start).num_days() + 1;
        u32::try_from((days * 12 + 182) / 365).ok().filter(|months| (1..=24).contains(months))
    }

    /// The ex-dates for 3, 6 and 9 months into the year, if it is that long, and for its end.
    pub(super) fn ex_dates(self, calendar: &Calendar) -> [Option<NaiveDate>; 4] {
        let quarter = |months| {
            let record_date = self.start + Months::new(months) - Days::new(1);
            (Month::of(record_date) < Month::of(self.end)).then_some(record_date)
        };
        [quarter(3), quarter(6), quarter(9), Some(self.end)]
            .map(|day| day.map(|day| calendar.ex_date(day)))
    }
}

/// A report's forecast. Each amount is per share, on a basis that the company chose.
pub(super) struct ReportForecast {
    pub(super) year: FiscalYear,
    pub(super) parts: [Option<Decimal>; 4],
    pub(super) annual: Option<Decimal>,
    /// Forecast income over forecast earnings per share.
    pub(super) implied_shares: Option<Decimal>,
}

impl ReportForecast {
    /// Full-year results look ahead to the next year, and any other report to its own.
    pub(super) fn of(report: &Report, year: FiscalYear) -> Self {
        let implied = |income: Option<Decimal>, per_share: Option<Decimal>| {
            // Earnings per share have two decimals, which says little of a tiny figure.
            let shares = income?.checked_div(per_share.filter(|eps| eps.abs() >= Decimal::ONE)?);
            shares.filter(|shares| *shares > Decimal::ZERO)
        };
        if report.kind() == ReportKind::Annual {
            Self {
                year: year.next(report.next_year_end),
                parts: [report.next_1, report.next_2, report.next_3, report.next_4],
                annual: report.next_annual,
                implied_shares: implied(report.next_income, report.next_eps)
                    .or(implied(report.next_parent_income, report.next_parent_eps)),
            }
        } else {
            Self {
                year,
                parts: [report.forecast_1, report.forecast_2, report.forecast_3, report.forecast_4],
                annual: report.forecast_annual,
                implied_shares: implied(report.forecast_income, report.forecast_eps)
                    .or(implied(report.parent_income, report.parent_eps)),
            }
        }
    }

    pub(super) fn has_dividend(&self) -> bool {
        self.annual.is_some() || self.parts.iter().any(Option::is_some)
    }
}
