use std::fmt;

use chrono::NaiveDate;

use crate::facts::Table;
use crate::{Text, text};

/// Why an index cannot be calculated, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    problem: Box<Text>,
    remedy: Box<Text>,
    lacks: Option<Table>,
    date: Option<NaiveDate>,
    rules: Vec<String>,
}

impl Error {
    /// An error from a clause that states the problem and a sentence that gives the remedy.
    pub fn stated(problem: Text, remedy: Text) -> Self {
        Self {
            problem: Box::new(problem),
            remedy: Box::new(remedy),
            lacks: None,
            date: None,
            rules: Vec::new(),
        }
    }

    /// An error that is [stated](Self::stated) in one language only.
    pub fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::stated(Text::of(problem.into()), Text::of(remedy.into()))
    }

    /// An error in one language that more rows in `table` would mend.
    pub fn lacking(table: Table, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(problem, remedy).for_lack_of(table)
    }

    /// This error, as one that more rows in `table` would mend.
    #[must_use]
    pub fn for_lack_of(self, table: Table) -> Self {
        Self { lacks: Some(table), ..self }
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
        let problem =
            text!("no stock is on the `{list}` list", "リスト `{list}` に銘柄がありません");
        let remedy = text!(
            "Add its members to `memberships`.",
            "構成銘柄を `memberships` に追加してください。"
        );
        Self::stated(problem, remedy).for_lack_of(Table::Memberships)
    }

    pub(crate) fn out_of_range() -> Self {
        Self::stated(
            text!(
                "a figure is too large or too small to calculate with",
                "数値が大きすぎるか小さすぎて、計算できません"
            ),
            text!(
                "Check the prices, share counts, ratios and factors of that day.",
                "その日の株価、株式数、比率、係数を確認してください。"
            ),
        )
    }

    /// This error, as having stopped a run on `date`.
    pub(crate) fn on(mut self, date: NaiveDate) -> Self {
        if self.date.is_none() {
            *self.problem =
                text!("on {date}, {problem}", "{date}: {problem}", problem = self.problem);
            self.date = Some(date);
        }
        self
    }

    /// What is wrong, in English.
    pub fn problem(&self) -> &str {
        self.problem.english()
    }

    /// What to do about it, in English.
    pub fn remedy(&self) -> &str {
        self.remedy.english()
    }

    /// What is wrong, in both languages.
    pub fn problem_text(&self) -> &Text {
        &self.problem
    }

    /// What to do about it, in both languages.
    pub fn remedy_text(&self) -> &Text {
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { problem, remedy, .. } = self;
        write!(f, "{}", text!("{problem}. {remedy}", "{problem}。{remedy}"))
    }
}

impl std::error::Error for Error {}

/// Turns the `None` of checked arithmetic into an [`Error`].
pub(crate) trait InRange<T> {
    fn in_range(self) -> Result<T, Error>;
}

impl<T> InRange<T> for Option<T> {
    fn in_range(self) -> Result<T, Error> {
        self.ok_or_else(Error::out_of_range)
    }
}
