//! Rules that no index could follow.

use nikkei_hd50::{Hd50, MovedReview, Rules};
use rust_decimal::dec;
use test_kit::day;

#[track_caller]
fn assert_refused(problem: &str, change: impl FnOnce(&mut Rules)) {
    let mut rules = Rules::default();
    change(&mut rules);
    let error = Hd50::new(rules).unwrap_err();
    test_kit::assert_japanese(&error);
    assert!(error.problem().contains(problem), "{error}");
}

#[test]
fn impossible_rules_are_refused() {
    assert_refused("`count` cannot be 0", |r| r.count = 0);
    assert_refused("`min_count` is more", |r| r.count = 44);
    assert_refused("50 stocks cannot each weigh", |r| r.cap = dec!(0.019));
    assert_refused("`liquidity_band` cannot be 0", |r| r.liquidity_band = 0);
    assert_refused("`liquidity_factors`", |r| r.liquidity_factors.clear());
    assert_refused("`untested_months`", |r| r.untested_months.push(13));
    let backwards = MovedReview::new(day("2021-06-30"), day("2021-05-31"));
    assert_refused("`moved_reviews`", |r| r.moved_reviews = [("2021".into(), backwards)].into());
}

#[test]
fn each_rule_has_its_meaning_in_japanese() {
    test_kit::assert_rules_in_japanese::<Rules>();
}
