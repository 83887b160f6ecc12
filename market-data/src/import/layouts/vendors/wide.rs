//! Tables with a row for each day, and columns for each stock: all the fields of
//! `yfinance.download`, or closes alone.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use index_core::{Text, text};
use itertools::Itertools;

use super::bars::by_yahoo;
use super::fields::{self, ADJUSTED_CLOSE, CLOSE, DIVIDEND};
use crate::cell::{clean, looks_like_data};
use crate::column::{Column, DATE, Kind};
use crate::header::{Header, Place, key};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, is_data};
use crate::import::series::adjusted::{self, Basis, Subject};
use crate::import::{Closes, names};
use crate::sheet::{Record, Sheet};
use crate::{Error, limits};

pub(super) const YFINANCE: Layout = Layout {
    name: Text::fixed("yfinance download", "yfinance の一括ダウンロード"),
    header: "Price,Adj Close,Close,High,Low,Open,Volume",
    authority: Authority::Yfinance,
    recognise: |sheet| Heading::of_fields(sheet).is_some(),
    read: |input, evidence| {
        // yfinance may leave `Adj Close` to a ticker that it failed to download, and no other.
        let closes = |fields: &Fields| by_yahoo(fields[ADJUSTED_CLOSE].is_some());
        read(input, Heading::of_fields(input.sheet), closes, evidence)
    },
};

pub(super) const CLOSES: Layout = Layout {
    name: Text::fixed("wide table of closes", "銘柄を横に並べた終値"),
    header: "date,1301,1332,285A",
    authority: Authority::Vendor,
    recognise: |sheet| Heading::of_closes(sheet).is_some(),
    read: |input, evidence| {
        let title = input.sheet.title();
        if title.is_some_and(|title| names::is_of_another_field(title) || key(title) == "adjclose")
        {
            evidence.assume(text!(
                "{sheet} is left out, as its name is not that of closes.",
                "{sheet} は、名前から終値ではないと判断して除きました。",
                sheet = input.sheet.name
            ));
            return Ok(());
        } else if title.is_none()
            && input.hints.closes.is_none()
            && names::is_of_another_field(&input.file_name())
        {
            let problem = Text::fixed(
                "has a column for each stock, but its name says that they are not closes",
                "銘柄ごとの列がありますが、ファイル名からは終値ではないようです",
            );
            return Err(input.error(
                problem,
                Text::fixed(
                    "If they are, give --closes. Otherwise give it a row for each stock and day.",
                    "終値であれば `--closes` を指定してください。\
                     そうでなければ、銘柄と日付ごとに1行の形にしてください。",
                ),
            ));
        }
        read(input, Heading::of_closes(input.sheet), |_| Closes::SplitAdjusted, evidence)
    },
};

/// For each of [`fields::COLUMNS`], the cell that has it for one stock.
type Fields = [Option<usize>; fields::COLUMNS.len()];

/// A date, and then as many numbers as a sheet can have.
static COLUMNS: LazyLock<Vec<Column>> = LazyLock::new(|| {
    let numbers = std::iter::repeat_n(Column::optional("", Kind::Number, ""), limits::COLUMNS + 1);
    std::iter::once(DATE).chain(numbers).collect()
});

/// What each column of a wide table holds.
struct Heading {
    /// The last row of the header.
    row: usize,
    /// The column of dates.
    date: usize,
    /// Each column's field and ticker, as they are written.
    labels: Vec<(String, String)>,
}

fn is_date_label(cell: &str) -> bool {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
        DATE.headers().chain(["__index_level_0__", "('Date', '')"]).map(key).collect()
    });
    NAMES.contains(&key(cell))
}

fn field_of(label: &str) -> Option<usize> {
    static NAMES: LazyLock<[String; fields::COLUMNS.len()]> =
        LazyLock::new(|| fields::COLUMNS.map(|column| key(column.name)));
    let label = key(label);
    NAMES
        .iter()
        .position(|name| *name == label)
        .filter(|field| (CLOSE..fields::TICKER).contains(field))
}

/// `7203`, `7203.T`, `7203 トヨタ自動車` or `TOPIX`.
fn subject_of(label: &str) -> Option<Subject> {
    let text = clean(label, Kind::Code)?;
    let by_code = |text: &str| {
        let is_stock = |it: &Subject| !matches!(it, Subject::Stock(code) if !matches!(code.bytes().count(), 4 | 5));
        fields::subject(text).filter(is_stock)
    };
    let first_word = text.split([' ', '_', '(']).next().and_then(by_code);
    by_code(&text).or(first_word.filter(|it| matches!(it, Subject::Stock(_))))
}

/// The rows that may be part of a header.
fn label_rows(sheet: &Sheet) -> impl Iterator<Item = (usize, &Record)> {
    let is_filled = |record: &Record| record.cells.iter().any(|cell| !cell.trim().is_empty());
    let is_dated = |record: &Record| {
        let is_date =
            |cell: &String| looks_like_data(cell, Kind::Date) && subject_of(cell).is_none();
        record.cells.iter().take(2).any(is_date)
    };
    let rows = sheet.head.iter().enumerate().filter(move |(_, record)| is_filled(record));
    rows.take_while(move |(_, record)| !(is_data(record) && is_dated(record)))
}

/// A row's cells, with each empty one taken from its left: a workbook merges a label that repeats.
fn unmerged(record: &Record, width: usize) -> Vec<String> {
    let mut cells = record.cells.clone();
    cells.resize(width, String::new());
    for at in 2..width {
        if cells[at].trim().is_empty() {
            cells[at] = cells[at - 1].clone();
        }
    }
    cells
}

impl Heading {
    /// A field and a ticker for each column: in two rows, in either order, or joined in one.
    fn of_fields(sheet: &Sheet) -> Option<Self> {
        let has_close = |record: &Record| record.cells.iter().any(|cell| key(cell) == "close");
        let has_tickers = |record: &Record| {
            let is_ticker = |cell: &String| key(cell) == "ticker" || key(cell).ends_with(".t");
            !has_close(record) && record.cells.iter().filter(|cell| is_ticker(cell)).count() > 1
        };
        for ((_, upper), (row, lower)) in label_rows(sheet).tuple_windows() {
            let width = lower.cells.iter().rposition(|cell| !cell.trim().is_empty())? + 1;
            let labels = unmerged(upper, width).into_iter().zip(lower.cells.iter().cloned());
            let labels = if has_close(upper) && has_tickers(lower) {
                labels.collect_vec()
            } else if has_tickers(upper) && has_close(lower) {
                labels.map(|(ticker, field)| (field, ticker)).collect_vec()
            } else {
                continue;
            };
            // A third row may name the column of dates, which has the other two rows' own labels.
            let third = label_rows(sheet).find(|(at, _)| *at > row);
            let named = third
                .and_then(|(at, it)| Some((at, it.cells.iter().position(|it| is_date_label(it))?)));
            // After `reset_index`, the first row names it.
            let in_upper = upper.cells.iter().position(|cell| is_date_label(cell)).unwrap_or(0);
            let (row, date) = named.or(Some((row, in_upper))).filter(|(_, date)| *date < width)?;
            return Some(Self { row, date, labels });
        }
        label_rows(sheet).find_map(|(row, record)| {
            let date = record.cells.iter().position(|cell| is_date_label(cell))?;
            let labels = record
                .cells
                .iter()
                .map(|cell| parted(cell).unwrap_or((cell.clone(), String::new())));
            let labels = labels.collect_vec();
            let is_close = |(field, ticker): &(String, String)| {
                !ticker.is_empty() && field_of(field) == Some(CLOSE)
            };
            labels.iter().any(is_close).then_some(Self { row, date, labels })
        })
    }

    /// A code for each column. pandas leaves the column of dates unnamed, or in Parquet puts it last.
    fn of_closes(sheet: &Sheet) -> Option<Self> {
        let is_dated = |row: usize| {
            let first = sheet.head.get(row).and_then(|record| record.cells.first());
            first.is_some_and(|cell| looks_like_data(cell, Kind::Date))
        };
        label_rows(sheet).find_map(|(row, record)| {
            let named = record.cells.iter().position(|cell| is_date_label(cell));
            let is_unnamed = row == 0 && record.cells.first()?.is_empty() && is_dated(1);
            let date = named.or(is_unnamed.then_some(0))?;
            let filled =
                record.cells.iter().filter(|cell| !cell.trim().is_empty() && !is_date_label(cell));
            let subjects = filled.clone().filter(|cell| subject_of(cell).is_some()).count();
            // One column may number the rows.
            let is_wide = subjects > 0 && 2 * subjects + date.min(1) >= filled.count();
            let labels =
                record.cells.iter().map(|cell| ("Close".to_owned(), cell.clone())).collect();
            is_wide.then_some(Self { row, date, labels })
        })
    }
}

/// The field and the ticker of `('Close', '7203.T')`, `Close_7203.T` or `7203.T Close`.
fn parted(label: &str) -> Option<(String, String)> {
    let words = label.split(['(', ')', '\'', ',', '_', ' ']).filter(|word| !word.is_empty());
    let (tickers, others): (Vec<_>, Vec<_>) =
        words.partition(|word| word.to_uppercase().ends_with(".T"));
    Some((others.join(" "), tickers.into_iter().exactly_one().ok()?.to_owned()))
}

fn read(
    input: &Input,
    heading: Option<Heading>,
    closes: fn(&Fields) -> Closes,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    let no_stocks = || {
        input.error(
            Text::fixed("has no Tokyo stocks", "東証の銘柄がありません"),
            Text::fixed(
                "A Tokyo ticker looks like 7203.T.",
                "東証の銘柄は 7203.T の形で書いてください。",
            ),
        )
    };
    let Heading { row, date, labels } = heading.ok_or_else(no_stocks)?;
    let has_fields = !labels.iter().map(|(field, _)| field).all_equal();
    let name = |(field, ticker): &(String, String)| {
        if has_fields { format!("{field} {ticker}") } else { ticker.clone() }
    };
    let mut names = labels.iter().map(name).collect_vec();
    names[date] = "Date".to_owned();

    let mut series = BTreeMap::<Subject, Fields>::new();
    for (at, (field, ticker)) in labels.iter().enumerate().filter(|(at, _)| *at != date) {
        let Some(field) = field_of(field) else { continue };
        if let Some(subject) = subject_of(ticker) {
            if series.entry(subject).or_default()[field].replace(at).is_some() {
                let problem = text!(
                    "has two columns for {name}",
                    "`{name}` の列が2つあります",
                    name = names[at].trim().escape_debug()
                );
                return Err(input.error(
                    problem,
                    Text::fixed("Remove one of them.", "一方を削除してください。"),
                ));
            }
        } else if at > date && field == CLOSE && !ticker.trim().is_empty() {
            let case = Text::of(format_args!("{}: `{}`", input.file_name(), ticker.escape_debug()));
            evidence.warn(
                Text::fixed(
                    "Columns that are not headed by a Tokyo code were left out.",
                    "見出しが東証の銘柄コードではない列を除きました。",
                ),
                case,
            );
        }
    }
    series.retain(|_, fields| fields[CLOSE].is_some());
    if series.is_empty() {
        return Err(no_stocks());
    }

    // The reader's column 0 is the date, and its column n + 1 is the sheet's n.
    let mut places = vec![None; names.len() + 1];
    places[0] = Some(Place { cell: date, unit: None });
    for &cell in series.values().flatten().flatten() {
        places[cell + 1] = Some(Place { cell, unit: None });
    }
    let header = Header { row, cells: names, columns: &COLUMNS[..places.len()], places };
    let rows = input.rows_under(&header, |row| {
        let date = row.get(0)?;
        let day = |fields: &Fields| fields::day(date, row, |field| Some(fields[field]? + 1));
        Some(series.values().map(day).collect_vec())
    })?;
    for (at, (subject, fields)) in series.iter().enumerate() {
        let basis = Basis { closes: closes(fields), lists_dividends: fields[DIVIDEND].is_some() };
        adjusted::hand_over(subject, rows.iter().map(|days| days[at]).collect(), basis, evidence)?;
    }
    Ok(())
}
