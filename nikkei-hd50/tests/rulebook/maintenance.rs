//! 3(4).

use test_kit::{changes, day, warned};

use crate::scenario::{Scenario, factors};

fn refilling() -> Scenario {
    Scenario::new().set(|rules| rules.min_count = 3)
}

#[test]
fn a_stock_leaves_with_the_nikkei_225_or_on_delisting_and_nobody_succeeds_it() {
    let events = ["2024-07-01,B,delisting_post", "2024-07-29,B,succession,1,1000,N,2024-08-01"];
    let run =
        Scenario::new().leaving("A", "2024-07-10").with("events", &events).until("2024-08-02");
    assert_eq!(changes(&run), ["2024-07-10 A membership", "2024-07-29 B succession"]);
}

#[test]
fn a_zero_forecast_at_a_months_end_removes_on_the_seventh_business_day() {
    let forecasts = [
        "2024-07-31,A,2025-03-31,25,,0", // The year-end amount decides.
        "2024-08-01,B,2025-03-31,0",     // A day late for July's test.
        "2024-07-10,C,2025-03-31,0",
        "2024-07-30,C,2025-03-31,30", // Restored in time.
    ];
    let run = Scenario::new().with("forecasts", &forecasts).until("2024-09-30");
    assert_eq!(changes(&run), ["2024-08-09 A zero_dividend", "2024-09-10 B zero_dividend"]);
}

#[test]
fn march_to_may_have_no_zero_test() {
    let forecasts = ["2025-02-28,A,2025-03-31,0", "2025-03-03,B,2025-03-31,0"];
    let results = ["B,2024-12-31,2025-02-10,1", "C,2024-12-31,2025-02-10,1"];
    let scenario = Scenario::new().with("forecasts", &forecasts).with("financials", &results);
    let run = scenario.with("prices", &["2025-05-30,C,1000,1000"]).until("2025-06-27");
    assert_eq!(changes(&run), ["2025-03-11 A zero_dividend"]);
}

#[test]
fn a_refill_comes_only_below_the_minimum_and_leaves_the_other_factors() {
    let scenario = Scenario::new().leaving("A", "2024-07-10").leaving("B", "2024-07-22");
    let run = scenario.set(|rules| rules.min_count = 2).until("2024-07-31");
    let expected = ["2024-07-10 A membership", "2024-07-22 B membership", "2024-07-22 D refill"];
    assert_eq!(changes(&run), expected);
    assert_eq!(factors(&run), "C 300000, D 200000");
}

#[test]
fn a_refill_ranks_on_the_last_month_end_five_business_days_before() {
    // E overtakes D in July. Its 9% counts as 5%.
    let scenario = refilling().with("forecasts", &["2024-07-15,E,2025-03-31,90"]);
    let refill = |on| {
        let run = scenario.clone().leaving("A", on).until(on);
        (run.refills[0].dates.base, factors(&run))
    };
    assert_eq!(refill("2024-08-06"), (day("2024-06-28"), "B 400000, C 300000, D 200000".into()));
    assert_eq!(refill("2024-08-07"), (day("2024-07-31"), "B 400000, C 300000, E 500000".into()));
}

#[test]
fn a_refill_skips_a_stock_that_has_left_and_follows_splits_since_its_base_date() {
    let scenario = refilling().leaving("D", "2024-07-05").leaving("A", "2024-07-10");
    let run = scenario.with("events", &["2024-07-03,E,split,1/3"]).until("2024-07-10");
    assert_eq!(factors(&run), "B 400000, C 300000, E 33333");
}

#[test]
fn a_refill_early_in_the_year_needs_only_last_years_results() {
    let run = refilling().leaving("A", "2025-02-20").until("2025-02-20");
    assert_eq!(factors(&run), "B 400000, C 300000, D 200000");
}

#[test]
fn a_refill_that_finds_nobody_warns_once() {
    let run = refilling()
        .set(|r| (r.count, r.min_count) = (5, 5))
        .leaving("A", "2024-07-10")
        .until("2024-07-31");
    let short = run.warnings.iter().filter(|w| w.concern.name() == "refill-short-of-stocks");
    let details: Vec<_> = short.map(|warning| warning.detail.as_str()).collect();
    assert_eq!(details, ["4 of 5, on the data of 2024-06-28"]);
}

#[test]
fn a_refill_warns_of_the_gaps_in_its_ranking() {
    // F lists after the review, and its ¥90 puts it first.
    let run = refilling()
        .with("memberships", &["nikkei225,F,2024-06-20"])
        .with("prices", &["2024-06-20,F,1000"])
        .with("forecasts", &["2024-05-10,F,2025-03-31,90"])
        .with("financials", &["F,2024-03-31,2024-05-10,1"])
        .leaving("A", "2024-07-10")
        .until("2024-07-10");
    assert_eq!(warned(&run, "candidate-without-traded-value"), ["F"]);
}
