//! A review's decision about one stock, as data and in words.

use index_core::show::{percent, yen_text};
use index_core::steps::Place;
use index_core::{Decimal, Designation, Figure, Step, Text, text};

/// One of the four measures that are both screened and scored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The long-term growth of sales.
    SalesGrowth,
    /// The long-term growth of net income.
    IncomeGrowth,
    /// Market cap / net assets.
    Pbr,
    /// Equity / total assets.
    EquityRatio,
}

impl Measure {
    pub(crate) const ALL: [Self; 4] =
        [Self::SalesGrowth, Self::IncomeGrowth, Self::Pbr, Self::EquityRatio];

    fn name(self) -> Text {
        match self {
            Self::SalesGrowth => Text::fixed("sales growth", "売上高の長期成長率"),
            Self::IncomeGrowth => Text::fixed("net income growth", "当期純利益の長期成長率"),
            Self::Pbr => Text::fixed("PBR", "PBR"),
            Self::EquityRatio => Text::fixed("equity ratio", "自己資本比率"),
        }
    }
}

/// An eligible stock's figures. Rates and ratios are fractions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// How many fiscal years the growth rates are fitted to.
    pub years: usize,
    /// Total dividends / net income.
    pub payout_ratio: f64,
    /// The long-term growth of sales.
    pub sales_growth: f64,
    /// The long-term growth of net income.
    pub income_growth: f64,
    /// Market cap / net assets.
    pub pbr: f64,
    /// Equity / total assets.
    pub equity_ratio: f64,
    /// Total dividends / market cap.
    pub dividend_yield: f64,
}

impl Measures {
    pub(crate) fn get(&self, measure: Measure) -> f64 {
        match measure {
            Measure::SalesGrowth => self.sales_growth,
            Measure::IncomeGrowth => self.income_growth,
            Measure::Pbr => self.pbr,
            Measure::EquityRatio => self.equity_ratio,
        }
    }
}

/// The scores of a stock that passed the screens.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// In the order of [`Measure::ALL`].
    pub(crate) z_scores: [f64; 4],
    /// The growth score.
    pub growth_score: f64,
    /// TOPIX's dividend yield, where the data allow. No score depends on it.
    pub topix_yield: Option<f64>,
    /// The yield score.
    pub yield_score: f64,
    /// The size score.
    pub size_score: f64,
    /// The total weight score.
    pub total_score: f64,
}

impl Scores {
    /// The z-score of one of the measures behind the growth score.
    pub fn z_score(&self, measure: Measure) -> f64 {
        self.z_scores[measure as usize]
    }
}

/// What decided a stock's place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a figure or a rule that its variant names")]
pub enum Reason {
    /// An incumbent that is not on the given list.
    OutsideUniverse(String),
    /// It is designated on the base date.
    Designated(Designation),
    /// It has too few years of usable results.
    TooFewYears { years: usize, min_years: usize },
    /// The given column of `financials` is empty in a year that counts.
    Lacks(&'static str),
    /// It has no price or no listed shares.
    NoData,
    /// Its latest net income is not positive.
    NoProfit { income: Decimal },
    /// It paid no dividend in its latest year.
    NoDividend,
    /// Its dividends are too many times its net income.
    PayoutTooHigh { dividends: Decimal, income: Decimal, max_payout: Decimal },
    /// It has this `place` from the bottom `of` the eligible stocks, and the screen takes `cut`.
    Screened { measure: Measure, place: usize, cut: usize, of: usize },
    /// An override bars it.
    Barred,
    /// An incumbent with this `place` among those that stay.
    Kept { place: usize, keep: usize },
    /// It has one of the highest scores among the rest.
    FillsPlace { count: usize },
    /// The places ran out before its turn.
    NoPlaceLeft { count: usize },
}

impl Reason {
    /// An incumbent that is not kept competes like any other stock (reading 26).
    pub(crate) fn of_place(place: Place, count: usize) -> Self {
        match place {
            Place::Stays { number, buffer } => Self::Kept { place: number, keep: buffer },
            Place::Fills { .. } | Place::TopRank { .. } => Self::FillsPlace { count },
            Place::BeyondBuffer { .. } | Place::NoneLeft { .. } => Self::NoPlaceLeft { count },
            Place::Barred => Self::Barred,
        }
    }

    fn is_selected(&self) -> bool {
        matches!(self, Self::Kept { .. } | Self::FillsPlace { .. })
    }
}

/// A stock's figures at a review. Those of steps that it did not reach are `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grounds {
    /// What decided.
    pub reason: Reason,
    /// Its figures, if it was eligible.
    pub measures: Option<Measures>,
    /// Its scores, if it passed the screens.
    pub scores: Option<Scores>,
    /// Its place by total score.
    pub rank: Option<usize>,
}

fn rate(fraction: f64) -> String {
    percent(index_core::from_float(fraction).unwrap_or_default())
}

fn measure_steps(measures: &Measures) -> [Step; 2] {
    let Measures { years, pbr, .. } = *measures;
    let [payout, sales, income, equity] = [
        measures.payout_ratio,
        measures.sales_growth,
        measures.income_growth,
        measures.equity_ratio,
    ]
    .map(rate);
    let eligible = text!(
        "eligible: {years} years of results, a profit, and a payout ratio of {payout}",
        "投資適格: 決算{years}期、黒字、配当性向 {payout}",
    );
    let screened = text!(
        "sales growth {sales}, net income growth {income}, PBR {pbr:.2}, equity ratio {equity}",
        "売上高成長率 {sales}、当期純利益成長率 {income}、PBR {pbr:.2}、自己資本比率 {equity}",
    );
    [Step::new("II.3(1)b(b)", eligible), Step::new("II.3(1)b(c)", screened)]
}

fn score_steps(measures: &Measures, scores: &Scores) -> [Step; 4] {
    let Scores {
        z_scores: [a, b, c, d], growth_score, yield_score, size_score, total_score, ..
    } = *scores;
    let own_yield = rate(measures.dividend_yield);
    let steps: [(_, Text); 4] = [
        (
            "II.3(1)b(d)①",
            text!(
                "z-scores {a:.2}, {b:.2}, {c:.2} and {d:.2}: growth score {growth_score:.3}",
                "Zスコア {a:.2}、{b:.2}、{c:.2}、{d:.2}: グローススコア {growth_score:.3}",
            ),
        ),
        (
            "II.3(1)b(d)②",
            text!(
                "yield {own_yield}: yield score {yield_score:.3}",
                "配当利回り {own_yield}: 配当利回りスコア {yield_score:.3}",
            ),
        ),
        ("II.3(1)b(d)③", text!("size score {size_score:.3}", "サイズスコア {size_score:.3}")),
        (
            "II.3(1)b(d)④",
            text!("total score {total_score:.3}", "総合ウエイトスコア {total_score:.3}"),
        ),
    ];
    steps.map(|(section, text)| Step::new(section, text))
}

impl index_core::Grounds for Grounds {
    fn measures(&self) -> Vec<Step> {
        let scored = self.measures.iter().zip(&self.scores).flat_map(|(m, s)| score_steps(m, s));
        self.measures.iter().flat_map(measure_steps).chain(scored).collect()
    }

    fn reason(&self) -> Step {
        const ELIGIBILITY: &str = "II.3(1)b(b)";
        const SELECTION: &str = "II.3(1)b(e)";
        let rank = self.rank.unwrap_or_default();
        let (section, text) = match &self.reason {
            Reason::OutsideUniverse(list) => return Step::outside("II.3(1)b(a)", list),
            Reason::Designated(designation) => {
                return Step::designated("II.3(1)b(a)", *designation);
            }
            Reason::NoData => return Step::without_data("reading 22"),
            Reason::Barred => return Step::barred(SELECTION),
            Reason::TooFewYears { years, min_years } => (
                ELIGIBILITY,
                text!(
                    "has {years} of the {min_years} years of results needed",
                    "決算が{years}期で、{min_years}期に満たない"
                ),
            ),
            Reason::Lacks(column) => (
                "reading 22",
                text!("its results lack `{column}`", "決算データに `{column}` がない"),
            ),
            Reason::NoProfit { income } => {
                let income = yen_text(*income);
                (
                    ELIGIBILITY,
                    text!("no profit: net income {income}", "当期純利益が {income} で、0以下"),
                )
            }
            Reason::NoDividend => (ELIGIBILITY, text!("paid no dividend", "配当金総額が0")),
            Reason::PayoutTooHigh { dividends, income, max_payout } => {
                let payout = percent(dividends.checked_div(*income).unwrap_or(Decimal::MAX));
                let limit = percent(*max_payout);
                (
                    ELIGIBILITY,
                    text!(
                        "payout ratio {payout}, over {limit}",
                        "配当性向 {payout} が {limit} を超える"
                    ),
                )
            }
            Reason::Screened { measure, place, cut, of } => {
                let name = measure.name();
                let text = text!(
                    "{name} is {place} from the bottom of {of}, and the screen cuts {cut}",
                    "{name}が{of}銘柄中の下位{place}位（下位{cut}銘柄を除外）",
                );
                ("II.3(1)b(c)", text)
            }
            Reason::Kept { place, keep } => (
                SELECTION,
                text!(
                    "an incumbent at rank {rank}, number {place} of the {keep} that stay",
                    "現構成銘柄でスコア{rank}位、継続する{keep}銘柄のうち{place}番目",
                ),
            ),
            Reason::FillsPlace { count } => (
                SELECTION,
                text!(
                    "rank {rank} takes one of the {count} places",
                    "スコア{rank}位で、{count}銘柄の枠に入る"
                ),
            ),
            Reason::NoPlaceLeft { count } => (
                SELECTION,
                text!(
                    "the {count} places were full before rank {rank}",
                    "スコア{rank}位で、{count}銘柄の枠に入らない"
                ),
            ),
        };
        Step::new(section, text)
    }

    fn weighting(&self) -> Vec<Step> {
        let text = text!(
            "weighted in proportion to its total score",
            "総合ウエイトスコアに比例するウエイト"
        );
        Vec::from_iter(self.reason.is_selected().then(|| Step::new("II.3(1)b(e)③", text)))
    }

    fn figures(&self) -> Vec<Figure> {
        let measure =
            |name, get: fn(Measures) -> f64| Figure::statistic(name, self.measures.map(get));
        let score = |name, get: fn(Scores) -> f64| Figure::statistic(name, self.scores.map(get));
        vec![
            measure("payout_ratio", |m| m.payout_ratio).rate(),
            measure("sales_growth", |m| m.sales_growth).rate(),
            measure("income_growth", |m| m.income_growth).rate(),
            measure("pbr", |m| m.pbr),
            measure("equity_ratio", |m| m.equity_ratio).rate(),
            measure("yield", |m| m.dividend_yield).rate(),
            Figure::statistic("topix_yield", self.scores.and_then(|scores| scores.topix_yield))
                .rate(),
            score("growth_score", |s| s.growth_score),
            score("yield_score", |s| s.yield_score),
            score("size_score", |s| s.size_score),
            score("total_score", |s| s.total_score),
        ]
    }
}
