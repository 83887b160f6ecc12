//! A mistake in an index file.

use std::fmt;

use index_core::{Text, text};

/// A place in the text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

/// Why a file declares no index, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileError {
    /// Where the mistake is. `None` if it is in a change, or is something missing.
    pub position: Option<Position>,
    /// The key that it is about. Empty if the text is not TOML.
    pub key: String,
    /// What is wrong.
    pub problem: Text,
    /// What to do about it.
    pub remedy: Text,
}

impl Position {
    pub(crate) fn of(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Self { line: before.matches('\n').count() + 1, column: line.chars().count() + 1 }
    }
}

impl FileError {
    pub(crate) fn new(position: Option<Position>, key: &str, problem: Text, remedy: Text) -> Self {
        Self { position, key: key.to_owned(), problem, remedy }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, column } = self;
        write!(f, "{}", text!("line {line}, column {column}", "{line}行目の{column}文字目"))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position {
            write!(f, "{position}: ")?;
        }
        let Self { problem, remedy, .. } = self;
        write!(f, "{}", text!("{problem}. {remedy}", "{problem}。{remedy}"))
    }
}

impl std::error::Error for FileError {}
