//! A selection's decision about one stock, as data and in words.

use index_core::show::{number, percent, yen_text};
use index_core::steps::{Candidate, Place};
use index_core::{Decimal, Figure, Holding, Step, text};

/// What decided a stock's place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the rule of the same name")]
pub enum Reason {
    /// An incumbent that is not on the given list.
    OutsideUniverse(String),
    /// Unranked: it has no price.
    NoPrice,
    /// Unranked: it has no forecast for an open fiscal year.
    NoForecast,
    /// Unranked: its last fiscal year's results are not out.
    ResultsOverdue,
    /// Skipped: it made a net loss in each of these years.
    Losses { years: usize },
    /// Skipped: its year-end forecast is zero.
    ZeroDividend,
    /// Skipped: an override bars it.
    Barred,
    /// Group ①.
    TopRank { entry_rank: usize },
    /// Group ②.
    WithinBuffer { buffer: usize },
    /// Group ③.
    FillsPlace { count: usize },
    /// One of the top ranks at a review from before the groups.
    EarlyReview { count: usize },
    /// The best-ranked stock outside the index when it had too few members.
    Refill { min_count: usize },
    /// An incumbent that ranks outside the buffer.
    BeyondBuffer { buffer: usize },
    /// The places ran out before its turn.
    NoPlaceLeft { count: usize },
}

impl Reason {
    pub(crate) fn of_place(place: Place) -> Self {
        match place {
            Place::TopRank { entry_rank } => Self::TopRank { entry_rank },
            Place::Stays { buffer, .. } => Self::WithinBuffer { buffer },
            Place::Fills { count } => Self::FillsPlace { count },
            Place::BeyondBuffer { buffer } => Self::BeyondBuffer { buffer },
            Place::NoneLeft { count } => Self::NoPlaceLeft { count },
            Place::Barred => Self::Barred,
        }
    }
}

/// What has been measured of a stock so far. Each field is that of [`Grounds`].
#[derive(Clone, Default)]
pub(crate) struct Figures {
    pub(crate) dividend: Option<Decimal>,
    pub(crate) price: Option<Decimal>,
    pub(crate) dividend_yield: Option<Decimal>,
    pub(crate) traded_value: Option<Decimal>,
    pub(crate) liquidity_rank: Option<usize>,
    pub(crate) liquidity_factor: Option<Decimal>,
    pub(crate) counted_yield: Option<Decimal>,
    pub(crate) uncapped_factor: Option<Decimal>,
}

/// A stock's figures at a review or refill. Those of steps that it did not reach are `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grounds {
    /// What decided.
    pub reason: Reason,
    /// The forecast in force, for twelve months, per share of the base date.
    pub dividend: Option<Decimal>,
    /// The adopted price.
    pub price: Option<Decimal>,
    /// Dividend / price, as a fraction.
    pub dividend_yield: Option<Decimal>,
    /// Its place by yield.
    pub rank: Option<usize>,
    /// Its mean daily traded value over the year.
    pub traded_value: Option<Decimal>,
    /// Its place by that value.
    pub liquidity_rank: Option<usize>,
    /// The factor of that place.
    pub liquidity_factor: Option<Decimal>,
    /// The yield that the weight factor counts, in percent.
    pub counted_yield: Option<Decimal>,
    /// The formula's result.
    pub uncapped_factor: Option<Decimal>,
    /// The weight factor that it starts with.
    pub weight_factor: Option<Decimal>,
}

impl Grounds {
    pub(crate) fn new(
        candidate: Candidate<Figures>,
        reason: Reason,
        holding: Option<Holding>,
    ) -> Self {
        let figures = candidate.figures;
        Self {
            reason,
            dividend: figures.dividend,
            price: figures.price,
            dividend_yield: figures.dividend_yield,
            rank: candidate.rank,
            traded_value: figures.traded_value,
            liquidity_rank: figures.liquidity_rank,
            liquidity_factor: figures.liquidity_factor,
            counted_yield: figures.counted_yield,
            uncapped_factor: figures.uncapped_factor,
            weight_factor: holding.map(|holding| holding.factor),
        }
    }

    fn yield_step(&self) -> Option<Step> {
        let dividend = yen_text(self.dividend?);
        let price = yen_text(self.price?);
        let dividend_yield = percent(self.dividend_yield?);
        let text = text!(
            "forecast yield: {dividend} / price {price} = {dividend_yield}",
            "予想配当利回り: {dividend} ÷ 株価 {price} = {dividend_yield}",
        );
        Some(Step::new("3(3)", text))
    }

    fn factor_steps(&self) -> Option<Vec<Step>> {
        let value = yen_text(self.traded_value?.round());
        let rank = self.liquidity_rank?;
        let liquidity = self.liquidity_factor?;
        let counted = self.counted_yield?;
        let price = yen_text(self.price?);
        let uncapped = number(self.uncapped_factor?, 0);
        let factor = number(self.weight_factor?, 0);
        let band = text!(
            "mean traded value {value} ranks {rank}: liquidity factor {liquidity}",
            "1日平均売買代金 {value} は{rank}位: 流動性係数 {liquidity}",
        );
        let formula = text!(
            "weight factor: {counted} × {liquidity} / {price} × 10^8 = {uncapped}",
            "ウエート・ファクター: {counted} × {liquidity} ÷ {price} × 10^8 = {uncapped}",
        );
        let mut steps = vec![Step::new("4(4)②", band), Step::new("4(4)", formula)];
        if factor != uncapped {
            steps.push(if matches!(self.reason, Reason::Refill { .. }) {
                Step::new(
                    "4(4)④",
                    text!(
                        "splits since then make it {factor}",
                        "その後の分割・併合により {factor}"
                    ),
                )
            } else {
                Step::new(
                    "4(4)③",
                    text!("the cap cuts it to {factor}", "ウエイト上限により {factor}"),
                )
            });
        }
        Some(steps)
    }
}

impl index_core::Grounds for Grounds {
    fn measures(&self) -> Vec<Step> {
        Vec::from_iter(self.yield_step())
    }

    fn reason(&self) -> Step {
        let rank = self.rank.unwrap_or_default();
        let (section, text) = match &self.reason {
            Reason::OutsideUniverse(list) => return Step::outside("3(2)", list),
            Reason::NoPrice => ("3(3)", text!("no price", "株価がない")),
            Reason::Barred => return Step::barred("3(3)"),
            Reason::NoForecast => ("reading 28", text!("no dividend forecast", "予想配当がない")),
            Reason::ResultsOverdue => {
                ("3(3)", text!("last year's results are not out", "前期の決算が未発表"))
            }
            Reason::Losses { years } => {
                ("3(3)", text!("net losses in {years} straight years", "{years}期連続の最終赤字"))
            }
            Reason::ZeroDividend => {
                ("3(3)", text!("its year-end forecast is zero", "期末予想が無配"))
            }
            Reason::TopRank { entry_rank } => (
                "3(3)①",
                text!(
                    "rank {rank}, within the top {entry_rank}",
                    "利回り{rank}位は上位{entry_rank}位以内"
                ),
            ),
            Reason::WithinBuffer { buffer } => (
                "3(3)②",
                text!(
                    "an incumbent at rank {rank}, within the top {buffer}",
                    "現構成銘柄で、利回り{rank}位は上位{buffer}位以内",
                ),
            ),
            Reason::FillsPlace { count } => (
                "3(3)③",
                text!(
                    "rank {rank} takes one of the {count} places",
                    "利回り{rank}位で、{count}銘柄の枠に入る"
                ),
            ),
            Reason::EarlyReview { count } => (
                "3(5)",
                text!(
                    "rank {rank}, among the best {count}",
                    "利回り{rank}位で、高順位の{count}銘柄に入る"
                ),
            ),
            Reason::Refill { min_count } => (
                "3(4)",
                text!(
                    "rank {rank} refills the index to {min_count}",
                    "利回り{rank}位で、{min_count}銘柄になるまで臨時補充"
                ),
            ),
            Reason::BeyondBuffer { buffer } => (
                "3(3)②",
                text!(
                    "an incumbent at rank {rank}, outside the top {buffer}",
                    "現構成銘柄だが、利回り{rank}位は上位{buffer}位の外",
                ),
            ),
            Reason::NoPlaceLeft { count } => (
                "3(3)",
                text!(
                    "the {count} places were full before its turn, at rank {rank}",
                    "利回り{rank}位で、優先する銘柄により{count}銘柄の枠が埋まった",
                ),
            ),
        };
        Step::new(section, text)
    }

    fn weighting(&self) -> Vec<Step> {
        self.factor_steps().unwrap_or_default()
    }

    fn figures(&self) -> Vec<Figure> {
        vec![
            Figure::new("dividend", self.dividend),
            Figure::new("price", self.price),
            Figure::new("yield", self.dividend_yield).rate(),
            Figure::new("traded_value", self.traded_value),
            Figure::new("liquidity_rank", self.liquidity_rank.map(Decimal::from)),
            Figure::new("liquidity_factor", self.liquidity_factor),
            Figure::new("weight_factor", self.weight_factor),
        ]
    }
}
