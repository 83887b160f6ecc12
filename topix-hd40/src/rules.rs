use index_core::{Decimal, Error, NaiveDate, Ranking, Text, TrueUp};
use rust_decimal::dec;

index_core::rules! {
    /// The numbers of the High Dividend Yield 40 rulebook. The default is the rulebook.
    pub struct Rules {
        /// The first level, where none is published (I).
        #[ja = "公表値がない場合の、最初の指数値（I）。"]
        base_value: Decimal = dec!(1000), within dec!(0.01)..=dec!(1_000_000);
        /// The largest weight of one stock on a base date (II.4).
        #[ja = "基準日における1銘柄のウエイト上限（II.4）。"]
        cap: Decimal = dec!(0.05), within dec!(0.001)..=dec!(1);
        /// The month whose last business day is the base date (II.5(1)a).
        #[ja = "最終営業日を基準日とする月（II.5(1)a）。"]
        base_month: u32 = 5, within 1..=12;
        /// The months from then to the month-end on which the review takes effect (II.5(1)a).
        #[ja = "基準日の月から、月末に定期入替を実施する月までの月数（II.5(1)a）。"]
        months_to_effect: u32 = 1, within 1..=11;
        /// The business days between the publication and the effective date (II.5(1)a).
        #[ja = "公表日から実施日までの営業日数（II.5(1)a）。"]
        notice_days: u32 = 5, within 0..=15;
        /// The `memberships` list that the members come from (II.5(1)b①).
        #[ja = "母集団とする `memberships` のリスト（II.5(1)b①）。"]
        universe: String = "topix100".to_owned();
        /// The year of dividends ends this many months before the base month (II.5(1)b②).
        #[ja = "実績配当金を合計する1年間が、基準日の月の何か月前に終わるか（II.5(1)b②）。"]
        dividend_lag_months: u32 = 2, within 0..=12;
        /// How many stocks a review selects (II.5(1)b④).
        #[ja = "定期入替で選定する銘柄数（II.5(1)b④）。"]
        count: usize = 40, within 1..=5000;
        /// The worst rank at which an incumbent stays (II.5(1)b④).
        #[ja = "現構成銘柄が継続となる最も低い順位（II.5(1)b④）。"]
        buffer: usize = 50, within 0..=5000;
        /// The first ex-date whose dividend is trued up at a month's end (reading 11).
        #[ja = "配当微調整を月末に行う、最初の権利落ち日（解釈11）。"]
        month_end_true_up_since: NaiveDate = TrueUp::MONTH_END_SINCE;
    }
    checked by cap_can_be_met;
}

fn cap_can_be_met(rules: &Rules) -> Result<(), Error> {
    index_core::check_cap(rules.count, rules.cap)
}

impl Rules {
    /// Whether they select or weight otherwise than the rulebook.
    pub(crate) fn change_the_basket(&self) -> bool {
        let same_basket = Self {
            base_value: self.base_value,
            notice_days: self.notice_days,
            month_end_true_up_since: self.month_end_true_up_since,
            ..Self::default()
        };
        *self != same_basket
    }

    /// What a chart of a review shows.
    pub(crate) fn ranking(&self) -> Ranking {
        let mut ranking = Ranking::by_rate("yield", Text::new("Dividend yield", "実績配当利回り"));
        ranking.lines = vec![
            (self.count, Text::new("Cut-off", "選定銘柄数")),
            (self.buffer, Text::new("Buffer", "バッファー")),
        ];
        ranking
    }
}
