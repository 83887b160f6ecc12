//! A review's decision about one stock, as data and in words.

use std::sync::Arc;

use index_core::show::{number, yen_text};
use index_core::steps::{Cut, Place};
use index_core::{Decimal, Designation, Figure, Step, Text, settle, text};
use itertools::Itertools;

use crate::definition::{Definition, Order, RankBy, Screen, TOTAL_SCORE, Test};
use crate::measure::Measure;
use crate::readings::Gap;

// The sections that a reason cites are those of the file.
const UNIVERSE: &str = "universe";
const MEASURES: &str = "measures";
const RANK: &str = "rank";
const WEIGHTS: &str = "weights";

/// What has been found about a stock so far.
#[derive(Debug, Default)]
pub(crate) struct Figures {
    pub(crate) price: Option<Decimal>,
    /// In the order of the definition's measures.
    pub(crate) values: Vec<Result<Decimal, Gap>>,
    pub(crate) screens_passed: usize,
    /// In the order of the ranking's parts, if it has several.
    pub(crate) z_scores: Vec<f64>,
    pub(crate) total_score: Option<Decimal>,
}

/// What decided a stock's place.
#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Outside(String),
    Designated(Designation),
    /// Its sector, if it has one, is not wanted.
    Sector(Option<String>),
    NoPrice,
    Lacks(Measure, Gap),
    NoWeight(Measure),
    Under(Screen, Decimal),
    Over(Screen, Decimal),
    Dropped(Screen, Order, Cut),
    Ranked(Place),
}

#[derive(Debug)]
pub(crate) struct Grounds {
    pub(crate) definition: Arc<Definition>,
    pub(crate) figures: Figures,
    pub(crate) rank: Option<usize>,
    pub(crate) reason: Reason,
    /// What the caps multiplied its weight by, if it was selected.
    pub(crate) cap_factor: Option<Decimal>,
}

impl Figures {
    fn known(&self, at: usize) -> Option<Decimal> {
        self.values.get(at)?.ok()
    }

    /// A measure of a stock that has them all.
    pub(crate) fn value(&self, at: usize) -> Decimal {
        self.known(at).unwrap_or_default()
    }
}

impl Reason {
    /// The screen that the stock failed, if any.
    pub(crate) fn screen(&self) -> Option<&'static str> {
        match self {
            Self::Under(screen, _) | Self::Over(screen, _) | Self::Dropped(screen, ..) => {
                Some(screen.section)
            }
            _ => None,
        }
    }
}

impl Grounds {
    fn of(&self, measure: Measure) -> Option<Decimal> {
        let at = self.definition.measures.iter().position(|used| *used == measure)?;
        self.figures.known(at)
    }

    /// A measure and its value, as in "payout ratio 45%".
    fn stated(&self, measure: Measure) -> Text {
        let value = measure.show(self.of(measure).unwrap_or_default());
        Text::join([measure.label(), value], " ")
    }

    fn passed(&self, screen: &Screen) -> Step {
        let stated = self.stated(screen.measure);
        let show = |limit: Option<Decimal>| limit.map(|limit| screen.measure.show(limit));
        let text = match screen.test {
            Test::Drop { .. } => {
                text!("{stated} is not among those dropped", "{stated} は除外の範囲外")
            }
            Test::Within { min, max } => match (show(min), show(max)) {
                (Some(min), Some(max)) => {
                    text!("{stated} is from {min} to {max}", "{stated} は {min} 以上 {max} 以下")
                }
                (Some(min), None) => {
                    text!("{stated} is at least {min}", "{stated} は {min} 以上")
                }
                (None, max) => {
                    let max = max.unwrap_or_default();
                    text!("{stated} is at most {max}", "{stated} は {max} 以下")
                }
            },
        };
        Step::new(screen.section, text)
    }

    /// What it was ranked by.
    fn ranked(&self) -> Vec<Step> {
        let parts = match &self.definition.rank_by {
            RankBy::Several(parts) => parts,
            RankBy::One(measure) => {
                return vec![Step::new(RANK, self.stated(*measure))];
            }
        };
        let mut steps = Vec::new();
        for (part, z) in parts.iter().zip(&self.figures.z_scores) {
            let stated = self.stated(part.measure);
            let weight = part.weight.normalize();
            let text = text!(
                "{stated}: z-score {z:.2} × weight {weight}",
                "{stated}: Zスコア {z:.2} × 重み {weight}",
            );
            steps.push(Step::new(RANK, text));
        }
        let total = number(self.figures.total_score.unwrap_or_default(), 3);
        steps.push(Step::new(RANK, text!("total score {total}", "総合スコア {total}")));
        steps
    }
}

impl index_core::Grounds for Grounds {
    fn measures(&self) -> Vec<Step> {
        let passed = self.definition.screens.iter().take(self.figures.screens_passed);
        let mut steps = passed.map(|screen| self.passed(screen)).collect_vec();
        if self.rank.is_some() {
            steps.extend(self.ranked());
        }
        steps
    }

    fn reason(&self) -> Step {
        match self.reason {
            Reason::Outside(ref list) => Step::outside(UNIVERSE, list),
            Reason::Designated(designation) => Step::designated(UNIVERSE, designation),
            Reason::Sector(Some(ref sector)) => Step::new(
                UNIVERSE,
                text!("its sector, {sector}, is left out", "業種（{sector}）が対象外"),
            ),
            Reason::Sector(None) => Step::new(UNIVERSE, text!("it has no sector", "業種がない")),
            Reason::NoPrice => Step::new(MEASURES, text!("it has no price", "株価がない")),
            Reason::Lacks(measure, gap) => Step::new(MEASURES, lacks(measure, gap)),
            Reason::NoWeight(measure) => {
                let stated = self.stated(measure);
                let text =
                    text!("{stated} would give it no weight", "{stated} ではウエイトが付かない");
                Step::new(WEIGHTS, text)
            }
            Reason::Under(Screen { section, measure, .. }, min) => {
                let stated = self.stated(measure);
                let min = measure.show(min);
                Step::new(section, text!("{stated} is under {min}", "{stated} は {min} 未満"))
            }
            Reason::Over(Screen { section, measure, .. }, max) => {
                let stated = self.stated(measure);
                let max = measure.show(max);
                Step::new(section, text!("{stated} is over {max}", "{stated} は {max} 超"))
            }
            Reason::Dropped(Screen { section, measure, .. }, end, Cut { place, cut, of, .. }) => {
                let stated = self.stated(measure);
                let side = match end {
                    Order::Lowest => Text::fixed("bottom", "下位"),
                    Order::Highest => Text::fixed("top", "上位"),
                };
                let text = text!(
                    "{stated} is {place} from the {side} of {of}, and the screen cuts {cut}",
                    "{stated} は{of}銘柄中の{side}{place}位（{side}{cut}銘柄を除外）",
                );
                Step::new(section, text)
            }
            Reason::Ranked(place) => place.step(RANK, self.rank.unwrap_or_default()),
        }
    }

    fn weighting(&self) -> Vec<Step> {
        let Some(cap_factor) = self.cap_factor else { return Vec::new() };
        let price = yen_text(self.figures.price.unwrap_or_default());
        let text = match self.definition.weigh_by.map(|measure| self.stated(measure)) {
            Some(stated) => {
                text!("weighted in proportion to its {stated}", "{stated} に比例するウエイト")
            }
            None => text!("an equal weight, at the price {price}", "株価 {price} で等ウエイト"),
        };
        let mut steps = vec![Step::new(WEIGHTS, text)];
        if settle(cap_factor) != Decimal::ONE {
            let factor = number(cap_factor, 6);
            steps.push(Step::new(
                WEIGHTS,
                text!("cap factor {factor}", "キャップ調整比率 {factor}"),
            ));
        }
        steps
    }

    fn figures(&self) -> Vec<Figure> {
        let mut figures = vec![Figure::new("price", self.figures.price)];
        for (at, measure) in self.definition.measures.iter().enumerate() {
            let figure = Figure::new(measure.name(), self.figures.known(at));
            figures.push(if measure.is_rate() { figure.rate() } else { figure });
        }
        if let RankBy::Several(_) = self.definition.rank_by {
            figures.push(Figure::new(TOTAL_SCORE, self.figures.total_score));
        }
        figures.push(Figure::new("cap_factor", self.cap_factor));
        figures
    }

    fn dividend_yield(&self) -> Option<Decimal> {
        self.of(Measure::TrailingYield).or_else(|| self.of(Measure::ForecastYield))
    }
}

fn lacks(measure: Measure, gap: Gap) -> Text {
    let label = measure.label();
    match gap {
        Gap::Undefined => {
            text!("no {label}: its denominator is not above zero", "{label}がない（分母が0以下）",)
        }
        Gap::Data(table) => {
            let table = table.name();
            text!("no {label}: `{table}` lacks the data", "{label}がない（`{table}` のデータ不足）")
        }
    }
}
