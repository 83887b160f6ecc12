//! III.2(2): the total return. The pair is worth ¥1,000,000, and 1001 has 500 index shares.

use index_core::{Run, Variant};
use test_kit::{figure, level};

use crate::sketch::Sketch;

fn payouts(run: &Run) -> Vec<String> {
    let line = |p: &index_core::Payout| {
        format!("{}: {} × {}", p.date, figure(p.shares.count()), figure(p.per_share))
    };
    run.payouts.iter().map(line).collect()
}

fn paying(year: i32, row: &str) -> Sketch {
    Sketch::pair(year)
        .with("dividends", &format!("code,ex_date,forecast,actual,announced 1001,{row}"))
}

#[test]
fn the_estimate_makes_up_for_the_drop_on_the_ex_date() {
    let run = paying(2025, "2025-09-29,20,,")
        .with("prices", "date,code,close 2025-09-29,1001,980")
        .run("2025-09-29");
    // The value falls to 990,000, and the total return's base to 1,000,000 − 500 × 20.
    assert_eq!([Variant::Price, Variant::Total].map(|v| level(&run, v)), ["990.00", "1000.00"]);
    assert_eq!(run.closes[0].level(Variant::Net), None);
}

#[test]
fn without_a_forecast_the_estimate_is_last_years_amount_after_splits() {
    let run = paying(2025, "2024-09-27,,30, 1001,2025-09-29,,,")
        .with("events", "date,code,kind,ratio 2025-08-01,1001,split,2")
        .run("2025-09-30");
    assert_eq!(payouts(&run), ["2025-09-29: 1000 × 15"]);
}

#[test]
fn a_dividend_counts_the_shares_of_the_day_before() {
    let run = paying(2025, "2025-09-29,20,,")
        .with("events", "date,code,kind,ratio 2025-09-29,1001,split,2")
        .run("2025-09-30");
    assert_eq!(payouts(&run), ["2025-09-29: 500 × 20"]);
}

#[test]
fn the_rulebooks_true_up_is_on_the_7th_of_the_third_month() {
    // 7 December 2019 was a Saturday, so the day is the 6th and the cut-off the 3rd.
    let run = paying(2019, "2019-09-27,20,30,2019-12-03").run("2019-12-30");
    assert_eq!(payouts(&run), ["2019-09-27: 500 × 20", "2019-12-06: 500 × 10"]);
    // 1,000 / 0.99 / 0.995.
    assert_eq!(level(&run, Variant::Total), "1015.18");

    let late = paying(2019, "2019-09-27,20,30,2019-12-04").run("2019-12-30");
    assert_eq!(payouts(&late), ["2019-09-27: 500 × 20"]);
}

#[test]
fn since_april_2020_the_true_up_is_at_a_months_end() {
    // October's cut-off is the 29th.
    for (announced, day) in [("2025-10-29", "2025-10-31"), ("2025-10-30", "2025-11-28")] {
        let run = paying(2025, &format!("2025-09-29,20,12,{announced}")).run("2025-12-30");
        assert_eq!(payouts(&run)[1], format!("{day}: 500 × -8"));
        // 1,000 / 0.99 / 1.004.
        assert_eq!(level(&run, Variant::Total), "1006.08");
    }
}

#[test]
fn a_true_up_reaches_a_stock_that_has_left() {
    let run = paying(2025, "2025-09-29,20,30,2025-10-20")
        .with("events", "date,code,kind 2025-10-10,1001,delisting")
        .run("2025-10-31");
    assert_eq!(payouts(&run), ["2025-09-29: 500 × 20", "2025-10-31: 500 × 10"]);
}
