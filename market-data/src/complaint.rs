//! What is wrong with one value. Every cell's parser may return it, so it is two words in size.

use index_core::Text;
use index_core::facts::Fault;

/// A sentence in English, then in Japanese.
type Pair = &'static [&'static str; 2];

/// What is wrong with a value, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Complaint {
    Fixed { problem: Pair, remedy: Pair },
    Formatted(Box<(Text, Text)>),
}

impl Complaint {
    pub(crate) const fn fixed(problem: Pair, remedy: Pair) -> Self {
        Self::Fixed { problem, remedy }
    }

    pub(crate) fn new(problem: Text, remedy: Text) -> Self {
        Self::Formatted(Box::new((problem, remedy)))
    }

    pub(crate) fn of(fault: &Fault) -> Self {
        Self::new(fault.problem_text(), fault.remedy_text())
    }

    /// The same problem, with another remedy.
    pub(crate) fn with_remedy(self, remedy: Pair) -> Self {
        Self::new(self.problem(), text(remedy))
    }

    /// Completes a sentence that starts with the value, and in Japanese with は: "is not a date".
    pub(crate) fn problem(&self) -> Text {
        match self {
            Self::Fixed { problem, .. } => text(problem),
            Self::Formatted(sentences) => sentences.0.clone(),
        }
    }

    pub(crate) fn remedy(&self) -> Text {
        match self {
            Self::Fixed { remedy, .. } => text(remedy),
            Self::Formatted(sentences) => sentences.1.clone(),
        }
    }
}

fn text([english, japanese]: Pair) -> Text {
    Text::fixed(english, japanese)
}
