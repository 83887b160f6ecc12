//! Who joins and who leaves at the coming review.

mod flips;
pub(crate) mod odds;
mod tables;
pub(crate) mod trades;

use std::collections::BTreeMap;

pub use flips::Flip;
use index_core::{
    Code, Decimal, Decision, Figure, Incumbents, NaiveDate, Outlook, Review, Stock, Text, text,
};
use itertools::Itertools;
use serde::{Serialize, Serializer};
pub use trades::Trade;

use crate::caveats::WarningFields;
use crate::error::fail;
use crate::report::Page;
use crate::serialise::{figures, plain};
use crate::{Basis, Caveats, Company, Dataset, Index, Language, Result, needs};

/// What to ask of a coming review. The default is who is in, as of the last priced day.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReviewOptions {
    /// Use only what was known on this day.
    pub as_of: Option<NaiveDate>,
    /// If a review is pending, preview the one after it.
    pub next: bool,
    /// Simulate this many paths of prices to the base date, for each stock's chance of being in.
    pub paths: Option<u32>,
    /// The simulation's seed.
    pub seed: u64,
    /// List the trades of a tracking fund of this many yen.
    pub fund_size: Option<Decimal>,
}

impl Default for ReviewOptions {
    fn default() -> Self {
        Self { as_of: None, next: false, paths: None, seed: 1, fund_size: None }
    }
}

/// Whether a review's data are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReviewStatus {
    /// Its base date is still to come.
    Preview,
    /// Its base date has passed, and its effective date has not.
    Pending,
}

impl ReviewStatus {
    pub(crate) fn of(outlook: &Outlook) -> Self {
        if outlook.as_of < outlook.review.dates.base { Self::Preview } else { Self::Pending }
    }
}

/// The result of [`Dataset::review`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComingReview {
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// The last day whose data it used.
    pub as_of: NaiveDate,
    /// The day whose data decide it.
    pub base_date: NaiveDate,
    /// The day that the provider announces it, if the rulebook gives one.
    pub publication_date: Option<NaiveDate>,
    /// The day that it takes effect.
    pub effective_date: NaiveDate,
    /// Whether its data are final.
    pub status: ReviewStatus,
    /// What a preview has to assume.
    pub not_final: Vec<Text>,
    /// Where the present members come from.
    #[serde(serialize_with = "incumbents")]
    pub incumbents: Incumbents,
    /// Whether none were known, so that every pick is an addition.
    #[serde(rename = "initial_selection")]
    pub is_initial: bool,
    /// One-way turnover, if the old weights are known.
    #[serde(serialize_with = "plain")]
    pub turnover: Option<Decimal>,
    /// The stocks that join, best rank first.
    #[serde(serialize_with = "plain")]
    pub additions: Vec<Code>,
    /// Those that leave.
    #[serde(serialize_with = "plain")]
    pub deletions: Vec<Code>,
    /// Those that stay.
    #[serde(serialize_with = "plain")]
    pub staying: Vec<Code>,
    /// Every stock that it considered, in order of code.
    pub stocks: Vec<Candidate>,
    /// The stocks nearest to each line, and what would take them across it.
    pub near_the_lines: Vec<Flip>,
    /// How the chances were simulated, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub odds: Option<OddsMethod>,
    /// The fund's size in yen, if trades were asked for.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain")]
    pub fund_size: Option<Decimal>,
    /// That fund's trades, largest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trades: Option<Vec<Trade>>,
    warnings: Vec<WarningFields>,
    #[serde(skip)]
    pub(crate) review: Review,
    #[serde(skip)]
    index: Index,
    #[serde(skip)]
    data: Dataset,
}

/// One stock at a coming review.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// What becomes of it.
    #[serde(serialize_with = "plain")]
    pub decision: Decision,
    /// Its rank, if it was ranked.
    pub rank: Option<usize>,
    /// Its weight before the review, if it is a member and that is known.
    #[serde(serialize_with = "plain")]
    pub old_weight: Option<Decimal>,
    /// Its weight after.
    #[serde(serialize_with = "plain")]
    pub weight: Option<Decimal>,
    /// Its chance of being in, if the odds were asked for.
    pub chance: Option<f64>,
    /// The rule that decided.
    pub reason: Text,
    /// The free float that its figures rest on, if that is only a stand-in's estimate.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain")]
    pub estimated_float: Option<Decimal>,
    /// What the review measured.
    #[serde(serialize_with = "figures")]
    pub figures: Vec<Figure>,
}

/// How the odds were simulated.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OddsMethod {
    /// The number of paths of prices.
    pub paths: u32,
    /// Their seed.
    pub seed: u64,
    /// The past business days that they draw from.
    pub history_days: u32,
    /// How many stocks' free floats are estimates, and were drawn too.
    #[serde(skip_serializing_if = "is_zero")]
    pub floats_drawn: usize,
    /// What they do not vary.
    pub leaves_out: Text,
}

impl Dataset {
    /// Previews an index's next review, or gives the one that is pending.
    ///
    /// ```
    /// use jpindex::index_core::date;
    /// use jpindex::{Dataset, Index, ReviewOptions, ReviewStatus};
    ///
    /// let mut options = ReviewOptions::default();
    /// options.as_of = Some(date(2026, 4, 30));
    /// options.paths = Some(50);
    /// let review = Dataset::sample().review(&Index::named("topix-hd40")?, &options)?;
    /// assert_eq!(review.status, ReviewStatus::Preview);
    /// let expected: f64 = review.stocks.iter().filter_map(|stock| stock.chance).sum();
    /// assert_eq!(expected.round(), 40.0);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the index cannot run, or too much of its universe lacks what it ranks on.
    pub fn review(&self, index: &Index, options: &ReviewOptions) -> Result<ComingReview> {
        self.require_traded_values(options.fund_size.map(|_| NaiveDate::MIN))?;
        if options.paths == Some(0) {
            fail!(
                Usage,
                "the odds need at least one path.",
                "採用確率の計算には、1回以上の試行が必要です。"
            );
        } else if options.fund_size.is_some_and(|yen| !trades::FUND_SIZES.contains(&yen)) {
            fail!(
                Usage,
                "a fund's size must be from 1 to 1e15 yen.",
                "ファンドの純資産は 1円〜1000兆円で指定してください。"
            );
        }
        let market = self.market();
        let (outlook, caveats) = self.outlook(index, options.as_of, options.next)?;
        let basis = Basis::new(self, index, self.vetted(&caveats)?);

        let chances =
            options.paths.map(|paths| odds::simulate(&outlook, paths, options.seed)).transpose()?;
        let review = &outlook.review;
        let status = ReviewStatus::of(&outlook);
        let mut provisional = vec![text!("prices", "株価"), text!("the universe", "母集団")];
        provisional.extend(index.profile.provisional_text());
        Ok(ComingReview {
            warnings: basis.caveats.warnings(),
            basis,
            as_of: outlook.as_of,
            base_date: review.dates.base,
            publication_date: review.dates.publication,
            effective_date: review.dates.effective,
            status,
            not_final: if status == ReviewStatus::Preview { provisional } else { Vec::new() },
            incumbents: outlook.incumbents,
            is_initial: review.is_initial(),
            turnover: trades::turnover(&outlook),
            additions: by_rank(review, Decision::Add),
            deletions: by_rank(review, Decision::Delete),
            staying: by_rank(review, Decision::Keep),
            stocks: self.candidates(&outlook, &chances.unwrap_or_default()),
            near_the_lines: flips::near_the_lines(market, &outlook),
            odds: options.paths.map(|paths| OddsMethod::of(&outlook, paths, options.seed)),
            fund_size: options.fund_size,
            trades: options.fund_size.map(|yen| trades::of_fund(market, &outlook, yen)),
            review: review.clone(),
            index: index.clone(),
            data: self.clone(),
        })
    }

    /// The coming review and what it rests on, unless the data cannot support it.
    pub(crate) fn outlook(
        &self,
        index: &Index,
        as_of: Option<NaiveDate>,
        next: bool,
    ) -> Result<(Outlook<'_>, Caveats)> {
        self.admit(index)?;
        let calculate = || {
            if next {
                index.calculator.next_outlook(&self.market, as_of)
            } else {
                index.calculator.outlook(&self.market, as_of)
            }
        };
        let (outlook, _) = rayon::join(calculate, || self.findings());
        let outlook = outlook.map_err(|error| self.failure(index, error))?;
        let caveats = self.caveats_of_outlook(index, &outlook);
        // The incumbents of the review after a pending one are only as good as that one.
        let since = match outlook.incumbents {
            Incumbents::Pending(base) => base,
            _ => outlook.view().date(),
        };
        caveats
            .refuse_unsound_review(since, || needs::offer_of_free_floats(self, index, &outlook))?;
        Ok((outlook, caveats))
    }

    fn candidates(&self, outlook: &Outlook, chances: &BTreeMap<Stock, f64>) -> Vec<Candidate> {
        let old_weights = BTreeMap::from_iter(outlook.old_weights.iter().copied());
        let mut candidates = Vec::new();
        for verdict in &outlook.review.verdicts {
            candidates.push(Candidate {
                company: Company::of(&self.market, verdict.stock.code()),
                decision: verdict.decision,
                rank: verdict.rank,
                old_weight: old_weights.get(&verdict.stock).copied(),
                weight: verdict.weight,
                chance: chances.get(&verdict.stock).copied(),
                reason: Text::of(verdict.grounds.reason()),
                estimated_float: odds::estimated_float(outlook, verdict.stock),
                figures: verdict.grounds.figures(),
            });
        }
        candidates
    }
}

impl ComingReview {
    /// The review as one HTML page.
    ///
    /// # Errors
    ///
    /// If the page cannot be put together.
    pub fn report(&self, language: Language) -> Result<String> {
        Page::of_review(&self.data, &self.index, self).render(language)
    }
}

impl OddsMethod {
    fn of(outlook: &Outlook, paths: u32, seed: u64) -> Self {
        Self {
            paths,
            seed,
            history_days: odds::HISTORY_DAYS,
            floats_drawn: odds::with_estimated_floats(outlook).len(),
            leaves_out: odds::LEAVES_OUT,
        }
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

fn by_rank(review: &Review, decision: Decision) -> Vec<Code> {
    let verdicts =
        review.with(decision).sorted_by_key(|verdict| verdict.rank.unwrap_or(usize::MAX));
    verdicts.map(|verdict| verdict.stock.code()).collect()
}

fn incumbents<S: Serializer>(incumbents: &Incumbents, to: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Fields {
        source: &'static str,
        date: Option<NaiveDate>,
    }

    let (source, date) = match *incumbents {
        Incumbents::Memberships => ("memberships", None),
        Incumbents::PublishedWeights(day) => ("published_weights", Some(day)),
        Incumbents::Replay(day) => ("replay", Some(day)),
        Incumbents::Pending(base) => ("pending_review", Some(base)),
        _ => ("none", None),
    };
    Fields { source, date }.serialize(to)
}
