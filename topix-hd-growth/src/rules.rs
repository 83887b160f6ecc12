use index_core::{Calendar, Decimal, Error, NaiveDate, Ranking, Text, TrueUp, date, text};
use rust_decimal::dec;
use serde::{Deserialize, Serialize};

/// Which standard deviation a z-score divides by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Deviation {
    /// That of the population, over n.
    Population,
    /// That of a sample, over n − 1.
    Sample,
}

/// What a regression's slope is divided by to give a growth rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GrowthBase {
    /// The mean, even where it is negative.
    Mean,
    /// The mean without its sign, so that a shrinking loss is growth.
    AbsoluteMean,
}

/// Among whom an incumbent must rank in the top 45 to stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum KeepAmong {
    /// The other incumbents.
    Incumbents,
    /// All scored stocks.
    All,
}

index_core::rules! {
    /// The numbers of the High Dividend Growth rulebook. The default is the rulebook.
    pub struct Rules {
        /// The first level, where none is published (I).
        #[ja = "公表値がない場合の、最初の指数値（I）。"]
        base_value: Decimal = dec!(1000), within dec!(0.01)..=dec!(1_000_000);
        /// The months whose last business day is a base date (II.3(1)a).
        #[ja = "最終営業日を基準日とする月（II.3(1)a）。"]
        base_months: Vec<u32> = vec![6, 12];
        /// The months from then to the month-end on which a review takes effect (II.3(1)a).
        #[ja = "基準日の月から、月末に定期入替を実施する月までの月数（II.3(1)a）。"]
        months_to_effect: u32 = 2, within 1..=11;
        /// The business day of that month on which the result is published (II.3(1)a).
        #[ja = "実施月の第何営業日に結果を公表するか（II.3(1)a）。"]
        publication_day: u32 = 5, within 1..=15;
        /// The base date of the launch selection (II.3(1)a).
        #[ja = "算出開始時の初回選定の基準日（II.3(1)a）。"]
        launch_base: NaiveDate = date(2025, 11, 28), within Calendar::RANGE;
        /// The day that the launch selection took effect (I, reading 27).
        #[ja = "算出開始時の初回選定の実施日（I、解釈27）。"]
        launch: NaiveDate = date(2026, 1, 16), within Calendar::RANGE;
        /// The `memberships` list that the members come from (II.3(1)b(a)).
        #[ja = "母集団とする `memberships` のリスト（II.3(1)b(a)）。"]
        universe: String = "topix500".to_owned();
        /// Usable fiscal years end at least this many months before the base month (II.3(1)b(b)).
        #[ja = "基準日の月の何か月前までに終わった決算期を使うか（II.3(1)b(b)）。"]
        results_lag_months: u32 = 3, within 0..=12;
        /// The fewest years of results that a stock needs (II.3(1)b(b)).
        #[ja = "最低限必要な決算の期数（II.3(1)b(b)）。"]
        min_years: usize = 3, within 2..=20;
        /// The highest payout ratio (II.3(1)b(b)).
        #[ja = "配当性向の上限（II.3(1)b(b)）。"]
        max_payout: Decimal = dec!(2), within dec!(0)..=dec!(1000);
        /// The share of stocks that the screen on sales growth cuts (II.3(1)b(c)).
        #[ja = "売上高の長期成長率で、下位から除く銘柄の割合（II.3(1)b(c)）。"]
        sales_growth_screen: Decimal = dec!(0.1), within dec!(0)..=dec!(0.9);
        /// The share that the screen on net income growth cuts (II.3(1)b(c)).
        #[ja = "当期純利益の長期成長率で、下位から除く銘柄の割合（II.3(1)b(c)）。"]
        income_growth_screen: Decimal = dec!(0.1), within dec!(0)..=dec!(0.9);
        /// The share that the screen on PBR cuts (II.3(1)b(c)).
        #[ja = "PBRで、下位から除く銘柄の割合（II.3(1)b(c)）。"]
        pbr_screen: Decimal = dec!(0.05), within dec!(0)..=dec!(0.9);
        /// The share that the screen on the equity ratio cuts (II.3(1)b(c)).
        #[ja = "自己資本比率で、下位から除く銘柄の割合（II.3(1)b(c)）。"]
        equity_ratio_screen: Decimal = dec!(0.05), within dec!(0)..=dec!(0.9);
        /// The highest growth score (II.3(1)b(d)①).
        #[ja = "グローススコアの上限（II.3(1)b(d)①）。"]
        max_growth_score: f64 = 2.0, within 0.0..=100.0;
        /// The highest yield score (II.3(4)②).
        #[ja = "配当利回りスコアの上限（II.3(4)②）。"]
        max_yield_score: f64 = 2.0, within 0.0..=100.0;
        /// The highest size score, which is a TOPIX weight in percent (II.3(1)b(d)③).
        #[ja = "サイズスコア（TOPIXでのウエイトを%で表した値）の上限（II.3(1)b(d)③）。"]
        max_size_score: f64 = 0.5, within 0.0..=100.0;
        /// The most that the growth and yield scores count for together (II.3(1)b(d)④).
        #[ja = "グローススコアと配当利回りスコアの合計の上限（II.3(1)b(d)④）。"]
        max_growth_and_yield: f64 = 3.0, within 0.0..=200.0;
        /// How many stocks a review selects (II.3(1)b(e)).
        #[ja = "定期入替で選定する銘柄数（II.3(1)b(e)）。"]
        count: usize = 50, within 1..=5000;
        /// How many of the best incumbents stay (II.3(1)b(e)②).
        #[ja = "現構成銘柄のうち、上位から継続とする銘柄数（II.3(1)b(e)②）。"]
        keep: usize = 45, within 0..=5000;
        /// Among whom they are the best: `incumbents` or `all` (reading 26).
        #[ja = "その順位を数える範囲。現構成銘柄の中なら `incumbents`、全銘柄の中なら `all`（解釈26）。"]
        keep_among: KeepAmong = KeepAmong::Incumbents;
        /// Values beyond this rank from either end are winsorised (II.3(4)②).
        #[ja = "上位・下位のこの順位より外側の値をウインザー化します（II.3(4)②）。"]
        winsor_rank: usize = 5, within 1..=1000;
        /// The largest z-score, with either sign (II.3(4)②).
        #[ja = "Zスコアの絶対値の上限（II.3(4)②）。"]
        max_z: f64 = 3.0, within 0.0..=100.0;
        /// The standard deviation of a z-score: `population` or `sample` (reading 24).
        #[ja = "Zスコアに使う標準偏差。母標準偏差なら `population`、標本標準偏差なら `sample`（解釈24）。"]
        deviation: Deviation = Deviation::Population;
        /// The most years that a growth rate is fitted to (II.3(4)③).
        #[ja = "長期成長率の回帰に使う最大の期数（II.3(4)③）。"]
        max_years: usize = 5, within 2..=20;
        /// What its slope is divided by: `mean` or `absolute_mean` (reading 24).
        #[ja = "回帰係数を割る値。平均なら `mean`、平均の絶対値なら `absolute_mean`（解釈24）。"]
        growth_base: GrowthBase = GrowthBase::Mean;
        /// The first ex-date whose dividend is trued up at a month's end (reading 11).
        #[ja = "配当微調整を月末に行う、最初の権利落ち日（解釈11）。"]
        month_end_true_up_since: NaiveDate = TrueUp::MONTH_END_SINCE;
    }
    checked by consistent;
}

fn consistent(rules: &Rules) -> Result<(), Error> {
    let months = &rules.base_months;
    if months.is_empty()
        || !months.is_sorted_by(|a, b| a < b)
        || months.iter().any(|month| !(1..=12).contains(month))
    {
        let remedy = text!(
            "Give one or more months from 1 to 12, in order.",
            "1から12までの月を、小さい順に1つ以上指定してください。"
        );
        return Err(Error::stated(
            text!("`base_months` cannot be used", "`base_months` の値が正しくありません"),
            remedy,
        )
        .of_rules(&["base_months"]));
    }
    if rules.launch < rules.launch_base {
        let error = Error::stated(
            text!("`launch` is before `launch_base`", "`launch` が `launch_base` より前です"),
            text!("Move both.", "両方の日付を変更してください。"),
        );
        return Err(error.of_rules(&["launch", "launch_base"]));
    }
    if rules.min_years > rules.max_years {
        let error = Error::stated(
            text!(
                "`min_years` is more than `max_years`",
                "`min_years` が `max_years` を超えています"
            ),
            text!("Change both.", "両方を変更してください。"),
        );
        return Err(error.of_rules(&["min_years", "max_years"]));
    }
    if rules.keep > rules.count {
        let error = Error::stated(
            text!("`keep` is more than `count`", "`keep` が `count` を超えています"),
            text!("Lower `keep` too.", "`keep` も小さくしてください。"),
        );
        return Err(error.of_rules(&["keep", "count"]));
    }
    Ok(())
}

impl Rules {
    /// Whether they select or weight otherwise than the rulebook.
    pub(crate) fn change_the_basket(&self) -> bool {
        let same_basket = Self {
            base_value: self.base_value,
            publication_day: self.publication_day,
            month_end_true_up_since: self.month_end_true_up_since,
            ..Self::default()
        };
        *self != same_basket
    }

    /// What a chart of a review shows.
    pub(crate) fn ranking(&self) -> Ranking {
        let mut ranking =
            Ranking::by_score("total_score", Text::new("Total score", "総合ウエイトスコア"));
        // Among incumbents alone, the last to stay has no fixed rank (reading 26).
        if self.keep_among == KeepAmong::All {
            ranking.lines.push((self.keep, Text::new("Buffer", "バッファー")));
        }
        ranking.lines.push((self.count, Text::new("Cut-off", "選定銘柄数")));
        ranking.parts = vec![
            ("growth_score", Text::new("Growth", "グロース")),
            ("yield_score", Text::new("Yield", "配当利回り")),
            ("size_score", Text::new("Size", "サイズ")),
        ];
        ranking.funnel = vec![
            ("payout_ratio", Text::new("Eligible", "投資適格")),
            ("total_score", Text::new("Passed the screens", "スクリーニング通過")),
        ];
        ranking
    }
}
