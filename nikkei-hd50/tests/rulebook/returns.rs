//! 4(5) and 5(1).

use index_core::{Variant, Withholding};
use rust_decimal::dec;
use test_kit::levels;

use crate::scenario::Scenario;

fn paying() -> Scenario {
    Scenario::new().with("dividends", &["A,2024-09-27,10,12,2024-11-08,2024-11-20"])
}

#[test]
fn the_divisor_absorbs_a_removal_and_is_rounded_to_four_decimals() {
    let scenario = Scenario::new().with("prices", &["2024-07-01,A,1001"]);
    let run = scenario.leaving("C", "2024-07-02").until("2024-07-02");
    // 120,000 × 900.5 / 1,200.5 = 90,012.49479.
    let divisors: Vec<_> = run.closes.iter().filter_map(|c| c.base(Variant::Price)).collect();
    assert_eq!(divisors, [dec!(120_000), dec!(120_000), dec!(90_012.4948)]);
    assert_eq!(levels(&run, "2024-07-02"), "10004.17 10004.17 10004.17");
}

#[test]
fn returns_chain_from_rounded_points_and_true_up_on_the_ex_dates_divisor() {
    let run = paying().leaving("A", "2024-10-01").until("2024-11-21");
    // 10 × 500,000 / 120,000 = 41.667 points, or 33.202 after 20.315% tax.
    assert_eq!(levels(&run, "2024-09-27"), "10000.00 10041.67 10033.20");
    assert_eq!(levels(&run, "2024-11-20"), "10000.00 10041.67 10033.20");
    // ¥2 more is 8.33 and 6.64 points: 10,041.67 × 1.000833 and 10,033.20 × 1.000664.
    assert_eq!(levels(&run, "2024-11-21"), "10000.00 10050.03 10039.86");
}

#[test]
fn a_dividend_is_paid_on_the_factor_before_a_same_day_split() {
    let run = paying().with("events", &["2024-09-27,A,split,2"]).until("2024-09-27");
    assert_eq!(levels(&run, "2024-09-27"), "10000.00 10041.67 10033.20");
}

#[test]
fn the_tax_rate_is_a_rule_and_applies_before_rounding() {
    // 41.667 / 2 is 20.83, where 41.67 / 2 would be 20.84.
    let half = Withholding::japanese([dec!(0.5); 3]);
    let run = paying().set(|rules| rules.withholding = half).until("2024-09-27");
    assert_eq!(levels(&run, "2024-09-27"), "10000.00 10041.67 10020.83");
}
