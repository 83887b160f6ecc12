use chrono::NaiveDate;

use crate::{Code, Text};

/// How much a [`Concern`] matters to a result. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Category {
    /// A review lacked the data of so many stocks that its selection means nothing.
    UnsoundReview,
    /// A day lacks so many prices that its level means nothing.
    IncompleteDay,
    /// Something was assumed or estimated, and the result may differ from the provider's for it.
    Assumption,
    /// The data have a gap, or look wrong.
    Doubt,
    /// Where something came from. Nothing is wrong.
    Source,
}

impl Category {
    /// The word that results use.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnsoundReview => "unsound_review",
            Self::IncompleteDay => "incomplete_day",
            Self::Assumption => "assumption",
            Self::Doubt => "doubt",
            Self::Source => "source",
        }
    }

    /// Whether it is a fault in the data, which better data would mend.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::UnsoundReview | Self::IncompleteDay | Self::Doubt)
    }
}

/// A kind of [`Warning`]. Warnings of one kind are shown together.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Concern {
    name: &'static str,
    message: [&'static str; 2],
    remedy: [&'static str; 2],
    category: Category,
}

impl Concern {
    /// A concern with a stable name. Its message and its remedy are in English, then Japanese.
    pub const fn new(
        name: &'static str,
        message: [&'static str; 2],
        remedy: [&'static str; 2],
    ) -> Self {
        Self { name, message, remedy, category: Category::Doubt }
    }

    /// This concern, in another category than [`Category::Doubt`].
    #[must_use]
    pub const fn of(self, category: Category) -> Self {
        Self { category, ..self }
    }

    /// How much it matters.
    pub fn category(&self) -> Category {
        self.category
    }

    /// One case of this concern.
    pub fn on(&'static self, date: NaiveDate) -> Warning {
        Warning { concern: self, date, code: None, detail: String::new(), translation: None }
    }

    /// The stable name, such as `member-without-price`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What is wrong, and what the engine did about it.
    pub fn message(&self) -> Text {
        Text::fixed(self.message[0], self.message[1])
    }

    /// What the user can do.
    pub fn remedy(&self) -> Text {
        Text::fixed(self.remedy[0], self.remedy[1])
    }
}

/// A gap or a doubt in the data that did not stop the calculation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind.
    pub concern: &'static Concern,
    /// The day that it is about, or the first of them.
    pub date: NaiveDate,
    /// The stock that it is about, if there is one.
    pub code: Option<Code>,
    /// The figures behind it, in English. May be empty.
    pub detail: String,
    /// The same in Japanese, if it was given.
    translation: Option<String>,
}

impl Warning {
    /// This warning, about one stock.
    #[must_use]
    pub fn about(self, code: Code) -> Self {
        Self { code: Some(code), ..self }
    }

    /// This warning, with the figures behind it in one language only.
    #[must_use]
    pub fn with(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), translation: None, ..self }
    }

    /// This warning, with the figures behind it.
    #[must_use]
    pub fn saying(self, detail: Text) -> Self {
        let translation = Some(detail.japanese().to_owned());
        Self { detail: detail.english().to_owned(), translation, ..self }
    }

    /// The figures behind it, in both languages.
    pub fn detail_text(&self) -> Text {
        Text::new(&self.detail, self.translation.as_ref().unwrap_or(&self.detail))
    }
}
