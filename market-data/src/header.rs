//! Finds the header among a sheet's first rows, and each wanted column in it.

use index_core::{Text, text};
use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::Error;
use crate::cell::{self, fold};
use crate::column::{Column, Kind};
use crate::sheet::{self, Record, Sheet, Source};

/// The units that a header may end with, in brackets, and what each multiplies its numbers by.
const UNITS: [(&str, Decimal); 29] = [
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
    ("十億円", dec!(1_000_000_000)),
    ("億株", dec!(100_000_000)),
    ("十億株", dec!(1_000_000_000)),
    ("兆円", dec!(1_000_000_000_000)),
    ("thousand", dec!(1_000)),
    ("thousands", dec!(1_000)),
    ("000", dec!(1_000)),
    ("000s", dec!(1_000)),
    ("million", dec!(1_000_000)),
    ("millions", dec!(1_000_000)),
    ("mil", dec!(1_000_000)),
    ("mn", dec!(1_000_000)),
    ("billion", dec!(1_000_000_000)),
    ("billions", dec!(1_000_000_000)),
    ("bn", dec!(1_000_000_000)),
    ("倍", dec!(1)),
    ("円/株", dec!(1)),
    ("%", dec!(0.01)),
];

/// What the Python package calls an unnamed index of dates. It serves only where no column does.
const DATE_INDEX: &str = "(date index)";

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

/// The sheets of a file that have the columns. It is an error if none has, or if one nearly has.
pub(crate) fn sheets_of(
    source: &Source,
    columns: &'static [Column],
) -> Result<Vec<(Sheet, Header)>, Error> {
    let mut found = Vec::new();
    let mut first_error = None;
    for sheet in sheet::open(source)? {
        match Header::find(&sheet, columns) {
            Ok(header) => found.push((sheet, header)),
            Err(error) if Header::is_attempted(&sheet, columns) => return Err(error),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    match first_error {
        Some(error) if found.is_empty() => Err(error),
        _ => Ok(found),
    }
}

/// A header without its case, width, spaces and punctuation.
pub(crate) fn key(header: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '・' | '"' | '\'');
    let key: String = fold(header).to_lowercase().chars().filter(kept).collect();
    if key.is_ascii() {
        return key;
    }
    key.replace("ウェイト", "ウエイト")
        .replace("ウエート", "ウエイト")
        .replace("当たり", "当り")
        .replace("あたり", "当り")
        .replace("一株", "1株")
        .replace("済み", "済")
}

/// A header's key and its unit.
pub(crate) fn key_and_unit(header: &str) -> (String, Option<Decimal>) {
    let key = key(header);
    let with_unit = key.strip_suffix([')', ']']).and_then(|key| key.rsplit_once(['(', '[']));
    let known =
        with_unit.and_then(|(name, unit)| Some((name, UNITS.iter().find(|u| u.0 == unit)?.1)));
    match known {
        Some((name, unit)) => (name.to_owned(), Some(unit)),
        None => (key, None),
    }
}

/// Whether a header is one of the column's names with a typo, or with a remark in brackets.
fn is_misspelt(header: &str, column: &Column) -> bool {
    let (header, _) = key_and_unit(header);
    let before_brackets = header.split(['(', '[']).next();
    column.headers().map(key).enumerate().any(|(at, name)| {
        // Short names get no allowance: `no` is one letter from `to`, and is no typo of it.
        let typos = match (at, name.chars().count()) {
            (0, 12..) => 2,
            (0, 4..) | (_, 5..) => 1,
            _ => 0,
        };
        before_brackets == Some(&name) || strsim::damerau_levenshtein(&header, &name) <= typos
    })
}

impl Header {
    /// The first row that has every required column.
    pub(crate) fn find(sheet: &Sheet, columns: &'static [Column]) -> Result<Self, Error> {
        Self::find_in_fixed_names(sheet, columns)?.checked(sheet)
    }

    /// As [`find`](Self::find), but without looking for misspelt columns or data above the header.
    /// It is for a service's files, where two alike names are different columns.
    pub(crate) fn find_in_fixed_names(
        sheet: &Sheet,
        columns: &'static [Column],
    ) -> Result<Self, Error> {
        let mut nearest: Option<(usize, Self)> = None;
        for (row, record) in sheet.head.iter().enumerate() {
            let (header, twice) = Self::read(row, record, columns);
            if header.missing().next().is_none() {
                let Some(name) = twice else { return Ok(header) };
                let problem = text!(
                    "has two columns for `{name}`{place}",
                    "{place}`{name}` に当たる列が2つあります",
                    place = record.if_in_a_file(|line| text!(", on line {line}", "{line}行目に、"))
                );
                return Err(Error::file(
                    &sheet.name,
                    problem,
                    Text::fixed(
                        "Remove or rename one of them.",
                        "一方を削除するか、名前を変えてください。",
                    ),
                ));
            }
            let found = header.places.iter().flatten().count();
            if nearest.as_ref().is_none_or(|(most, _)| found > *most) {
                nearest = Some((found, header));
            }
        }
        let wanted = Text::list(columns.iter().map(|Column { name, required, .. }| {
            if *required {
                text!("{name}", "`{name}`")
            } else {
                text!("{name}?", "`{name}`（任意）")
            }
        }));
        let wanted = text!("The columns are: {wanted}.", "使える列: {wanted}。");
        let Some((_, header)) = nearest else {
            return Err(Error::file(
                &sheet.name,
                Text::fixed("is empty", "中身が空です"),
                text!(
                    "Give it a header, or remove it. {wanted}",
                    "見出し行を付けるか、ファイルを削除してください。{wanted}"
                ),
            ));
        };
        let missing = header.missing().map(|column| header.with_suggestion(column));
        let missing = Text::join(missing, Text::fixed(" or ", "と "));
        let place =
            sheet.head[header.row].if_in_a_file(|line| text!(", on line {line},", "{line}行目の"));
        let found = header.shown();
        let problem = text!(
            "has no column {missing}. Its header{place} is `{found}`",
            "列 {missing}がありません。{place}見出しは `{found}` です"
        );
        Err(Error::file(
            &sheet.name,
            problem,
            text!(
                "Add or rename the column. {wanted}",
                "列を追加するか、列の名前を変えてください。{wanted}"
            ),
        ))
    }

    /// Whether a sheet has most of the header, and so is not just another sheet of its workbook.
    pub(crate) fn is_attempted(sheet: &Sheet, columns: &'static [Column]) -> bool {
        sheet.head.iter().any(|record| {
            let (header, _) = Self::read(0, record, columns);
            header.missing().count() <= 1 && header.places.iter().flatten().count() >= 2
        })
    }

    /// Refuses what would otherwise be passed over: a misspelt column, or data above the header.
    fn checked(self, sheet: &Sheet) -> Result<Self, Error> {
        let mut problems = Error::default();
        let mut refuse = |problem: Text, remedy: Text| {
            problems.merge(Error::file(&sheet.name, problem, remedy));
        };
        for (_, column) in self.columns.iter().enumerate().filter(|&(at, _)| !self.has(at)) {
            let Some(near) = self.unclaimed().find(|cell| is_misspelt(cell, column)) else {
                continue;
            };
            let name = column.name;
            let near = near.escape_debug();
            let place =
                sheet.head[self.row].if_in_a_file(|line| text!(" on line {line}", "{line}行目に"));
            refuse(
                text!(
                    "has no column `{name}`, but has `{near}`{place}",
                    "列 `{name}` がなく、{place}よく似た `{near}` があります"
                ),
                text!(
                    "Rename it `{name}`. If it is something else, give it an unlike name.",
                    "`{name}` に直してください。別の内容の列であれば、\
                     紛らわしくない名前にしてください。"
                ),
            );
        }
        let titles = &sheet.head[..self.row];
        if let Some(Record { line, .. }) = titles.iter().find(|title| self.is_data(title)) {
            let remedy = Text::fixed(
                "Move the header above the data.",
                "見出し行をデータの上へ移してください。",
            );
            refuse(
                text!(
                    "has a row of data above its header, on line {line}",
                    "見出し行より上の{line}行目に、データの行があります"
                ),
                remedy,
            );
        }
        problems.or(self)
    }

    /// Whether a row has a date or a code under every header that needs one.
    fn is_data(&self, record: &Record) -> bool {
        let is_filled = |(column, place): (&Column, &Option<Place>)| {
            let text = place.and_then(|place| record.cells.get(place.cell));
            text.is_some_and(|text| {
                column.kind == Kind::Word || cell::looks_like_data(text, column.kind)
            })
        };
        self.columns.iter().zip(&self.places).filter(|(column, _)| column.required).all(is_filled)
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
            let name = key(name);
            let takes_percent = columns[at].kind == Kind::Fraction;
            let is_free = |cell: &usize| places.iter().flatten().all(|place| place.cell != *cell);
            let fits = |(key, unit): &(String, Option<Decimal>)| {
                *key == name && (takes_percent || *unit != Some(dec!(0.01)))
            };
            let cells = keys.iter().positions(fits).filter(is_free).collect_vec();
            if places[at].is_none()
                && let Some(&cell) = cells.first()
            {
                places[at] =
                    Some(Place { cell, unit: keys[cell].1.filter(|unit| *unit != Decimal::ONE) });
                if cells.len() > 1 && twice.is_none() {
                    twice = Some(columns[at].name);
                }
            }
        }
        let lacks_date = |(column, place): (&Column, &Option<Place>)| {
            column.required && column.kind == Kind::Date && place.is_none()
        };
        if let Some(cell) = record.cells.iter().position(|cell| cell == DATE_INDEX)
            && let Some(at) = columns.iter().zip(&places).position(lacks_date)
        {
            places[at] = Some(Place { cell, unit: None });
        }
        (Self { row, cells: record.cells.clone(), columns, places }, twice)
    }

    fn missing(&self) -> impl Iterator<Item = &Column> {
        let columns = self.columns.iter().zip(&self.places);
        columns
            .filter(|(column, place)| column.required && place.is_none())
            .map(|(column, _)| column)
    }

    /// The headers that no column claims.
    fn unclaimed(&self) -> impl Iterator<Item = &str> {
        let is_free = |at: usize| self.places.iter().flatten().all(|place| place.cell != at);
        let cells = self.cells.iter().enumerate();
        cells.filter(move |(at, cell)| is_free(*at) && cell.len() < 64).map(|(_, cell)| &cell[..])
    }

    /// A header that no column claims, and that is nearly this column's or has it as a part.
    pub(crate) fn near_miss(&self, column: &Column) -> Option<&str> {
        let has_as_part = |cell: &str| column.headers().any(|name| key(cell).contains(&key(name)));
        let misspelt = self.unclaimed().find(|cell| is_misspelt(cell, column));
        misspelt.or_else(|| self.unclaimed().find(|cell| has_as_part(cell)))
    }

    fn with_suggestion(&self, column: &Column) -> Text {
        match self.near_miss(column) {
            Some(near) => text!(
                "`{name}` (is `{near}` meant for it?)",
                "`{name}`（`{near}` のことでしょうか）",
                name = column.name,
                near = near.escape_debug()
            ),
            None => text!("`{name}`", "`{name}` ", name = column.name),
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
