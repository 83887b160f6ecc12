//! What the user says about the files, which outranks any guess.

use index_core::{Code, NaiveDate, Variant};

use super::Import;

/// What a file's closes are adjusted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Closes {
    /// Nothing: each is the price of its own day.
    Traded,
    /// The splits after their day.
    SplitAdjusted,
    /// The splits and the dividends after their day.
    DividendAdjusted,
}

impl Closes {
    /// Every basis.
    pub const ALL: &[Self] = &[Self::Traded, Self::SplitAdjusted, Self::DividendAdjusted];

    /// The word that `--closes` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Traded => "traded",
            Self::SplitAdjusted => "split-adjusted",
            Self::DividendAdjusted => "dividend-adjusted",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Hints {
    pub(super) code: Option<Code>,
    pub(super) index: Option<String>,
    pub(super) date: Option<NaiveDate>,
    pub(super) variant: Option<Variant>,
    pub(super) closes: Option<Closes>,
    /// Headers, each with the name to read it by.
    pub(super) columns: Vec<(String, String)>,
    pub(super) skip_bad_rows: bool,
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

    /// The return of a file of index levels that does not name its own.
    #[must_use]
    pub fn variant(mut self, variant: impl Into<Option<Variant>>) -> Self {
        self.hints.variant = variant.into();
        self
    }

    /// What the files' closes are adjusted for, whatever their layout suggests.
    #[must_use]
    pub fn closes(mut self, closes: impl Into<Option<Closes>>) -> Self {
        self.hints.closes = closes.into();
        self
    }

    /// Reads the column headed `from` as if it were headed `to`. An empty `to` ignores the column.
    #[must_use]
    pub fn map(mut self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.hints.columns.push((from.into(), to.into()));
        self
    }

    /// Imports the sound rows of a file that has bad ones, and lists those among the warnings.
    #[must_use]
    pub fn skip_bad_rows(mut self, skip: bool) -> Self {
        self.hints.skip_bad_rows = skip;
        self
    }
}

impl Hints {
    /// The flags that say what a file is about, as they are typed.
    pub(super) fn subject(&self) -> String {
        let flags = [
            self.code.map(|code| format!("--code {code}")),
            self.index.as_ref().map(|index| format!("--index {index}")),
            self.variant.map(|variant| format!("--variant {}", variant.name())),
            self.date.map(|date| format!("--date {date}")),
        ];
        flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
