//! A result table, in no particular format.

use std::borrow::Cow;

use chrono::NaiveDate;
use index_core::{Code, Decimal, round};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Date(NaiveDate),
    Code(Code),
    Count(usize),
    /// Written with exactly the decimals that it has.
    Number(Decimal),
}

impl Cell<'_> {
    /// A number with at most `places` decimals.
    pub(crate) fn rounded(number: impl Into<Option<Decimal>>, places: u32) -> Self {
        let shortened =
            |number: Decimal| if number.scale() > places { round(number, places) } else { number };
        number.into().map(|number| shortened(number).normalize()).into()
    }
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
pub(crate) struct Table<'a> {
    /// Its path in the result folder, without an extension.
    pub(crate) path: String,
    pub(crate) columns: Vec<&'static str>,
    pub(crate) rows: usize,
    fill: Fill<'a>,
}

impl<'a> Table<'a> {
    /// A table with one row for each of `items`.
    pub(crate) fn new<T, Row: IntoIterator<Item = Cell<'a>>>(
        path: String,
        columns: impl IntoIterator<Item = &'static str>,
        items: impl AsRef<[T]> + Send + Sync + 'a,
        row: impl Fn(&T) -> Row + Send + Sync + 'a,
    ) -> Self {
        let (columns, rows) = (columns.into_iter().collect::<Vec<_>>(), items.as_ref().len());
        let width = columns.len();
        let fill = move |at: usize, cells: &mut Vec<Cell<'a>>| {
            cells.clear();
            cells.extend(row(&items.as_ref()[at]));
            cells.resize(width, Cell::Empty);
        };
        Self { path, columns, rows, fill: Box::new(fill) }
    }

    /// This table with one more column, which says `text` in every row. No text adds no column.
    pub(crate) fn marked(mut self, column: &'static str, text: String) -> Self {
        if text.is_empty() {
            return self;
        }
        self.columns.push(column);
        let fill = move |at: usize, cells: &mut Vec<Cell<'a>>| {
            (self.fill)(at, cells);
            cells.push(text.clone().into());
        };
        Self { fill: Box::new(fill), ..self }
    }

    /// Puts one row in `cells`.
    pub(crate) fn row(&self, at: usize, cells: &mut Vec<Cell<'a>>) {
        (self.fill)(at, cells);
    }
}
