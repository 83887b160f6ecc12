//! 4(4).

use rust_decimal::dec;

use crate::scenario::{FIVE, Scenario, factors, grounds};

#[test]
fn the_yield_stops_at_five_percent_and_both_it_and_the_factor_are_truncated() {
    // A: 8% counts as 5. B: 4.666…% counts as 4.66, and 4.66 / 1500 × 10^8 = 310,666.67.
    let run = Scenario::of(&[("A", 1000, 80), ("B", 1500, 70)]).until("2024-06-28");
    assert_eq!(factors(&run), "A 500000, B 310666");
}

#[test]
fn each_band_of_45_ranks_has_its_liquidity_factor() {
    let codes: Vec<_> = (1..=91).map(|rank| format!("S{rank}")).collect();
    let stocks: Vec<_> = codes.iter().map(|code| (code.as_str(), 1000, 30)).collect();
    let review = Scenario::of(&stocks).review();
    let found = ["S45", "S46", "S90", "S91"].map(|c| grounds(&review, c).liquidity_factor.unwrap());
    assert_eq!(found, [dec!(1), dec!(0.8), dec!(0.8), dec!(0.6)]);
}

#[test]
fn the_liquidity_factor_scales_the_weight_factor() {
    // 5 × 1, 4 × 0.8, 3 × 0.6, 2 × 0.4 and 1 × 0.2, each / 1000 × 10^8.
    let run = Scenario::new().set(|r| (r.count, r.liquidity_band) = (5, 1)).until("2024-06-28");
    assert_eq!(factors(&run), "A 500000, B 320000, C 180000, D 80000, E 20000");
}

#[test]
fn liquidity_is_a_mean_over_a_year_or_since_the_first_price() {
    let prices =
        ["2023-05-31,A,1000,900000000", "2023-06-01,A,1000,146000000", "2024-05-28,B,1000,1000000"];
    let review = Scenario::new().with("prices", &prices).review();
    // A: (146 + 100) million over the 246 business days from 2023-06-01. B: (1 + 99) over 4.
    let found = ["A", "B"].map(|code| grounds(&review, code).traded_value.unwrap());
    assert_eq!(found, [dec!(1_000_000), dec!(25_000_000)]);
}

#[test]
fn no_stock_weighs_over_five_percent() {
    // Twenty stocks of ¥100 million are 95%, so A may be worth 2 billion × 5 / 95 = 105,263,157.9.
    let codes: Vec<_> = (1..=20).map(|number| format!("S{number}")).collect();
    let stocks: Vec<_> =
        codes.iter().map(|code| (code.as_str(), 1000, 10)).chain([FIVE[0]]).collect();
    let review = Scenario::of(&stocks).set(|r| (r.count, r.cap) = (21, dec!(0.05))).review();
    let found = ["A", "S1"].map(|code| grounds(&review, code).weight_factor.unwrap());
    assert_eq!(found, [dec!(105_263), dec!(100_000)]);
}

#[test]
fn a_factor_that_truncation_lifts_over_the_cap_loses_one_until_it_fits() {
    // C's ¥100 million is 20%, so A and B get 200 million each. B truncates to 199.98 million,
    // and A's 40% is then 299.98 million × 40 / 60 = 199,986,666.7.
    let scenario = Scenario::of(&[("A", 1000, 50), ("B", 30_000, 1500), ("C", 1000, 10)]);
    let run = scenario.set(|rules| rules.cap = dec!(0.4)).until("2024-06-28");
    assert_eq!(factors(&run), "A 199986, B 6666, C 100000");
}

#[test]
fn splits_scale_a_factor_exactly_even_while_it_waits_and_rights_do_not() {
    let events =
        ["2024-07-01,A,split,1/3", "2024-07-01,B,rights_issue,1,500", "2024-06-10,C,split,1/3"];
    let run = Scenario::new().with("events", &events).until("2024-07-01");
    assert_eq!(factors(&run), "A 166666, B 400000, C 100000");
}

#[test]
fn published_weights_share_out_twelve_billion_yen() {
    // 12 billion × 2/7 / 1000 = 3,428,571.4, and × 5/7 = 8,571,428.6.
    let weights = ["2024-07-01,nikkei-hd50,D,2", "2024-07-01,nikkei-hd50,E,5"];
    let changed = Scenario::new().with("published_weights", &weights);
    let scenario = changed.clone().set(|rules| *rules = nikkei_hd50::Rules::default());
    assert_eq!(factors(&scenario.clone().run("2024-07-01", "2024-07-01")), "D 3428571, E 8571428");
    // The test of the month-end before still applies to them.
    let scenario = scenario.with("forecasts", &["2024-06-20,D,2025-03-31,0"]);
    let later = factors(&scenario.run("2024-07-01", "2024-07-09"));
    assert!(later.ends_with("E 8571428") && !later.contains('D'), "{later}");
    // An index of three stocks is not the provider's, and starts from its own review.
    assert_eq!(factors(&changed.run("2024-07-01", "2024-07-01")), "A 500000, B 400000, C 300000");
}
