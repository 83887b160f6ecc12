//! The measures: their names, their definitions in words, and the data that each reads.

use index_core::show::{number, percent, yen_text};
use index_core::{Decimal, Need, Text, text};
use rust_decimal::dec;

use crate::names::{did_you_mean, kept, suggestion};

const SCORES: &str = "scores.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    TrailingYield,
    ForecastYield,
    FloatCap,
    MarketCap,
    TradedValue,
    PayoutRatio,
    EquityRatio,
    Roe,
    Pbr,
    EarningsYield,
    SalesGrowth,
    IncomeGrowth,
    YearsWithoutCut,
    YearsOfRises,
    Volatility,
    Momentum,
    /// By its whole name, `scores.NAME`.
    Score(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Rate,
    Yen,
    Number,
}

/// One built-in measure. The label and the definition are in English, then Japanese.
struct Listing {
    measure: Measure,
    name: &'static str,
    unit: Unit,
    needs: &'static [Need],
    label: [&'static str; 2],
    definition: [&'static str; 2],
}

static LISTINGS: [Listing; 16] = [
    Listing {
        measure: Measure::TrailingYield,
        name: "trailing_yield",
        unit: Unit::Rate,
        needs: &[Need::Dividends],
        label: ["trailing yield", "実績配当利回り"],
        definition: [
            "The dividends that went ex in the 12 months that end two months before the base month, over the price.",
            "基準日の月の2か月前までの12か月間に権利落ちした配当金を、株価で割った値。",
        ],
    },
    Listing {
        measure: Measure::ForecastYield,
        name: "forecast_yield",
        unit: Unit::Rate,
        needs: &[Need::Forecasts, Need::Results],
        label: ["forecast yield", "予想配当利回り"],
        definition: [
            "The newest dividend forecast for the earliest fiscal year whose results are not out, over the price.",
            "決算が未発表のうち最も早い期の、最新の予想配当金を株価で割った値。",
        ],
    },
    Listing {
        measure: Measure::FloatCap,
        name: "float_cap",
        unit: Unit::Yen,
        needs: &[Need::Float],
        label: ["float-adjusted cap", "浮動株時価総額"],
        definition: ["Price × float-adjusted shares.", "株価 × 浮動株式数。"],
    },
    Listing {
        measure: Measure::MarketCap,
        name: "market_cap",
        unit: Unit::Yen,
        needs: &[Need::ListedShares],
        label: ["market cap", "時価総額"],
        definition: ["Price × listed shares.", "株価 × 上場株式数。"],
    },
    Listing {
        measure: Measure::TradedValue,
        name: "traded_value",
        unit: Unit::Yen,
        needs: &[Need::TradedValues],
        label: ["daily traded value", "1日平均売買代金"],
        definition: [
            "The mean value traded a day over a year, or since the first price if that is later.",
            "直近1年間（上場1年未満なら上場来）の1日当たり平均売買代金。",
        ],
    },
    Listing {
        measure: Measure::PayoutRatio,
        name: "payout_ratio",
        unit: Unit::Rate,
        needs: &[Need::Results, Need::TotalDividends],
        label: ["payout ratio", "配当性向"],
        definition: [
            "Total dividends / net income, in the newest results. A company with no profit lacks it.",
            "直近決算の配当金総額 ÷ 当期純利益。赤字の会社には値がありません。",
        ],
    },
    Listing {
        measure: Measure::EquityRatio,
        name: "equity_ratio",
        unit: Unit::Rate,
        needs: &[Need::Results],
        label: ["equity ratio", "自己資本比率"],
        definition: [
            "Equity / total assets, in the newest results.",
            "直近決算の自己資本 ÷ 総資産。",
        ],
    },
    Listing {
        measure: Measure::Roe,
        name: "roe",
        unit: Unit::Rate,
        needs: &[Need::Results],
        label: ["ROE", "ROE"],
        definition: [
            "Net income / equity, in the newest results.",
            "直近決算の当期純利益 ÷ 自己資本。",
        ],
    },
    Listing {
        measure: Measure::Pbr,
        name: "pbr",
        unit: Unit::Number,
        needs: &[Need::Results, Need::ListedShares],
        label: ["PBR", "PBR"],
        definition: [
            "Market cap / the net assets of the newest results.",
            "時価総額 ÷ 直近決算の純資産。",
        ],
    },
    Listing {
        measure: Measure::EarningsYield,
        name: "earnings_yield",
        unit: Unit::Rate,
        needs: &[Need::Results, Need::ListedShares],
        label: ["earnings yield", "益回り"],
        definition: [
            "The net income of the newest results / market cap.",
            "直近決算の当期純利益 ÷ 時価総額。",
        ],
    },
    Listing {
        measure: Measure::SalesGrowth,
        name: "sales_growth",
        unit: Unit::Rate,
        needs: &[Need::Results],
        label: ["sales growth", "売上高の長期成長率"],
        definition: [
            "The slope of a straight line through the sales of the newest three to five results, over their mean.",
            "直近3〜5期の売上高の回帰直線の傾きを、その平均で割った値。",
        ],
    },
    Listing {
        measure: Measure::IncomeGrowth,
        name: "income_growth",
        unit: Unit::Rate,
        needs: &[Need::Results],
        label: ["net income growth", "当期純利益の長期成長率"],
        definition: [
            "The same for net income. A negative mean reverses the sign, so screen out losses too.",
            "当期純利益について同じ計算をした値。平均が負だと符号が逆になるため、赤字の除外と併用してください。",
        ],
    },
    Listing {
        measure: Measure::YearsWithoutCut,
        name: "years_without_cut",
        unit: Unit::Number,
        needs: &[Need::Dividends],
        label: ["years without a cut", "累進配当の年数"],
        definition: [
            "How many fiscal years in a row, back from the newest, paid at least as much a share as the year before.",
            "1株当たり配当金が前期以上だった期が、直近から何期続いているか。",
        ],
    },
    Listing {
        measure: Measure::YearsOfRises,
        name: "years_of_rises",
        unit: Unit::Number,
        needs: &[Need::Dividends],
        label: ["years of rises", "連続増配の年数"],
        definition: [
            "How many fiscal years in a row, back from the newest, paid more a share than the year before.",
            "1株当たり配当金が前期を上回った期が、直近から何期続いているか。",
        ],
    },
    Listing {
        measure: Measure::Volatility,
        name: "volatility",
        unit: Unit::Rate,
        needs: &[],
        label: ["volatility", "ボラティリティ"],
        definition: [
            "The standard deviation of a year's daily price returns, × √245. It needs a price from a year before.",
            "直近1年間の日次騰落率の標準偏差 × √245。1年前の株価が必要です。",
        ],
    },
    Listing {
        measure: Measure::Momentum,
        name: "momentum",
        unit: Unit::Rate,
        needs: &[],
        label: ["momentum", "モメンタム"],
        definition: [
            "The change in price since the same date a year before, allowing for splits, rights and spin-offs.",
            "1年前の同日からの株価騰落率（株式分割、株主割当、スピンオフを調整）。",
        ],
    },
];

/// Other names that people give the measures, which earn a suggestion.
const OTHER_NAMES: [(&str, &str); 3] = [
    ("yield", "trailing_yield"),
    ("dividend_yield", "trailing_yield"),
    ("liquidity", "traded_value"),
];

/// A measure that a file can screen, rank or weight by.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeasureNote {
    /// Its name in a file.
    pub name: &'static str,
    /// Its name in a sentence.
    pub label: Text,
    /// How it is worked out.
    pub definition: Text,
    /// What it reads, besides prices.
    pub needs: Vec<Need>,
}

/// Every measure. The last stands for any figure of `scores`.
pub fn measures() -> Vec<MeasureNote> {
    let mut notes = Vec::new();
    for Listing { measure, name, definition: [english, japanese], .. } in &LISTINGS {
        let definition = Text::new(*english, *japanese);
        notes.push(MeasureNote {
            name,
            label: measure.label(),
            definition,
            needs: measure.needs(),
        });
    }
    let own = Measure::Score("scores.NAME");
    notes.push(MeasureNote {
        name: own.name(),
        label: Text::new("your own score", "独自のスコア"),
        definition: Text::new(
            "Your own figure: the latest row with that name in the table `scores`.",
            "独自の数値。`scores` テーブルで、その名前を持つ最新の行の値。",
        ),
        needs: own.needs(),
    });
    notes
}

impl Measure {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.strip_prefix(SCORES) {
            Some(own) => (!own.is_empty()).then(|| Self::Score(kept(name))),
            None => LISTINGS.iter().find(|it| it.name == name).map(|it| it.measure),
        }
    }

    /// "Did you mean …? ", for a name that is no measure's.
    pub(crate) fn suggestion(typed: &str) -> Text {
        if ["per", "pe"].contains(&typed.to_lowercase().as_str()) {
            return text!(
                "PER is 1 / `earnings_yield`, so a low PER is a high `earnings_yield`. ",
                "PERは `earnings_yield` の逆数で、PERが低いほど `earnings_yield` は高くなります。"
            );
        }
        let by_label = LISTINGS.iter().find(|it| it.label[1] == typed).map(|it| it.name);
        let by_other_name = OTHER_NAMES.iter().find(|(other, _)| typed.eq_ignore_ascii_case(other));
        match (by_label.or(by_other_name.map(|(_, name)| *name)), typed.split_once('.')) {
            (Some(name), _) => did_you_mean(name),
            (None, Some((_, own))) if !own.is_empty() => {
                did_you_mean(&format!("{SCORES}{}", own.escape_debug()))
            }
            _ => suggestion(typed, LISTINGS.iter().map(|it| it.name)),
        }
    }

    fn listing(self) -> Option<&'static Listing> {
        LISTINGS.iter().find(|it| it.measure == self)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Score(name) => name,
            _ => self.listing().map_or("", |it| it.name),
        }
    }

    /// Its name in `scores`, if it is the user's own.
    pub(crate) fn score(self) -> Option<&'static str> {
        self.name().strip_prefix(SCORES)
    }

    pub(crate) fn label(self) -> Text {
        match self.listing() {
            Some(Listing { label: [english, japanese], .. }) => Text::new(*english, *japanese),
            None => {
                let name = self.score().unwrap_or_default();
                text!("score {name}", "スコア {name}")
            }
        }
    }

    pub(crate) fn needs(self) -> Vec<Need> {
        let own = self.score().map(|name| Need::Score(name.to_owned()));
        self.listing().map_or(Vec::from_iter(own), |it| it.needs.to_vec())
    }

    fn unit(self) -> Unit {
        self.listing().map_or(Unit::Number, |it| it.unit)
    }

    pub(crate) fn is_rate(self) -> bool {
        self.unit() == Unit::Rate
    }

    /// The least limit that was probably meant as a percentage: 4 for 4%.
    pub(crate) fn doubtful_limit(self) -> Option<Decimal> {
        match self {
            Self::TrailingYield | Self::ForecastYield | Self::EarningsYield => Some(dec!(0.5)),
            _ => self.is_rate().then_some(dec!(5)),
        }
    }

    /// A value as a sentence shows it.
    pub(crate) fn show(self, value: Decimal) -> Text {
        match self.unit() {
            Unit::Rate => Text::of(percent(value)),
            Unit::Yen => yen_text(value.round()),
            Unit::Number => Text::of(number(value, 4)),
        }
    }
}
