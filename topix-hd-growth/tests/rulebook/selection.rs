//! II.3(1)a and b(e).

use index_core::ReviewDates;
use rust_decimal::dec;
use test_kit::{day, levels, selected};
use topix_hd_growth::{KeepAmong, Reason};

use crate::scenario::{A, B, C, Company, Scenario, factors, grounds};

fn holding_c_and_d() -> Scenario {
    Scenario::new()
        .with("memberships", &["topix-hd-growth,C,2024-02-29", "topix-hd-growth,D,2024-02-29"])
}

#[test]
fn weights_follow_the_scores_at_the_base_dates_prices() {
    // Scores of 0.3 and 0.2. A then doubles before the review takes effect: 120 to 40.
    let run = Scenario::new().with("prices", &["2024-07-01,A,2000"]).until("2024-08-30");
    let decided = run.reviews[0].verdicts.iter().filter_map(|verdict| verdict.weight);
    let held = run.holdings.iter().map(|position| position.weight);
    let weights: Vec<_> = decided.chain(held).map(|weight| weight.round_dp(12)).collect();
    assert_eq!(weights, [dec!(0.6), dec!(0.4), dec!(0.75), dec!(0.25)]);
}

#[test]
fn a_tie_goes_to_the_larger_float_cap_then_the_lower_code() {
    // Every size score is capped at 0.5.
    let companies =
        [Company { float: 60, ..A }, Company { float: 60, ..B }, Company { float: 70, ..C }];
    let review = Scenario::of(&companies).review();
    assert_eq!(["C", "A", "B"].map(|code| grounds(&review, code).rank), [1, 2, 3].map(Some));
}

#[test]
fn the_best_incumbents_stay_whatever_their_rank_unless_set() {
    let review = holding_c_and_d().review();
    assert_eq!(selected(&review), "A C");
    assert_eq!(grounds(&review, "C").reason, Reason::Kept { place: 1, keep: 1 });
    assert_eq!(selected(&holding_c_and_d().set(|r| r.keep_among = KeepAmong::All).review()), "A B");
}

#[test]
fn the_other_incumbents_compete_for_the_remaining_places() {
    let incumbents = ["topix-hd-growth,A,2024-02-29", "topix-hd-growth,B,2024-02-29"];
    let review = Scenario::new().with("memberships", &incumbents).review();
    assert_eq!(grounds(&review, "B").reason, Reason::FillsPlace { count: 2 });
}

#[test]
fn a_barred_incumbent_keeps_its_rank_and_uses_no_place() {
    let review =
        holding_c_and_d().with("overrides", &["2024-06-28,topix-hd-growth,C,bar"]).review();
    assert_eq!((selected(&review).as_str(), grounds(&review, "C").rank), ("A D", Some(3)));
}

#[test]
fn a_review_is_scaled_to_the_outgoing_basket() {
    // A's rise lifts the basket to ¥1.3 trillion. On size alone the new scores stand at 45 to 20,
    // so A gets 900 billion / 1,500 and B 400 billion / 1,000.
    let scenario = Scenario::new().set(|r| r.max_growth_and_yield = 0.0);
    let run = scenario.with("prices", &["2024-09-02,A,1500"]).until("2025-02-28");
    let dates = ReviewDates::new(day("2024-12-30"), day("2025-02-28")).published(day("2025-02-07"));
    assert_eq!(run.reviews[1].dates, dates);
    assert_eq!(factors(&run), "A 600, B 400");
    assert_eq!(levels(&run, "2025-02-28"), "1300.00 1300.00");
}

#[test]
fn the_launch_selection_starts_at_1000_and_is_the_next_reviews_incumbents() {
    let run = Scenario::new().run("2026-01-16", "2026-01-19");
    assert_eq!(run.reviews[0].dates, ReviewDates::new(day("2025-11-28"), day("2026-01-16")));
    assert_eq!(levels(&run, "2026-01-16"), "1000.00 1000.00");
    assert_eq!(run.reviews[1].dates.base, day("2025-12-30"));
    assert_eq!(grounds(&run.reviews[1], "A").reason, Reason::Kept { place: 1, keep: 1 });
}

#[test]
fn a_barred_stock_uses_no_place_among_all_stocks_either() {
    // Without A, the incumbent C is second, and the best two stay.
    let scenario = holding_c_and_d().set(|r| (r.keep_among, r.keep) = (KeepAmong::All, 2));
    let review = scenario.with("overrides", &["2024-06-28,topix-hd-growth,A,bar"]).review();
    assert_eq!(grounds(&review, "C").reason, Reason::Kept { place: 2, keep: 2 });
}
