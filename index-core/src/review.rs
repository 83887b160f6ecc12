//! Reviews, and their decisions as data.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use chrono::NaiveDate;
use rust_decimal::Decimal;

use crate::facts::Table;
use crate::market::equal_range;
use crate::{
    Basket, Concern, Designation, Error, Holding, Incumbents, Language, Stock, Text, View, Warning,
    Weighting, show, text,
};

static NO_DATA: Concern = Concern::new(
    "candidate-without-data",
    [
        "candidates had no price or share count, and were not ranked",
        "株価または株式数がなく、選定の対象外とした銘柄があります",
    ],
    ["Add their rows to `prices` and `shares`.", "`prices` と `shares` に追加してください。"],
);

static SHORT: Concern = Concern::new(
    "review-short-of-stocks",
    [
        "reviews found fewer stocks than the index should hold",
        "所定の銘柄数に満たなかった定期入替があります",
    ],
    [
        "Check that the universe and its data are complete.",
        "母集団とそのデータに漏れがないか確認してください。",
    ],
);

/// When a review is decided and when it takes effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ReviewDates {
    /// The day at whose close the data are taken (基準日).
    pub base: NaiveDate,
    /// The day at whose open the result is in force.
    pub effective: NaiveDate,
    /// The day that the provider announces it, where the rulebook fixes one.
    pub publication: Option<NaiveDate>,
}

impl ReviewDates {
    /// A review with no fixed publication date. Both dates must be business days.
    pub fn new(base: NaiveDate, effective: NaiveDate) -> Self {
        Self { base, effective, publication: None }
    }

    /// These dates, with a publication date.
    #[must_use]
    pub fn published(self, on: NaiveDate) -> Self {
        Self { publication: Some(on), ..self }
    }
}

/// What a review does with a stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Decision {
    /// It joins.
    Add,
    /// It stays.
    Keep,
    /// It leaves, at once or in steps.
    Delete,
    /// It stays out.
    Out,
}

impl Decision {
    /// The word that tables use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Keep => "keep",
            Self::Delete => "delete",
            Self::Out => "out",
        }
    }
}

/// One named figure behind a decision: a column of `reviews.csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// The column's name.
    pub name: &'static str,
    /// Its value, if the stock got far enough to have one.
    pub value: Option<Decimal>,
    /// Whether it is a fraction, to be shown as a percentage.
    pub is_rate: bool,
}

impl Figure {
    /// An exact figure.
    pub fn new(name: &'static str, value: impl Into<Option<Decimal>>) -> Self {
        Self { name, value: value.into(), is_rate: false }
    }

    /// A statistic.
    pub fn statistic(name: &'static str, value: impl Into<Option<f64>>) -> Self {
        Self::new(name, value.into().and_then(crate::from_float))
    }

    /// This figure, as a fraction that is shown as a percentage.
    #[must_use]
    pub fn rate(self) -> Self {
        Self { is_rate: true, ..self }
    }
}

/// One step of a stock's path through a review.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The rulebook section or the reading. [`show::section`] gives it in both languages.
    pub section: &'static str,
    /// What was found, with its figures and thresholds.
    pub text: Text,
}

impl Step {
    /// A step of the given section.
    pub fn new(section: &'static str, text: impl Into<Text>) -> Self {
        Self { section, text: text.into() }
    }

    /// The step of a stock that a designation keeps out.
    pub fn designated(section: &'static str, designation: Designation) -> Self {
        let text = match designation {
            Designation::DelistingPost => Text::new("designated for delisting", "整理銘柄に指定"),
            Designation::SpecialAlert => Text::new("on special alert", "特別注意銘柄に指定"),
        };
        Self::new(section, text)
    }

    /// The step of a stock that is not on the list of `universe`.
    pub fn outside(section: &'static str, universe: &str) -> Self {
        Self::new(section, text!("not in {universe}", "{universe}の構成銘柄ではない"))
    }

    /// The step of a stock that has no price or no share count.
    pub fn without_data(section: &'static str) -> Self {
        Self::new(section, Text::new("no price or share count", "株価または株式数がない"))
    }

    /// The step of a stock that `overrides` bars.
    pub fn barred(section: &'static str) -> Self {
        Self::new(section, Text::new("barred by an override", "`overrides` の指定により非採用"))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.section {
            "" => write!(f, "{}", self.text),
            section if Language::writing() == Language::English => {
                write!(f, "{} [{section}]", self.text)
            }
            section => write!(f, "{} [{}]", self.text, show::section(section)),
        }
    }
}

/// Why a review decided as it did about one stock. Every output renders this one value.
pub trait Grounds: Any + Debug + Send + Sync {
    /// The step that decided.
    fn reason(&self) -> Step;

    /// The steps that measured the stock, in the rulebook's order.
    fn measures(&self) -> Vec<Step> {
        Vec::new()
    }

    /// The steps that weighted it, if it was selected.
    fn weighting(&self) -> Vec<Step> {
        Vec::new()
    }

    /// The figures that decided. Every stock of an index has the same names in the same order.
    fn figures(&self) -> Vec<Figure> {
        Vec::new()
    }

    /// The dividend yield that the review used, if any. By default it is the figure `yield`.
    fn dividend_yield(&self) -> Option<Decimal> {
        self.figures().into_iter().find(|figure| figure.name == "yield")?.value
    }
}

/// The simplest grounds are a single step.
impl Grounds for Step {
    fn reason(&self) -> Step {
        self.clone()
    }
}

/// A review's decision about one stock.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The stock.
    pub stock: Stock,
    /// What happens to it.
    pub decision: Decision,
    /// Its place among the ranked stocks, from 1.
    pub rank: Option<usize>,
    /// Its weight at the base date's prices, as a fraction, if it is held after the review.
    pub weight: Option<Decimal>,
    /// Why.
    pub grounds: Arc<dyn Grounds>,
}

impl Verdict {
    /// Whether the review picked it. One that is being phased out is held, but not picked.
    pub fn is_selected(&self) -> bool {
        matches!(self.decision, Decision::Add | Decision::Keep)
    }

    /// Its whole path through the review, in the rulebook's order.
    pub fn steps(&self) -> Vec<Step> {
        [self.grounds.measures(), vec![self.grounds.reason()], self.grounds.weighting()].concat()
    }

    /// One of its [figures](Grounds::figures), by name.
    pub fn figure(&self, name: &str) -> Option<Decimal> {
        self.grounds.figures().into_iter().find(|figure| figure.name == name)?.value
    }

    /// The grounds as the index's own type.
    pub fn grounds_as<G: Grounds>(&self) -> Option<&G> {
        (self.grounds.as_ref() as &dyn Any).downcast_ref()
    }
}

/// A finished review.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// Its dates.
    pub dates: ReviewDates,
    /// One verdict for each stock that it considered and each incumbent, in order of code.
    pub verdicts: Vec<Verdict>,
    /// Where its incumbents came from.
    pub incumbents: Incumbents,
}

impl Review {
    /// Whether it had no incumbents, so that its additions are no changes but the whole index.
    pub fn is_initial(&self) -> bool {
        matches!(self.incumbents, Incumbents::Unknown | Incumbents::Launch)
    }

    /// The verdicts with the given decision.
    pub fn with(&self, decision: Decision) -> impl Iterator<Item = &Verdict> {
        self.verdicts.iter().filter(move |verdict| verdict.decision == decision)
    }

    /// The verdict on a stock.
    pub fn verdict(&self, code: crate::Code) -> Option<&Verdict> {
        equal_range(&self.verdicts, &code, |verdict| verdict.stock.code()).first()
    }
}

/// What an index's review returns: each stock that it considered, picked or not.
///
/// ```
/// use index_core::{Decimal, Error, Holding, Selection, Step, View, date};
///
/// /// Picks the stocks that cost at least ¥200.
/// fn select(view: &View) -> Result<Selection, Error> {
///     let mut selection = Selection::default();
///     for stock in view.members("mine") {
///         if view.price(stock) >= Some(200.into()) {
///             let holding = Holding::new(Decimal::ONE);
///             selection.record(stock, None, Some(holding), Step::new("2", "at least ¥200"));
///         } else {
///             selection.record(stock, None, None, Step::new("2", "under ¥200"));
///         }
///     }
///     selection.expect(view, 1)?;
///     Ok(selection)
/// }
///
/// let market = market_data::from_text(&[
///     ("prices", "date,code,close\n2025-06-30,1001,190\n2025-07-01,1001,210"),
///     ("memberships", "index,code,from\nmine,1001,2025-06-30"),
/// ])?;
/// assert!(select(&market.view(date(2025, 6, 30))).is_err()); // Nobody is picked.
/// assert!(select(&market.view(date(2025, 7, 1))).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Selection {
    pub(crate) basket: Basket,
    verdicts: Vec<Verdict>,
    pub(crate) warnings: Vec<Warning>,
    /// The stocks that lack what the review ranks on, each with the table that should have it.
    pub(crate) lacking: Vec<(Table, Stock)>,
}

impl Selection {
    /// Records a stock: picked if it has a holding, else passed over.
    pub fn record(
        &mut self,
        stock: Stock,
        rank: Option<usize>,
        holding: Option<Holding>,
        grounds: impl Grounds,
    ) {
        self.basket.extend(holding.map(|holding| (stock, holding)));
        let decision = if holding.is_some() { Decision::Add } else { Decision::Out };
        self.verdicts.push(Verdict {
            stock,
            decision,
            rank,
            weight: None,
            grounds: Arc::new(grounds),
        });
    }

    /// Records an incumbent that is not picked, but keeps this holding while it is phased out.
    pub fn phase_out(
        &mut self,
        stock: Stock,
        rank: Option<usize>,
        holding: Holding,
        grounds: impl Grounds,
    ) {
        self.record(stock, rank, None, grounds);
        self.basket.insert(stock, holding);
    }

    /// Notes a gap in the data.
    pub fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    /// Notes that `table` lacks a figure on which the stock is ranked or weighted. If that is so of
    /// over a fifth of the stocks, the review is [unsound](crate::Category::UnsoundReview).
    pub fn lacks(&mut self, stock: Stock, table: Table) {
        self.lacking.push((table, stock));
    }

    /// Notes, if `lacks_data`, that a candidate was passed over for want of a price or share count.
    pub fn warn_of_gap(&mut self, view: &View, stock: Stock, lacks_data: bool) {
        if lacks_data {
            self.warn(NO_DATA.on(view.date()).about(stock.code()));
            let is_priced = view.price(stock).is_some();
            self.lacks(stock, if is_priced { Table::Shares } else { Table::Prices });
        }
    }

    /// Warns if fewer than `count` stocks were picked.
    ///
    /// # Errors
    ///
    /// If none was.
    pub fn expect(&mut self, view: &View, count: usize) -> Result<(), Error> {
        let picked = self.basket.len();
        if self.basket.values().all(|holding| holding.factor.is_zero()) {
            let unpriced = self.verdicts.iter().all(|verdict| view.price(verdict.stock).is_none());
            let table = if unpriced { Table::Prices } else { Table::Shares };
            let remedy = text!(
                "Check that `memberships`, `prices`, `shares` and `dividends` have the candidates by then.",
                "その日までの候補銘柄のデータが `memberships`、`prices`、`shares`、`dividends` にあるか確認してください。"
            );
            return Err(Error::stated(
                text!(
                    "the review can give no stock a weight",
                    "定期入替でウエイトを付けられる銘柄がありません"
                ),
                remedy,
            )
            .for_lack_of(table));
        } else if picked < count {
            self.warn(
                SHORT
                    .on(view.date())
                    .saying(text!("{picked} of {count}", "{count}銘柄中{picked}銘柄")),
            );
        }
        Ok(())
    }

    /// The stocks that were picked, in order of code.
    pub(crate) fn picks(&self) -> Vec<Stock> {
        let picked = self.verdicts.iter().filter(|verdict| verdict.decision == Decision::Add);
        itertools::sorted(picked.map(|verdict| verdict.stock)).collect()
    }

    /// Turns picks into decisions and holdings into weights.
    pub(crate) fn conclude(
        &mut self,
        view: &View,
        weighting: Weighting,
        dates: ReviewDates,
        incumbents: &Basket,
        source: Incumbents,
    ) -> Result<Review, Error> {
        self.verdicts.sort_by_key(|verdict| verdict.stock);
        let unmentioned =
            |stock: &Stock| self.verdicts.binary_search_by_key(stock, |v| v.stock).is_err();
        for stock in incumbents.keys().copied().filter(unmentioned).collect::<Vec<_>>() {
            let text = Text::new("no longer in the universe", "母集団から外れた");
            self.record(stock, None, None, Step::new("", text));
        }
        let total = weighting.total(view, &self.basket)?;
        let mut verdicts = std::mem::take(&mut self.verdicts);
        verdicts.sort_by_key(|verdict| verdict.stock);
        for verdict in &mut verdicts {
            let picked = verdict.decision == Decision::Add;
            if incumbents.contains_key(&verdict.stock) {
                verdict.decision = if picked { Decision::Keep } else { Decision::Delete };
            }
            let holding = self.basket.get(&verdict.stock);
            let value = holding.and_then(|&holding| weighting.value(view, verdict.stock, holding));
            verdict.weight = value.and_then(|value| value.checked_div(total));
        }
        Ok(Review { dates, verdicts, incumbents: source })
    }
}
