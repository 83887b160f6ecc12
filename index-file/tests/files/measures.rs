use index_core::{Calendar, Decimal, date};
use rust_decimal::dec;

use crate::sketch::{Sketch, reason};

const RESULTS: &str =
    "code,period_end,announced,sales,net_income,total_dividends,net_assets,equity,total_assets";

/// One stock, worth ¥100,000.
fn stock() -> Sketch {
    Sketch::scoring(&[1])
}

#[test]
fn ratios_come_from_the_newest_results_that_were_announced() {
    let rows = "1001,2024-03-31,2024-05-10,1,1,1,1,1,1 \
                1001,2025-03-31,2025-05-30,90000,8000,2000,50000,40000,160000 \
                1001,2025-03-31,2025-06-02,1,1,1,1,1,1";
    let sketch = stock().with("financials", &format!("{RESULTS} {rows}"));
    for (measure, value) in [
        ("market_cap", dec!(100_000)),
        ("float_cap", dec!(50_000)),
        ("payout_ratio", dec!(0.25)),
        ("equity_ratio", dec!(0.25)),
        ("roe", dec!(0.2)),
        ("pbr", dec!(2)),
        ("earnings_yield", dec!(0.08)),
    ] {
        assert_eq!(sketch.measure(measure), value, "{measure}");
    }
}

#[test]
fn a_ratio_is_lacking_if_its_denominator_is_not_above_zero() {
    let rows = "1001,2025-03-31,2025-05-12,1,-5,1,0,-1,1 1002,2025-03-31,2025-05-12,1,1,1,1,1,1";
    let sketch = Sketch::scoring(&[1, 1]).with("financials", &format!("{RESULTS} {rows}"));
    for measure in ["payout_ratio", "roe", "pbr"] {
        let review = sketch
            .review(&format!("rank = {{ by = '{measure}', count = 1 }}; weights.by = 'equal'"));
        assert!(reason(&review, 0).contains("its denominator is not above zero"), "{measure}");
    }
}

#[test]
fn growth_is_the_slope_over_the_mean_of_years_scaled_to_twelve_months() {
    // Nine months' 82.5 is a year's 110. The slope of 90, 100 and 110 is 10.
    let rows = "1001,2023-06-30,2023-08-10,,90,30 1001,2024-06-30,2024-08-09,,100,20 1001,2025-03-31,2025-05-12,9,82.5,7.5";
    let sketch = stock()
        .with("financials", &format!("code,period_end,announced,months,sales,net_income {rows}"));
    assert_eq!(sketch.measure("sales_growth"), dec!(0.1));
    assert_eq!(sketch.measure("income_growth"), dec!(-0.5));
}

#[test]
fn yields_allow_for_splits_and_heed_an_override() {
    let sketch = stock()
        .with(
            "dividends",
            "code,ex_date,actual 1001,2024-03-28,99 1001,2024-09-27,4 1001,2025-03-28,3",
        )
        .with("forecasts", "date,code,period_end,annual 2024-11-01,1001,2026-03-31,12")
        .with("financials", "code,period_end,announced 1001,2025-03-31,2025-05-12")
        .with("events", "date,code,kind,ratio 2024-12-02,1001,split,2");
    assert_eq!(sketch.measure("trailing_yield"), dec!(0.05)); // (4 / 2 + 3) / 100
    assert_eq!(sketch.measure("forecast_yield"), dec!(0.06)); // 12 / 2 / 100
    let overridden =
        sketch.with("overrides", "date,index,code,action,value 2025-05-30,mine,1001,dividend,7");
    assert_eq!(overridden.measure("trailing_yield"), dec!(0.07));
    assert_eq!(overridden.measure("forecast_yield"), dec!(0.07));
}

#[test]
fn a_year_of_prices_allows_for_a_split() {
    // ¥160 is ¥80 after the split. It rises 25% on one of the year's days, and is still on the others.
    let sketch = stock()
        .with(
            "prices",
            "date,code,close,traded_value 2024-05-30,1001,160,9999 2024-12-02,1001,80,4860",
        )
        .with("events", "date,code,kind,ratio 2024-12-02,1001,split,2");
    let days = Calendar::tokyo().days(date(2024, 5, 31), date(2025, 5, 30)).len();
    assert_eq!(sketch.measure("momentum"), dec!(0.25));
    assert_eq!(sketch.measure("traded_value"), test_kit::figure(dec!(4860) / Decimal::from(days)));
    // One x among n zeros has a sample deviation of x / √n.
    let volatility = 0.25 * (245.0 / days as f64).sqrt();
    assert!((sketch.measure("volatility").as_f64() - volatility).abs() < 1e-6);
}

#[test]
fn a_rights_issue_is_no_fall_in_momentum() {
    // One new share at ¥50 for each at ¥110 leaves a base price of ¥80.
    let sketch = stock()
        .with("prices", "date,code,close 2024-05-30,1001,110")
        .with("events", "date,code,kind,ratio,price 2024-12-02,1001,rights_issue,1,50");
    assert_eq!(sketch.measure("momentum"), dec!(0.25));
}

#[test]
fn a_score_is_the_latest_by_the_base_date_and_an_empty_one_withdraws_it() {
    let later = "date,code,name,value 2025-05-30,1001,x,7 2025-06-02,1001,x,9 2025-05-01,1002,x,";
    let sketch = Sketch::scoring(&[1, 8]).with("scores", later);
    assert_eq!(sketch.measure("scores.x"), dec!(7));
    let review = sketch.review("rank = { by = 'scores.x', count = 1 }; weights.by = 'equal'");
    assert_eq!(review.verdicts[1].figure("scores.x"), None);
}

/// The years without a cut, and of rises.
fn streaks(sketch: &Sketch) -> [Decimal; 2] {
    ["years_without_cut", "years_of_rises"].map(|name| sketch.measure(name))
}

/// A stock that paid these amounts each March, up to 2025.
fn paying(amounts: &[u32]) -> Sketch {
    let years = (2026 - amounts.len()..).zip(amounts);
    years.fold(stock(), |sketch, (year, amount)| {
        sketch.with("dividends", &format!("code,ex_date,actual 1001,{year}-03-27,{amount}"))
    })
}

#[test]
fn a_streak_ends_at_a_cut_or_at_a_year_that_paid_nothing() {
    assert_eq!(streaks(&paying(&[12, 10, 10, 11, 12])), [dec!(3), dec!(2)]);
    assert_eq!(streaks(&paying(&[0, 0, 5, 6])), [dec!(1), dec!(1)]);
    assert_eq!(streaks(&paying(&[5, 6, 0])), [dec!(0), dec!(0)]);
}

#[test]
fn a_split_is_no_cut() {
    let sketch =
        paying(&[30, 30, 11]).with("events", "date,code,kind,ratio 2024-06-03,1001,split,3");
    assert_eq!(streaks(&sketch), [dec!(2), dec!(1)]);
}

#[test]
fn half_of_the_first_year_in_the_table_is_no_rise() {
    let sketch = paying(&[5, 5, 6])
        .with("dividends", "code,ex_date,actual 1001,2023-09-28,5 1001,2024-09-27,5");
    assert_eq!(streaks(&sketch), [dec!(1), dec!(1)]);
}

#[test]
fn a_streak_follows_the_companys_own_year_and_waits_for_its_last_dividend() {
    // By December years it pays 10, 12 and 14. By March years it would pay 10, 16 and 10.
    let rows = "1001,2022-03-29,5 1001,2022-12-29,5 1001,2023-03-30,5 1001,2023-12-28,7 1001,2024-03-28,9 1001,2024-12-27,5";
    let december = stock()
        .with("dividends", &format!("code,ex_date,actual {rows}"))
        .with("financials", "code,period_end,announced 1001,2024-12-31,2025-02-14");
    assert_eq!(streaks(&december), [dec!(2), dec!(2)]);

    let late = "code,ex_date,actual,announced 1001,2023-03-30,5, 1001,2024-03-28,6, 1001,2025-03-28,1,2025-06-02";
    assert_eq!(streaks(&stock().with("dividends", late)), [dec!(1), dec!(1)]);
}
