//! A result table, in no particular format.

use std::borrow::Cow;

use chrono::NaiveDate;
use index_core::{Code, Decimal, Language, Text, round};

/// One value of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// No value. Any column may have it.
    Empty,
    /// Words.
    Text(Cow<'a, str>),
    /// A day.
    Date(NaiveDate),
    /// A securities code, in a column of text.
    Code(Code),
    /// A rank, or a number of stocks.
    Count(usize),
    /// A figure, with exactly the decimals that are written.
    Number(Decimal),
}

/// A column of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its header.
    pub name: &'static str,
    /// What its cells are, even if all of them are empty.
    pub kind: ColumnKind,
    pub(crate) shown: Shown,
}

/// How a spreadsheet shows a number. The cell keeps all its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    /// With as many decimals as the column's values call for.
    Fitted,
    /// With no decimals, as yen and shares are.
    Whole,
    /// With two, as levels are.
    Hundredths,
    /// As a percentage.
    Percent,
    /// As a percentage with one decimal, as a simulation gives no more.
    Chance,
    /// As a percentage, with more decimals if the column has small values.
    Weight,
}

/// What a [`Column`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// [`Cell::Date`].
    Date,
    /// [`Cell::Text`] or [`Cell::Code`].
    Text,
    /// [`Cell::Count`].
    Count,
    /// [`Cell::Number`].
    Number,
}

impl Column {
    pub(crate) fn date(name: &'static str) -> Self {
        Self { name, kind: ColumnKind::Date, shown: Shown::Fitted }
    }

    pub(crate) fn text(name: &'static str) -> Self {
        Self { name, kind: ColumnKind::Text, shown: Shown::Fitted }
    }

    pub(crate) fn count(name: &'static str) -> Self {
        Self { name, kind: ColumnKind::Count, shown: Shown::Fitted }
    }

    pub(crate) fn number(name: &'static str) -> Self {
        Self { name, kind: ColumnKind::Number, shown: Shown::Fitted }
    }

    pub(crate) fn whole(name: &'static str) -> Self {
        Self { shown: Shown::Whole, ..Self::number(name) }
    }

    pub(crate) fn hundredths(name: &'static str) -> Self {
        Self { shown: Shown::Hundredths, ..Self::number(name) }
    }

    pub(crate) fn percent(name: &'static str) -> Self {
        Self { shown: Shown::Percent, ..Self::number(name) }
    }

    pub(crate) fn chance(name: &'static str) -> Self {
        Self { shown: Shown::Chance, ..Self::number(name) }
    }

    pub(crate) fn weight(name: &'static str) -> Self {
        Self { shown: Shown::Weight, ..Self::number(name) }
    }
}

impl Cell<'_> {
    /// A number with at most `places` decimals.
    #[inline(always)]
    pub(crate) fn rounded(number: impl Into<Option<Decimal>>, places: u32) -> Self {
        let shortened =
            |number: Decimal| if number.scale() > places { round(number, places) } else { number };
        number.into().map(|number| trimmed(shortened(number))).into()
    }
}

/// As `Decimal::normalize`, several times quicker.
#[inline(always)]
fn trimmed(number: Decimal) -> Decimal {
    let Ok(mut digits) = u64::try_from(number.mantissa().unsigned_abs()) else {
        return number.normalize();
    };
    let mut scale = number.scale();
    while scale > 0 && digits.is_multiple_of(10) {
        digits /= 10;
        scale -= 1;
    }
    Decimal::from_parts(digits as u32, (digits >> 32) as u32, 0, number.is_sign_negative(), scale)
}

macro_rules! cell_from {
    ($($type:ty => $variant:ident),+) => {
        $(impl<'a> From<$type> for Cell<'a> {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        })+
    };
}

cell_from!(&'a str => Text, String => Text, NaiveDate => Date, Code => Code, usize => Count, Decimal => Number);

/// In the language that the row is being filled in.
impl From<Text> for Cell<'_> {
    fn from(text: Text) -> Self {
        text.to_string().into()
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, T::into)
    }
}

/// The float that prints as `number`, for formats that have no decimals.
pub(super) fn nearest_float(number: Decimal) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

type Fill<'a> = Box<dyn Fn(usize, &mut Vec<Cell<'a>>) + Send + Sync + 'a>;

/// A table whose rows are made as they are asked for, so that a long one is never held twice.
pub struct Table<'a> {
    /// Its path in the result folder, without an extension.
    pub(crate) path: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: usize,
    fill: Fill<'a>,
}

impl<'a> Table<'a> {
    /// A table with one row for each of `items`.
    pub(crate) fn new<T, Row: IntoIterator<Item = Cell<'a>>>(
        path: String,
        columns: impl IntoIterator<Item = Column>,
        items: impl AsRef<[T]> + Send + Sync + 'a,
        row: impl Fn(&T) -> Row + Send + Sync + 'a,
    ) -> Self {
        let columns = columns.into_iter().collect::<Vec<_>>();
        let rows = items.as_ref().len();
        let width = columns.len();
        let fill = move |at: usize, cells: &mut Vec<Cell<'a>>| {
            cells.clear();
            cells.extend(row(&items.as_ref()[at]));
            cells.resize(width, Cell::Empty);
        };
        Self { path, columns, rows, fill: Box::new(fill) }
    }

    /// This table with one more column, which says `text` in every row. No text adds no column.
    pub(crate) fn marked(self, column: &'static str, text: String) -> Self {
        if text.is_empty() {
            return self;
        }
        self.with_column(Column::text(column), move |_| text.clone().into())
    }

    /// This table with one more column. `cell` gives a row's value from the row's place.
    pub(crate) fn with_column(
        mut self,
        column: Column,
        cell: impl Fn(usize) -> Cell<'a> + Send + Sync + 'a,
    ) -> Self {
        self.columns.push(column);
        let fill = move |at: usize, cells: &mut Vec<Cell<'a>>| {
            (self.fill)(at, cells);
            cells.push(cell(at));
        };
        Self { fill: Box::new(fill), ..self }
    }

    /// Its path in a result folder, without an extension, such as `topix/levels`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The last part of its path.
    pub(crate) fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    /// Its rows, each with a cell for every column. Their sentences are in English.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Cell<'a>>> {
        self.rows_in(Language::English)
    }

    /// Its rows, with their sentences in a language.
    pub fn rows_in(&self, language: Language) -> impl ExactSizeIterator<Item = Vec<Cell<'a>>> {
        (0..self.rows).map(move |at| {
            let mut cells = Vec::new();
            self.row(at, language, &mut cells);
            cells
        })
    }

    /// Puts one row in `cells`. Any thread may ask, so each row is told its language.
    pub(crate) fn row(&self, at: usize, language: Language, cells: &mut Vec<Cell<'a>>) {
        language.write(|| (self.fill)(at, cells));
    }
}
