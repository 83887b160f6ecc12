use chrono::NaiveDate;

use crate::{Code, Text};

/// A kind of [`Warning`]. Warnings of one kind are shown together.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Concern {
    name: &'static str,
    message: [&'static str; 2],
    remedy: [&'static str; 2],
}

impl Concern {
    /// A concern with a stable name. Its message and its remedy are in English, then Japanese.
    pub const fn new(
        name: &'static str,
        message: [&'static str; 2],
        remedy: [&'static str; 2],
    ) -> Self {
        Self { name, message, remedy }
    }

    /// One case of this concern.
    pub fn on(&'static self, date: NaiveDate) -> Warning {
        Warning { concern: self, date, code: None, detail: String::new() }
    }

    /// The stable name, such as `member-without-price`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What is wrong, and what the engine did about it.
    pub fn message(&self) -> Text {
        Text::new(self.message[0], self.message[1])
    }

    /// What the user can do.
    pub fn remedy(&self) -> Text {
        Text::new(self.remedy[0], self.remedy[1])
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
    /// The figures behind it. May be empty.
    pub detail: String,
}

impl Warning {
    /// This warning, about one stock.
    #[must_use]
    pub fn about(self, code: Code) -> Self {
        Self { code: Some(code), ..self }
    }

    /// This warning, with the figures behind it.
    #[must_use]
    pub fn with(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }
}
