//! Rows of text that are held in memory, packed close.

use std::borrow::Cow;

use super::{Cells, HEAD_ROWS, Record};

#[derive(Debug, Default)]
pub(crate) struct Rows {
    text: String,
    /// Each filled cell's column, and where its text ends.
    cells: Vec<(u32, usize)>,
    /// Each row's line, and its first place in `cells`.
    rows: Vec<(u32, usize)>,
}

impl Rows {
    /// Adds a cell. Lines must come in order, and so must the columns of one line.
    pub(crate) fn push(&mut self, line: u32, column: u32, text: &str) {
        if text.is_empty() {
            return;
        } else if self.rows.last().is_none_or(|row| row.0 != line) {
            self.rows.push((line, self.cells.len()));
        }
        self.text.push_str(text);
        self.cells.push((column, self.text.len()));
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The bytes that it holds.
    pub(crate) fn size(&self) -> u64 {
        (self.text.len() + 16 * (self.cells.len() + self.rows.len())) as u64
    }

    /// A row's line and its cells.
    pub(crate) fn row(&self, at: usize) -> (u64, impl Cells) {
        let (line, first) = self.rows[at];
        let end = self.rows.get(at + 1).map_or(self.cells.len(), |next| next.1);
        (line.into(), Row { rows: self, cells: first..end })
    }

    pub(crate) fn head(&self) -> Vec<Record> {
        self.records().take(HEAD_ROWS).collect()
    }

    pub(super) fn records(&self) -> impl Iterator<Item = Record> {
        (0..self.len()).map(|at| self.row(at)).map(|(line, cells)| Record::of(line, &cells))
    }
}

struct Row<'a> {
    rows: &'a Rows,
    cells: std::ops::Range<usize>,
}

impl Cells for Row<'_> {
    fn count(&self) -> usize {
        self.rows.cells[self.cells.end - 1].0 as usize + 1
    }

    fn text(&self, at: usize) -> Cow<'_, str> {
        let Rows { text, cells, .. } = self.rows;
        let Ok(found) = cells[self.cells.clone()].binary_search_by_key(&at, |cell| cell.0 as usize)
        else {
            return "".into();
        };
        let cell = self.cells.start + found;
        text[cell.checked_sub(1).map_or(0, |before| cells[before].1)..cells[cell].1].into()
    }

    /// Cells have no delimiter to be split at, so one beside the table is only a remark.
    fn can_spill(&self) -> bool {
        false
    }
}
