//! The kinds of caveat about where a result came from.

use index_core::{Category, Concern};

pub(crate) static INITIAL: Concern = Concern::new(
    "initial-selection",
    [
        "no incumbents were known, so this is an initial selection, with no buffer: its members may not be the index's",
        "現構成銘柄が不明なため、バッファーのない初回選定としました。実際の構成銘柄とは異なる場合があります",
    ],
    [
        "Add the index's members to `memberships`, or its earlier `published_weights` with `prices` since.",
        "指数の構成銘柄を `memberships` に、または基準日以前の `published_weights` とそれ以降の `prices` を追加してください。",
    ],
)
.of(Category::Assumption);

pub(super) static REPLAYED: Concern = Concern::new(
    "incumbents-replayed",
    [
        "the incumbents come from replaying earlier reviews, and may not be the index's",
        "現構成銘柄は過去の定期入替を再現して求めており、実際とは異なる場合があります",
    ],
    [
        "Add the index's members to `memberships`, or its `published_weights`.",
        "指数の構成銘柄を `memberships` に、またはウエイトを `published_weights` に追加してください。",
    ],
)
.of(Category::Assumption);

pub(super) static OTHER_MEMBERS: Concern = Concern::new(
    "members-differ-from-published",
    [
        "the run's members are not those of the published weights",
        "計算上の構成銘柄が、公表ウエイトの銘柄と一致しません",
    ],
    [
        "To start from those `published_weights`, give their day as --from. `jpindex compare` lists the stocks.",
        "その `published_weights` から始めるには、その日を --from に指定してください。銘柄は `jpindex compare` で確認できます。",
    ],
)
.of(Category::Assumption);

pub(super) static FAR: Concern = Concern::new(
    "far-from-published-levels",
    [
        "the levels stray over 50 basis points from `published_levels`",
        "指数値が `published_levels` から50bp を超えて離れています",
    ],
    [
        "`jpindex compare` shows the days on which the gap opened.",
        "差が開いた日は `jpindex compare` で確認できます。",
    ],
)
.of(Category::Assumption);
pub(super) const FAR_BASIS_POINTS: f64 = 50.0;

pub(super) static RULES_WAIT: Concern = Concern::new(
    "changed-rules-start-later",
    [
        "the run starts from the provider's members, so changed rules of selection and weighting act only from a review on",
        "指数算出者の構成銘柄から計算を始めるため、選定とウエイトのルール変更は定期入替から反映されます",
    ],
    [
        "Compare the days after a review has taken effect.",
        "定期入替の実施後の期間で比較してください。",
    ],
)
.of(Category::Assumption);

pub(super) static OTHER_START: Concern = Concern::new(
    "published-weights-not-used",
    [
        "under changed rules the run starts from its own review, while the rulebook's starts from `published_weights`",
        "ルール変更時は独自の選定から計算を始めます。算出要領どおりの場合は `published_weights` から始めます",
    ],
    [
        "Part of any difference comes from that. To compare rules alone, choose another --from.",
        "結果の差の一部はこれによるものです。ルールだけを比べるには、別の --from を指定してください。",
    ],
)
.of(Category::Assumption);

pub(crate) static CANNOT_RUN: Concern = Concern::new(
    "index-cannot-run",
    ["indices were left out for lack of data", "データが足りず、計算できなかった指数があります"],
    [
        "`jpindex check` says what each one lacks.",
        "不足するデータは `jpindex check` で確認できます。",
    ],
)
.of(Category::Assumption);

pub(crate) static NO_EFFECT: Concern = Concern::new(
    "rules-without-effect",
    [
        "every combination gave the same figures, so the varied rules did not act on these days",
        "すべての組み合わせが同じ結果で、変更したルールはこの期間に影響していません",
    ],
    [
        "Choose days that include a review's effective date, or values that bind.",
        "定期入替の実施日を含む期間か、制約となる値を指定してください。",
    ],
)
.of(Category::Assumption);

pub(crate) static IDLE_ACCEPTANCE: Concern = Concern::new(
    "acceptance-unused",
    [
        "acceptances match no caveat of this result",
        "どの注意事項にも該当しない確認済みの指定があります",
    ],
    [
        "Check the name, code and date. If the data are mended, the acceptance can go.",
        "名前、銘柄コード、日付を確認してください。データを修正済みなら、指定は不要です。",
    ],
)
.of(Category::Source);

pub(super) static BASE_VALUE: Concern = Concern::new(
    "level-not-comparable",
    [
        "these levels start from a base value, not from `published_levels`, so they are not comparable with the published ones",
        "`published_levels` に初日の値がなく、基準値から計算しました。公表値と比較できるのは騰落率だけです",
    ],
    [
        "Add that day's level to `published_levels`, or start on a day that has one.",
        "その日の指数値を `published_levels` に追加するか、公表値のある日から始めてください。",
    ],
)
.of(Category::Source);

pub(super) static FIRST_LEVEL: Concern = source(
    "first-level",
    ["the first level is the provider's", "初日の指数値は指数算出者の値です"],
);

pub(super) static FIRST_MEMBERS: Concern =
    source("first-members", ["where the first members come from", "初日の構成銘柄の出所"]);

pub(super) static INCUMBENTS: Concern =
    source("incumbents", ["where the incumbents come from", "現構成銘柄の出所"]);

pub(super) static OVERRIDES: Concern = source(
    "overrides",
    [
        "rows of `overrides` take the place of the rules",
        "`overrides` の行をルールより優先しています",
    ],
);

pub(super) static FADE: Concern = source(
    "tradable-caps",
    [
        "only the stocks in `tradable_caps` were tested for TOPIX's fade",
        "TOPIX の段階的ウエイト低減は `tradable_caps` の銘柄だけを判定しています",
    ],
);

pub(crate) static TABLES: Concern =
    source("tables-read", ["the days that each table covers", "各テーブルの収録期間"]);

pub(super) static ABSENT: Concern = Concern::new(
    "table-absent",
    [
        "optional tables have no rows by then, and were taken to have nothing to tell",
        "行のない任意のテーブルは、該当する事象がないものとして扱いました",
    ],
    [
        "If they have, add them. docs/tables.md gives their columns.",
        "該当する事象があれば追加してください。列は docs/tables.md にあります。",
    ],
)
.of(Category::Source);

const fn source(name: &'static str, message: [&'static str; 2]) -> Concern {
    Concern::new(name, message, ["", ""]).of(Category::Source)
}
