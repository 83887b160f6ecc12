//! The library's one error type.

use crate::{Caveats, Text};

/// What every call returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result. Its text gives the problem, and then the remedy.
///
/// ```
/// let error = jpindex::Index::named("topx").unwrap_err();
/// assert_eq!(error.kind(), jpindex::ErrorKind::Usage);
/// assert!(error.to_string().contains("Did you mean `topix`?"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Text,
    caveats: Caveats,
}

/// What must change for a call to succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The arguments are mistaken, or contradict each other.
    Usage,
    /// A file or a stream cannot be read, or has bad rows.
    Input,
    /// The data lack what the calculation needs.
    CannotRun,
    /// The data would give a result that cannot be trusted. [`Error::caveats`] says why.
    Refused,
    /// A result cannot be written.
    Output,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: Text) -> Self {
        Self { kind, message, caveats: Caveats::default() }
    }

    pub(crate) fn because_of(self, caveats: Caveats) -> Self {
        Self { caveats, ..self }
    }

    /// What must change.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The problem and the remedy, in both languages.
    pub fn text(&self) -> &Text {
        &self.message
    }

    /// The caveats that led to it, if any did.
    pub fn caveats(&self) -> &Caveats {
        &self.caveats
    }
}

impl From<market_data::Error> for Error {
    fn from(error: market_data::Error) -> Self {
        Self::new(ErrorKind::Input, Text::of(error))
    }
}

#[cfg(feature = "network")]
impl From<market_data::jquants::Error> for Error {
    fn from(error: market_data::jquants::Error) -> Self {
        Self::new(ErrorKind::Input, Text::of(error))
    }
}

impl From<index_core::Error> for Error {
    fn from(error: index_core::Error) -> Self {
        Self::new(ErrorKind::CannotRun, Text::of(error))
    }
}

/// An error of a kind. Its message is written as for [`index_core::text!`].
macro_rules! error {
    ($kind:ident, $english:literal, $japanese:literal $($values:tt)*) => {
        $crate::Error::new($crate::ErrorKind::$kind, index_core::text!($english, $japanese $($values)*))
    };
}

/// Returns such an error.
macro_rules! fail {
    ($($error:tt)+) => {
        return Err($crate::error::error!($($error)+).into())
    };
}

pub(crate) use {error, fail};
