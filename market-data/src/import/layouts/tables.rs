//! Files in the layout of one of the market folder's own tables.

use index_core::facts::*;
use index_core::{Calendar, Market};

use super::Layout;
use crate::column::Column;
use crate::error::{Complaint, Example};
use crate::header::{Header, key};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::{Input, each_row};
use crate::import::prices::Day;
use crate::sheet::Sheet;
use crate::tables::{CalendarDay, Schema};
use crate::{Error, prices};

macro_rules! table {
    ($table:ident: $row:ty, $header:literal) => {
        Layout {
            name: concat!("the table `", stringify!($table), "`"),
            header: $header,
            authority: Authority::Table,
            recognise: recognise::<$row>,
            read: |input, evidence| {
                let rows = checked(input, |facts| &mut facts.$table)?;
                evidence
                    .gathered
                    .claims
                    .$table
                    .extend(rows.into_iter().map(|row| evidence.gathered.origin.claim(row)));
                Ok(())
            },
        }
    };
}

/// Those that need the most columns come first.
pub(super) const LAYOUTS: &[Layout] = &[
    table!(published_levels: PublishedLevel, "date,index,variant,level"),
    table!(published_weights: PublishedWeight, "date,index,code,weight"),
    table!(overrides: Override, "date,index,code,action,value"),
    table!(forecasts: Forecast, "date,code,period_end,annual,months,year_end"),
    table!(financials: Financials, "code,period_end,announced,sales,net_income,equity"),
    table!(memberships: Membership, "index,code,from,to"),
    table!(tradable_caps: TradableCaps, "code,first,second,third"),
    table!(events: Event, "date,code,kind,ratio,shares,price"),
    table!(dividends: Dividend, "code,ex_date,forecast,actual,announced"),
    Layout {
        name: "the table `prices`",
        header: "date,code,close,traded_value",
        authority: Authority::Table,
        recognise: |sheet| Header::find(sheet, prices::COLUMNS).is_ok_and(|it| has_figures(&it)),
        read: read_prices,
    },
    table!(shares: ShareCount, "date,code,listed_shares,free_float"),
    table!(securities: Security, "code,name,sector"),
    Layout {
        name: "the table `calendar`",
        header: "date,open",
        authority: Authority::Table,
        recognise: recognise::<CalendarDay>,
        read: |input, evidence| {
            let days = input.rows(CalendarDay::COLUMNS, CalendarDay::parse)?;
            days.into_iter().for_each(|day| evidence.calendar_day(day.date, day.open));
            Ok(())
        },
    },
];

fn recognise<R: Schema>(sheet: &Sheet) -> bool {
    let Ok(header) = Header::find(sheet, R::COLUMNS) else { return false };
    let is_named = key(&sheet.name).contains(&key(R::TABLE.name()));
    let named_cells = header.cells.iter().filter(|cell| !cell.trim().is_empty()).count();
    let is_exact = header.places.iter().flatten().count() == named_cells;
    match R::TABLE {
        // Many another file has a code and a name, or a date and an open.
        Table::Securities => has_figures(&header) && (is_exact || is_named),
        Table::Calendar => is_exact || is_named,
        Table::Shares | Table::Dividends => has_figures(&header),
        _ => true,
    }
}

/// Whether it has one of the columns that may be left out.
fn has_figures(header: &Header) -> bool {
    let is_figure = |(at, column): (usize, &Column)| !column.required && header.has(at);
    header.columns.iter().enumerate().any(is_figure)
}

fn read_prices(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let (header, origin) = (Header::find(input.sheet, prices::COLUMNS)?, evidence.gathered.origin);
    let take = |row: Option<(u64, Day)>| {
        row.into_iter().for_each(|(_, day)| evidence.gathered.spool.push(day))
    };
    each_row(input.sheet, &header, |row| Day::parse(row, origin), take)
}

/// The rows, if a market could be made of them. Here a fault can still be given its line.
fn checked<R: Schema + Clone>(
    input: &Input,
    table: fn(&mut Facts) -> &mut Vec<R>,
) -> Result<Vec<R>, Error> {
    let header = Header::find(input.sheet, R::COLUMNS)?;
    let mut numbered = Vec::new();
    each_row(input.sheet, &header, R::parse, |row| match row {
        Some(row) => numbered.push(row),
        None => numbered.clear(),
    })?;
    let (lines, rows): (Vec<u64>, Vec<R>) = numbered.into_iter().unzip();
    let mut facts = Facts::new(Calendar::tokyo());
    table(&mut facts).clone_from(&rows);
    let mut problems = Error::default();
    for fault in Market::new(facts).err().into_iter().flatten() {
        let note = fault.other_row.map(|row| format!(" (line {})", lines[row])).unwrap_or_default();
        let example = Example { line: lines[fault.row], value: fault.value, note };
        problems.add(
            &input.sheet.name,
            fault.column,
            Complaint::new(fault.problem, fault.remedy),
            example,
        );
    }
    problems.or(rows)
}
