//! What a file declares, once it has been checked.

use index_core::steps::Caps;
use index_core::{Decimal, Need, Ranking, Text, Weighting};
use itertools::{Itertools, chain};

use crate::measure::Measure;

/// The column of a ranking by several measures.
pub(crate) const TOTAL_SCORE: &str = "total_score";

#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) id: &'static str,
    pub(crate) name: Text,
    pub(crate) base_value: Decimal,
    pub(crate) base_months: Vec<u32>,
    pub(crate) months_to_effect: u32,
    pub(crate) list: String,
    /// Empty for all.
    pub(crate) sectors: Vec<String>,
    pub(crate) exclude_sectors: Vec<String>,
    pub(crate) screens: Vec<Screen>,
    pub(crate) rank_by: RankBy,
    pub(crate) order: Order,
    /// `None` selects every stock that passes the screens.
    pub(crate) count: Option<usize>,
    pub(crate) buffer: Option<usize>,
    /// `None` for equal weights.
    pub(crate) weigh_by: Option<Measure>,
    pub(crate) caps: Caps,
    /// Every measure that the file uses, once, in the order of its steps.
    pub(crate) measures: Vec<Measure>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    /// Its place in the file, from 1.
    pub(crate) number: usize,
    /// As a reason cites it: "screen 2".
    pub(crate) section: &'static str,
    pub(crate) measure: Measure,
    pub(crate) test: Test,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    Within {
        min: Option<Decimal>,
        max: Option<Decimal>,
    },
    /// Both shares are of the same stocks.
    Drop {
        lowest: Option<Decimal>,
        highest: Option<Decimal>,
    },
}

#[derive(Debug)]
pub(crate) enum RankBy {
    One(Measure),
    /// A weighted sum of z-scores.
    Several(Vec<Part>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) measure: Measure,
    pub(crate) weight: Decimal,
}

/// An end of a list of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Highest,
    Lowest,
}

impl Order {
    /// A value whose highest is this end.
    pub(crate) fn signed(self, value: Decimal) -> Decimal {
        if self == Self::Highest { value } else { -value }
    }
}

impl RankBy {
    pub(crate) fn measures(&self) -> Vec<Measure> {
        match self {
            Self::One(measure) => vec![*measure],
            Self::Several(parts) => parts.iter().map(|part| part.measure).collect(),
        }
    }
}

impl Definition {
    /// The place of a measure in [`measures`](Self::measures).
    pub(crate) fn place_of(&self, measure: Measure) -> usize {
        self.measures.iter().position(|used| *used == measure).unwrap_or_default()
    }

    pub(crate) fn weighting(&self) -> Weighting {
        if self.weigh_by == Some(Measure::FloatCap) {
            Weighting::FloatCap
        } else {
            Weighting::Factor
        }
    }

    pub(crate) fn uses_sectors(&self) -> bool {
        !self.sectors.is_empty() || !self.exclude_sectors.is_empty() || self.caps.sector.is_some()
    }

    pub(crate) fn needs(&self) -> Vec<Need> {
        let of_measures = self.measures.iter().flat_map(|measure| measure.needs());
        let sectors = self.uses_sectors().then_some(Need::Sectors);
        chain!([Need::List(self.list.clone())], of_measures, sectors).unique().collect()
    }

    /// What a chart of a review shows.
    pub(crate) fn ranking(&self) -> Ranking {
        let mut ranking = match self.rank_by {
            RankBy::One(measure) if measure.is_rate() => {
                Ranking::by_rate(measure.name(), measure.label())
            }
            RankBy::One(measure) => Ranking::by_score(measure.name(), measure.label()),
            RankBy::Several(_) => {
                Ranking::by_score(TOTAL_SCORE, Text::new("total score", "総合スコア"))
            }
        };
        let label = &mut ranking.measure.1;
        let (first, rest) = label.english().split_at_checked(1).unwrap_or_default();
        *label = Text::new(first.to_uppercase() + rest, label.japanese());
        if let Some(count) = self.count {
            ranking.lines.push((count, Text::new("Cut-off", "選定銘柄数")));
        }
        if let Some(buffer) = self.buffer.filter(|&buffer| Some(buffer) != self.count) {
            ranking.lines.push((buffer, Text::new("Buffer", "バッファー")));
        }
        ranking
    }
}
