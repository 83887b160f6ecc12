//! What an account's orders rest on, beyond what its index does.

use index_core::{Category, Concern};

pub(super) static SHORT_HISTORY: Concern = Concern::new(
    "too-few-days-for-risk",
    [
        "there are too few days of prices to measure a tracking error, so the orders rest on typical risks",
        "トラッキングエラーを測るには株価の日数が足りないため、標準的なリスクを仮定して注文を求めました",
    ],
    ["Add at least three months of `prices`.", "`prices` を3か月分以上追加してください。"],
);

pub(super) static SET_ASIDE: Concern = Concern::new(
    "kept-without-price",
    [
        "kept holdings have no recent price, and are left out of every figure",
        "据え置く保有銘柄に直近の株価がないため、すべての数値から除いています",
    ],
    ["To count them, add their `prices`.", "含めるには、その銘柄の `prices` を追加してください。"],
)
.of(Category::Assumption);

pub(super) static NOT_TRADED: Concern = Concern::new(
    "member-not-traded",
    [
        "members have had no price for 20 business days, and are not bought",
        "20営業日にわたり株価のない構成銘柄は、買付の対象にしていません",
    ],
    [
        "If they do trade, add their `prices`.",
        "売買があれば、その銘柄の `prices` を追加してください。",
    ],
)
.of(Category::Assumption);

pub(super) static NO_DIVIDEND: Concern = Concern::new(
    "no-dividend-expected",
    [
        "holdings have no dividend in the last year and no forecast, and are expected to pay none",
        "過去1年の配当も配当予想もない保有銘柄は、無配として計算しています",
    ],
    [
        "If they do pay, add their `dividends` or `forecasts`.",
        "配当があれば、その銘柄の `dividends` または `forecasts` を追加してください。",
    ],
)
.of(Category::Assumption);

pub(super) static IDLE_CODE: Concern = Concern::new(
    "code-without-effect",
    [
        "a kept stock is not held, or an excluded one is not in the index",
        "据え置く銘柄を保有していないか、除外する銘柄が指数に含まれていません",
    ],
    ["Check the code.", "銘柄コードを確認してください。"],
)
.of(Category::Assumption);
