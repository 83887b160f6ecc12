use std::collections::BTreeMap;

use index_core::{Calendar, Decimal, Error, NaiveDate, Ranking, Text, Withholding, date, text};
use rust_decimal::dec;
use serde::{Deserialize, Serialize};

/// The dates of a review that was moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MovedReview {
    /// Its base date.
    pub base: NaiveDate,
    /// Its effective date.
    pub effective: NaiveDate,
}

impl MovedReview {
    /// A review with these dates.
    pub fn new(base: NaiveDate, effective: NaiveDate) -> Self {
        Self { base, effective }
    }
}

index_core::rules! {
    /// The numbers of the High Dividend Yield 50 rulebook. The default is the rulebook.
    pub struct Rules {
        /// How many stocks a review selects (3(1)).
        #[ja = "定期入替で選定する銘柄数（3(1)）。"]
        count: usize = 50, within 1..=5000;
        /// The count below which the index is refilled (3(1)).
        #[ja = "この銘柄数を下回ると、臨時補充を行います（3(1)）。"]
        min_count: usize = 45, within 0..=5000;
        /// The `memberships` list that the members come from (3(2)).
        #[ja = "母集団とする `memberships` のリスト（3(2)）。"]
        universe: String = "nikkei225".to_owned();
        /// The month whose last business day is the base date (3(3)).
        #[ja = "最終営業日を基準日とする月（3(3)）。"]
        base_month: u32 = 5, within 1..=12;
        /// The months from then to the month-end on which the review takes effect (3(3)).
        #[ja = "基準日の月から、月末に定期入替を実施する月までの月数（3(3)）。"]
        months_to_effect: u32 = 1, within 1..=11;
        /// The years whose review was moved, with its dates (reading 36).
        #[ja = "定期入替の日程が変更された年と、その日付（解釈36）。"]
        moved_reviews: BTreeMap<String, MovedReview> = BTreeMap::from([(
            "2020".to_owned(),
            MovedReview::new(date(2020, 8, 31), date(2020, 9, 25)),
        )]);
        /// A stock needs results for a year that ended after this month of the year before (3(3)).
        #[ja = "前年のこの月より後に終わった期の決算が、発表済みでなければなりません（3(3)）。"]
        results_month: u32 = 3, within 1..=12;
        /// The worst rank of group ①, which anyone enters (3(3)).
        #[ja = "現構成銘柄かどうかを問わず採用する、優先順位①の最も低い順位（3(3)）。"]
        entry_rank: usize = 25, within 0..=5000;
        /// The worst rank of group ②, at which an incumbent stays (3(3)).
        #[ja = "現構成銘柄が継続となる、優先順位②の最も低い順位（3(3)）。"]
        buffer: usize = 100, within 0..=5000;
        /// The straight years of net losses that keep a stock out (3(3)).
        #[ja = "最終赤字がこの期数続いた銘柄は、採用しません（3(3)）。"]
        loss_years: usize = 3, within 1..=20;
        /// The months at whose end there is no zero-dividend test (3(4)).
        #[ja = "月末に無配の判定を行わない月（3(4)）。"]
        untested_months: Vec<u32> = vec![3, 4, 5];
        /// The business day of the next month on which a zero dividend removes a stock (3(4)).
        #[ja = "無配となった銘柄を、翌月の第何営業日に除外するか（3(4)）。"]
        removal_day: u32 = 7, within 1..=15;
        /// The business days, at least, from a refill's base date to the refill (reading 29).
        #[ja = "臨時補充の基準日から実施日までに、最低限あける営業日数（解釈29）。"]
        refill_notice_days: u32 = 5, within 1..=60;
        /// The first year whose review has the three groups. Earlier ones take the top ranks (3(5)).
        #[ja = "優先順位①〜③で選定する最初の年。それより前は、順位の高い順に選定します（3(5)）。"]
        groups_since: i32 = 2017, within 1990..=2100;
        /// The base date of the first selection, which took effect that same day (3(5)).
        #[ja = "初回選定の基準日。同じ日に実施します（3(5)）。"]
        launch: NaiveDate = date(2001, 12, 28), within Calendar::RANGE;
        /// The first level, where none is published (4(1)).
        #[ja = "公表値がない場合の、最初の指数値（4(1)）。"]
        base_value: Decimal = dec!(10_000), within dec!(0.01)..=dec!(1_000_000);
        /// The highest yield that a weight factor counts (4(4)①).
        #[ja = "ウエート・ファクターの計算に使う予想配当利回りの上限（4(4)①）。"]
        max_yield: Decimal = dec!(0.05), within dec!(0.0001)..=dec!(1);
        /// How many ranks of traded value share one liquidity factor (4(4)②).
        #[ja = "売買代金の順位で、何銘柄ごとに同じ流動性係数とするか（4(4)②）。"]
        liquidity_band: usize = 45, within 1..=5000;
        /// The liquidity factor of each band, from the most traded (4(4)②).
        #[ja = "各区分の流動性係数。売買代金の大きい順に並べます（4(4)②）。"]
        liquidity_factors: Vec<Decimal> = vec![dec!(1), dec!(0.8), dec!(0.6), dec!(0.4), dec!(0.2)];
        /// The largest weight of one stock on a base date (4(4)③).
        #[ja = "基準日における1銘柄のウエイト上限（4(4)③）。"]
        cap: Decimal = dec!(0.05), within dec!(0.001)..=dec!(1);
        /// The tax that the net return withholds, from each ex-date (reading 35).
        #[ja = "税引後配当込み指数で差し引く税率。適用を始める権利落ち日ごとに指定します（解釈35）。"]
        withholding: Withholding = Withholding::japanese([dec!(0.1), dec!(0.10147), dec!(0.20315)]);
    }
    checked by consistent;
}

fn consistent(rules: &Rules) -> Result<(), Error> {
    let refuse =
        |rules: &[&str], problem, remedy| Err(Error::stated(problem, remedy).of_rules(rules));
    let factors = &rules.liquidity_factors;
    let is_ordered = |(year, moved): (&String, &MovedReview)| {
        year.parse::<u16>().is_ok_and(|number| number.to_string() == *year)
            && moved.base < moved.effective
            && [moved.base, moved.effective].iter().all(|day| Calendar::RANGE.contains(day))
    };
    if rules.min_count > rules.count {
        refuse(
            &["min_count", "count"],
            text!("`min_count` is more than `count`", "`min_count` が `count` を超えています"),
            text!("Lower `min_count` too.", "`min_count` も小さくしてください。"),
        )
    } else if factors.is_empty() || factors.iter().any(|f| !(dec!(0.001)..=dec!(100)).contains(f)) {
        refuse(
            &["liquidity_factors"],
            text!(
                "`liquidity_factors` cannot be used",
                "`liquidity_factors` の値が正しくありません"
            ),
            text!(
                "Give one or more, each from 0.001 to 100.",
                "0.001から100までの値を、1つ以上指定してください。"
            ),
        )
    } else if rules.untested_months.iter().any(|month| !(1..=12).contains(month)) {
        refuse(
            &["untested_months"],
            text!(
                "`untested_months` has a month that does not exist",
                "`untested_months` に、存在しない月があります"
            ),
            text!("Give months from 1 to 12.", "1から12までの月を指定してください。"),
        )
    } else if !rules.moved_reviews.iter().all(is_ordered) {
        refuse(
            &["moved_reviews"],
            text!("`moved_reviews` cannot be used", "`moved_reviews` の値が正しくありません"),
            text!(
                "Give a year, then a base date before its effective date.",
                "年ごとに、基準日とそれより後の実施日を指定してください。"
            ),
        )
    } else {
        index_core::check_cap(rules.count, rules.cap)
    }
}

impl Rules {
    /// Whether they select or weight otherwise than the rulebook.
    pub(crate) fn change_the_basket(&self) -> bool {
        let same_basket = Self {
            base_value: self.base_value,
            withholding: self.withholding.clone(),
            ..Self::default()
        };
        *self != same_basket
    }

    /// What a chart of a review shows.
    pub(crate) fn ranking(&self) -> Ranking {
        let mut ranking = Ranking::by_rate("yield", Text::new("Forecast yield", "予想配当利回り"));
        ranking.lines = vec![
            (self.entry_rank, Text::new("Entry", "優先採用")),
            (self.count, Text::new("Cut-off", "選定銘柄数")),
            (self.buffer, Text::new("Buffer", "バッファー")),
        ];
        ranking
    }
}
