//! II.1 and II.2: weights, the cap, the variants, and gaps in the data.

use index_core::{Variant, date};
use test_kit::{adjustments, holdings, level, warned};
use topix::{Rules, Topix};

use crate::sketch::Sketch;

#[test]
fn topix_weighs_by_float_and_its_twin_by_listed_shares() {
    let sketch = Sketch::new("2025-07-01", 2)
        .with("shares", "date,code,free_float 2025-07-02,1001,0.125")
        .with("prices", "date,code,close 2025-07-02,1001,110");
    // The stock that rises 10% is 125 of 625 index shares, and 1,000 of 2,000 listed.
    assert_eq!(level(&sketch.run("2025-07-02"), Variant::Price), "102.00");
    let twin = sketch.listed_cap().run("2025-07-02");
    assert_eq!(level(&twin, Variant::Price), "105.00");
    assert_eq!(twin.closes[0].level(Variant::Net), None);
}

#[test]
fn the_net_return_withholds_the_tax_of_the_ex_date() {
    // ¥10 on ¥100: 100 / (1 − 0.1 × (1 − tax)), at 7%, 7.147% and 15.315%.
    for (day, net) in [("2012-09-26", "110.25"), ("2013-09-26", "110.24"), ("2014-09-26", "109.25")]
    {
        let run = Sketch::new("2012-09-03", 1)
            .with("dividends", &format!("code,ex_date,forecast 1001,{day},10"))
            .run(day);
        assert_eq!(Variant::ALL.map(|variant| level(&run, variant)), ["100.00", "111.11", net]);
    }
}

#[test]
fn the_cap_starts_in_2022_and_is_set_afresh_each_year() {
    let sketch = Sketch::new("2021-08-02", 18)
        .member(2001, 8000)
        .with("prices", "date,code,close 2022-09-01,2001,40");
    let run = sketch.run("2023-10-31");
    assert_eq!(run.reviews[0].dates.base, date(2022, 8, 31));
    // The others are ¥900,000, so 10% is ¥100,000: 1,000 shares at ¥100, and 2,500 at ¥40.
    assert_eq!(
        adjustments(&run),
        [
            "2022-10-31 2001 review: -3000 at 40 = -120000",
            "2023-10-31 2001 review: 1500 at 40 = 60000",
        ]
    );
    assert!(sketch.listed_cap().run("2023-10-31").adjustments.is_empty());
}

#[test]
fn the_cap_counts_transition_factors() {
    let run = Sketch::new("2023-08-01", 18)
        .member(2001, 8000)
        .member(2002, 1500)
        .with("tradable_caps", "code,first,second 2002,1,1")
        .run("2023-10-31");
    // In August 2002 has 750 × 0.6 shares. (9,000 + 450) / 9 = 1,050.
    assert_eq!(holdings(&run)[18..], ["2001: 1050", "2002: 375"]);
}

#[test]
fn a_member_without_a_price_counts_from_the_day_after_its_first() {
    let run = Sketch::new("2025-07-01", 1)
        .with("memberships", "index,code,from topix,2001,2010-01-04")
        .with("shares", "date,code,listed_shares,free_float 2025-07-01,2001,100,1")
        .with("prices", "date,code,close 2025-07-03,2001,300")
        .run("2025-07-04");
    assert_eq!(warned(&run, "member-without-price"), ["2001"]);
    assert_eq!(adjustments(&run), ["2025-07-04 2001 first_price: 100 at 300 = 30000"]);
    assert_eq!(level(&run, Variant::Price), "100.00");
}

#[test]
fn one_member_in_ten_may_lack_shares_and_more_stop_the_run() {
    let beside = |members| {
        Sketch::new("2025-07-01", members)
            .with("memberships", "index,code,from topix,2001,2010-01-04")
            .with("prices", "date,code,close 2025-07-01,2001,300")
            .try_run("2025-07-02")
    };
    assert_eq!(warned(&beside(9).unwrap(), "member-without-shares"), ["2001"]);
    let error = beside(8).unwrap_err();
    assert!(error.problem().contains("1 of its 9 members, such as 2001"), "{error}");
}

#[test]
fn impossible_rules_are_refused() {
    let refusal = |change: fn(&mut Rules)| {
        let mut rules = Rules::default();
        change(&mut rules);
        let error = Topix::new(rules).unwrap_err();
        test_kit::assert_japanese(&error);
        error.problem().to_owned()
    };
    assert_eq!(refusal(|r| r.fade_steps = 0), "the rule `fade_steps` cannot be 0");
    assert_eq!(refusal(|r| r.cap = 2.into()), "the rule `cap` cannot be 2");
    assert_eq!(
        refusal(|r| r.months_to_effect = 5),
        "a review must take effect in the year of its base date"
    );
    assert_eq!(
        refusal(|r| r.retest_base = date(2022, 8, 31)),
        "the transition's dates are out of order"
    );
}

#[test]
fn each_rule_has_its_meaning_in_japanese() {
    test_kit::assert_rules_in_japanese::<Rules>();
}
