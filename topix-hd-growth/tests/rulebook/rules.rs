//! Rules that no index could follow.

use test_kit::day;
use topix_hd_growth::{HdGrowth, Rules};

#[track_caller]
fn assert_refused(problem: &str, change: impl FnOnce(&mut Rules)) {
    let mut rules = Rules::default();
    change(&mut rules);
    let error = HdGrowth::new(rules).unwrap_err();
    test_kit::assert_japanese(&error);
    assert!(error.problem().contains(problem), "{error}");
}

#[test]
fn impossible_rules_are_refused() {
    assert_refused("`keep` is more", |r| r.count = 44);
    assert_refused("`min_years` is more", |r| r.min_years = 6);
    assert_refused("`winsor_rank` cannot be 0", |r| r.winsor_rank = 0);
    assert_refused("`max_z` cannot be NaN", |r| r.max_z = f64::NAN);
    assert_refused("`pbr_screen` cannot be 1", |r| r.pbr_screen = 1.into());
    assert_refused("`base_months`", |r| r.base_months = vec![12, 6]);
    assert_refused("`launch` is before", |r| r.launch = day("2025-11-27"));
}

#[test]
fn each_rule_has_its_meaning_in_japanese() {
    test_kit::assert_rules_in_japanese::<Rules>();
}
