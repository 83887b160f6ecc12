//! What a finding rests on that the data do not settle. Each stands beside the stock's reason.

use index_core::facts::FloatSource;
use index_core::{
    Category, Concern, Decimal, Month, NaiveDate, Selection, Step, Stock, Text, View, text,
};

use super::{Finding, Stage, fade};
use crate::{LIST, Rules, review};

static ON_ESTIMATE: Concern = Concern::new(
    "topix-change-on-estimated-float",
    [
        "stocks join or leave on a free float that is only an estimate",
        "推定した浮動株比率に基づいて追加・除外と判定した銘柄があります",
    ],
    [
        "`--odds` gives each one's chance. If you know its `free_float`, add it to `shares`.",
        "採用確率は `--odds` で確認できます。浮動株比率が分かれば `shares` に追加してください。",
    ],
)
.of(Category::Assumption);

static LEFT_WHILE_TRADING: Concern = Concern::new(
    "topix-addition-may-be-designated",
    [
        "additions lately left TOPIX while still trading, so they are probably designated and cannot join",
        "上場したまま最近 TOPIX から除外された銘柄です。特別注意銘柄などに指定されていれば追加されません",
    ],
    [
        "Look them up in JPX's list of designations, and add each `special_alert` to `events`.",
        "JPX の指定一覧を確認し、`events` に `special_alert` を追加してください。",
    ],
);

/// A special alert is examined after a year, and is often extended by some months.
const MONTHS_OF_ALERT: i32 = 18;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Doubts {
    /// The free float that it was tested on, if that is an estimate.
    estimated_float: Option<Decimal>,
    /// The day that an addition left the index, if nothing in the data says why.
    left: Option<NaiveDate>,
}

impl Doubts {
    pub(super) fn about(
        rules: &Rules,
        view: &View,
        base: NaiveDate,
        stock: Stock,
        finding: Finding,
    ) -> Self {
        use Finding::{Joins, LowTurnover, Stays, StopsFading, TooSmall};
        let mut doubts = Self::default();
        let was_tested = matches!(finding, Joins | Stays | StopsFading | LowTurnover | TooSmall);
        if was_tested && view.float_source(stock) == Some(FloatSource::Estimate) {
            doubts.estimated_float = view.free_float(stock);
        }
        if finding == Joins {
            let is_recent =
                |day: &NaiveDate| Month::of(*day).plus(MONTHS_OF_ALERT) >= Month::of(base);
            let left = view.left_on(LIST, stock).filter(is_recent);
            doubts.left = left.filter(|&day| !is_explained(rules, view, stock, day));
        }
        doubts
    }

    pub(super) fn warn(
        self,
        view: &View,
        stock: Stock,
        finding: Finding,
        selection: &mut Selection,
    ) {
        if let Some(free_float) = self.estimated_float
            && (finding == Finding::Joins || finding.fails() && view.is_member(LIST, stock))
        {
            let detail = text!("taken as {free_float}", "推定値は{free_float}");
            selection.warn(ON_ESTIMATE.on(view.date()).about(stock.code()).saying(detail));
        }
        if let Some(day) = self.left {
            let detail = text!("it left on {day}", "{day}に除外");
            selection.warn(LEFT_WHILE_TRADING.on(view.date()).about(stock.code()).saying(detail));
        }
    }

    /// The reason, with each doubt after it.
    pub(crate) fn beside(self, reason: Step) -> Step {
        let on_estimate = self.estimated_float.map(|float| {
            text!(", on an estimated free float of {float}", "（推定の浮動株比率 {float} による）")
        });
        let left = self.left.map(|day| {
            text!(
                ", but it left on {day} and is probably designated",
                "。ただし {day} に除外されており、特別注意銘柄などに指定されている可能性が高い",
            )
        });
        let mut english = reason.text.english().to_owned();
        let mut japanese = reason.text.japanese().to_owned();
        for doubt in on_estimate.iter().chain(&left) {
            english += doubt.english();
            japanese += doubt.japanese();
        }
        Step::new(reason.section, Text::new(english, japanese))
    }
}

/// Whether a known designation, a periodic review or the end of its fade took the stock out.
fn is_explained(rules: &Rules, view: &View, stock: Stock, left: NaiveDate) -> bool {
    let calendar = view.calendar();
    let month = Month::of(left);
    let review = review::dates(rules, calendar, month.year());
    let at_review = Stage::of(rules, month.year()) == Some(Stage::Regular)
        && Month::of(review.effective) == month;
    let faded = fade::days(rules, calendar).last().map(Month::of) == Some(month);
    at_review || faded || view.on(left).designation(stock).is_some()
}
