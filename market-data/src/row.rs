//! One row, read through its header into typed values, with a complaint for each bad cell.

use std::borrow::Cow;

use index_core::{Text, text};
use itertools::Itertools;

use crate::Error;
use crate::cell::{self, Context, DateOrders, FromCell};
use crate::column::Kind;
use crate::complaint::Complaint;
use crate::error::Example;
use crate::header::Header;
use crate::scan::UnitNote;
use crate::sheet::Cells;

/// How a note or a total starts. Such a row may hold dates and numbers, and still be no data.
const NOTE_LABELS: [&str; 16] = [
    "※", "#", "注", "(注", "出所", "出典", "備考", "作成", "更新", "合計", "総計", "平均", "note",
    "source", "total", "average",
];

/// The notes of units that are kept from one sheet.
const UNIT_NOTES: usize = 100;
const UNCALCULATED: Complaint = Complaint::fixed(
    &["is a formula that was never calculated", "未計算の数式です"],
    &[
        "Open the workbook in a spreadsheet, recalculate it and save it, or write the value \
         itself.",
        "ブックを表計算ソフトで開き、再計算して保存するか、値を直接書いてください。",
    ],
);

/// What every row of one sheet is read with.
pub(crate) struct Reading<'a> {
    pub(crate) file: &'a Text,
    pub(crate) header: &'a Header,
    pub(crate) decimal_comma: bool,
    pub(crate) dates: DateOrders,
}

/// The bad rows of some part of a sheet.
#[derive(Default)]
pub(crate) struct Problems {
    pub(crate) certain: Error,
    /// The rows since the last data that hold no data. They are notes, unless more data follow.
    pub(crate) notes: Error,
    pub(crate) has_data: bool,
    /// Rows of empty cells, and repeated headers.
    pub(crate) empty_rows: u64,
    /// The units that rows without data name.
    pub(crate) units: Vec<UnitNote>,
}

impl Problems {
    /// Notes a row of data: what looked like notes above it were bad rows.
    #[inline]
    pub(crate) fn saw_data(&mut self) {
        self.has_data = true;
        if !self.notes.is_empty() {
            self.certain.merge(std::mem::take(&mut self.notes));
        }
    }

    /// Takes in the next part, whose lines count from `first_line`.
    pub(crate) fn append(&mut self, next: Self, first_line: u64) {
        if next.has_data {
            self.saw_data();
        }
        self.empty_rows += next.empty_rows;
        for mut note in next.units {
            note.line += first_line;
            self.units.push(note);
        }
        self.units.truncate(UNIT_NOTES);
        self.certain.merge_from(next.certain, first_line);
        self.notes.merge_from(next.notes, first_line);
    }
}

pub(crate) struct Row<'a> {
    reading: &'a Reading<'a>,
    cells: &'a dyn Cells,
    /// Each bad cell's column and complaint.
    complaints: Vec<(usize, Complaint)>,
}

impl Reading<'_> {
    /// Reads a row with `parse`. Returns nothing if the row is empty, a repeated header, or bad.
    pub(crate) fn read<T>(
        &self,
        cells: &dyn Cells,
        line: u64,
        problems: &mut Problems,
        parse: impl FnOnce(&mut Row) -> Option<T>,
    ) -> Option<T> {
        let mut row = Row { reading: self, cells, complaints: Vec::new() };
        let value = parse(&mut row);
        self.judge(row, line, problems).then_some(value)?
    }

    /// Whether a parsed row is sound data. If it is not, `problems` learns why.
    fn judge(&self, mut row: Row, line: u64, problems: &mut Problems) -> bool {
        let cells = row.cells;
        let flaw = row.flaw();
        if row.complaints.is_empty() && flaw.is_none() && !row.is_note_that_parses() {
            problems.saw_data();
            return true;
        } else if row.repeats_header() {
            problems.empty_rows += 1;
            return false;
        }
        let is_data = row.looks_like_data() || cells.flaw(0).is_some();
        if !is_data && problems.units.len() < UNIT_NOTES && row.filled().next().is_some() {
            problems.units.extend(UnitNote::in_row(line, cells));
        }
        if row.is_blank() {
            problems.empty_rows += 1;
            return false;
        }
        if is_data {
            problems.saw_data();
        }
        let found = if is_data { &mut problems.certain } else { &mut problems.notes };
        let example = |value: String| Example { line, value, note: Text::default() };
        let not_data = Complaint::fixed(
            &[
                "is among the data, but is not a row of data",
                "データの途中にありますが、データの行ではありません",
            ],
            &["Remove it, or move it below the data.", "削除するか、データの下へ移してください。"],
        );
        let lone = row.filled().count() == 1;
        match flaw
            .filter(|_| is_data)
            .or((!is_data && (lone || row.complaints.is_empty())).then_some(not_data))
        {
            Some(flaw) => found.add(
                self.file,
                "",
                flaw,
                example((0..cells.count().min(20)).map(|at| cells.text(at)).join(",")),
            ),
            None => {
                for (column, complaint) in std::mem::take(&mut row.complaints) {
                    let value = row.text(column).trim().to_owned();
                    found.add(self.file, self.header.name(column), complaint, example(value));
                }
            }
        }
        false
    }
}

impl Row<'_> {
    /// The value in a column, or `None` if the cell is empty, bad or already refused.
    pub(crate) fn get<T: FromCell>(&mut self, column: usize) -> Option<T> {
        let Reading { header, decimal_comma, dates, .. } = self.reading;
        let kind = header.columns[column].kind;
        let unit = header.places[column]?.unit;
        if self.complaints.iter().any(|(refused, _)| *refused == column) {
            return None;
        }
        let parsed = match cell::clean(&self.text(column), kind) {
            Some(text) if text == cell::UNCALCULATED => Err(UNCALCULATED),
            Some(text) => {
                T::parse(&text, &Context { kind, unit, decimal_comma: *decimal_comma, dates })
            }
            None if header.columns[column].required => Err(Complaint::fixed(
                &["is empty", "空です"],
                &["Fill it in, or remove the row.", "値を入力するか、行を削除してください。"],
            )),
            None => return None,
        };
        parsed.map_err(|complaint| self.refuse(column, complaint)).ok()
    }

    /// As [`get`](Self::get), but a bad cell draws no complaint.
    pub(crate) fn peek<T: FromCell>(&mut self, column: usize) -> Option<T> {
        let before = self.complaints.len();
        let value = self.get(column);
        self.complaints.truncate(before);
        value
    }

    pub(crate) fn refuse(&mut self, column: usize, complaint: Complaint) {
        self.complaints.push((column, complaint));
    }

    /// Withdraws the complaints about a row of data, so that it does not stop the reading, and
    /// returns each in words.
    pub(crate) fn excuse(&mut self) -> Vec<Text> {
        if self.complaints.is_empty() || !self.looks_like_data() {
            return Vec::new();
        }
        let mut excused = Vec::new();
        for (column, complaint) in std::mem::take(&mut self.complaints) {
            let problem = complaint.problem();
            let value: String = self.text(column).trim().chars().take(40).collect();
            let name = self.reading.header.name(column);
            excused.push(text!(
                "{name} `{value}` {problem}",
                "列 `{name}` の `{value}` は{problem}",
                value = value.escape_debug()
            ));
        }
        excused
    }

    /// The cell as it was written.
    pub(crate) fn text(&self, column: usize) -> Cow<'_, str> {
        self.reading.header.places[column].map_or("".into(), |place| self.cells.text(place.cell))
    }

    fn flaw(&self) -> Option<Complaint> {
        let columns = self.reading.header.cells.len();
        let spills = self.cells.can_spill()
            && (columns..self.cells.count()).any(|at| !self.cells.text(at).trim().is_empty());
        let remedy = &[
            "Put quotes around a value that holds the delimiter, such as \"1,234\".",
            "区切り文字を含む値は、`\"1,234\"` のように引用符で囲んでください。",
        ];
        (self.cells.flaw(columns)).or(spills.then_some(Complaint::fixed(
            &["has more cells than the header", "見出し行よりセルが多い行です"],
            remedy,
        )))
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.reading.header.columns.len()
    }

    /// A spreadsheet pads a table with such rows, and pandas may number them.
    fn is_blank(&self) -> bool {
        self.cells.flaw(0).is_none()
            && self.columns().all(|column| cell::clean(&self.text(column), Kind::Word).is_none())
    }

    /// Files that were joined end to end have their header again.
    fn repeats_header(&self) -> bool {
        self.columns().all(|column| {
            !self.reading.header.has(column)
                || cell::fold(&self.text(column)) == cell::fold(self.reading.header.name(column))
        })
    }

    fn filled(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.cells.count()).map(|at| self.cells.text(at)).filter(|text| !text.trim().is_empty())
    }

    /// Whether a cell looks like what its column holds, in a row that is not labelled as a note.
    fn looks_like_data(&self) -> bool {
        let columns = self.reading.header.columns;
        let fits = |at: &usize| cell::looks_like_data(&self.text(*at), columns[*at].kind);
        // The label must be where a key belongs: a company's name may start like one.
        let is_label = |at: usize| {
            let text = cell::fold(&self.text(at)).to_lowercase();
            columns[at].required
                && (text.ends_with(':') || NOTE_LABELS.iter().any(|label| text.starts_with(label)))
        };
        let mut fitting = self.columns().filter(fits);
        fitting.any(|at| columns[at].kind == Kind::Code || !self.columns().any(is_label))
    }

    /// Where a code is the only cell that is needed, a header or a word such as `END` reads as one.
    fn is_note_that_parses(&self) -> bool {
        let required = self.reading.header.columns.iter().filter(|column| column.required);
        let only_a_code = required.map(|column| column.kind).eq([Kind::Code]);
        only_a_code
            && !self.looks_like_data()
            && (self.repeats_header() || self.filled().count() == 1)
    }
}
