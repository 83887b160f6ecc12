//! II.2, II.3(2), (3) and (5).

use test_kit::{changes, day, levels};

use crate::scenario::{Scenario, factors};

fn factors_after(events: &[&str]) -> String {
    factors(&Scenario::new().with("events", events).until("2024-10-04"))
}

#[test]
fn only_a_split_changes_a_factor() {
    let events = [
        "2024-09-02,A,split,3",
        "2024-09-02,B,rights_issue,1,500",
        "2024-09-03,B,public_offering,,,,,1000000",
    ];
    assert_eq!(factors_after(&events), "A 1800, B 400");
}

#[test]
fn a_spun_off_company_joins_when_it_lists() {
    let run = Scenario::new()
        .with("events", &["2024-09-27,A,spin_off,1/2,400,N,2024-10-01"])
        .with("prices", &["2024-10-01,N,500"])
        .until("2024-10-01");
    assert_eq!(factors(&run), "A 600, B 400, N 300");
    // 600 × 800 + 400 × 1,000 + 300 × 400 is the old value, and N's ¥100 adds 3%.
    assert_eq!(levels(&run, "2024-10-01"), "1030.00 1030.00");
    assert_eq!(factors_after(&["2024-09-27,A,spin_off,1/2,400,N"]), "A 600, B 400");
}

#[test]
fn a_successor_joins_when_it_lists_with_its_predecessors_exchanged_shares() {
    let events = [
        "2024-09-27,A,succession,2,500,N,2024-10-01",
        "2024-09-27,B,succession,1/2,500,N,2024-10-01",
    ];
    let run = Scenario::new().with("events", &events).until("2024-10-01");
    assert_eq!(changes(&run), ["N", "A", "B"].map(|code| format!("2024-10-01 {code} succession")));
    assert_eq!(factors(&run), "N 1400"); // 600 × 2 + 400 / 2
}

#[test]
fn a_survivor_from_outside_joins_and_one_inside_keeps_its_factor() {
    assert_eq!(factors_after(&["2024-09-27,B,merger,1/2,,C,,5000000"]), "A 600, C 200");
    assert_eq!(factors_after(&["2024-09-27,B,merger,1/2,,A,,5000000"]), "A 600");
}

#[test]
fn a_designation_removes_four_business_days_later() {
    let run = Scenario::new().with("events", &["2024-09-12,B,special_alert"]).until("2024-09-30");
    assert_eq!(changes(&run), ["2024-09-19 B special_alert"]); // The 16th is a holiday.
}

#[test]
fn leaving_topix_removes_and_leaving_topix_500_does_not() {
    let scenario = Scenario::new().leaving("topix500", "A", "2024-09-10");
    let run = scenario.leaving("topix", "B", "2024-09-10").until("2024-09-30");
    assert_eq!(changes(&run), ["2024-09-10 B left_topix"]);
}

#[test]
fn a_pick_that_is_delisted_while_it_waits_is_not_replaced() {
    assert_eq!(factors_after(&["2024-07-10,B,delisting"]), "A 600");
}

#[test]
fn a_dividend_is_reinvested_and_trued_up_on_the_day_that_the_rule_sets() {
    let scenario = Scenario::new()
        .with("dividends", &["B,2024-09-27,50,60,2024-11-08"])
        .with("prices", &["2024-09-27,B,950"]);
    let run = scenario.clone().until("2024-12-27");
    // ¥50 on 40% of the index is 2%. ¥10 more is 4 of the 980 left: 1,000 × 980 / 976.
    assert_eq!(levels(&run, "2024-11-28"), "980.00 1000.00");
    assert_eq!(levels(&run, "2024-11-29"), "980.00 1004.10");
    let run = scenario.set(|r| r.month_end_true_up_since = day("2025-01-01")).until("2024-12-27");
    assert_eq!(run.payouts[1].date, day("2024-12-06"));
}
