//! A review's decision about one stock, as data and in words.

use std::ops::RangeInclusive;

use index_core::show::{number, percent, yen_text};
use index_core::steps::{Candidate, Place};
use index_core::{Decimal, Designation, Figure, Holding, NaiveDate, Step, text};

/// What decided a stock's place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the rule of the same name")]
pub enum Reason {
    /// An incumbent that is not on the given list.
    OutsideUniverse(String),
    /// It is designated on the base date.
    Designated(Designation),
    /// It has no price or no float.
    NoData,
    /// An override bars it.
    Barred,
    /// An incumbent that ranks within the buffer.
    WithinBuffer { buffer: usize },
    /// It has one of the highest yields among the rest.
    FillsPlace { count: usize },
    /// An incumbent that ranks outside the buffer.
    BeyondBuffer { buffer: usize },
    /// The places ran out before its turn.
    NoPlaceLeft { count: usize },
}

impl Reason {
    pub(crate) fn of_place(place: Place) -> Self {
        match place {
            Place::Stays { buffer, .. } => Self::WithinBuffer { buffer },
            Place::Fills { count } | Place::TopRank { entry_rank: count } => {
                Self::FillsPlace { count }
            }
            Place::BeyondBuffer { buffer } => Self::BeyondBuffer { buffer },
            Place::NoneLeft { count } => Self::NoPlaceLeft { count },
            Place::Barred => Self::Barred,
        }
    }
}

/// What a review measures of a stock in its universe.
#[derive(Default)]
pub(crate) struct Figures {
    pub(crate) dividend: Option<Decimal>,
    pub(crate) price: Option<Decimal>,
    pub(crate) dividend_yield: Option<Decimal>,
    pub(crate) float_cap: Option<Decimal>,
}

/// A stock's figures at a review. Those of steps that it did not reach are `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grounds {
    /// What decided.
    pub reason: Reason,
    /// The ex-dates whose dividends count.
    pub dividend_year: RangeInclusive<NaiveDate>,
    /// Those dividends, per share of the base date.
    pub dividend: Option<Decimal>,
    /// The adopted price.
    pub price: Option<Decimal>,
    /// Dividend / price, as a fraction.
    pub dividend_yield: Option<Decimal>,
    /// Its place by yield.
    pub rank: Option<usize>,
    /// Its float-adjusted market cap.
    pub float_cap: Option<Decimal>,
    /// The factor that keeps its weight within the cap.
    pub cap_factor: Option<Decimal>,
}

impl Grounds {
    pub(crate) fn new(
        dividend_year: &RangeInclusive<NaiveDate>,
        candidate: Candidate<Figures>,
        reason: Reason,
        holding: Option<Holding>,
    ) -> Self {
        let Figures { dividend, price, dividend_yield, float_cap } = candidate.figures;
        Self {
            reason,
            dividend_year: dividend_year.clone(),
            dividend,
            price,
            dividend_yield,
            rank: candidate.rank,
            float_cap,
            cap_factor: holding.map(|holding| holding.factor),
        }
    }
}

impl index_core::Grounds for Grounds {
    fn measures(&self) -> Vec<Step> {
        let (Some(dividend), Some(price), Some(dividend_yield)) = (
            self.dividend.map(yen_text),
            self.price.map(yen_text),
            self.dividend_yield.map(percent),
        ) else {
            return Vec::new();
        };
        let first = self.dividend_year.start();
        let last = self.dividend_year.end();
        let dividends = text!(
            "dividends that went ex from {first} to {last}: {dividend} a share",
            "{first}〜{last} に権利落ちした実績配当金: 1株当たり {dividend}",
        );
        let quotient = text!(
            "yield: {dividend} / price {price} = {dividend_yield}",
            "配当利回り: {dividend} ÷ 株価 {price} = {dividend_yield}",
        );
        vec![Step::new("II.5(1)b②", dividends), Step::new("II.5(1)b③", quotient)]
    }

    fn reason(&self) -> Step {
        let rank = self.rank.unwrap_or_default();
        let text = match &self.reason {
            Reason::OutsideUniverse(list) => return Step::outside("II.5(1)b①", list),
            Reason::Designated(designation) => return Step::designated("II.5(1)b①", *designation),
            Reason::NoData => return Step::without_data("II.5(1)b③"),
            Reason::Barred => return Step::barred("preface"),
            Reason::WithinBuffer { buffer } => text!(
                "an incumbent at rank {rank}, within the top {buffer}",
                "現構成銘柄で、利回り{rank}位は上位{buffer}位以内",
            ),
            Reason::FillsPlace { count } => text!(
                "rank {rank} takes one of the {count} places",
                "利回り{rank}位で、{count}銘柄の枠に入る",
            ),
            Reason::BeyondBuffer { buffer } => text!(
                "an incumbent at rank {rank}, outside the top {buffer}",
                "現構成銘柄だが、利回り{rank}位は上位{buffer}位の外",
            ),
            Reason::NoPlaceLeft { count } => text!(
                "the {count} places were full before rank {rank}",
                "利回り{rank}位で、{count}銘柄の枠に入らない",
            ),
        };
        Step::new("II.5(1)b④", text)
    }

    fn weighting(&self) -> Vec<Step> {
        let step = self.float_cap.zip(self.cap_factor).map(|(float_cap, factor)| {
            let float_cap = yen_text(float_cap.round());
            let factor = number(factor, 6);
            let text = text!(
                "float-adjusted cap {float_cap} × cap factor {factor}",
                "浮動株時価総額 {float_cap} × キャップ調整比率 {factor}",
            );
            Step::new("II.4", text)
        });
        Vec::from_iter(step)
    }

    fn figures(&self) -> Vec<Figure> {
        vec![
            Figure::new("dividend", self.dividend),
            Figure::new("price", self.price),
            Figure::new("yield", self.dividend_yield).rate(),
            Figure::new("float_cap", self.float_cap),
            Figure::new("cap_factor", self.cap_factor),
        ]
    }
}
