//! A review's decision about one stock, as data and in words.

use index_core::show::{number, percent, yen_text};
use index_core::{Decimal, Figure, Step, Text, text};

use crate::periodic::Doubts;
use crate::{Finding, PeriodicFade, Retest, Screening, TransitionPath};

/// What decided a stock's place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    /// It is a member, and no rule touches it.
    Member,
    /// Its weight was over the given cap.
    Capped(Decimal),
    /// It was fading, and the re-test put it on the given path.
    Retested(TransitionPath),
    /// An alert had removed it, and it passes the re-test.
    Readmitted,
    /// An alert had removed it, and it fails the re-test.
    NotReadmitted,
    /// It is on the `memberships` list, but a rule or an override has removed it.
    Removed,
    /// A periodic review found this (reading 19).
    Periodic(Finding),
}

/// A stock's figures at a review.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grounds {
    /// What decided.
    pub reason: Reason,
    /// Its float-adjusted market cap, before any factor.
    pub float_cap: Option<Decimal>,
    /// Its transition factor on the base date; at a periodic review, from the effective date.
    pub transition_factor: Option<Decimal>,
    /// Its new cap factor.
    pub cap_factor: Option<Decimal>,
    /// Its re-test, if it had one at this review.
    pub retest: Option<Retest>,
    /// Its figures at a periodic review, if it was tested.
    pub screening: Option<Screening>,
    /// The steps in which it leaves, if a periodic review phases it out.
    pub fade: Option<PeriodicFade>,
    pub(crate) doubts: Doubts,
    /// The tradable cap that the re-test asks for.
    pub(crate) min_tradable_cap: Decimal,
    /// The turnover that it asks for.
    pub(crate) retest_turnover: Decimal,
}

impl index_core::Grounds for Grounds {
    fn measures(&self) -> Vec<Step> {
        let retest = self.retest.map(|retest| {
            let cap = retest.tradable_cap.map_or(Text::of("-"), yen_text);
            let turnover = number(retest.turnover, 3);
            let min_turnover = self.retest_turnover;
            let min_cap = yen_text(self.min_tradable_cap);
            let text = text!(
                "tradable cap {cap} (needs {min_cap}), turnover {turnover} (needs {min_turnover})",
                "流通株式時価総額 {cap}（基準 {min_cap}）、年間売買代金回転率 {turnover}（基準 {min_turnover}）",
            );
            Step::new("II.3(4)", text)
        });
        retest.into_iter().chain(self.screening.iter().flat_map(Screening::steps)).collect()
    }

    fn reason(&self) -> Step {
        let (section, text) = match self.reason {
            Reason::Periodic(finding) => {
                return self.doubts.beside(finding.step(self.screening, self.fade));
            }
            Reason::Member => ("II.1", text!("a member", "構成銘柄")),
            Reason::Removed => {
                ("II.3", text!("removed before this review", "基準日までに除外済み"))
            }
            Reason::Capped(cap) => {
                let cap = percent(cap);
                ("II.1", text!("capped at {cap}", "ウエイト上限 {cap} を適用"))
            }
            Reason::Retested(TransitionPath::Fading) => (
                "II.3(1)②",
                text!(
                    "tradable cap still too small: goes on fading",
                    "流通株式時価総額が基準未満のため、段階的ウエイト低減を継続"
                ),
            ),
            Reason::Retested(TransitionPath::Frozen) => (
                "II.3(1)②",
                text!(
                    "turnover too low: its factor is frozen",
                    "売買代金回転率が基準未満のため、移行係数を据え置き"
                ),
            ),
            Reason::Retested(TransitionPath::Recovering) => (
                "II.3(1)②",
                text!(
                    "passes the re-test: its factor recovers",
                    "再評価の基準を満たし、移行係数を段階的に回復"
                ),
            ),
            Reason::Readmitted => (
                "II.3(3)",
                text!(
                    "alert lifted and passes the re-test: returns",
                    "指定が解除され再評価の基準を満たすため、追加"
                ),
            ),
            Reason::NotReadmitted => (
                "II.3(3)",
                text!(
                    "alert lifted, but fails the re-test",
                    "指定は解除されたが、再評価の基準を満たさない"
                ),
            ),
        };
        Step::new(section, text)
    }

    fn weighting(&self) -> Vec<Step> {
        let (Some(float_cap), Some(transition), Some(cap)) =
            (self.float_cap, self.transition_factor, self.cap_factor)
        else {
            return Vec::new();
        };
        let float_cap = yen_text(float_cap.round());
        let transition = number(transition, 6);
        let cap = number(cap, 6);
        let text = text!(
            "float-adjusted cap {float_cap} × transition factor {transition} × cap factor {cap}",
            "浮動株時価総額 {float_cap} × 移行係数 {transition} × キャップ調整係数 {cap}",
        );
        vec![Step::new("II.1", text)]
    }

    fn figures(&self) -> Vec<Figure> {
        let turnover = self.screening.map(|it| it.turnover).or(self.retest.map(|it| it.turnover));
        vec![
            Figure::new("float_cap", self.float_cap),
            Figure::new("transition_factor", self.transition_factor),
            Figure::new("cap_factor", self.cap_factor),
            Figure::new("tradable_cap", self.retest.and_then(|retest| retest.tradable_cap)),
            Figure::new("turnover", turnover),
            Figure::new("mean_cap", self.screening.map(|it| it.mean_cap)),
            Figure::new("cumulative_share", self.screening.and_then(|it| it.cumulative_share))
                .rate(),
        ]
    }
}
