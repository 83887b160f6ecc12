//! Tables that cover only part of the days or of the stocks that a result reads.

use chrono::{Datelike, Days, Months};
use index_core::facts::Table;
use index_core::{Concern, Decimal, Market, NaiveDate, Need, Run, Warning, show, text};
use itertools::Itertools;
use rust_decimal::dec;

static SILENT: Concern = Concern::new(
    "table-has-a-gap",
    [
        "tables have no rows for a time in which they should have many",
        "多くの行があるはずの期間に、行のないテーブルがあります",
    ],
    [
        "Add the missing rows. The table may start late, or may not have been updated with the prices.",
        "不足する行を追加してください。\
         テーブルの開始が遅いか、株価と一緒に更新されていない可能性があります。",
    ],
);

static NO_DIVIDENDS: Concern = Concern::new(
    "members-without-dividends",
    [
        "much of the index has no row in `dividends`, so the total and net returns are probably too low",
        "`dividends` に行のない構成銘柄が多く、配当込み指数が過小のおそれがあります",
    ],
    ["Add their rows to `dividends`.", "該当銘柄の配当を `dividends` に追加してください。"],
);

/// A gap is a finding if the same days of the year before or after have this many rows.
const MANY_ROWS: usize = 10;
/// A yearly date moves by up to this many days.
const DRIFT: Days = Days::new(7);
const YEAR: Months = Months::new(12);

/// The most weight that may have no dividend at all, in an index and a run of at least this size.
const NON_PAYERS: Decimal = dec!(0.25);
const FEWEST_MEMBERS: usize = 20;
const FEWEST_CLOSES: usize = 120;

/// The dates of one table's rows.
struct Timeline {
    table: Table,
    /// In order, with repeats.
    dates: Vec<NaiveDate>,
    /// A shorter gap is never a finding.
    shortest_gap_days: i64,
    /// The days that those many rows must be spread over. One day's rows may be a snapshot.
    fewest_days: usize,
}

impl Timeline {
    fn of(market: &Market, table: Table, needs: &[Need], last: NaiveDate) -> Self {
        let facts = market.facts();
        let mut dates: Vec<_> = match table {
            Table::Dividends => facts.dividends.iter().map(|row| row.ex_date).collect(),
            Table::Forecasts => facts.forecasts.iter().map(|row| row.date).collect(),
            Table::Financials => facts.financials.iter().map(|row| row.announced).collect(),
            Table::Events => facts.events.iter().map(|row| row.date).collect(),
            Table::Shares => facts.shares.iter().map(|row| row.date).collect(),
            Table::Memberships => {
                let is_read = |list: &str| {
                    needs.iter().any(|it| matches!(it, Need::List(read) if read == list))
                };
                let rows = facts.memberships.iter().filter(|row| is_read(&row.index));
                rows.flat_map(|row| [Some(row.from), row.to]).flatten().collect()
            }
            _ => Vec::new(),
        };
        dates.retain(|&date| date <= last);
        dates.sort_unstable();
        let (shortest_gap_days, fewest_days) = match table {
            Table::Dividends => (21, 1),
            Table::Memberships => (400, 2),
            Table::Events | Table::Shares => (120, 4),
            _ => (45, 4),
        };
        Self { table, dates, shortest_gap_days, fewest_days }
    }

    /// Whether many rows are dated well inside the two days.
    fn is_busy(&self, after: NaiveDate, before: NaiveDate) -> bool {
        let first = self.dates.partition_point(|&date| date < after + DRIFT);
        let end = self.dates.partition_point(|&date| date <= before - DRIFT);
        let rows = self.dates.get(first..end).unwrap_or_default();
        rows.len() >= MANY_ROWS && rows.iter().dedup().count() >= self.fewest_days
    }

    /// Most Japanese dividends go ex at the end of March or of September. So a table of many
    /// companies that has not begun by such a day, or has ended, is short even with no other year.
    fn misses_a_dividend_season(&self, after: NaiveDate, before: NaiveDate) -> bool {
        let months = self.dates.iter().dedup().map(|date| date.month()).unique();
        let is_outside = self.dates.first() >= Some(&before) || self.dates.last() <= Some(&after);
        let is_season = |day: NaiveDate| day.day() == 23 && [3, 9].contains(&day.month());
        self.table == Table::Dividends
            && is_outside
            && self.dates.len() >= 10 * MANY_ROWS
            && months.count() >= 3
            && after.iter_days().take_while(|&day| day + DRIFT <= before).any(is_season)
    }

    fn gaps(&self, first: NaiveDate, last: NaiveDate) -> Vec<Warning> {
        let inside = self.dates.iter().copied().filter(|&date| date > first).dedup();
        let mut found = Vec::new();
        for (start, end) in itertools::chain!([first], inside, [last]).tuple_windows() {
            // A gap that began before `first` is as long as it is, and is named by its own start.
            let start = if start == first { self.last_by(first).unwrap_or(first) } else { start };
            if (end - start).num_days() < self.shortest_gap_days {
                continue;
            }
            let is_expected = self.is_busy(start - YEAR, end - YEAR)
                || self.is_busy(start + YEAR, end + YEAR)
                || self.misses_a_dividend_season(start, end);
            if is_expected {
                let detail = text!(
                    "`{table}` has no row from then until {end}",
                    "その日から{end}まで `{table}` に行がありません",
                    table = self.table.name()
                );
                found.push(SILENT.on(start).saying(detail));
            }
        }
        found
    }

    fn last_by(&self, day: NaiveDate) -> Option<NaiveDate> {
        self.dates[..self.dates.partition_point(|&date| date <= day)].last().copied()
    }
}

/// The gaps from `first` to `last`, in `events` and in the tables of `needs`.
pub(super) fn gaps(
    market: &Market,
    needs: &[Need],
    first: NaiveDate,
    last: NaiveDate,
) -> Vec<Warning> {
    let tables = needs.iter().map(Need::table).chain([Table::Events]).unique();
    tables.flat_map(|table| Timeline::of(market, table, needs, last).gaps(first, last)).collect()
}

/// A warning, if much of the run's last basket has never paid a dividend.
pub(super) fn members_without_dividends(market: &Market, run: &Run) -> Option<Warning> {
    let view = market.view(run.to());
    let is_telling = run.holdings.len() >= FEWEST_MEMBERS && run.closes.len() >= FEWEST_CLOSES;
    if !is_telling || !view.has(Table::Dividends) {
        return None;
    }
    let without = run.holdings.iter().filter(|held| view.dividends(held.stock).next().is_none());
    let weight: Decimal = without.clone().map(|held| held.weight).sum();
    (weight > NON_PAYERS).then(|| {
        let percent = show::number(weight * Decimal::ONE_HUNDRED, 0);
        NO_DIVIDENDS.on(run.to()).saying(text!(
            "{count} members, {percent}% of the index",
            "{count}銘柄、ウエイト計{percent}%",
            count = without.count()
        ))
    })
}
