//! How a review's ranking is to be drawn.

use crate::Text;

/// What an index ranks by, and where its lines fall. Figures go by their
/// [names](crate::Figure::name).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranking {
    /// The figure that orders the stocks, and its label.
    pub measure: (&'static str, Text),
    /// Whether that figure is a fraction, to be shown as a percentage.
    pub is_rate: bool,
    /// Each rank that is the last on the good side of a rule, and its label.
    pub lines: Vec<(usize, Text)>,
    /// The figures that the measure is made of.
    pub parts: Vec<(&'static str, Text)>,
    /// The stages before the selection, each by a figure that only the stocks that passed it have.
    pub funnel: Vec<(&'static str, Text)>,
}

impl Ranking {
    /// A ranking by a score, with no lines.
    pub fn by_score(figure: &'static str, label: Text) -> Self {
        Self {
            measure: (figure, label),
            is_rate: false,
            lines: Vec::new(),
            parts: Vec::new(),
            funnel: Vec::new(),
        }
    }

    /// A ranking by a rate, with no lines.
    pub fn by_rate(figure: &'static str, label: Text) -> Self {
        Self { is_rate: true, ..Self::by_score(figure, label) }
    }
}
