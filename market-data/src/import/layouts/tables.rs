//! Files in the layout of one of the market folder's own tables.

use std::collections::BTreeSet;

use index_core::facts::*;
use index_core::{Calendar, Market, Text, text};

use super::Layout;
use crate::column::Column;
use crate::complaint::Complaint;
use crate::error::Example;
use crate::header::{Header, key};
use crate::import::authority::Authority;
use crate::import::evidence::{Bar, Evidence};
use crate::import::input::Input;
use crate::sheet::{Record, Sheet};
use crate::tables::{CalendarDay, Schema};
use crate::{Error, limits, prices};

macro_rules! table {
    ($table:ident: $row:ty, $header:literal) => {
        Layout {
            name: Text::fixed(
                concat!("the table `", stringify!($table), "`"),
                concat!("テーブル `", stringify!($table), "`"),
            ),
            header: $header,
            authority: Authority::Table,
            recognise: recognise::<$row>,
            read: |input, evidence| {
                let rows = checked(input, |facts| &mut facts.$table)?;
                note_indices(&rows, evidence);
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
    table!(scores: Score, "date,code,name,value"),
    table!(forecasts: Forecast, "date,code,period_end,annual,months,year_end"),
    table!(financials: Financials, "code,period_end,announced,sales,net_income,equity"),
    table!(memberships: Membership, "index,code,from,to"),
    table!(tradable_caps: TradableCaps, "code,first,second,third"),
    table!(events: Event, "date,code,kind,ratio,shares,price"),
    table!(dividends: Dividend, "code,ex_date,forecast,actual,announced"),
    Layout {
        name: Text::fixed("the table `prices`", "テーブル `prices`"),
        header: "date,code,close,traded_value",
        authority: Authority::Table,
        recognise: |sheet| Header::find(sheet, prices::COLUMNS).is_ok_and(|it| has_figures(&it)),
        read: read_prices,
    },
    table!(shares: ShareCount, "date,code,listed_shares,free_float"),
    table!(securities: Security, "code,name,sector"),
    Layout {
        name: Text::fixed("the table `calendar`", "テーブル `calendar`"),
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
    let is_named = key(sheet.name.english()).contains(&key(R::TABLE.name()));
    let named_cells = header.cells.iter().filter(|cell| !cell.trim().is_empty()).count();
    let is_exact = header.places.iter().flatten().count() == named_cells;
    match R::TABLE {
        // Many another file has a code and a name, or a date and an open.
        Table::Securities => has_figures(&header) && (is_exact || is_named),
        Table::Calendar => is_exact || is_named,
        Table::Scores => is_exact && has_figures(&header) || is_named,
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
    input.each_row(&input.header(prices::COLUMNS)?, Bar::parse, |row| {
        row.into_iter().for_each(|(_, bar)| evidence.price(bar));
    })
}

fn note_indices<R: Schema>(rows: &[R], evidence: &mut Evidence) {
    if let Some(column) = R::COLUMNS.iter().position(|column| column.name == "index") {
        rows.iter().for_each(|row| evidence.note_index(&row.cells()[column]));
    }
}

/// The rows, if a market could be made of them. Here a fault can still be given its line.
fn checked<R: Schema + Clone>(
    input: &Input,
    table: fn(&mut Facts) -> &mut Vec<R>,
) -> Result<Vec<R>, Error> {
    let mut numbered = Vec::new();
    input.each_row(&input.header(R::COLUMNS)?, R::parse, |row| match row {
        Some(_) if numbered.len() > limits::ROWS => {}
        Some(row) => numbered.push(row),
        None => numbered.clear(),
    })?;
    if numbered.len() > limits::ROWS {
        return Err(limits::too_many_rows(&input.sheet.name, R::TABLE.name()));
    }
    let mut facts = Facts::new(Calendar::tokyo());
    table(&mut facts).extend(numbered.iter().map(|(_, row)| row.clone()));

    let mut problems = Error::default();
    let mut bad_lines = BTreeSet::new();
    for fault in Market::new(facts).err().into_iter().flatten() {
        let line = numbered[fault.row].0;
        let note = fault
            .other_row
            .map(|row| text!(" (line {line})", "（{line}行目）", line = numbered[row].0));
        let complaint = Complaint::of(&fault);
        let example = Example { line, value: fault.value, note: note.unwrap_or_default() };
        problems.add(&input.sheet.name, fault.column, complaint, example);
        bad_lines.insert(line);
    }
    if !problems.is_empty() {
        input.skip(problems)?;
    }
    numbered.retain(|(line, _)| !bad_lines.contains(line));
    Ok(numbered.into_iter().map(|(_, row)| row).collect())
}

/// The table that has the most of a header's cells, with how many, and the columns that it also needs.
pub(super) fn nearest(header: &Record) -> Option<(Table, usize, Vec<&'static str>)> {
    let cells: Vec<_> = header.cells.iter().map(|cell| key(cell)).collect();
    let fit = |(table, columns): (Table, &[Column])| {
        let is_found = |column: &&Column| column.headers().any(|name| cells.contains(&key(name)));
        let lacking = columns.iter().filter(|column| column.required && !is_found(column));
        (
            table,
            columns.iter().filter(is_found).count(),
            lacking.map(|column| column.name).collect(),
        )
    };
    let tables = [
        (Table::Prices, prices::COLUMNS),
        (Table::Shares, ShareCount::COLUMNS),
        (Table::Dividends, Dividend::COLUMNS),
        (Table::Forecasts, Forecast::COLUMNS),
        (Table::Financials, Financials::COLUMNS),
        (Table::Events, Event::COLUMNS),
        (Table::Memberships, Membership::COLUMNS),
    ];
    tables.into_iter().rev().map(fit).max_by_key(|(_, found, _)| *found)
}
