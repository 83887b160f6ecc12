//! Estimates that fill gaps in the tables, when they are asked for. `docs/check.md` has the methods.
//!
//! Each one reads a checked market and adds to its facts. So a bad row is reported before any
//! estimate rests on it, and each stand-in sees what the earlier ones filled in.

mod dividends;
mod floats;
mod free_floats;
mod lists;
mod steps;

use std::collections::BTreeMap;
use std::fmt;

use index_core::facts::Fault;
use index_core::{Category, Code, Concern, Market, NaiveDate, Text, Warning, text};
use itertools::Itertools;

use self::free_floats::Recovery;
use crate::Error;

/// An estimate for data that are missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum StandIn {
    /// Float shares from published TOPIX weights.
    FloatFromWeights,
    /// A free float of 1.
    FreeFloat1,
    /// TOPIX 100 and 500 from the rank by size.
    SizeRank,
    /// The first known members of a universe, carried back.
    FirstMembership,
    /// A year's total dividends from dividends × shares.
    TotalDividends,
    /// The last year's dividends as the forecast.
    TrailingDividends,
    /// Free floats recovered from published TOPIX weights, and an estimate for every other stock.
    FreeFloatFromWeights,
}

/// In the order of the variants.
static CONCERNS: [Concern; 7] = [
    Concern::new(
        "stand-in-float-from-weights",
        [
            "float shares come from published TOPIX weights",
            "浮動株数を TOPIX の公表ウエイトから推定しています",
        ],
        [
            "For exact figures, add `listed_shares` and `free_float` to `shares`.",
            "正確に計算するには、`shares` に `listed_shares` と `free_float` を追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-free-float-1",
        [
            "free floats are taken as 1, so closely held stocks weigh too much",
            "浮動株比率を1としており、固定株の多い銘柄のウエイトが過大です",
        ],
        [
            "For exact figures, add `free_float` to `shares`.",
            "正確に計算するには、`shares` に `free_float` を追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-size-rank",
        [
            "universes are the largest stocks, not JPX's own lists",
            "母集団を JPX の区分ではなく時価総額の順位で決めています",
        ],
        [
            "For exact members, add the lists to `memberships`.",
            "正確な構成銘柄を使うには、`memberships` に追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-first-membership",
        [
            "later members are carried back, with survivorship bias",
            "後の構成銘柄を過去にさかのぼって使用しており、生存者バイアスがあります",
        ],
        [
            "Stocks that failed or left are missing, which flatters returns. Add them to `memberships`.",
            "破綻・除外された銘柄を欠くため、リターンが高く出ます。`memberships` に追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-total-dividends",
        [
            "total dividends are dividends per share × listed shares",
            "配当金総額を1株当たり配当金×上場株式数で推定しています",
        ],
        [
            "For exact figures, add `total_dividends` to `financials`.",
            "正確に計算するには、`financials` に `total_dividends` を追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-trailing-dividends",
        [
            "forecasts are the last fiscal year's dividends",
            "予想配当の代わりに前期の実績配当を使用しています",
        ],
        [
            "Rises and cuts are seen a year late. Add the companies' forecasts to `forecasts`.",
            "増配・減配の反映が1年遅れます。会社予想を `forecasts` に追加してください。",
        ],
    )
    .of(Category::Assumption),
    Concern::new(
        "stand-in-free-float-from-weights",
        [
            "free floats are recovered from published TOPIX weights, or else estimated",
            "浮動株比率を TOPIX の公表ウエイトから復元し、ウエイトのない銘柄は推定しています",
        ],
        [
            "For exact figures, add `free_float` to `shares`.",
            "正確に計算するには、`shares` に `free_float` を追加してください。",
        ],
    )
    .of(Category::Assumption),
];

impl StandIn {
    /// Every stand-in, in the order that they are applied. The better of two estimates is first.
    pub const ALL: &[Self] = &[
        Self::FreeFloatFromWeights,
        Self::FloatFromWeights,
        Self::FreeFloat1,
        Self::SizeRank,
        Self::FirstMembership,
        Self::TotalDividends,
        Self::TrailingDividends,
    ];

    /// Its stable name, such as `size-rank`.
    pub fn name(self) -> &'static str {
        self.concern().name().trim_start_matches("stand-in-")
    }

    /// The stand-in with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name() == name)
    }

    /// The stand-in that a warning reports, if it reports one.
    pub fn of(warning: &Warning) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.concern() == warning.concern)
    }

    /// What it does to the data.
    pub fn purpose(self) -> String {
        self.purpose_text().english().to_owned()
    }

    /// The same, in both languages.
    pub fn purpose_text(self) -> Text {
        self.concern().message()
    }

    /// The data that it works from, in English.
    pub fn source(self) -> &'static str {
        self.sources()[0]
    }

    /// The same, in both languages.
    pub fn source_text(self) -> Text {
        let [english, japanese] = self.sources();
        Text::fixed(english, japanese)
    }

    fn sources(self) -> &'static [&'static str; 2] {
        match self {
            Self::FloatFromWeights => {
                &["the `topix` rows of `published_weights`", "`published_weights` の `topix` の行"]
            }
            Self::FreeFloatFromWeights => &[
                "`listed_shares` and the `topix` rows of `published_weights`",
                "`listed_shares` と、`published_weights` の `topix` の行",
            ],
            Self::FreeFloat1 => &["`listed_shares` in `shares`", "`shares` の `listed_shares`"],
            Self::SizeRank => &["`prices` and `shares`", "`prices` と `shares`"],
            Self::FirstMembership => {
                &["a later list in `memberships`", "`memberships` にある後の時点のリスト"]
            }
            Self::TotalDividends => &[
                "`dividends`, `financials` and `listed_shares`",
                "`dividends`、`financials`、`listed_shares`",
            ],
            Self::TrailingDividends => {
                &["`dividends` and `financials`", "`dividends` と `financials`"]
            }
        }
    }

    fn concern(self) -> &'static Concern {
        &CONCERNS[self as usize]
    }

    fn apply(self, market: Market) -> Result<Applied, Vec<Fault>> {
        let (facts, filled) = match self {
            Self::FreeFloatFromWeights => return recover_free_floats(market),
            Self::FloatFromWeights => floats::add(floats::from_weights(&market), market),
            Self::FreeFloat1 => floats::add(floats::all_afloat(&market), market),
            Self::SizeRank => lists::add(lists::by_size(&market), market),
            Self::FirstMembership => lists::add(lists::carried_back(&market), market),
            Self::TotalDividends => dividends::fill_totals(market),
            Self::TrailingDividends => dividends::fill_forecasts(market),
        };
        Ok(Applied {
            market: Market::new(facts)?,
            filled,
            account: Text::default(),
            findings: Vec::new(),
        })
    }
}

/// A market after one stand-in.
struct Applied {
    market: Market,
    filled: Vec<Filled>,
    /// More words for its caveat.
    account: Text,
    findings: Vec<Warning>,
}

/// If no day's weights can be put on JPX's steps, they still give float shares.
fn recover_free_floats(market: Market) -> Result<Applied, Vec<Fault>> {
    let (market, Recovery { mut rows, findings, mut account, .. }) = free_floats::recover(market)?;
    if account.is_empty() {
        rows = floats::from_weights(&market);
        account = Text::fixed(
            "No scale put most of the large stocks on a step of 0.05, so no free float was \
             recovered, and the weights serve as `float_shares`. Check `listed_shares`",
            "大型株の多くが0.05刻みに収まる倍率が見つからないため、浮動株比率は復元せず、\
             ウエイトを `float_shares` として使っています。`listed_shares` を確認してください",
        );
    }
    let (facts, filled) = floats::add(rows, market);
    Ok(Applied { market: Market::new(facts)?, filled, account, findings })
}

impl fmt::Display for StandIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One figure that was filled in.
struct Filled {
    /// The `memberships` list, if the figure is a membership.
    list: Option<String>,
    code: Code,
    date: NaiveDate,
}

/// What a [`StandIn`] filled in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Substitution {
    /// The stand-in.
    pub stand_in: StandIn,
    /// The `memberships` list, if it filled one.
    pub list: Option<String>,
    /// The warning for every result that rests on it.
    pub warning: Warning,
    /// What it found wrong with single stocks.
    pub findings: Vec<Warning>,
}

/// The market with its gaps filled, and what was filled. A figure that is given always stays.
///
/// # Errors
///
/// If an estimate is outside the limits of its column.
pub fn with_stand_ins(
    mut market: Market,
    wanted: &[StandIn],
) -> Result<(Market, Vec<Substitution>), Error> {
    let mut used = Vec::new();
    for stand_in in StandIn::ALL.iter().copied().filter(|it| wanted.contains(it)) {
        let applied = stand_in.apply(market).map_err(|faults| {
            let fault = &faults[0];
            let table = fault.table.name();
            let column = fault.column;
            let value = &fault.value;
            let problem = text!(
                "gives `{table}` the `{column}` {value}, which {problem}",
                "`{table}` の `{column}` が `{value}` になりますが、この値は{problem}",
                problem = fault.problem_text()
            );
            Error::file(
                text!("--stand-in {stand_in}", "オプション `--stand-in {stand_in}`"),
                problem,
                Text::fixed(
                    "Check the units of its data.",
                    "元になるデータの単位を確認してください。",
                ),
            )
        })?;
        let Applied { filled, account, findings, .. } = applied;
        market = applied.market;
        let mut by_list = BTreeMap::<_, Vec<&Filled>>::new();
        for cell in &filled {
            by_list.entry(&cell.list).or_default().push(cell);
        }
        for (list, cells) in by_list {
            let first = cells.iter().map(|cell| cell.date).min().unwrap_or_default();
            let count = cells.iter().map(|cell| cell.code).unique().count();
            let stocks = if count == 1 { "stock" } else { "stocks" };
            let of =
                list.as_ref().map(|list| text!(" of `{list}`", "`{list}` の")).unwrap_or_default();
            let mut detail =
                text!("{count} {stocks}{of}, from then on", "その日以降、{of}{count}銘柄");
            if !account.is_empty() {
                detail = text!("{detail}. {account}", "{detail}。{account}");
            }
            let warning = stand_in.concern().on(first).saying(detail);
            used.push(Substitution {
                stand_in,
                list: list.clone(),
                warning,
                findings: findings.clone(),
            });
        }
    }
    Ok((market, used))
}
