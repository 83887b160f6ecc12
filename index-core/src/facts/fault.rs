use std::fmt::Display;

use super::Table;
use crate::Text;

/// A remedy in English, then Japanese.
pub(super) type Remedy = [&'static str; 2];

/// An impossible cell, or a row that contradicts another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The table.
    pub table: Table,
    /// The row's place in that table of the [`Facts`](super::Facts), from 0.
    pub row: usize,
    /// The column.
    pub column: &'static str,
    /// The cell's value. Empty if the cell is.
    pub value: String,
    /// What is wrong with it, in English.
    pub problem: String,
    /// What to do about it, in English.
    pub remedy: &'static str,
    /// The row that it contradicts.
    pub other_row: Option<usize>,
    /// The problem and the remedy in Japanese.
    translation: Box<(String, &'static str)>,
}

impl Fault {
    pub(crate) fn new(
        (table, row, column): (Table, usize, &'static str),
        value: Option<impl Display>,
        problem: &Text,
        [remedy, japanese]: Remedy,
    ) -> Self {
        Self {
            table,
            row,
            column,
            value: value.map(|value| value.to_string()).unwrap_or_default(),
            problem: problem.english().to_owned(),
            remedy,
            other_row: None,
            translation: Box::new((problem.japanese().to_owned(), japanese)),
        }
    }

    /// What is wrong, in both languages. The cell is its subject, and is left out.
    pub fn problem_text(&self) -> Text {
        Text::new(&self.problem, &self.translation.0)
    }

    /// What to do about it, in both languages.
    pub fn remedy_text(&self) -> Text {
        Text::fixed(self.remedy, self.translation.1)
    }
}
