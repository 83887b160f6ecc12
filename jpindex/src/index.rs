//! An index under its rules, whatever type implements it.

use std::fmt;
use std::sync::Arc;

use index_core::{
    Carry, Evening, Market, Methodology, NaiveDate, Outlook, Profile, RuleSet, Run, Span, Text,
    Ticker,
};
use itertools::Itertools;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Result;
use crate::error::error;
use crate::rules::{Note, Reader, Setting};

type Calculated<T> = Result<T, index_core::Error>;
pub(crate) type Built = Calculated<Arc<dyn Calculator>>;
/// Makes an index from the rules that the reader gives it.
type Recipe = Arc<dyn Fn(&mut Reader) -> Built + Send + Sync>;

/// An index under its rules: one of the five that are built in, an index file, or a program's own.
#[derive(Clone)]
pub struct Index {
    pub(crate) calculator: Arc<dyn Calculator>,
    pub(crate) profile: Profile,
    /// What each rule means.
    pub(crate) notes: Vec<Note>,
    /// Whether an index file declares it. Its rules are then the file's keys.
    pub(crate) is_file: bool,
    /// Every rule, with its value, and with the rulebook's.
    pub(crate) values: Value,
    pub(crate) defaults: Value,
    /// The rules that differ from the rulebook, with their values.
    pub(crate) changed: Map<String, Value>,
    /// The settings that made it so.
    pub(crate) settings: Vec<Setting>,
    pub(crate) recipe: Recipe,
}

/// An index's rules, as `jpindex rules --json` prints them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rules {
    /// The index's id.
    pub index: &'static str,
    /// The edition of the rulebook that the meanings cite.
    pub rulebook_edition: &'static str,
    /// Each rule, in the rulebook's order.
    pub rules: Vec<Rule>,
}

/// One number or choice of a rulebook.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The name by which it is [changed](crate::RuleChanges).
    pub name: &'static str,
    /// Its value in this index.
    pub value: Value,
    /// Its value in the rulebook.
    pub default: Value,
    /// What it decides.
    pub meaning: Text,
}

impl Index {
    /// An index of your own. Every call takes it as it takes those that are built in.
    ///
    /// ```
    /// use jpindex::index_core::*;
    /// use jpindex::{Dataset, Index, Language};
    ///
    /// /// Equal weights in TOPIX 100, reset at the end of each June.
    /// #[derive(Clone)]
    /// struct EqualWeight;
    ///
    /// impl Methodology for EqualWeight {
    ///     fn profile(&self) -> Profile {
    ///         Profile::new("equal-100", "Equal Weight 100", Weighting::Factor)
    ///     }
    ///
    ///     fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
    ///         let day = calendar.month_end(Month::new(year, 6));
    ///         vec![ReviewDates::new(day, day)]
    ///     }
    ///
    ///     fn review(&self, view: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
    ///         let mut selection = Selection::default();
    ///         for stock in view.members("topix100") {
    ///             let holding = view.price(stock).map(|price| Holding::new(Decimal::ONE / price));
    ///             selection.record(stock, None, holding, Step::new("1", "in TOPIX 100"));
    ///         }
    ///         Ok(selection)
    ///     }
    /// }
    ///
    /// let backtest = Dataset::sample().backtest(&[Index::new(EqualWeight)], Span::default())?;
    /// assert!(backtest.report(Language::English)?.contains("Equal Weight 100"));
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    pub fn new(methodology: impl Methodology + Clone + 'static) -> Self {
        let calculator: Arc<dyn Calculator> = Arc::new(methodology);
        let unchangeable = Arc::clone(&calculator);
        Self::assemble(
            calculator,
            Reader::new("", &[]),
            Arc::new(move |_| Ok(Arc::clone(&unchangeable))),
        )
    }

    /// An index of your own that is built from a set of [`rules!`](index_core::rules), at their
    /// defaults. They can then be [changed](crate::RuleChanges) and [swept](crate::Dataset::sweep).
    ///
    /// ```
    /// let index = jpindex::Index::from_rules(topix_hd40::Hd40::new)?;
    /// assert!(index.rules().rules.iter().any(|rule| rule.name == "cap"));
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `build` refuses the default rules.
    pub fn from_rules<R: RuleSet, M: Methodology + Clone + 'static>(
        build: impl Fn(R) -> Result<M, index_core::Error> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::from_recipe(move |reader| shared(build(reader.own()?)))
    }

    pub(crate) fn from_recipe(
        recipe: impl Fn(&mut Reader) -> Built + Send + Sync + 'static,
    ) -> Result<Self> {
        let mut reader = Reader::new("", &[]);
        let calculator =
            recipe(&mut reader).map_err(|cause| error!(Usage, "{cause}", "{cause}"))?;
        Ok(Self::assemble(calculator, reader, Arc::new(recipe)))
    }

    /// The same index, from its rulebook with these settings. Also returns the places of those
    /// that apply to it.
    pub(crate) fn rebuilt(&self, settings: &[Setting]) -> Calculated<(Self, Vec<usize>)> {
        let mut reader = Reader::new(self.id(), settings);
        let calculator = (self.recipe)(&mut reader)?;
        let used = reader.used.iter().copied().collect_vec();
        let mut index = Self::assemble(calculator, reader, Arc::clone(&self.recipe));
        index.is_file = self.is_file;
        index.settings = used.iter().map(|&at| settings[at].clone()).collect();
        Ok((index, used))
    }

    fn assemble(calculator: Arc<dyn Calculator>, reader: Reader, recipe: Recipe) -> Self {
        let Reader { notes, values, defaults, changed, .. } = reader;
        let profile = calculator.profile();
        Self {
            calculator,
            profile,
            notes,
            values,
            defaults,
            changed,
            settings: Vec::new(),
            is_file: false,
            recipe,
        }
    }

    /// The name that commands and tables use, such as `topix-hd40`.
    pub fn id(&self) -> &'static str {
        self.profile.id
    }

    /// Its full name, its maths and the data that it reads.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Its rules, with their meanings.
    ///
    /// ```
    /// let rules = jpindex::Index::named("topix-hd40")?.rules().rules;
    /// let count = rules.iter().find(|rule| rule.name == "count").unwrap();
    /// assert_eq!(count.value, 40);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    pub fn rules(&self) -> Rules {
        let rule = |note: &Note| Rule {
            name: note.name,
            value: self.values[note.name].clone(),
            default: self.defaults[note.name].clone(),
            meaning: note.meaning.clone(),
        };
        let rules = self.notes.iter().map(rule).collect();
        Rules { index: self.id(), rulebook_edition: self.profile.edition, rules }
    }

    /// The changed rules as `--set` would take them.
    pub(crate) fn changes(&self) -> String {
        self.changed
            .iter()
            .map(|(rule, value)| match value {
                Value::Null => format!("{rule}=none"),
                _ => format!("{rule}={}", value.to_string().trim_matches('"')),
            })
            .join(", ")
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("id", &self.id()).field("changed", &self.changed).finish()
    }
}

/// Refuses two indices of one id, whose results would go to the same folder.
pub(crate) fn refuse_repeats(indices: &[Index]) -> Result<()> {
    match indices.iter().map(Index::id).duplicates().next() {
        Some(id) => Err(error!(
            Usage,
            "two indices have the id `{id}`.\n  Run them apart.",
            "id が `{id}` の指数が2つあります。\n  別々に実行してください。"
        )),
        None => Ok(()),
    }
}

pub(crate) fn shared(index: Calculated<impl Calculator + 'static>) -> Built {
    Ok(Arc::new(index?))
}

/// A [`Methodology`] whose type need not be known.
pub(crate) trait Calculator: Send + Sync {
    fn profile(&self) -> Profile;
    fn backtest(&self, market: &Market, span: Span) -> Calculated<Run>;
    fn outlook<'a>(&self, market: &'a Market, as_of: Option<NaiveDate>) -> Calculated<Outlook<'a>>;
    fn next_outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Calculated<Outlook<'a>>;
    fn evening(
        &self,
        market: &Market,
        known: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Calculated<(Run, Evening)>;
    fn ticker(
        &self,
        market: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Calculated<(Run, Ticker)>;
}

impl<M: Methodology + Clone + 'static> Calculator for M {
    fn profile(&self) -> Profile {
        Methodology::profile(self)
    }

    fn backtest(&self, market: &Market, span: Span) -> Calculated<Run> {
        index_core::backtest(market, self.clone(), span)
    }

    fn outlook<'a>(&self, market: &'a Market, as_of: Option<NaiveDate>) -> Calculated<Outlook<'a>> {
        Outlook::new(market, self.clone(), as_of)
    }

    fn next_outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Calculated<Outlook<'a>> {
        Outlook::next(market, self.clone(), as_of)
    }

    fn evening(
        &self,
        market: &Market,
        known: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Calculated<(Run, Evening)> {
        Evening::with_run(market, known, self.clone(), span, carry)
    }

    fn ticker(
        &self,
        market: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Calculated<(Run, Ticker)> {
        Ticker::with_run(market, self.clone(), span, carry)
    }
}
