//! One stock's path through the latest review, and what has happened to it since.

use index_core::facts::{Event, EventKind};
use index_core::{Code, Decimal, Decision, Figure, NaiveDate, Review, Run, Span, Text, show, text};
use serde::Serialize;

use super::{IndexAdjustment, IndexDividend};
use crate::caveats::WarningFields;
use crate::error::fail;
use crate::serialise::{figures, plain};
use crate::{Basis, Caveats, Dataset, ErrorKind, Index, Result};

/// The result of [`Dataset::explain_stock`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StockHistory {
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// The day.
    pub date: NaiveDate,
    /// The stock.
    #[serde(serialize_with = "plain")]
    pub code: Code,
    /// Whether it is a member that day.
    pub member: bool,
    /// Its weight, if so.
    #[serde(serialize_with = "plain")]
    pub weight: Option<Decimal>,
    /// Its path through the latest review, if there has been one.
    pub review: Option<ReviewPath>,
    /// Its path through a later refill, if one considered it.
    pub refill: Option<ReviewPath>,
    /// The day after which the three lists below start: the review's base date.
    #[serde(skip)]
    pub since: NaiveDate,
    /// What the company did.
    pub events: Vec<CompanyEvent>,
    /// What the index did about it.
    pub adjustments: Vec<IndexAdjustment>,
    /// The dividends that the index counted.
    pub dividends: Vec<IndexDividend>,
    warnings: Vec<WarningFields>,
}

/// What one review made of one stock.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReviewPath {
    /// The day whose data decided.
    pub base_date: NaiveDate,
    /// The day that the review takes effect.
    pub effective_date: NaiveDate,
    /// Whether the review knew of no incumbents.
    #[serde(skip)]
    pub is_initial: bool,
    /// What became of the stock.
    #[serde(serialize_with = "plain")]
    pub decision: Decision,
    /// Its rank, if it was ranked.
    pub rank: Option<usize>,
    /// The weight that it was given.
    #[serde(serialize_with = "plain")]
    pub weight: Option<Decimal>,
    /// What the review measured.
    #[serde(serialize_with = "figures")]
    pub figures: Vec<Figure>,
    /// Each rule that it met, in order.
    pub steps: Vec<ReviewStep>,
}

/// One rule, as it applied to one stock.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReviewStep {
    /// The rulebook's section.
    pub section: &'static str,
    /// What it found.
    pub text: Text,
}

/// A row of `events`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CompanyEvent {
    /// Its day.
    pub date: NaiveDate,
    /// What happened.
    #[serde(serialize_with = "plain")]
    pub kind: EventKind,
    /// The same with its terms, in words.
    pub text: Text,
}

/// What there is to follow a stock through.
enum Background {
    Run(Box<Run>),
    /// Before the first review takes effect there is no run, but there is that review.
    FirstReview(Review),
}

impl Dataset {
    /// Says why a stock is in an index or out of it on a day. `from` is as for
    /// [`explain_day`](Self::explain_day).
    ///
    /// ```
    /// use jpindex::index_core::{Code, Decision, date};
    /// use jpindex::{Dataset, Index};
    ///
    /// let index = Index::named("topix-hd-growth")?;
    /// let code = Code::new("2302").unwrap();
    /// let history = Dataset::sample().explain_stock(&index, code, date(2026, 9, 1), None)?;
    /// assert!(history.member);
    /// assert_eq!(history.review.unwrap().decision, Decision::Add);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no table has the code, or the index has neither a run nor a review by then.
    pub fn explain_stock(
        &self,
        index: &Index,
        code: Code,
        date: NaiveDate,
        from: Option<NaiveDate>,
    ) -> Result<StockHistory> {
        let market = self.market();
        let Some(stock) = market.stock(code) else {
            fail!(
                CannotRun,
                "no table has the code {code}.\n  Check --code.",
                "銘柄コード {code} はどのテーブルにもありません。\n  --code を確認してください。"
            );
        };
        let (background, caveats) = self.background(index, date, from)?;
        let basis = Basis::new(self, index, self.vetted(&caveats)?);
        let (run, review) = match &background {
            Background::Run(run) => (Some(&**run), run.reviews.last()),
            Background::FirstReview(review) => (None, Some(review)),
        };
        let since = review.map(|review| review.dates.base).or(run.map(Run::from)).unwrap_or(date);
        let is_recent = |day| since < day && day <= date;
        let mut history = StockHistory {
            warnings: basis.caveats.warnings(),
            basis,
            date,
            code,
            member: false,
            weight: None,
            review: review.map(|review| ReviewPath::of(review, code)),
            refill: None,
            since,
            events: Vec::new(),
            adjustments: Vec::new(),
            dividends: Vec::new(),
        };
        for event in &market.facts().events {
            let is_own = event.code == code || event.other_code == Some(code);
            if is_own && is_recent(event.date) && event.known <= Some(date) {
                history.events.push(CompanyEvent::of(event));
            }
        }
        let Some(run) = run else { return Ok(history) };

        history.weight =
            run.holdings.iter().find(|held| held.stock == stock).map(|held| held.weight);
        history.member = history.weight.is_some();
        let refill =
            run.refills.iter().rfind(|it| it.dates.effective > since && it.verdict(code).is_some());
        history.refill = refill.map(|refill| ReviewPath::of(refill, code));
        for adjustment in
            run.adjustments.iter().filter(|it| it.stock == stock && is_recent(it.date))
        {
            history.adjustments.push(IndexAdjustment::of(market, adjustment));
        }
        for payout in run.payouts.iter().filter(|it| it.stock == stock && is_recent(it.date)) {
            history.dividends.push(IndexDividend::of(market, payout));
        }
        Ok(history)
    }

    fn background(
        &self,
        index: &Index,
        date: NaiveDate,
        from: Option<NaiveDate>,
    ) -> Result<(Background, Caveats)> {
        let error = match self.run(index, Span::default().from(from).to(date)) {
            Ok((run, caveats)) => return Ok((Background::Run(Box::new(run)), caveats)),
            Err(error) if error.kind() == ErrorKind::CannotRun => error,
            Err(error) => return Err(error),
        };
        let outlook = index.calculator.outlook(&self.market, Some(date)).ok();
        let outlook = outlook.filter(|outlook| outlook.review.dates.base <= date).ok_or(error)?;
        let caveats = self.caveats_of_outlook(index, &outlook);
        Ok((Background::FirstReview(outlook.review.clone()), caveats))
    }
}

impl ReviewPath {
    fn of(review: &Review, code: Code) -> Self {
        let text = text!(
            "not in the universe on the base date, and not an incumbent",
            "基準日の母集団に含まれず、現構成銘柄でもない"
        );
        let outside = Self {
            base_date: review.dates.base,
            effective_date: review.dates.effective,
            is_initial: review.is_initial(),
            decision: Decision::Out,
            rank: None,
            weight: None,
            figures: Vec::new(),
            steps: vec![ReviewStep { section: "", text }],
        };
        let Some(verdict) = review.verdict(code) else { return outside };
        let steps = verdict.steps().into_iter();
        Self {
            decision: verdict.decision,
            rank: verdict.rank,
            weight: verdict.weight,
            figures: verdict.grounds.figures(),
            steps: steps
                .map(|step| ReviewStep { section: step.section, text: step.text })
                .collect(),
            ..outside
        }
    }
}

impl CompanyEvent {
    fn of(event: &Event) -> Self {
        let mut parts = vec![event.kind.name_text()];
        parts.extend(event.other_code.map(|other| {
            text!("from {code} to {other}", "{code} から {other} へ", code = event.code)
        }));
        parts.extend(event.ratio.map(|ratio| text!("ratio {ratio}", "比率 {ratio}")));
        parts.extend(
            event.shares.map(|shares| {
                text!("{count} shares", "{count} 株", count = show::number(shares, 0))
            }),
        );
        parts.extend(
            event
                .price
                .map(|price| text!("at {price}", "価格 {price}", price = show::yen_text(price))),
        );
        Self { date: event.date, kind: event.kind, text: Text::list(parts) }
    }
}
