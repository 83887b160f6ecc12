//! The gaps that the engine works around, and warns of.

use chrono::NaiveDate;

use crate::facts::{Prices, Table};
use crate::{Concern, View, Warning, date};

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
    ["overrides changed nothing", "効果のなかった overrides の行があります"],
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
        "Add those days to `prices`, or close them in `calendar`.",
        "その日の株価を `prices` に追加するか、`calendar` で休業日にしてください。",
    ],
);

static DAY_CLOSED: Concern = Concern::new(
    "price-on-closed-day",
    ["prices on days when the exchange was closed were ignored", "休業日の株価を無視しました"],
    [
        "Remove those rows, or open the days in `calendar`.",
        "該当行を削除するか、`calendar` で営業日にしてください。",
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

/// The exchange's systems failed, and nothing traded (reading 1).
const OUTAGE: NaiveDate = date(2020, 10, 1);

/// The warning that a run gives for each closed day with prices, whatever its span.
pub fn closed_day_warnings(prices: &Prices) -> impl Iterator<Item = Warning> {
    prices.closed_days().map(|day| DAY_CLOSED.on(day))
}

/// The gaps in the market as a whole, from `from` to the view's date.
pub(super) fn of_span(view: &View, from: NaiveDate) -> Vec<Warning> {
    let (prices, days) = (view.prices(), view.calendar().days(from, view.date()));
    let unpriced = days.iter().filter(|&&day| !prices.is_priced(day) && day != OUTAGE);
    let closed = prices.closed_days().filter(|day| (from..=view.date()).contains(day));
    (unpriced.map(|&day| DAY_UNPRICED.on(day)))
        .chain(closed.map(|day| DAY_CLOSED.on(day)))
        .chain((!view.has(Table::Dividends)).then(|| NO_DIVIDENDS.on(from)))
        .collect()
}
