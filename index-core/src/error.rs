use chrono::NaiveDate;

use crate::facts::Table;

/// Why an index cannot be calculated, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}. {remedy}")]
pub struct Error {
    problem: String,
    remedy: String,
    lacks: Option<Table>,
    date: Option<NaiveDate>,
    rules: Vec<String>,
}

impl Error {
    /// An error from a clause that states the problem and a sentence that gives the remedy.
    pub fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            remedy: remedy.into(),
            lacks: None,
            date: None,
            rules: Vec::new(),
        }
    }

    /// An error that more rows in `table` would mend.
    pub fn lacking(table: Table, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { lacks: Some(table), ..Self::new(problem, remedy) }
    }

    /// This error, as one that the values of these rules cause.
    #[must_use]
    pub fn of_rules(self, rules: &[&str]) -> Self {
        Self { rules: rules.iter().map(|&rule| rule.to_owned()).collect(), ..self }
    }

    /// Whether it is [of that rule](Self::of_rules).
    pub fn is_of_rule(&self, rule: &str) -> bool {
        self.rules.iter().any(|own| own == rule)
    }

    pub(crate) fn empty_list(list: &str) -> Self {
        let problem = format!("no stock is on the `{list}` list");
        Self::lacking(Table::Memberships, problem, "Add its members to `memberships`.")
    }

    pub(crate) fn out_of_range() -> Self {
        Self::new(
            "a figure is too large or too small to calculate with",
            "Check the prices, share counts, ratios and factors of that day.",
        )
    }

    /// This error, as having stopped a run on `date`.
    pub(crate) fn on(mut self, date: NaiveDate) -> Self {
        if self.date.is_none() {
            self.problem = format!("on {date}, {}", self.problem);
            self.date = Some(date);
        }
        self
    }

    /// What is wrong.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    /// The table that lacks rows, if that is the trouble.
    pub fn lacks(&self) -> Option<Table> {
        self.lacks
    }

    /// The day on which the run stopped, if it had begun.
    pub fn date(&self) -> Option<NaiveDate> {
        self.date
    }
}

/// Turns the `None` of checked arithmetic into an [`Error`].
pub(crate) trait InRange<T> {
    fn in_range(self) -> Result<T, Error>;
}

impl<T> InRange<T> for Option<T> {
    fn in_range(self) -> Result<T, Error> {
        self.ok_or_else(Error::out_of_range)
    }
}
