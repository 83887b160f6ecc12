//! What a summary is made of, in both languages.

use index_core::{Decimal, NaiveDate, Text, text};

use crate::Company;
use crate::output::table::{Shown, nearest_float};

/// One part of a summary, from top to bottom.
pub(super) enum Line {
    Title(Text),
    Heading(Text),
    Paragraph(Tone, Text),
    /// A label, and its value beside it.
    Fact(Text, Value),
    Grid(Grid),
    Chart(Chart),
}

#[derive(Clone, Copy)]
pub(super) enum Tone {
    Plain,
    /// What a reader must not miss.
    Notice,
    Strong,
    /// A case under a caveat.
    Indented,
    Aside,
}

/// A small table. Its first column names the rows.
pub(super) struct Grid {
    pub(super) headers: Vec<Text>,
    pub(super) rows: Vec<Vec<Value>>,
}

/// Each further column of `data` is a series, along the first.
pub(super) struct Chart {
    pub(super) title: Text,
    pub(super) kind: ChartKind,
    pub(super) data: Grid,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ChartKind {
    /// Lines through time.
    Lines,
    /// Bars that lie down, for long labels.
    Bars,
    /// Bars that stand up.
    Columns,
}

#[derive(Clone)]
pub(super) enum Value {
    Unknown,
    Text(Text),
    /// The name of a sheet, which leads to it.
    Sheet(String),
    Date(NaiveDate),
    Number(f64, Shown),
}

impl Line {
    pub(super) fn fact(label: Text, value: impl Into<Value>) -> Self {
        Self::Fact(label, value.into())
    }

    pub(super) fn chart(&self) -> Option<&Chart> {
        match self {
            Self::Chart(chart) => Some(chart),
            _ => None,
        }
    }
}

impl Grid {
    pub(super) fn new(
        headers: impl IntoIterator<Item = Text>,
        rows: impl IntoIterator<Item = impl Into<Vec<Value>>>,
    ) -> Self {
        Self {
            headers: headers.into_iter().collect(),
            rows: rows.into_iter().map(Into::into).collect(),
        }
    }

    /// Leaves out each column in which nothing is known.
    fn without_unknown_columns(mut self) -> Self {
        for column in (1..self.headers.len()).rev() {
            if self.rows.iter().all(|row| matches!(row[column], Value::Unknown)) {
                self.headers.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    /// The grid under a heading, or nothing if it has no rows.
    pub(super) fn under(self, heading: Text) -> Vec<Line> {
        if self.rows.is_empty() {
            return Vec::new();
        }
        vec![Line::Heading(heading), Line::Grid(self.without_unknown_columns())]
    }

    /// The same for its first `count` rows, with a note of the sheet that has the rest.
    pub(super) fn first_under(mut self, heading: Text, count: usize, sheet: &str) -> Vec<Line> {
        let all = self.rows.len();
        self.rows.truncate(count);
        let mut lines = self.under(heading);
        if all > count {
            let note = text!(
                "These are the first {count} of {all}. The sheet “{sheet}” has them all.",
                "全{all}件のうち最初の{count}件です。全件はシート「{sheet}」にあります。",
            );
            lines.push(Line::Paragraph(Tone::Aside, note));
        }
        lines
    }

    /// A chart of it, unless it has nothing to draw.
    pub(super) fn drawn(self, kind: ChartKind, title: Text) -> Option<Line> {
        let data = self.without_unknown_columns();
        (data.headers.len() > 1).then_some(Line::Chart(Chart { title, kind, data }))
    }
}

/// A figure that may be missing.
pub(super) trait Figure {
    fn float(self) -> Option<f64>;
}

impl Figure for f64 {
    fn float(self) -> Option<f64> {
        self.is_finite().then_some(self)
    }
}

impl Figure for Decimal {
    fn float(self) -> Option<f64> {
        Some(nearest_float(self))
    }
}

impl Figure for usize {
    fn float(self) -> Option<f64> {
        Some(self as f64)
    }
}

impl<T: Figure> Figure for Option<T> {
    fn float(self) -> Option<f64> {
        self?.float()
    }
}

fn number(figure: impl Figure, shown: Shown) -> Value {
    figure.float().map_or(Value::Unknown, |number| Value::Number(number, shown))
}

pub(super) fn whole(figure: impl Figure) -> Value {
    number(figure, Shown::Whole)
}

pub(super) fn hundredths(figure: impl Figure) -> Value {
    number(figure, Shown::Hundredths)
}

pub(super) fn percent(figure: impl Figure) -> Value {
    number(figure, Shown::Percent)
}

pub(super) fn chance(figure: impl Figure) -> Value {
    number(figure, Shown::Chance)
}

pub(super) fn weight(figure: impl Figure) -> Value {
    number(figure, Shown::Weight)
}

/// Whether an amount is a purchase or a sale.
pub(super) fn side(yen: Decimal) -> Value {
    if yen > Decimal::ZERO { text!("buy", "買い") } else { text!("sell", "売り") }.into()
}

impl From<Text> for Value {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

impl From<NaiveDate> for Value {
    fn from(date: NaiveDate) -> Self {
        Self::Date(date)
    }
}

impl From<&Company> for Value {
    fn from(company: &Company) -> Self {
        let Company { code, name, name_en } = company;
        let label =
            |name: Option<&String>| name.map_or(code.to_string(), |name| format!("{code} {name}"));
        let name = name.as_ref();
        let name_en = name_en.as_ref();
        Self::Text(Text::new(label(name_en.or(name)), label(name.or(name_en))))
    }
}
