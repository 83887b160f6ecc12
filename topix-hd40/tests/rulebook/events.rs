//! II.3, II.5(2), II.5(3) and III.1: prices and events. The pair is worth ¥1,000,000 at 1,000.00.

use index_core::{Decimal, Variant};
use test_kit::{adjustments, figure, holdings, level};

use crate::sketch::Sketch;

/// None of these events may move the level. 18 July 2025 was a Friday before a holiday.
#[track_caller]
fn check(events: &str, expected: &[&str]) {
    let run = Sketch::pair(2025).with("events", events).run("2025-09-30");
    assert_eq!(adjustments(&run), expected);
    assert!(run.closes.iter().all(|c| c.level(Variant::Price).unwrap().to_string() == "1000.00"));
}

#[test]
fn the_worked_example_of_a_public_offering() {
    // III.2(1)②: ¥400tn over a base of ¥20tn is 2,000. 100m more index shares at ¥2,000 add ¥200bn.
    let run = Sketch::new(2025)
        .ruled(|rules| rules.base_value = 100.into())
        .stock(1001, 2000, 200_000_000_000, 50)
        .stock(1002, 2000, 200_000_000_000, 40)
        .with("published_levels", "date,index,variant,level 2025-07-01,topix-hd40,price,2000")
        .with("events", "date,code,kind,shares 2025-07-01,1001,public_offering,200000000")
        .run("2025-07-02");
    assert_eq!(
        adjustments(&run),
        ["2025-07-02 1001 public_offering: 100000000 at 2000 = 200000000000"]
    );
    let bases: Vec<_> =
        run.closes.iter().map(|c| figure(c.base(Variant::Price).unwrap())).collect();
    assert_eq!(bases, [20_000_000_000_000_u64, 20_010_000_000_000].map(Decimal::from));
    assert_eq!(level(&run, Variant::Price), "2000.00");
}

#[test]
fn each_change_in_listed_shares_has_its_day_and_uses_the_last_price() {
    // 200 listed shares × float 0.5 = 100 index shares.
    for (kind, day, sign) in [
        ("public_offering", "2025-07-22", ""),
        ("third_party_allotment", "2025-07-30", ""),
        ("warrant_exercise", "2025-08-29", ""),
        ("conversion", "2025-08-29", ""),
        ("cancellation", "2025-08-29", "-"),
        ("share_exchange", "2025-07-18", ""),
        ("company_split", "2025-07-18", ""),
        ("government_sale", "2025-07-18", ""),
        ("other_adjustment", "2025-07-31", ""),
    ] {
        check(
            &format!("date,code,kind,shares 2025-07-18,1001,{kind},200"),
            &[&format!("{day} 1001 {kind}: {sign}100 at 1000 = {sign}100000")],
        );
    }
}

#[test]
fn a_late_report_takes_effect_when_it_is_known() {
    check(
        "date,code,kind,shares,known 2025-07-18,1001,public_offering,200,2025-08-05",
        &["2025-08-05 1001 public_offering: 100 at 1000 = 100000"],
    );
}

#[test]
fn a_split_leaves_the_base_and_scales_shares_that_are_still_to_come() {
    check(
        "date,code,kind,ratio,shares 2025-07-10,1001,conversion,,200 2025-07-18,1001,split,2,
         2025-07-18,1002,split,1/5,",
        &[
            "2025-07-18 1001 split: 500 at 500 = 0",
            "2025-07-18 1002 split: -400 at 5000 = 0",
            "2025-08-29 1001 conversion: 200 at 500 = 100000",
        ],
    );
}

#[test]
fn rights_use_the_price_paid() {
    // 500 × 0.25 new shares at ¥600. The base price is (1,000 + 150) / 1.25 = 920.
    for kind in ["rights_issue", "rights_offering"] {
        check(
            &format!("date,code,kind,ratio,price 2025-07-18,1001,{kind},0.25,600"),
            &[&format!("2025-07-18 1001 {kind}: 125 at 600 = 75000")],
        );
    }
}

#[test]
fn the_base_absorbs_a_spin_off_and_the_child_stays_out() {
    // 1,000 − 0.5 × 400 = 800, on 500 shares.
    check(
        "date,code,kind,other_code,ratio,price,listing_date
         2025-07-18,1001,spin_off,2001,0.5,400,2025-07-23",
        &["2025-07-18 1001 spin_off: 0 at 800 = -100000"],
    );
}

#[test]
fn a_delisted_or_designated_stock_leaves_and_nobody_fills_the_gap() {
    for (kind, day) in
        [("delisting", "07-18"), ("delisting_post", "07-25"), ("special_alert", "07-25")]
    {
        check(
            &format!("date,code,kind 2025-07-18,1001,{kind}"),
            &[&format!("2025-{day} 1001 {kind}: -500 at 1000 = -500000")],
        );
    }
}

#[test]
fn a_designation_on_a_closed_day_counts_from_the_next_and_lifting_it_brings_nobody_back() {
    check(
        "date,code,kind 2025-07-19,1001,special_alert 2025-08-20,1001,alert_lifted
         2025-07-18,1003,prime_listing",
        &["2025-07-28 1001 special_alert: -500 at 1000 = -500000"],
    );
}

#[test]
fn a_survivor_issues_its_shares_on_the_delisting_date_and_joins_if_it_was_out() {
    let merger = "date,code,kind,ratio,shares,other_code 2025-07-18,1001,merger,0.8,800";
    let leaves = "2025-07-18 1001 merger: -500 at 1000 = -500000";
    check(&format!("{merger},1002"), &["2025-07-18 1002 merger: 400 at 1000 = 400000", leaves]);
    // (1,000 + 800) × 0.5.
    check(&format!("{merger},1003"), &["2025-07-18 1003 merger: 900 at 1000 = 900000", leaves]);
}

#[test]
fn a_successor_joins_at_its_base_price_with_the_cap_factor() {
    let run = Sketch::pair(2025)
        .with("overrides", "date,index,code,action,value 2025-07-01,topix-hd40,1001,factor,0.4")
        .with(
            "events",
            "date,code,kind,other_code,ratio,price,listing_date
                         2025-07-15,1001,succession,2001,0.5,2100,2025-07-18",
        )
        .with("shares", "date,code,listed_shares,free_float 2025-07-18,2001,500,0.6")
        .run("2025-07-31");
    // 500 × 0.6 × 0.4 come in, and 1,000 × 0.5 × 0.4 stay at their last price until then.
    assert_eq!(
        adjustments(&run),
        [
            "2025-07-18 2001 succession: 120 at 2100 = 252000",
            "2025-07-18 1001 succession: -200 at 1000 = -200000",
        ]
    );
}

#[test]
fn a_new_float_uses_the_price_of_the_day_before() {
    let run = Sketch::pair(2025)
        .with("prices", "date,code,close 2025-07-17,1001,1200 2025-07-18,1001,1500")
        .with("shares", "date,code,free_float 2025-07-18,1001,0.6")
        .run("2025-07-18");
    assert_eq!(adjustments(&run), ["2025-07-18 1001 shares: 100 at 1200 = 120000"]);
    // 1,100 × (900,000 + 500,000) / (720,000 + 500,000).
    assert_eq!(level(&run, Variant::Price), "1262.30");
}

#[test]
fn the_adopted_price_is_the_quote_then_the_close_then_the_base_price() {
    let run = Sketch::pair(2025)
        .with(
            "prices",
            "date,code,close,quote 2025-07-02,1001,1100, 2025-07-03,1001,1150,1200
                         2025-07-08,1001,610,",
        )
        .with("events", "date,code,kind,ratio 2025-07-07,1001,split,2")
        .run("2025-07-08");
    let levels: Vec<_> =
        run.closes.iter().map(|c| c.level(Variant::Price).unwrap().to_string()).collect();
    // The quote of 1,200 stands on the 4th, and is halved on the 7th.
    assert_eq!(levels, ["1000.00", "1050.00", "1100.00", "1100.00", "1100.00", "1110.00"]);
}

#[test]
fn a_pick_that_is_delisted_before_the_review_takes_effect_is_not_replaced() {
    let run = Sketch::pair(2025)
        .with("events", "date,code,kind 2025-06-10,1001,delisting")
        .run("2025-07-01");
    assert_eq!(holdings(&run), ["1002: 500"]);
}

#[test]
fn overrides_add_remove_and_set_a_factor() {
    let run = Sketch::pair(2025)
        .with("overrides", "date,index,code,action,value 2025-07-02,topix-hd40,1003,add,
                            2025-07-03,topix-hd40,1001,remove, 2025-07-04,topix-hd40,1002,factor,0.2")
        .run("2025-07-04");
    assert_eq!(
        adjustments(&run),
        [
            "2025-07-02 1003 override: 500 at 1000 = 500000",
            "2025-07-03 1001 override: -500 at 1000 = -500000",
            "2025-07-04 1002 override: -400 at 1000 = -400000",
        ]
    );
}
