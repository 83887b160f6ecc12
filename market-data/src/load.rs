//! Reads every table, and makes a market of them or reports every bad row.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use index_core::facts::{Facts, Fault, Table};
use index_core::{Calendar, CheckedTables, Market, NaiveDate, Text, Warning, text};
use itertools::Itertools;

use crate::column::Column;
use crate::complaint::Complaint;
use crate::error::{Example, Numbering};
use crate::folder::{self, Sources};
use crate::header::{Header, sheets_of};
use crate::row::Row;
use crate::scan::{Batch, Options, Parser, Sink, scan};
use crate::sheet::{self, Sheet, Source};
use crate::tables::{CalendarDay, Schema, each_table};
use crate::{Acceptance, Error, acceptance, formula, journal, limits, prices};

/// Reads a market folder.
///
/// # Errors
///
/// Every bad file, row and cell at once.
pub fn load(folder: impl AsRef<Path>) -> Result<Market, Error> {
    Loader::new(folder)?.load()
}

/// Reads a market from each table's name and text, as if they were its files.
///
/// ```
/// let market = market_data::from_text(&[("prices", "date,code,close\n2025-06-30,1301,4500")])?;
/// assert!(market.facts().prices.is_priced(index_core::date(2025, 6, 30)));
/// # Ok::<(), market_data::Error>(())
/// ```
///
/// # Errors
///
/// As for [`load`], or if a name is not a table's.
pub fn from_text(tables: &[(&str, &str)]) -> Result<Market, Error> {
    let mut sources = Sources::new();
    for &(name, text) in tables {
        let table = table_named(name)?;
        let bytes = format!("{text}\n").into_bytes().into();
        sources
            .entry(table)
            .or_default()
            .push(Source::Memory { name: format!("{name}.csv"), bytes });
    }
    Loader::of(Text::fixed("the text", "入力されたテキスト"), sources).load()
}

/// Reads a market from dataframes, each named after its table. They get the checks and the
/// spellings that files get.
///
/// # Errors
///
/// Every bad table, row and cell at once. Rows are counted from 0.
#[cfg(feature = "arrow")]
pub fn from_frames(frames: impl IntoIterator<Item = sheet::Frame>) -> Result<Market, Error> {
    let mut sources = Sources::new();
    for frame in frames {
        sources.entry(table_named(&frame.name)?).or_default().push(Source::Frame(frame));
    }
    let loader = Loader::of(Text::fixed("the market", "市場データ"), sources);
    let loader = Loader { numbering: Numbering::Rows, ..loader };
    loader.load().map_err(|error| error.numbered(Numbering::Rows))
}

fn table_named(name: &str) -> Result<Table, Error> {
    Table::ALL.iter().copied().find(|table| table.name() == name).ok_or_else(|| {
        let names = Text::list(Table::ALL.iter().map(|table| table.name()));
        Error::file(
            name,
            Text::fixed("is not a table", "テーブルではありません"),
            text!("The tables are: {names}.", "テーブル: {names}。"),
        )
    })
}

/// Reads a market folder, with more say in how than [`load`] gives.
#[derive(Clone, Debug)]
pub struct Loader {
    name: Text,
    folder: Option<PathBuf>,
    sources: Sources,
    accepted: Vec<Source>,
    traded_values_since: Option<NaiveDate>,
    numbering: Numbering,
    pub(crate) options: Options,
}

impl Loader {
    /// Finds the folder's tables.
    ///
    /// # Errors
    ///
    /// If it is not a folder, or has one table twice.
    pub fn new(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let _lock = journal::lock_for_reading(folder)?;
        let loader = Self::of(Text::of(folder.display()), folder::sources(folder)?);
        Ok(Self { folder: Some(folder.to_owned()), accepted: folder::accepted(folder)?, ..loader })
    }

    pub(crate) fn of(name: Text, sources: Sources) -> Self {
        Self {
            name,
            folder: None,
            sources,
            accepted: Vec::new(),
            traded_values_since: Some(NaiveDate::MIN),
            numbering: Numbering::Lines,
            options: Options::default(),
        }
    }

    /// Keeps only the traded values from this day on, or none, which saves time and memory.
    #[must_use]
    pub fn traded_values_since(self, day: Option<NaiveDate>) -> Self {
        Self { traded_values_since: day, ..self }
    }

    /// The tables' files, and the file of [acceptances](Self::acceptances).
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.values().flatten().chain(&self.accepted).filter_map(Source::path)
    }

    /// The size of the tables' files, in bytes.
    pub fn size(&self) -> u64 {
        self.sources.values().flatten().map(Source::size).sum()
    }

    /// How many of those bytes have been read. Another thread can watch this during [`load`](Self::load).
    pub fn progress(&self) -> u64 {
        self.options.progress.load(std::sync::atomic::Ordering::Relaxed).min(self.size())
    }

    /// Reads the tables.
    ///
    /// # Errors
    ///
    /// Every bad file, row and cell at once.
    pub fn load(&self) -> Result<Market, Error> {
        self.load_noting(&|| {})
    }

    /// As [`load`](Self::load). It calls `once_read` when the files have been read and only their
    /// indexing is left, which keeps no more than one core busy.
    #[doc(hidden)]
    pub fn load_noting(&self, once_read: &dyn Fn()) -> Result<Market, Error> {
        let Some(folder) = &self.folder else { return self.read(once_read) };
        // An import may have come and gone since the files were listed.
        let _lock = journal::lock_for_reading(folder)?;
        Self { sources: folder::sources(folder)?, ..self.clone() }.read(once_read)
    }

    /// Reads the folder's `accepted.csv`, if it has one.
    ///
    /// # Errors
    ///
    /// Every bad row and cell at once.
    pub fn acceptances(&self) -> Result<Vec<Acceptance>, Error> {
        let mut accepted = Vec::new();
        for source in &self.accepted {
            for (sheet, header) in sheets_of(source, acceptance::COLUMNS)? {
                let mut rows = Vec::new();
                scan(&sheet, &header, &Options::default(), &AcceptanceParser, &mut rows)?;
                accepted.append(&mut rows);
            }
        }
        Ok(accepted)
    }

    /// A warning for each Parquet file with a time that could be either of two days in Tokyo.
    pub fn warnings(&self) -> Vec<Warning> {
        let is_parquet = |source: &&Source| source.name().to_lowercase().ends_with(".parquet");
        let files = self.sources.values().flatten().filter(is_parquet);
        files.flat_map(sheet::open).flatten().filter_map(|sheet| sheet.doubt()).collect()
    }

    fn read(&self, once_read: &dyn Fn()) -> Result<Market, Error> {
        let mut problems = Error::default();
        let mut origins = BTreeMap::new();
        let calendar = self.calendar(&mut problems);
        let mut prices = Facts::new(calendar.clone()).prices;
        let (bad_prices, tables) = rayon::join(
            || {
                prices::read(
                    self.sheets(Table::Prices, prices::COLUMNS),
                    &self.options,
                    self.traded_values_since,
                    &mut prices,
                )
            },
            || {
                let mut facts = Facts::new(calendar);
                macro_rules! read {
                    ($table:ident) => {
                        facts.$table = self.rows(&mut origins, &mut problems);
                    };
                }
                each_table!(read);
                for security in &mut facts.securities {
                    formula::unguard_names(security);
                }
                CheckedTables::new(facts)
            },
        );
        once_read();
        problems.merge(bad_prices);
        if problems.is_empty() && prices.span().is_none() {
            let remedy = match self.numbering {
                Numbering::Lines => Text::fixed(
                    "Add prices.csv, with the columns date, code and close. `jpindex sample DIR` shows \
                     the layout.",
                    "列 `date`、`code`、`close` のある `prices.csv` を追加してください。\
                     書き方は `jpindex sample DIR` で確認できます。",
                ),
                Numbering::Rows => Text::fixed(
                    "Give `prices`, with the columns date, code and close.",
                    "列 `date`、`code`、`close` のある `prices` を指定してください。",
                ),
            };
            return Err(Error::file(
                &self.name,
                Text::fixed(
                    "has no `prices` table, or no price in it",
                    "テーブル `prices` がないか、その中に株価がありません",
                ),
                remedy,
            ));
        }
        match tables.with_prices(prices) {
            Ok(market) => problems.or(market),
            Err(faults) => {
                for fault in faults {
                    origins[&fault.table].report(fault, &mut problems);
                }
                Err(problems)
            }
        }
    }

    fn calendar(&self, problems: &mut Error) -> Calendar {
        let mut origins = BTreeMap::new();
        let days: Vec<CalendarDay> = self.rows(&mut origins, problems);
        let sorted = days.iter().zip(0..).sorted();
        for ((a, first), (b, second)) in sorted.tuple_windows() {
            if a.date == b.date && a.open != b.open {
                let origins = &origins[&Table::Calendar];
                let complaint = Complaint::fixed(
                    &["is both open and closed", "営業日と休業日の両方に指定されています"],
                    &["Keep one row.", "行を1つだけ残してください。"],
                );
                origins.complain(
                    first.max(second),
                    "date",
                    a.date.to_string(),
                    complaint,
                    Some(first.min(second)),
                    problems,
                );
            }
        }
        Calendar::tokyo().corrected(days.iter().map(|day| (day.date, day.open)))
    }

    /// Each sheet of a table with its header, opened only when its turn comes.
    fn sheets(
        &self,
        table: Table,
        columns: &'static [Column],
    ) -> impl Iterator<Item = Result<(Sheet, Header), Error>> {
        let sources = self.sources.get(&table).into_iter().flatten();
        sources.map(move |source| sheets_of(source, columns)).flatten_ok()
    }

    fn rows<R: Schema>(
        &self,
        origins: &mut BTreeMap<Table, Origins>,
        problems: &mut Error,
    ) -> Vec<R> {
        let mut table = TableSink {
            rows: Vec::new(),
            origins: Origins { numbering: self.numbering, ..Origins::default() },
        };
        for sheet in self.sheets(R::TABLE, R::COLUMNS) {
            let read = sheet.and_then(|(sheet, header)| {
                table.origins.sheets.push(SheetOrigin {
                    first_row: table.rows.len(),
                    name: sheet.name.clone(),
                    header: header.clone(),
                });
                scan(&sheet, &header, &self.options, &TableParser(PhantomData), &mut table)
            });
            if let Err(error) = read {
                problems.merge(error);
            }
        }
        origins.insert(R::TABLE, table.origins);
        table.rows
    }
}

/// Parses a row of any table but `prices`.
struct TableParser<R>(PhantomData<fn() -> R>);

impl<R: Schema> Parser for TableParser<R> {
    type Value = R;

    fn parse(&self, row: &mut Row) -> Option<R> {
        R::parse(row)
    }
}

struct AcceptanceParser;

impl Parser for AcceptanceParser {
    type Value = Acceptance;

    fn parse(&self, row: &mut Row) -> Option<Acceptance> {
        Acceptance::parse(row)
    }
}

/// Where each row of a table came from.
#[derive(Default)]
struct Origins {
    numbering: Numbering,
    sheets: Vec<SheetOrigin>,
    /// Each row's line in its sheet.
    lines: Vec<u64>,
}

struct SheetOrigin {
    /// The place of its first row among all the table's rows.
    first_row: usize,
    name: Text,
    header: Header,
}

impl Origins {
    fn report(&self, fault: Fault, problems: &mut Error) {
        let complaint = Complaint::of(&fault);
        self.complain(fault.row, fault.column, fault.value, complaint, fault.other_row, problems);
    }

    fn complain(
        &self,
        row: usize,
        column: &str,
        value: String,
        complaint: Complaint,
        other: Option<usize>,
        problems: &mut Error,
    ) {
        let sheet_of =
            |row| &self.sheets[self.sheets.partition_point(|sheet| sheet.first_row <= row) - 1];
        let SheetOrigin { name: file, header, .. } = sheet_of(row);
        let column = header
            .columns
            .iter()
            .position(|c| c.name == column)
            .map_or(column, |at| header.name(at));
        let note = other.map(|other| {
            let place = self.numbering.place(self.lines[other]);
            match &sheet_of(other).name {
                same if same == file => text!(" ({place})", "（{place}）"),
                elsewhere => text!(" ({elsewhere}, {place})", "（{elsewhere} の{place}）"),
            }
        });
        problems.add(
            file,
            column,
            complaint,
            Example { line: self.lines[row], value, note: note.unwrap_or_default() },
        );
    }
}

/// Gathers a table's rows, with their origins for later messages.
struct TableSink<R> {
    rows: Vec<R>,
    origins: Origins,
}

impl<R: Schema> Sink<R> for TableSink<R> {
    fn take(&mut self, batch: &mut Batch<R>, first_line: u64, problems: &mut Error) -> bool {
        if self.rows.len() + batch.len() > limits::ROWS {
            let file = self.origins.sheets.last().map(|sheet| sheet.name.clone());
            problems.merge(limits::too_many_rows(file.unwrap_or_default(), R::TABLE.name()));
            // What was read is of no use now, and checking it would only take time.
            self.rows = Vec::new();
            self.origins.lines = Vec::new();
            for sheet in &mut self.origins.sheets {
                sheet.first_row = 0;
            }
            return false;
        }
        self.origins.lines.extend(batch.iter().map(|(line, _)| first_line + u64::from(*line)));
        self.rows.extend(batch.drain(..).map(|(_, row)| row));
        true
    }

    fn rewind(&mut self) {
        let first = self.origins.sheets.last().map_or(0, |sheet| sheet.first_row);
        self.rows.truncate(first);
        self.origins.lines.truncate(first);
    }
}
