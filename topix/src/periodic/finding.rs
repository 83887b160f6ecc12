//! What a periodic review finds about one stock, as data and in words.

use index_core::facts::Segment;
use index_core::show::{number, percent, yen_text};
use index_core::{Decimal, Designation, Step, Text, text};

use super::{PeriodicFade, READING};

/// What a periodic review finds about a stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// It passes both tests to join.
    Joins,
    /// It passes both tests to stay.
    Stays,
    /// It was fading, and passes both tests to stay at the re-test.
    StopsFading,
    /// It fails the turnover test.
    LowTurnover,
    /// It fails the cumulative-cap test.
    TooSmall,
    /// It is not a domestic common stock of the three markets.
    Ineligible(Segment),
    /// It is designated.
    Designated(Designation),
    /// An override bars it.
    Barred,
    /// The re-test is only for fading stocks, and it is not one.
    NotDue,
    /// `float_shares` has the review in it, so `memberships` decides.
    Published,
    /// The data cannot measure it.
    Unmeasured,
}

/// A stock's figures at a periodic review.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screening {
    /// Its annual turnover.
    pub turnover: Decimal,
    /// Its mean float-adjusted cap over the base month, before any factor.
    pub mean_cap: Decimal,
    /// The share that it and the larger stocks have, among those that pass its turnover test.
    pub cumulative_share: Option<Decimal>,
    /// The turnover that it needs.
    pub min_turnover: Decimal,
    /// The top share that it must be within, or straddle.
    pub max_share: Decimal,
}

impl Screening {
    pub(crate) fn steps(&self) -> Vec<Step> {
        let turnover = number(self.turnover, 4);
        let needed = self.min_turnover;
        let cap = yen_text(self.mean_cap.round());
        let line = percent(self.max_share);
        let turnover = text!(
            "annual turnover {turnover} (needs {needed})",
            "年間売買代金回転率 {turnover}（基準 {needed}）",
        );
        let size = self.cumulative_share.map(percent).map(|share| {
            text!(
                "mean float-adjusted cap {cap}, cumulative share {share} (the line is {line}; the stock across it is in)",
                "平均浮動株時価総額 {cap}、累積比率 {share}（基準 {line}、基準をまたぐ銘柄を含む）",
            )
        });
        [turnover].into_iter().chain(size).map(|text| Step::new(READING, text)).collect()
    }
}

impl Finding {
    /// Whether a member stays with the factor that it has.
    pub(super) fn keeps_its_factor(self) -> bool {
        matches!(self, Self::StopsFading | Self::NotDue | Self::Published | Self::Unmeasured)
    }

    /// Whether a member leaves, at once or in steps.
    pub(super) fn fails(self) -> bool {
        !self.keeps_its_factor() && !matches!(self, Self::Joins | Self::Stays)
    }

    pub(crate) fn step(self, screening: Option<Screening>, fade: Option<PeriodicFade>) -> Step {
        let line = screening.map(|it| percent(it.max_share)).unwrap_or_default();
        let needed = screening.map(|it| it.min_turnover).unwrap_or_default();
        let found = match self {
            Self::Joins | Self::Stays => text!(
                "turnover of {needed} or more, and within the top {line}",
                "売買代金回転率 {needed} 以上かつ累積比率上位 {line} 以内",
            ),
            Self::StopsFading => text!(
                "passes the re-test: stops fading",
                "再評価の基準を満たし、段階的ウエイト低減を停止"
            ),
            Self::LowTurnover => text!("turnover under {needed}", "売買代金回転率が {needed} 未満"),
            Self::TooSmall => text!("outside the top {line}", "累積比率が上位 {line} の範囲外"),
            Self::Ineligible(segment) => {
                let market = segment.name();
                text!("its market, {market}, is not eligible", "市場区分 `{market}` は対象外")
            }
            Self::Designated(designation) => Step::designated(READING, designation).text,
            Self::Barred => Step::barred(READING).text,
            Self::NotDue => text!(
                "not fading, so not tested this year",
                "移行措置銘柄ではないため、再評価の対象外"
            ),
            Self::Published => text!(
                "not tested: with `float_shares`, `memberships` decides",
                "`float_shares` を使うため判定せず、`memberships` に従う"
            ),
            Self::Unmeasured => text!(
                "not tested: no float, or no year of traded values",
                "浮動株式数または1年分の売買代金がなく、判定せず"
            ),
        };
        let Some(fade) = fade.map(PeriodicFade::text) else { return Step::new(READING, found) };
        let english = format!("{}: {}", found.english(), fade.english());
        Step::new(READING, Text::new(english, format!("{}。{}", found.japanese(), fade.japanese())))
    }
}
