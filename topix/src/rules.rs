use index_core::{Decimal, Error, NaiveDate, TrueUp, Withholding, date, text};
use rust_decimal::dec;

index_core::rules! {
    /// The numbers of the TOPIX rulebook. The default is the rulebook, and from 2026 reading 19.
    pub struct Rules {
        /// The first level, where none is published (I).
        #[ja = "公表値がない場合の、最初の指数値（I）。"]
        base_value: Decimal = dec!(100), within dec!(0.01)..=dec!(1_000_000);
        /// The largest weight of one stock (II.1).
        #[ja = "1銘柄のウエイト上限（II.1）。"]
        cap: Decimal = dec!(0.1), within dec!(0.001)..=dec!(1);
        /// The year of the first review, and so of the first cap (reading 16).
        #[ja = "最初の定期入替の年。ウエイト上限もこの年から適用します（解釈16）。"]
        first_review_year: i32 = 2022, within 1990..=2100;
        /// The month whose last business day is a review's base date (I).
        #[ja = "最終営業日を定期入替の基準日とする月（I）。"]
        base_month: u32 = 8, within 1..=12;
        /// The months from then to the month-end on which a review takes effect (II.1).
        #[ja = "基準日の月から、月末に定期入替を実施する月までの月数（II.1）。"]
        months_to_effect: u32 = 2, within 1..=11;
        /// The day that the market segments were reorganised. The members of the day before may
        /// fade, and a special alert removes a stock from then on (II.3(1), reading 17).
        #[ja = "市場区分の再編日。その前日の構成銘柄が段階的ウエイト低減の判定対象となり、この日からは特別注意銘柄への指定で除外します（II.3(1)、解釈17）。"]
        reform_date: NaiveDate = date(2022, 4, 4), within date(1990, 1, 1)..=date(2099, 12, 31);
        /// The tradable-share market cap, in yen, under which a stock fades (II.3(1)①).
        #[ja = "流通株式時価総額の基準（円）。これを下回る銘柄は、段階的ウエイト低減の対象です（II.3(1)①）。"]
        min_tradable_cap: Decimal = dec!(10_000_000_000), within dec!(0)..=dec!(1e15);
        /// A day in the month at whose end the fade starts (II.3(1)②).
        #[ja = "月末に段階的ウエイト低減を始める月の、任意の日（II.3(1)②）。"]
        fade_start: NaiveDate = date(2022, 10, 31), within date(1990, 1, 1)..=date(2099, 12, 31);
        /// How many equal steps the fade takes (II.3(1)②).
        #[ja = "段階的ウエイト低減の回数。毎回同じ幅で下げます（II.3(1)②）。"]
        fade_steps: u32 = 10, within 1..=100;
        /// The months between its steps (II.3(1)②).
        #[ja = "各回の間隔の月数（II.3(1)②）。"]
        fade_step_months: u32 = 3, within 1..=12;
        /// A day in the month at whose end fading stocks are tested again (II.3(4)).
        #[ja = "月末に段階的ウエイト低減銘柄を再評価する月の、任意の日（II.3(4)）。"]
        retest_base: NaiveDate = date(2023, 8, 31), within date(1990, 1, 1)..=date(2099, 12, 31);
        /// The annual turnover that a stock needs to recover at the re-test (II.3(1)②).
        #[ja = "再評価でウエイトを回復するのに必要な年間売買代金回転率（II.3(1)②）。"]
        retest_turnover: Decimal = dec!(0.2), within dec!(0)..=dec!(100);
        /// Whether a stock that the re-test froze stays when the fade ends (reading 18).
        #[ja = "再評価で移行係数を据え置いた銘柄を、低減の終了後も残すかどうか（解釈18）。"]
        frozen_stay: bool = true;
        /// The months over which turnover is summed (II.3(4), reading 19).
        #[ja = "売買代金回転率を合計する月数（II.3(4)、解釈19）。"]
        turnover_months: u32 = 12, within 1..=60;
        /// A company that a member spins off joins if it lists on this day or later (reading 14).
        #[ja = "構成銘柄からスピンオフした会社は、この日以降の上場であれば追加します（解釈14）。"]
        spin_offs_join_since: NaiveDate = date(2025, 7, 31);
        /// The first day whose special alerts remove a stock after `later_alert_days` (reading 17).
        #[ja = "この日以降に指定された特別注意銘柄は、`later_alert_days` の日数の後に除外します（解釈17）。"]
        later_alerts_since: NaiveDate = date(2026, 11, 1);
        /// The business days that those take. The rulebook has 4, and a sister index now 7 (reading 17).
        #[ja = "その除外までの営業日数。算出要領では4日ですが、関連する指数では現在7日です（解釈17）。"]
        later_alert_days: u32 = 4, within 4..=60;
        /// Whether periodic reviews choose the members. If not, the 2024 rulebook goes on (reading 19).
        #[ja = "定期入替で構成銘柄を選定するかどうか。しない場合は、2024年版の算出要領を適用し続けます（解釈19）。"]
        periodic_reviews: bool = true;
        /// The year of the first periodic review. The members that it drops fade (reading 19).
        #[ja = "銘柄を選定する最初の定期入替の年。ここで外れた構成銘柄は、段階的にウエイトを低減します（解釈19）。"]
        first_periodic_year: i32 = 2026, within 1990..=2100;
        /// The year in which those fading stocks are tested again (reading 19).
        #[ja = "その低減中の銘柄を再評価する年（解釈19）。"]
        periodic_retest_year: i32 = 2027, within 1990..=2100;
        /// The year of the second periodic review. They are yearly from then on (reading 19).
        #[ja = "2回目の定期入替の年。以後は毎年行います（解釈19）。"]
        second_periodic_year: i32 = 2028, within 1990..=2100;
        /// The annual turnover that a stock needs to join (reading 19).
        #[ja = "追加に必要な年間売買代金回転率（解釈19）。"]
        join_turnover: Decimal = dec!(0.2), within dec!(0)..=dec!(100);
        /// The annual turnover that a member needs to stay (reading 19).
        #[ja = "継続に必要な年間売買代金回転率（解釈19）。"]
        stay_turnover: Decimal = dec!(0.14), within dec!(0)..=dec!(100);
        /// The top share of cumulative float-adjusted cap within which a stock joins (reading 19).
        #[ja = "追加の基準となる、浮動株時価総額の上位からの累積比率（解釈19）。"]
        join_share: Decimal = dec!(0.96), within dec!(0.01)..=dec!(1);
        /// The top share within which a member stays (reading 19).
        #[ja = "継続の基準となる累積比率（解釈19）。"]
        stay_share: Decimal = dec!(0.97), within dec!(0.01)..=dec!(1);
        /// The part of its free float at which a stock joins at a periodic review, until a later
        /// one keeps it (reading 19).
        #[ja = "定期入替で追加する銘柄の浮動株比率に掛ける係数。後の定期入替で継続となるまで適用します（解釈19）。"]
        entry_factor: Decimal = dec!(0.75), within dec!(0.01)..=dec!(1);
        /// Whether a periodic review sums a new listing's turnover from the month after its listing,
        /// and annualises it by months. If not, it goes by business days (reading 19).
        #[ja = "定期入替で、新規上場銘柄の売買代金回転率を上場の翌月から合計し、月数で年率換算するかどうか。しない場合は、営業日数で換算します（解釈19）。"]
        annualise_by_months: bool = true;
        /// How many equal steps the fade after the first periodic review takes (reading 19).
        #[ja = "最初の定期入替の後に行う、段階的ウエイト低減の回数。毎回同じ幅で下げます（解釈19）。"]
        periodic_fade_steps: u32 = 8, within 1..=100;
        /// The months between those steps (reading 19).
        #[ja = "その各回の間隔の月数（解釈19）。"]
        periodic_fade_step_months: u32 = 3, within 1..=12;
        /// A non-member is a candidate if it has a price in this many business days to the base date
        /// (reading 19).
        #[ja = "構成銘柄でない銘柄は、基準日までのこの営業日数の間に株価があれば候補とします（解釈19）。"]
        candidate_days: u32 = 5, within 1..=250;
        /// The first ex-date whose dividend is trued up at a month's end (reading 11).
        #[ja = "配当微調整を月末に行う、最初の権利落ち日（解釈11）。"]
        month_end_true_up_since: NaiveDate = TrueUp::MONTH_END_SINCE;
        /// The tax that the net return withholds, from each ex-date (reading 12).
        #[ja = "税引後配当込み指数で差し引く税率。適用を始める権利落ち日ごとに指定します（解釈12）。"]
        withholding: Withholding = Withholding::jpx();
    }
    checked by in_order;
}

fn in_order(rules: &Rules) -> Result<(), Error> {
    if rules.base_month + rules.months_to_effect > 12 {
        let problem = text!(
            "a review must take effect in the year of its base date",
            "定期入替の実施日は、基準日と同じ年でなければなりません"
        );
        let error = Error::stated(
            problem,
            text!(
                "Lower `base_month` or `months_to_effect`.",
                "`base_month` か `months_to_effect` を小さくしてください。"
            ),
        );
        return Err(error.of_rules(&["base_month", "months_to_effect"]));
    }
    if !(rules.reform_date < rules.fade_start && rules.fade_start <= rules.retest_base) {
        let remedy = text!(
            "Keep `reform_date`, `fade_start` and `retest_base` in that order.",
            "`reform_date`、`fade_start`、`retest_base` がこの順になるようにしてください。"
        );
        let error = Error::stated(
            text!(
                "the transition's dates are out of order",
                "段階的ウエイト低減の日付の順序が正しくありません"
            ),
            remedy,
        );
        return Err(error.of_rules(&["reform_date", "fade_start", "retest_base"]));
    }
    let periodic_years =
        [rules.first_periodic_year, rules.periodic_retest_year, rules.second_periodic_year];
    if rules.periodic_reviews && !periodic_years.is_sorted_by(|a, b| a < b) {
        let remedy = text!(
            "Keep `first_periodic_year`, `periodic_retest_year` and \
                      `second_periodic_year` in that order.",
            "`first_periodic_year`、`periodic_retest_year`、`second_periodic_year` がこの順になるようにしてください。"
        );
        let error = Error::stated(
            text!(
                "the periodic reviews' years are out of order",
                "定期入替の年の順序が正しくありません"
            ),
            remedy,
        );
        let years = ["first_periodic_year", "periodic_retest_year", "second_periodic_year"];
        return Err(error.of_rules(&years));
    }
    Ok(())
}

impl Rules {
    /// Whether they select or weight otherwise than the rulebook.
    pub(crate) fn change_the_basket(&self) -> bool {
        let same_basket = Self {
            base_value: self.base_value,
            month_end_true_up_since: self.month_end_true_up_since,
            withholding: self.withholding.clone(),
            ..Self::default()
        };
        *self != same_basket
    }
}
