//! Everything that is wrong with the input, grouped so that the message stays short.

use std::borrow::Borrow;
use std::{fmt, io};

use index_core::{Text, text};

use crate::complaint::Complaint;

/// The rows of one group that are shown.
const EXAMPLES: usize = 3;
/// The rows of one group that are kept, to list those that an import skips.
const KEPT: usize = 1000;
/// The groups that are shown.
const GROUPS: usize = 12;
/// The characters of a value that are shown.
const VALUE_WIDTH: usize = 40;

/// One bad row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub(crate) line: u64,
    pub(crate) value: String,
    /// What else helps to find it, such as the row that it contradicts.
    pub(crate) note: Text,
}

/// The rows of one file and column that have the same complaint.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Group {
    file: Text,
    column: String,
    complaint: Complaint,
    rows: u64,
    /// The first few, in order of line. Empty if the complaint is about the whole file.
    examples: Vec<Example>,
}

/// Why the input was refused: every bad row, with its file, line, column, value and remedy.
///
/// It displays in Japanese under [`Language::write`](index_core::Language::write).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Error {
    groups: Vec<Group>,
    numbering: Numbering,
}

/// How a message points at a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// By its line in a file, from 1.
    #[default]
    Lines,
    /// By its position in a dataframe, from 0.
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    Rows,
}

impl Numbering {
    pub(crate) fn place(self, number: u64) -> Text {
        match self {
            Self::Lines => text!("line {number}", "{number}行目"),
            Self::Rows => text!("row {number}", "行番号{number}"),
        }
    }
}

impl Error {
    /// A problem with a whole file or folder. In English it completes a sentence that starts with
    /// the file's name, and in Japanese it stands by itself.
    pub(crate) fn file(file: impl fmt::Display, problem: Text, remedy: Text) -> Self {
        let group = Group {
            file: Text::of(file),
            column: String::new(),
            complaint: Complaint::new(problem, remedy),
            rows: 0,
            examples: Vec::new(),
        };
        Self { groups: vec![group], ..Self::default() }
    }

    pub(crate) fn unreadable(file: impl fmt::Display, cause: impl Borrow<io::Error>) -> Self {
        Self::unreadable_because(file, Text::from(cause.borrow()))
    }

    /// A file that another library's decoder refused.
    pub(crate) fn undecodable(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        let cause = quoted(cause);
        Self::unreadable_because(file, text!("{cause}", "内容を解釈できません: {cause}"))
    }

    pub(crate) fn damaged(file: impl fmt::Display) -> Self {
        Self::unreadable_because(file, Text::fixed("it is damaged", "ファイルが壊れています"))
    }

    pub(crate) fn unreadable_because(file: impl fmt::Display, cause: Text) -> Self {
        Self::file(
            file,
            text!("cannot be read: {cause}", "読み込めません（{cause}）"),
            Text::fixed(
                "Check that it is whole, and that you may read it.",
                "ファイルが欠けていないか、読み取りの権限があるかを確認してください。",
            ),
        )
    }

    pub(crate) fn unwritable(file: impl fmt::Display, cause: impl Into<io::Error>) -> Self {
        let cause = Text::from(&cause.into());
        Self::file(
            file,
            text!("cannot be written: {cause}", "書き込めません（{cause}）"),
            Text::fixed(
                "Check the folder's permissions and the free space.",
                "フォルダのアクセス権と空き容量を確認してください。",
            ),
        )
    }

    /// Notes a bad cell. `column` is empty if the whole row is bad.
    pub(crate) fn add(
        &mut self,
        file: &Text,
        column: &str,
        complaint: Complaint,
        mut example: Example,
    ) {
        if let Some((cut, _)) = example.value.char_indices().nth(VALUE_WIDTH) {
            example.value = format!("{}…", &example.value[..cut]);
        }
        let file = file.clone();
        let column = column.to_owned();
        self.absorb(Group { file, column, complaint, rows: 1, examples: vec![example] });
    }

    /// Takes in `other`, whose lines count from `first_line`.
    pub(crate) fn merge_from(&mut self, other: Self, first_line: u64) {
        for mut group in other.groups {
            for example in &mut group.examples {
                example.line += first_line;
            }
            self.absorb(group);
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.merge_from(other, 0);
    }

    fn absorb(&mut self, new: Group) {
        let same = |old: &&mut Group| {
            (&old.file, &old.column, &old.complaint) == (&new.file, &new.column, &new.complaint)
        };
        match self.groups.iter_mut().rev().find(same) {
            Some(group) => {
                group.rows += new.rows;
                for example in new.examples {
                    let place = group.examples.partition_point(|it| it.line <= example.line);
                    group.examples.insert(place, example);
                    group.examples.truncate(KEPT);
                }
            }
            None => self.groups.push(new),
        }
    }

    /// This error, as it points at the rows of its kind of input.
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub(crate) fn numbered(self, numbering: Numbering) -> Self {
        Self { numbering, ..self }
    }

    /// Whether only single rows are bad, so that the rest of the input could be used.
    pub(crate) fn is_about_rows(&self) -> bool {
        self.groups.iter().all(|group| !group.examples.is_empty())
    }

    /// This error, with another sentence at the end of each remedy.
    pub(crate) fn offering(mut self, offer: Text) -> Self {
        for Group { complaint, .. } in &mut self.groups {
            let remedy = Text::join([&complaint.remedy(), &offer], Text::fixed(" ", ""));
            *complaint = Complaint::new(complaint.problem(), remedy);
        }
        self
    }

    /// One line for each bad row that was kept, and a count of each group's others.
    pub(crate) fn lines(&self) -> Vec<Text> {
        let mut lines = Vec::new();
        for group in &self.groups {
            lines.extend(group.examples.iter().map(|example| group.case(example, self.numbering)));
            let others = group.rows - group.examples.len() as u64;
            if others > 0 {
                lines.push(text!(
                    "{file}: {others} more rows of that kind",
                    "{file}: 同様の行がほかに{others}行",
                    file = printable(&group.file)
                ));
            }
        }
        lines
    }

    pub(crate) fn rows(&self) -> u64 {
        self.groups.iter().map(|group| group.rows).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// `value` if nothing is wrong.
    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }
}

/// Another program's words: as they are in English, and in backticks in Japanese.
pub(crate) fn quoted(words: impl fmt::Display) -> Text {
    let words = words.to_string();
    Text::new(&words, format!("`{}`", words.replace('`', "'")))
}

/// A header, a sheet's name or a decoder's message may quote any byte of the file.
fn printable(text: impl fmt::Display) -> Text {
    Text::written(|| text.to_string().replace(char::is_control, "\u{fffd}"))
}

impl Example {
    fn shown(&self) -> Text {
        if self.value.is_empty() {
            return Text::fixed("the cell", "セル");
        }
        let value = self.value.escape_debug().to_string();
        let value = value.replace("\\\"", "\"").replace("\\'", "'");
        text!("`{value}`", "`{value}` ")
    }
}

impl Group {
    /// A sentence about one row, without its full stop.
    fn case(&self, example: &Example, numbering: Numbering) -> Text {
        let note = &example.note;
        let place = numbering.place(example.line);
        let column = match self.column.as_str() {
            "" => Text::default(),
            name => text!(", column `{name}`", "、列 `{name}`", name = printable(name)),
        };
        text!(
            "{file}, {place}{column}: {value} {problem}{note}",
            "{file}、{place}{column}: {value}は{problem}{note}",
            file = printable(&self.file),
            value = example.shown(),
            problem = printable(self.complaint.problem())
        )
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, numbering: Numbering) -> fmt::Result {
        let shown = &self.examples[..self.examples.len().min(EXAMPLES)];
        let opening = match shown.first() {
            Some(first) => text!("{case}.", "{case}。", case = self.case(first, numbering)),
            None => text!(
                "{file} {problem}.",
                "{file}: {problem}。",
                file = printable(&self.file),
                problem = printable(self.complaint.problem())
            ),
        };
        write!(f, "{opening}")?;
        for other in shown.iter().skip(1) {
            let note = &other.note;
            let place = numbering.place(other.line);
            let likewise = text!(
                "So too {place}: {value}{note}.",
                "{place}: {value}も同様です{note}。",
                value = other.shown()
            );
            write!(f, "\n  {likewise}")?;
        }
        let rows = self.rows;
        if rows > shown.len() as u64 {
            write!(f, "{}", text!(" {rows} rows in all.", "全部で{rows}行あります。"))?;
        }
        write!(f, "\n  {}", self.complaint.remedy())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups
            .sort_by_key(|g| (&g.file, g.examples.first().map_or(u64::MAX, |e| e.line), &g.column));
        for (at, group) in groups.iter().take(GROUPS).enumerate() {
            if at > 0 {
                writeln!(f)?;
            }
            group.write(f, self.numbering)?;
        }
        match groups.len().saturating_sub(GROUPS) {
            0 => Ok(()),
            more => write!(
                f,
                "\n{}",
                text!("And {more} more problems.", "ほかに{more}件の問題があります。")
            ),
        }
    }
}

impl std::error::Error for Error {}
