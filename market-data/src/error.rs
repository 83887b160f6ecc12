//! Everything that is wrong with the input, grouped so that the message stays short.

use std::borrow::Cow;
use std::fmt;

/// The rows of one group that are shown.
const EXAMPLES: usize = 3;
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
        let (file, complaint) = (file.to_string(), Complaint::new(problem, remedy));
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
        let (file, column) = (file.to_owned(), column.to_owned());
        self.absorb(Group { file, column, complaint, rows: 1, examples: vec![example] });
    }

    /// Takes in `other`, whose lines count from `first_line`.
    pub(crate) fn merge_from(&mut self, other: Self, first_line: u64) {
        for mut group in other.groups {
            group.examples.iter_mut().for_each(|example| example.line += first_line);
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
                group.examples.extend(new.examples);
                group.examples.sort_by_key(|example| example.line);
                group.examples.truncate(EXAMPLES);
            }
            None => self.groups.push(new),
        }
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

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Complaint { problem, remedy } = &self.complaint;
        let quoted = |example: &Example| match example.value.as_str() {
            "" => "the cell".to_owned(),
            value => format!(
                "`{}`",
                value.escape_debug().to_string().replace("\\\"", "\"").replace("\\'", "'")
            ),
        };
        // A header, a sheet's name or a decoder's message may quote any byte of the file.
        let printable = |text: &str| text.replace(char::is_control, "\u{fffd}");
        let problem = printable(problem);
        write!(f, "{}", printable(&self.file))?;
        let Some((first, others)) = self.examples.split_first() else {
            return write!(f, " {problem}.\n  {remedy}");
        };
        write!(f, ", line {}", first.line)?;
        if !self.column.is_empty() {
            write!(f, ", column `{}`", printable(&self.column))?;
        }
        write!(f, ": {} {problem}{}.", quoted(first), first.note)?;
        for other in others {
            write!(f, "\n  So too line {}: {}{}.", other.line, quoted(other), other.note)?;
        }
        if self.rows > self.examples.len() as u64 {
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
