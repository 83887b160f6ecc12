//! What the user says about the files, which outranks any guess.

use index_core::{Code, NaiveDate};

use super::Import;

#[derive(Clone, Debug, Default)]
pub(super) struct Hints {
    pub(super) code: Option<Code>,
    pub(super) index: Option<String>,
    pub(super) date: Option<NaiveDate>,
}

impl Import {
    /// The stock of a file that does not name its own.
    #[must_use]
    pub fn code(mut self, code: impl Into<Option<Code>>) -> Self {
        self.hints.code = code.into();
        self
    }

    /// The index of a file that does not name its own.
    #[must_use]
    pub fn index(mut self, index: impl Into<Option<String>>) -> Self {
        self.hints.index = index.into().map(|index| index.to_lowercase());
        self
    }

    /// The day of a file that does not give its own.
    #[must_use]
    pub fn date(mut self, date: impl Into<Option<NaiveDate>>) -> Self {
        self.hints.date = date.into();
        self
    }
}
