//! II.3(1)b(d).

use index_core::Review;
use topix_hd_growth::{Measure, Scores};

use crate::scenario::{A, B, C, Company, D, Scenario, grounds};

/// One score of A, B, C and D, to four decimals.
fn scores(review: &Review, score: fn(Scores) -> f64) -> [f64; 4] {
    ["A", "B", "C", "D"].map(|c| (score(grounds(review, c).scores.unwrap()) * 1e4).round() / 1e4)
}

#[test]
fn the_growth_score_is_the_mean_z_score_standardised_again_and_not_negative() {
    let sales = &[900, 1000, 1100];
    let companies = [
        Company { sales, equity: 5000, ..A },
        Company { sales, ..B },
        Company { equity: 5000, ..C },
        D,
    ];
    let review = Scenario::of(&companies).review();
    assert_eq!(scores(&review, |s| s.z_score(Measure::SalesGrowth)), [1.0, 1.0, -1.0, -1.0]);
    assert_eq!(scores(&review, |s| s.z_score(Measure::EquityRatio)), [1.0, -1.0, 1.0, -1.0]);
    // The means are 0.5, 0, 0 and −0.5, with deviation √0.125.
    assert_eq!(scores(&review, |s| s.growth_score * s.growth_score), [2.0, 0.0, 0.0, 0.0]);
}

#[test]
fn the_yield_score_is_a_z_score_and_not_negative() {
    // Yields of 4, 3, 2 and 1%: mean 2.5, deviation √1.25.
    let paying = |dividends, company| Company { dividends, ..company };
    let review = Scenario::of(&[paying(400, A), paying(300, B), C, paying(100, D)]).review();
    assert_eq!(scores(&review, |s| s.yield_score), [1.3416, 0.4472, 0.0, 0.0]);
}

#[test]
fn the_yield_of_topix_is_reported_once_its_members_have_results() {
    let topix_yield =
        |scenario: Scenario| grounds(&scenario.review(), "A").scores.unwrap().topix_yield;
    // Z is 99.35% of TOPIX, and is worth ¥993.5 billion.
    assert_eq!(topix_yield(Scenario::new()), None);
    let paying = Scenario::new().with("financials", &["Z,2024-03-31,2024-05-10,1,1,9935000000"]);
    // It yields 1% and the others 2%: 0.9935 × 1% + 0.0065 × 2%.
    assert_eq!(topix_yield(paying).map(|rate| (rate * 1e6).round()), Some(10_065.0));
}

#[test]
fn an_override_gives_the_dividend_per_share() {
    let review =
        Scenario::new().with("overrides", &["2024-06-28,topix-hd-growth,D,dividend,50"]).review();
    assert_eq!(grounds(&review, "D").measures.unwrap().dividend_yield, 0.05);
}

#[test]
fn the_size_score_is_the_topix_weight_in_percent_up_to_a_half() {
    let outsider = Company { float: 0, ..D };
    let scenario = Scenario::of(&[Company { float: 90, ..A }, B, C, outsider]);
    let scenario =
        scenario.with("shares", &["2024-02-01,D,,1"]).leaving("topix", "D", "2024-03-01");
    assert_eq!(scores(&scenario.review(), |s| s.size_score), [0.5, 0.2, 0.1, 0.0]);
}

#[test]
fn growth_and_yield_stop_at_two_each_and_three_together_before_size() {
    // One stock apart from five others lies √5 deviations out.
    let star = Company { equity: 5000, dividends: 400, ..A };
    let companies = [star, B, C, D, Company { code: "E", ..D }, Company { code: "F", ..D }];
    let review = Scenario::of(&companies).review();
    let star = grounds(&review, "A").scores.unwrap();
    assert_eq!([star.growth_score, star.yield_score], [2.0, 2.0]);
    assert_eq!(scores(&review, |s| s.total_score), [3.3, 0.2, 0.1, 0.05]);
}
