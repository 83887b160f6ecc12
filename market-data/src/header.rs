//! Finds the header among a sheet's first rows, and each wanted column in it.

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::Error;
use crate::cell::fold;
use crate::column::{Column, Kind};
use crate::sheet::{Record, Sheet};

/// The units that a header may end with, in brackets, and what each multiplies its numbers by.
const UNITS: [(&str, Decimal); 12] = [
    ("円", dec!(1)),
    ("yen", dec!(1)),
    ("jpy", dec!(1)),
    ("株", dec!(1)),
    ("千円", dec!(1_000)),
    ("千株", dec!(1_000)),
    ("万円", dec!(10_000)),
    ("万株", dec!(10_000)),
    ("百万円", dec!(1_000_000)),
    ("百万株", dec!(1_000_000)),
    ("億円", dec!(100_000_000)),
    ("%", dec!(0.01)),
];

/// Where a wanted column is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) cell: usize,
    /// The unit in its header, unless that is 1.
    pub(crate) unit: Option<Decimal>,
}

/// A sheet's header, matched to the wanted columns.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    /// Its place among the sheet's first rows.
    pub(crate) row: usize,
    pub(crate) cells: Vec<String>,
    pub(crate) columns: &'static [Column],
    /// For each of `columns`.
    pub(crate) places: Vec<Option<Place>>,
}

/// A header without its case, width, spaces and punctuation.
pub(crate) fn key(header: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '・' | '"' | '\'');
    fold(header)
        .to_lowercase()
        .chars()
        .filter(kept)
        .collect::<String>()
        .replace("ウェイト", "ウエイト")
        .replace("ウエート", "ウエイト")
}

/// A header's key and its unit.
fn key_and_unit(header: &str) -> (String, Option<Decimal>) {
    let key = key(header);
    let with_unit = key.strip_suffix([')', ']']).and_then(|key| key.rsplit_once(['(', '[']));
    let known =
        with_unit.and_then(|(name, unit)| Some((name, UNITS.iter().find(|u| u.0 == unit)?.1)));
    match known {
        Some((name, unit)) => (name.to_owned(), (unit != Decimal::ONE).then_some(unit)),
        None => (key, None),
    }
}

impl Header {
    /// The first row that has every required column.
    pub(crate) fn find(sheet: &Sheet, columns: &'static [Column]) -> Result<Self, Error> {
        let mut nearest: Option<(usize, Self)> = None;
        for (row, record) in sheet.head.iter().enumerate() {
            let (header, twice) = Self::read(row, record, columns);
            if header.missing().next().is_none() {
                let Some(name) = twice else { return Ok(header) };
                let problem = format!("has two columns for `{name}`, on line {}", record.line);
                return Err(Error::file(&sheet.name, problem, "Remove or rename one of them."));
            }
            let found = header.places.iter().flatten().count();
            nearest = nearest.filter(|(most, _)| *most >= found).or(Some((found, header)));
        }
        let wanted = columns
            .iter()
            .map(|c| if c.required { c.name.to_owned() } else { format!("{}?", c.name) });
        let wanted = format!("The columns are: {}.", wanted.format(", "));
        let Some((_, header)) = nearest else {
            return Err(Error::file(
                &sheet.name,
                "is empty",
                format!("Give it a header, or remove it. {wanted}"),
            ));
        };
        let missing = header.missing().map(|column| header.with_suggestion(column)).join(" or ");
        let (line, found) = (sheet.head[header.row].line, header.shown());
        let problem = format!("has no column {missing}. Its header, on line {line}, is `{found}`");
        Err(Error::file(&sheet.name, problem, format!("Add or rename the column. {wanted}")))
    }

    /// Also returns a column that the row has twice under the same name.
    fn read(
        row: usize,
        record: &Record,
        columns: &'static [Column],
    ) -> (Self, Option<&'static str>) {
        let keys = record.cells.iter().map(|cell| key_and_unit(cell)).collect_vec();
        let mut places: Vec<Option<Place>> = vec![None; columns.len()];
        let mut twice = None;
        // Own names are matched before aliases, so that an alias never takes another's column.
        let own = columns.iter().enumerate().map(|(at, column)| (at, column.name));
        let aliases = columns
            .iter()
            .enumerate()
            .flat_map(|(at, c)| c.aliases.split_terminator('|').map(move |a| (at, a)));
        for (at, name) in own.chain(aliases) {
            let (name, takes_percent) = (key(name), columns[at].kind == Kind::Fraction);
            let is_free = |cell: &usize| places.iter().flatten().all(|place| place.cell != *cell);
            let fits = |(key, unit): &(String, Option<Decimal>)| {
                *key == name && (takes_percent || *unit != Some(dec!(0.01)))
            };
            let cells = keys.iter().positions(fits).filter(is_free).collect_vec();
            if let (None, Some(&cell)) = (places[at], cells.first()) {
                places[at] = Some(Place { cell, unit: keys[cell].1 });
                twice = twice.or((cells.len() > 1).then_some(columns[at].name));
            }
        }
        (Self { row, cells: record.cells.clone(), columns, places }, twice)
    }

    fn missing(&self) -> impl Iterator<Item = &Column> {
        let columns = self.columns.iter().zip(&self.places);
        columns
            .filter(|(column, place)| column.required && place.is_none())
            .map(|(column, _)| column)
    }

    /// The header of a cell that no column claims, if it is nearly this column's name.
    pub(crate) fn near_miss(&self, column: &Column) -> Option<&str> {
        let unclaimed = self
            .cells
            .iter()
            .enumerate()
            .filter(|(at, _)| self.places.iter().flatten().all(|p| p.cell != *at));
        let name = key(column.name);
        let is_near = |cell: &&String| {
            strsim::damerau_levenshtein(&key(cell), &name) <= name.len().div_ceil(6)
        };
        unclaimed
            .map(|(_, cell)| cell)
            .filter(|cell| cell.len() < 64)
            .find(is_near)
            .map(String::as_str)
    }

    fn with_suggestion(&self, column: &Column) -> String {
        match self.near_miss(column) {
            Some(near) => format!("`{}` (is `{}` meant for it?)", column.name, near.escape_debug()),
            None => format!("`{}`", column.name),
        }
    }

    /// The header as a message shows it.
    pub(crate) fn shown(&self) -> String {
        let text = self.cells.join(",");
        let shown: String =
            text.chars().take(120).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
        if text.chars().nth(120).is_some() { shown + "…" } else { shown }
    }

    /// What a message calls a column: its header in this file.
    pub(crate) fn name(&self, column: usize) -> &str {
        self.places[column].map_or(self.columns[column].name, |place| self.cells[place.cell].trim())
    }

    pub(crate) fn has(&self, column: usize) -> bool {
        self.places[column].is_some()
    }
}
