//! II.3(2), (3) and (5): removals and additions.

use test_kit::{adjustments, holdings};

use crate::sketch::Sketch;

fn market(events: &str) -> Sketch {
    Sketch::new("2022-01-04", 2).outsider(2001, 600).with("events", events)
}

#[track_caller]
fn check(sketch: Sketch, expected: &[&str]) {
    assert_eq!(adjustments(&sketch.run("2023-10-31")), expected);
}

#[test]
fn a_delisted_stock_leaves_that_day_and_a_designated_one_four_days_later() {
    for (kind, day) in
        [("delisting", "06-10"), ("delisting_post", "06-16"), ("special_alert", "06-16")]
    {
        check(
            market(&format!("date,code,kind 2022-06-10,1001,{kind}")),
            &[&format!("2022-{day} 1001 {kind}: -500 at 100 = -50000")],
        );
    }
}

#[test]
fn an_alert_from_before_the_reform_counts_only_if_it_stands_on_that_day() {
    let lifted = |day| {
        market(&format!("date,code,kind 2022-02-01,1001,special_alert {day},1001,alert_lifted"))
    };
    check(lifted("2022-04-01"), &[]);
    check(lifted("2022-04-11"), &["2022-04-28 1001 special_alert: -500 at 100 = -50000"]);
}

#[test]
fn a_prime_listing_joins_at_the_end_of_the_next_month_unless_its_row_comes_first() {
    let listing = || market("date,code,kind 2022-06-10,2001,prime_listing");
    let from = |day| listing().with("memberships", &format!("index,code,from topix,2001,{day}"));
    check(listing(), &["2022-07-29 2001 prime_listing: 300 at 100 = 30000"]);
    check(from("2022-08-15"), &["2022-07-29 2001 prime_listing: 300 at 100 = 30000"]);
    check(from("2022-07-15"), &["2022-07-15 2001 membership: 300 at 100 = 30000"]);
}

#[test]
fn a_membership_ends_on_its_first_day_out() {
    let row = "index,code,from,to topix,2001,2010-01-04,2022-06-10";
    check(
        Sketch::new("2022-01-04", 2).outsider(2001, 600).with("memberships", row),
        &["2022-06-10 2001 membership: -300 at 100 = -30000"],
    );
}

#[test]
fn a_survivor_from_outside_joins_on_the_delisting_date() {
    // (600 + 1,000) × 0.5.
    check(
        market("date,code,kind,other_code,ratio,shares 2022-06-10,1001,merger,2001,1,1000"),
        &[
            "2022-06-10 2001 merger: 800 at 100 = 80000",
            "2022-06-10 1001 merger: -500 at 100 = -50000",
        ],
    );
}

#[test]
fn a_predecessor_stays_until_its_successor_lists_whatever_its_row_says() {
    let sketch = market(
        "date,code,kind,other_code,ratio,price,listing_date
                         2022-09-29,2001,succession,3001,1,110,2022-10-03",
    )
    .with("memberships", "index,code,from,to topix,2001,2010-01-04,2022-09-29")
    .with("shares", "date,code,listed_shares,free_float 2022-10-03,3001,600,0.5")
    .with("tradable_caps", "code,first,second 2001,1,1");
    // The successor does not fade, though its predecessor would have.
    check(
        sketch,
        &[
            "2022-10-03 3001 succession: 300 at 110 = 33000",
            "2022-10-03 2001 succession: -300 at 100 = -30000",
        ],
    );
}

#[test]
fn a_review_reports_a_removed_stock_that_is_still_on_the_list() {
    let run = market("date,code,kind 2022-06-10,1001,special_alert").run("2022-08-31");
    let decisions: Vec<_> = run.reviews[0].verdicts.iter().map(|v| v.decision.name()).collect();
    assert_eq!(decisions, ["out", "keep"]);
}

/// 1001 is removed for an alert. `caps` are its tradable caps, and it trades `value` a day.
fn after_alert(later_events: &str, caps: &str, value: u32) -> Vec<String> {
    let sketch = market(&format!("date,code,kind 2022-06-10,1001,special_alert {later_events}"))
        .with("tradable_caps", &format!("code,first,second,third 1001,{caps}"));
    holdings(&sketch.trading(1001, value, 31).run("2023-10-31"))
}

const LIFTED: &str = "2023-08-31,1001,alert_lifted";
const LARGE: &str = "10000000000,10000000000,10000000000";

#[test]
fn a_stock_cleared_of_its_alert_returns_if_it_passes_both_tests() {
    assert_eq!(after_alert(LIFTED, LARGE, 100), ["1001: 500", "1002: 500"]);
    // One that was fading returns on its way up, at 0.7.
    assert_eq!(after_alert(LIFTED, "1,1,10000000000", 100), ["1001: 350", "1002: 500"]);
}

#[test]
fn it_stays_out_if_cleared_late_or_small_or_little_traded_or_designated_again() {
    let again = format!("{LIFTED} 2023-10-30,1001,delisting_post");
    assert_eq!(after_alert("2023-09-01,1001,alert_lifted", LARGE, 100), ["1002: 500"]);
    assert_eq!(after_alert(LIFTED, "10000000000,10000000000,9999999999", 100), ["1002: 500"]);
    assert_eq!(after_alert(LIFTED, LARGE, 10), ["1002: 500"]);
    assert_eq!(after_alert(&again, LARGE, 100), ["1002: 500"]);
}

/// 1001 spins off 2001, which lists on `listed` and has a share count from `counted`.
fn spin_off(listed: &str, counted: &str) -> Sketch {
    let event =
        "date,code,kind,other_code,ratio,price,listing_date 2025-07-28,1001,spin_off,2001,1,20";
    Sketch::new("2025-07-01", 2)
        .ruled(|rules| rules.cap = 1.into())
        .with("events", &format!("{event},{listed}"))
        .with("shares", &format!("date,code,listed_shares,free_float {counted},2001,1000,0.8"))
}

#[test]
fn a_spun_off_company_joins_if_it_lists_from_the_last_day_of_july_2025() {
    let joined = spin_off("2025-07-31", "2025-07-31");
    assert_eq!(holdings(&joined.run("2025-07-31"))[2], "2001: 800");
    assert_eq!(holdings(&joined.listed_cap().run("2025-07-31"))[2], "2001: 1000");
    assert_eq!(holdings(&spin_off("2025-07-30", "2025-07-30").run("2025-07-31")).len(), 2);

    let counted_later = spin_off("2025-07-31", "2025-08-04").run("2025-08-04");
    assert_eq!(
        adjustments(&counted_later).last().unwrap(),
        "2025-08-04 2001 shares: 800 at 20 = 16000"
    );
}

#[test]
fn an_alert_from_november_2026_can_be_made_to_take_seven_days() {
    let alerts = "date,code,kind 2026-10-30,1001,special_alert 2026-11-04,1002,special_alert";
    let removals = |days| {
        let sketch = Sketch::new("2026-10-01", 3).with("events", alerts);
        test_kit::changes(&sketch.ruled(|rules| rules.later_alert_days = days).run("2026-11-20"))
    };
    assert_eq!(removals(4), ["2026-11-06 1001 special_alert", "2026-11-10 1002 special_alert"]);
    assert_eq!(removals(7), ["2026-11-06 1001 special_alert", "2026-11-13 1002 special_alert"]);
}
