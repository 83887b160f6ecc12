//! The gaps that the engine works around, and warns of.

use chrono::NaiveDate;

use crate::calendar::OUTAGE;
use crate::facts::{Prices, Table};
use crate::{Category, Concern, View, Warning};

pub(super) static NO_PRICE: Concern = Concern::new(
    "member-without-price",
    [
        "members have no price yet, and count for nothing until they do",
        "株価のない構成銘柄があり、株価が付くまで算入していません",
    ],
    ["Add their rows to `prices`.", "`prices` に追加してください。"],
);

pub(super) static NO_SHARES: Concern = Concern::new(
    "member-without-shares",
    [
        "members have no share count yet, and count for nothing until they do",
        "株式数のない構成銘柄があり、株式数が分かるまで算入していません",
    ],
    ["Add their rows to `shares`.", "`shares` に追加してください。"],
);

pub(super) static STALE_PRICE: Concern = Concern::new(
    "member-with-stale-price",
    [
        "members had no trade for 20 business days or more, and stayed at their last price",
        "20営業日以上売買のない構成銘柄があり、直近の株価のまま算入しています",
    ],
    [
        "Add the missing prices, or the delisting to `events`.",
        "不足する株価を追加するか、上場廃止を `events` に追加してください。",
    ],
);

/// The business days without a trade that earn [`STALE_PRICE`].
pub(super) const STALE_DAYS: u32 = 20;

pub(super) static WEIGHT_DROPPED: Concern = Concern::new(
    "weight-without-data",
    [
        "stocks in the published weights have no price or share count, and were left out",
        "公表ウエイトの銘柄に株価または株式数がなく、除外しました",
    ],
    ["Add their rows to `prices` and `shares`.", "`prices` と `shares` に追加してください。"],
);

pub(super) static OVERRIDE_IDLE: Concern = Concern::new(
    "override-without-effect",
    ["overrides changed nothing", "効果のなかった `overrides` の行があります"],
    [
        "Date a `bar` or `dividend` on a base date, `add` a non-member, and `remove` or `factor` a member.",
        "`bar` と `dividend` は基準日に、`add` は非構成銘柄に、`remove` と `factor` は構成銘柄に指定してください。",
    ],
);

pub(super) static SPAN_CUT: Concern = Concern::new(
    "span-cut-short",
    ["the run covers only part of the priced days", "株価のある期間の一部だけを計算しました"],
    [
        "Mend the data, or choose the days with --from and --to.",
        "データを修正するか、--from と --to で期間を指定してください。",
    ],
);

static DAY_UNPRICED: Concern = Concern::new(
    "day-without-prices",
    [
        "business days have no prices at all, so every stock stayed at its last one",
        "株価が1件もない営業日があり、全銘柄を直近の株価のままとしました",
    ],
    [
        "Add those days to `prices`. Only if the exchange was closed, say so in `calendar`.",
        "その日の株価を `prices` に追加してください。休業日だった場合に限り、`calendar` で指定してください。",
    ],
)
.of(Category::IncompleteDay);

pub(super) static DAY_INCOMPLETE: Concern = Concern::new(
    "day-incomplete",
    [
        "days have only part of their prices, and the other stocks stayed at their last one",
        "株価が一部しかない営業日があり、残りの銘柄を直近の株価のままとしました",
    ],
    [
        "Add the rest of those days to `prices`.",
        "その日の残りの株価を `prices` に追加してください。",
    ],
)
.of(Category::IncompleteDay);

pub(super) static LARGE_UNPRICED: Concern = Concern::new(
    "large-member-without-price",
    [
        "large members that usually trade have no price, and stayed at their last one",
        "通常は売買のある高ウエイトの構成銘柄に株価がなく、直近の株価のままとしました",
    ],
    [
        "Add their close or closing quote to `prices`, unless they had neither that day.",
        "その日に終値か特別気配があれば、`prices` に追加してください。",
    ],
);

pub(super) static FEW_KNOWN: Concern = Concern::new(
    "known-members-incomplete",
    [
        "the index's known members are far fewer or far more than it holds, and were used as they are",
        "既知の構成銘柄の数が所定の銘柄数と大きく異なりますが、そのまま使用しました",
    ],
    [
        "Give all the members and no others, in `published_weights` or `memberships`.",
        "`published_weights` または `memberships` に、構成銘柄を過不足なく指定してください。",
    ],
);

pub(super) static WEIGHT_TOO_LARGE: Concern = Concern::new(
    "published-weight-too-large",
    [
        "the published weights give a stock over ten times its equal share, and were used as they are",
        "均等ウエイトの10倍を超える公表ウエイトがありますが、そのまま使用しました",
    ],
    [
        "Put all of that day's `published_weights` on one scale.",
        "その日の `published_weights` の単位をそろえてください。",
    ],
);

pub(super) static REVIEW_SKIPPED: Concern = Concern::new(
    "review-skipped",
    [
        "a review takes effect during the run but has its base date before the first price, so the old members were kept",
        "計算期間中に実施される定期入替の基準日に株価がないため、入替前の構成銘柄のままとしました",
    ],
    [
        "Add `prices` back to its base date, or start from `published_weights` after it took effect.",
        "基準日からの `prices` を追加するか、実施後の `published_weights` から始めてください。",
    ],
);

pub(super) static WEIGHTS_UNUSABLE: Concern = Concern::new(
    "published-weights-unusable",
    [
        "the latest `published_weights` could not be carried to the base date, and gave no incumbents",
        "直近の `published_weights` を基準日まで引き継げず、現構成銘柄の特定に使えませんでした",
    ],
    [
        "Mend that, or add later weights, or add the index's members to `memberships`.",
        "原因を解消するか、より新しいウエイトを追加するか、構成銘柄を `memberships` に追加してください。",
    ],
)
.of(Category::Assumption);

static DAY_CLOSED: Concern = Concern::new(
    "price-on-closed-day",
    ["prices on days when the exchange was closed were ignored", "休業日の株価を無視しました"],
    [
        "Correct or remove those rows of `prices`. Only if the exchange was open, say so in `calendar`.",
        "`prices` の該当行を修正または削除してください。営業日だった場合に限り、`calendar` で指定してください。",
    ],
);

static NO_DIVIDENDS: Concern = Concern::new(
    "no-dividends",
    [
        "there are no dividends, so the total and net returns only follow the price return",
        "配当データがないため、配当込み指数は配当なし指数と同じ動きです",
    ],
    ["Add a `dividends` table.", "`dividends` を追加してください。"],
);

/// The warning that a run gives for each closed day with prices, whatever its span.
pub fn closed_day_warnings(prices: &Prices) -> impl Iterator<Item = Warning> {
    prices.closed_days().map(|day| DAY_CLOSED.on(day))
}

/// A warning, if the business day has no price at all.
pub(super) fn unpriced_day(view: &View, day: NaiveDate) -> Option<Warning> {
    (!view.prices().is_priced(day) && day != OUTAGE).then(|| DAY_UNPRICED.on(day))
}

/// The gaps in the market as a whole, from `from` to the view's date.
pub(super) fn of_span(view: &View, from: NaiveDate) -> Vec<Warning> {
    let days = view.calendar().days(from, view.date());
    let mut warnings: Vec<_> = days.iter().filter_map(|&day| unpriced_day(view, day)).collect();
    let closed = view.prices().closed_days().filter(|day| (from..=view.date()).contains(day));
    warnings.extend(closed.map(|day| DAY_CLOSED.on(day)));
    if !view.has(Table::Dividends) {
        warnings.push(NO_DIVIDENDS.on(from));
    }
    warnings
}
