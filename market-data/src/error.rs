//! Everything that is wrong with the input, grouped so that the message stays short.

use std::borrow::Cow;
use std::fmt;

/// The rows of one group that are shown.
const EXAMPLES: usize = 3;
/// The rows of one group that are kept, to list those that an import skips.
const KEPT: usize = 1000;
/// The groups that are shown.
const GROUPS: usize = 12;
/// The characters of a value that are shown.
const VALUE_WIDTH: usize = 40;

/// What is wrong with a value, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Complaint {
    /// Completes a sentence that starts with the value: "is not a date".
    pub(crate) problem: Cow<'static, str>,
    pub(crate) remedy: Cow<'static, str>,
}

impl Complaint {
    pub(crate) const fn fixed(problem: &'static str, remedy: &'static str) -> Self {
        Self { problem: Cow::Borrowed(problem), remedy: Cow::Borrowed(remedy) }
    }

    pub(crate) fn new(
        problem: impl Into<Cow<'static, str>>,
        remedy: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self { problem: problem.into(), remedy: remedy.into() }
    }
}

/// One bad row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub(crate) line: u64,
    pub(crate) value: String,
    /// What else helps to find it, such as the row that it contradicts.
    pub(crate) note: String,
}

/// The rows of one file and column that have the same complaint.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Group {
    file: String,
    column: String,
    complaint: Complaint,
    rows: u64,
    /// The first few, in order of line. Empty if the complaint is about the whole file.
    examples: Vec<Example>,
}

/// Why the input was refused: every bad row, with its file, line, column, value and remedy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Error {
    groups: Vec<Group>,
}

impl Error {
    /// A problem with a whole file or folder.
    pub(crate) fn file(
        file: impl fmt::Display,
        problem: impl Into<Cow<'static, str>>,
        remedy: impl Into<Cow<'static, str>>,
    ) -> Self {
        let file = file.to_string();
        let complaint = Complaint::new(problem, remedy);
        Self {
            groups: vec![Group {
                file,
                column: String::new(),
                complaint,
                rows: 0,
                examples: Vec::new(),
            }],
        }
    }

    pub(crate) fn unreadable(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::file(
            file,
            format!("cannot be read: {cause}"),
            "Check that it is whole, and that you may read it.",
        )
    }

    pub(crate) fn unwritable(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::file(
            file,
            format!("cannot be written: {cause}"),
            "Check the folder's permissions and the free space.",
        )
    }

    /// Notes a bad cell. `column` is empty if the whole row is bad.
    pub(crate) fn add(
        &mut self,
        file: &str,
        column: &str,
        complaint: Complaint,
        mut example: Example,
    ) {
        if let Some((cut, _)) = example.value.char_indices().nth(VALUE_WIDTH) {
            example.value = format!("{}…", &example.value[..cut]);
        }
        let file = file.to_owned();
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

    /// Whether only single rows are bad, so that the rest of the input could be used.
    pub(crate) fn is_about_rows(&self) -> bool {
        self.groups.iter().all(|group| !group.examples.is_empty())
    }

    /// This error, with another sentence at the end of each remedy.
    pub(crate) fn offering(mut self, offer: &str) -> Self {
        for group in &mut self.groups {
            group.complaint.remedy = format!("{} {offer}", group.complaint.remedy).into();
        }
        self
    }

    /// One line for each bad row that was kept, and a count of each group's others.
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for group in &self.groups {
            let file = printable(&group.file);
            lines.extend(
                group.examples.iter().map(|example| format!("{file}{}", group.case(example))),
            );
            let others = group.rows - group.examples.len() as u64;
            if others > 0 {
                lines.push(format!("{file}: {others} more rows of that kind"));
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

/// A header, a sheet's name or a decoder's message may quote any byte of the file.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

impl Example {
    fn quoted(&self) -> String {
        match self.value.as_str() {
            "" => "the cell".to_owned(),
            value => {
                format!(
                    "`{}`",
                    value.escape_debug().to_string().replace("\\\"", "\"").replace("\\'", "'")
                )
            }
        }
    }
}

impl Group {
    /// What follows the file's name in a sentence about one row.
    fn case(&self, example: &Example) -> String {
        let mut place = format!(", line {}", example.line);
        if !self.column.is_empty() {
            place += &format!(", column `{}`", printable(&self.column));
        }
        format!(
            "{place}: {} {}{}",
            example.quoted(),
            printable(&self.complaint.problem),
            example.note
        )
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Complaint { problem, remedy } = &self.complaint;
        write!(f, "{}", printable(&self.file))?;
        let shown = &self.examples[..self.examples.len().min(EXAMPLES)];
        let Some((first, others)) = shown.split_first() else {
            return write!(f, " {}.\n  {remedy}", printable(problem));
        };
        write!(f, "{}.", self.case(first))?;
        for other in others {
            write!(f, "\n  So too line {}: {}{}.", other.line, other.quoted(), other.note)?;
        }
        if self.rows > shown.len() as u64 {
            write!(f, " {} rows in all.", self.rows)?;
        }
        write!(f, "\n  {remedy}")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups
            .sort_by_key(|g| (&g.file, g.examples.first().map_or(u64::MAX, |e| e.line), &g.column));
        for (at, group) in groups.iter().take(GROUPS).enumerate() {
            write!(f, "{}{group}", if at > 0 { "\n" } else { "" })?;
        }
        match groups.len().saturating_sub(GROUPS) {
            0 => Ok(()),
            more => write!(f, "\nAnd {more} more problems."),
        }
    }
}

impl std::error::Error for Error {}
