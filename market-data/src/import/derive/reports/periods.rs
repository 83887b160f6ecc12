//! Makes a report's dates agree with each other, and fills in those that a cut file lacks.

use chrono::{Datelike, Days, Months};
use index_core::{NaiveDate, Text, text};

use crate::import::ImportSummary;
use crate::import::disclosure::{Report, ReportKind};

const DISAGREE: Text = Text::fixed(
    "A report's dates contradict each other. Those that fit the day of its disclosure were kept. \
     Check the stock's rows in `financials`, `forecasts` and `dividends`.",
    "決算短信の日付が互いに矛盾しているため、開示日と整合するものを残しました。\
     その銘柄の `financials`、`forecasts`、`dividends` の行を確認してください。",
);
const NO_YEAR: Text = Text::fixed(
    "A report was left out, as it names no fiscal year that it could be about. Give it `CurFYEn`, \
     or write its rows in the tables yourself.",
    "対象の決算期が分からない決算短信を除きました。\
     `CurFYEn` を補うか、テーブルに行を直接書いてください。",
);
/// The most days between a period's end and a timely report on it.
const REPORTING: i64 = 183;
/// More days than a fiscal year can have, even one whose end is moved.
const LONGEST_YEAR: i64 = 700;

/// The report with its period inside its fiscal year, or nothing if it has no such year.
pub(super) fn reconciled(original: &Report, summary: &mut ImportSummary) -> Option<Report> {
    let case =
        || text!("{code} on {date}", "{date}の{code}", code = original.code, date = original.date);
    let mut report = original.clone();
    if report.kind() == ReportKind::Unknown {
        report.set_kind(guess_kind(&report));
    }
    if reconcile(&mut report).is_none() {
        summary.warn(NO_YEAR, case());
        return None;
    }
    let dates = |report: &Report| {
        [report.period_end, report.year_start, report.year_end, report.next_year_end]
    };
    if dates(original).into_iter().zip(dates(&report)).any(|(old, new)| old.is_some() && old != new)
    {
        summary.warn(DISAGREE, case());
    }
    Some(report)
}

/// The kind of a report whose `DocType` names none, guessed from the cells that it fills.
fn guess_kind(report: &Report) -> ReportKind {
    let of_year = [report.paid_4, report.total_dividends, report.next_4, report.next_annual];
    let of_period = [
        report.sales,
        report.net_income,
        report.total_assets,
        report.net_assets,
        report.issued_shares,
    ];
    let is_whole_year = match (report.period_end, report.year_end) {
        (Some(period_end), Some(year_end)) => period_end == year_end,
        (None, Some(year_end)) => year_end <= report.date,
        (_, None) => of_year.iter().any(Option::is_some),
    };
    if of_year.iter().chain(&of_period).all(Option::is_none) {
        ReportKind::Revision
    } else if is_whole_year {
        ReportKind::Annual
    } else {
        ReportKind::OtherPeriod
    }
}

fn reconcile(report: &mut Report) -> Option<()> {
    let date = report.date;
    let is_statement = report.kind().has_results();
    let quarter = match report.kind() {
        ReportKind::Quarterly(quarter) => Some(quarter),
        _ => None,
    };
    let by_start = report.year_start.and_then(|start| months_after(start.pred_opt()?, 12));
    let mut end = if report.kind() == ReportKind::Annual {
        // Results are of the latest year that is over.
        let stated = [report.year_end, report.period_end];
        let end = stated.into_iter().flatten().filter(|end| *end <= date).max();
        let end = end.or(by_start.filter(|end| *end <= date))?;
        report.period_end = Some(end);
        end
    } else {
        let by_quarter = || months_after(report.period_end?, 12 - 3 * quarter?);
        report.year_end.or(by_start).or_else(by_quarter)?
    };
    let is_year =
        |start: NaiveDate, end: NaiveDate| (0..LONGEST_YEAR).contains(&(end - start).num_days());
    report.year_start.take_if(|start| !is_year(*start, end));

    if let Some(period_end) = report.period_end {
        let is_inside = |start: Option<NaiveDate>, end: NaiveDate| {
            is_year(period_end, end) && start.is_none_or(|start| start <= period_end)
        };
        let is_timely = if is_statement {
            (0..=REPORTING).contains(&(date - period_end).num_days())
        } else {
            (date - end).num_days() > REPORTING / 2 && (period_end - date).num_days().abs() <= 366
        };
        if !is_inside(report.year_start, end) && is_timely {
            // The year is a stale one, or a mistyped one. Its month and day still hold.
            end = months_after(end, 12 * years_between(end, period_end))?;
            report
                .year_start
                .take_if(|start| *start > period_end || (end - *start).num_days() > 366);
        } else if !is_inside(report.year_start, end) || is_statement && period_end > date {
            report.period_end = None;
        }
    }
    if report.period_end.is_none()
        && let Some(quarter) = quarter
    {
        let eve_of_year =
            report.year_start.map_or(months_after(end, -12), |start| start.pred_opt())?;
        report.period_end = months_after(eve_of_year, 3 * quarter);
    } else if report.period_end.is_none() && is_statement {
        report.period_end = Some(date.min(end));
    }
    report.year_end = Some(end);
    report.next_year_end.take_if(|next| *next == end || !is_year(end, *next));
    Some(())
}

/// The years to add to `end` for it to be the first such day on or after `day`.
fn years_between(end: NaiveDate, day: NaiveDate) -> i32 {
    let is_later_in_year = (day.month(), day.day()) > (end.month(), end.day());
    day.year() - end.year() + i32::from(is_later_in_year)
}

/// The end of a period, some months on. A month's last day stays a last day.
fn months_after(end: NaiveDate, months: i32) -> Option<NaiveDate> {
    let start = end + Days::new(1);
    let span = Months::new(months.unsigned_abs());
    let moved =
        if months < 0 { start.checked_sub_months(span) } else { start.checked_add_months(span) };
    moved?.pred_opt()
}
