//! Reading 19: the periodic reviews, from 2026 to 2029.
//!
//! Every stock is at ¥100 with a free float of 0.5, so caps are in proportion to listed shares.

use index_core::{Decimal, Decision, Outlook, Rebalance, Review, Run, Verdict, date};
use rust_decimal::dec;
use test_kit::{adjustments, figure, holdings, warned};
use topix::{Rules, Topix};

use crate::sketch::Sketch;

const FIRST: &str = "2025-09-01";
/// The business days from September 2025 to August 2026.
const DAYS: u32 = 243;

/// | stock | listed | share above it | in 2026 |
/// |---|---|---|---|
/// | 1001 | 9,000 | 0% | stays |
/// | 2001 | 400 | 90% | joins |
/// | 1002 | 250 | 94% | stays |
/// | 2002 | 150 | 96.5% | stays out |
/// | 1003 | 120 | 98% | fades |
/// | 1004 | 80 | 99.2% | fades |
fn market_from(first: &str) -> Sketch {
    let members = [(1001, 9000), (1002, 250), (1003, 120), (1004, 80)];
    let sketch = Sketch::new(first, 0).ruled(|rules| rules.cap = dec!(1));
    let sketch = members.iter().fold(sketch, |it, &(code, listed)| it.member(code, listed));
    let sketch = sketch.outsider(2001, 400).outsider(2002, 150);
    let liquid = [1001, 1002, 1003, 1004, 2001, 2002].into_iter();
    liquid
        .fold(sketch, |it, code| it.trading_since(code, 9000, first))
        .with("securities", "code,market 2001,グロース（内国株式） 2002,standard")
}

fn market() -> Sketch {
    market_from(FIRST)
}

fn review(run: &Run, year: usize) -> &Review {
    run.reviews.iter().find(|it| it.dates.base.to_string().starts_with(&year.to_string())).unwrap()
}

fn verdict<'a>(run: &'a Run, year: usize, code: &str) -> &'a Verdict {
    review(run, year).verdicts.iter().find(|it| it.stock.to_string() == code).unwrap()
}

fn decided(run: &Run, year: usize, decision: Decision) -> Vec<String> {
    let codes = review(run, year).with(decision).map(|it| it.stock.to_string());
    // 9999 only marks a sketch's last day.
    codes.filter(|code| code != "9999").collect()
}

fn measured(run: &Run, code: &str, name: &str) -> Decimal {
    figure(verdict(run, 2026, code).figure(name).unwrap())
}

fn changes_of(run: &Run, code: &str) -> Vec<String> {
    let of_stock = |line: &String| line[11..].starts_with(code) && !line.contains("shares");
    adjustments(run).into_iter().filter(of_stock).collect()
}

#[test]
fn the_first_review_adds_at_once_and_starts_the_fade() {
    let run = market().run("2026-10-30");
    assert!(run.warnings.iter().all(|it| it.concern.name() == "no-dividends"));
    assert_eq!(decided(&run, 2026, Decision::Add), ["2001"]);
    assert_eq!(decided(&run, 2026, Decision::Delete), ["1003", "1004"]);
    assert_eq!(holdings(&run), ["1001: 4500", "1002: 125", "1003: 52.5", "1004: 35", "2001: 150"]);

    let fading = verdict(&run, 2026, "1003");
    assert_eq!((fading.rank, fading.figure("cumulative_share")), (Some(5), Some(dec!(0.992))));
    assert_eq!(fading.weight.map(figure), Some(figure(dec!(52.5) / dec!(4862.5))));
    assert_eq!(
        fading.grounds.reason().text.english(),
        "outside the top 97%: fades in 8 steps from 2026-10-30, and leaves on 2028-07-31"
    );
}

#[test]
fn the_stock_that_straddles_a_line_is_in_and_one_that_starts_on_it_is_out() {
    let added = |line| {
        let run = market().ruled(|rules| rules.join_share = line).run("2026-08-31");
        decided(&run, 2026, Decision::Add)
    };
    assert_eq!(added(dec!(0.965)), ["2001"]);
    assert_eq!(added(dec!(0.9651)), ["2001", "2002"]);
}

#[test]
fn members_need_less_turnover_and_each_test_counts_its_own_liquid_stocks() {
    // On caps of ¥50,000, ¥35 a day is a turnover of 0.170, and ¥25 a day is 0.122.
    let run = (market().member(1005, 1000).trading_since(1005, 35, FIRST))
        .member(1006, 1000)
        .trading_since(1006, 25, FIRST)
        .outsider(2003, 1000)
        .trading_since(2003, 35, FIRST)
        .run("2026-08-31");
    assert_eq!(measured(&run, "1005", "turnover"), Decimal::from(35 * DAYS) / dec!(50_000));
    let decisions = ["1005", "1006", "2003"].map(|code| verdict(&run, 2026, code).decision);
    assert_eq!(decisions, [Decision::Keep, Decision::Delete, Decision::Out]);
    // 1005 and 2003 count in the test to stay, of 12,000, but not in the test to join.
    assert_eq!(measured(&run, "1001", "cumulative_share"), dec!(0.75));
    assert_eq!(measured(&run, "2001", "cumulative_share"), dec!(0.94));
}

#[test]
fn the_cap_is_augusts_mean_and_a_new_listing_has_its_turnover_annualised() {
    let run = market()
        .with(
            "shares",
            "date,code,listed_shares,free_float 2026-08-31,1004,480,0.5 2026-06-15,2003,1000,0.5",
        )
        .trading_since(2003, 50, "2026-06-15")
        .run("2026-08-31");
    // 19 days at ¥4,000 and one at ¥24,000.
    assert_eq!(measured(&run, "1004", "mean_cap"), dec!(5000));
    // July's 22 days and August's 20, and six times that for the year.
    assert_eq!(measured(&run, "2003", "turnover"), Decimal::from(50 * 42 * 6) / dec!(50_000));
    assert_eq!(verdict(&run, 2026, "2003").decision, Decision::Add);
    assert_eq!(warned(&run, "topix-candidate-without-market"), ["2003"]);
}

#[test]
fn a_new_listing_can_be_annualised_by_business_days_instead() {
    let sketch = market()
        .with("shares", "date,code,listed_shares,free_float 2026-06-15,2003,1000,0.5")
        .trading_since(2003, 50, "2026-06-15");
    let run = sketch.ruled(|rules| rules.annualise_by_months = false).run("2026-08-31");
    assert_eq!(measured(&run, "2003", "turnover"), Decimal::from(50 * DAYS) / dec!(50_000));
}

#[test]
fn a_stock_that_lists_in_the_base_month_has_no_turnover_yet() {
    let sketch = market()
        .with("shares", "date,code,listed_shares,free_float 2026-08-03,2003,1000,0.5")
        .trading_since(2003, 9000, "2026-08-03");
    assert_eq!(decided(&sketch.run("2026-08-31"), 2026, Decision::Add), ["2001"]);
}

#[test]
fn an_addition_enters_at_three_quarters_until_a_later_review_keeps_it() {
    let changes =
        ["2026-10-30 2001 review: 150 at 100 = 15000", "2028-10-31 2001 review: 50 at 100 = 5000"];
    assert_eq!(changes_of(&market().run("2028-10-31"), "2001"), changes);
    let whole = market().ruled(|rules| rules.entry_factor = dec!(1)).run("2026-10-30");
    assert_eq!(holdings(&whole)[4], "2001: 200");
}

#[test]
fn an_addition_that_lately_left_while_trading_has_a_doubt_beside_it_unless_the_cause_is_known() {
    let left = |to: &str| {
        market().with("memberships", &format!("index,code,from,to topix,2001,2010-01-04,{to}"))
    };
    let run = left("2025-11-04").run("2026-08-31");
    assert_eq!(warned(&run, "topix-addition-may-be-designated"), ["2001"]);
    let reason = verdict(&run, 2026, "2001").grounds.reason().to_string();
    assert!(reason.ends_with("but it left on 2025-11-04 and is probably designated [reading 19]"));

    let lifted = left("2025-11-04").with(
        "events",
        "date,code,kind 2025-10-28,2001,special_alert 2026-05-01,2001,alert_lifted",
    );
    for explained in [lifted, left("2025-01-31")] {
        assert!(
            warned(&explained.run("2026-08-31"), "topix-addition-may-be-designated").is_empty()
        );
    }
}

#[test]
fn a_preview_is_followed_through_all_eight_steps_of_the_fade() {
    let market = market().market("2026-06-30");
    let as_of = date(2026, 6, 30);
    let mut rules = Rules::default();
    rules.cap = dec!(1);
    let outlook = Outlook::new(&market, Topix::new(rules).unwrap(), Some(as_of)).unwrap();
    let rebalances = outlook.rebalances(&market.as_known_on(as_of).unwrap()).unwrap();
    let of_1004 =
        |day: &Rebalance| *day.changes.iter().find(|it| it.stock.to_string() == "1004").unwrap();

    // The index has 4,725 shares at first. 2001 brings 150, and each step takes 7.5 + 5.
    assert_eq!(rebalances.len(), 8);
    assert_eq!(of_1004(&rebalances[0]).before, dec!(40) / dec!(4725));
    for (day, step) in rebalances.iter().zip(1..) {
        let steps = Decimal::from(step);
        let weight = (dec!(40) - dec!(5) * steps) / (dec!(4875) - dec!(12.5) * steps);
        assert_eq!(of_1004(day).after, weight, "{}", day.date);
        assert!(!day.is_decided);
    }
    assert_eq!(rebalances[4].date, date(2027, 10, 29));
}

#[test]
fn funds_and_designated_stocks_neither_join_nor_count() {
    let run = (market().outsider(3001, 5000).trading_since(3001, 9000, FIRST))
        .outsider(3002, 5000)
        .trading_since(3002, 9000, FIRST)
        .with("securities", "code,market 3001,ETF・ETN 3002,prime")
        .with("events", "date,code,kind 2026-03-02,3002,special_alert")
        .run("2026-08-31");
    assert_eq!(decided(&run, 2026, Decision::Out), ["2002", "3001", "3002"]);
    assert_eq!(measured(&run, "1001", "cumulative_share"), dec!(0.9));
}

/// 1003 grows to 600 shares before the re-test, and 1002 shrinks to 50 before the review of 2029.
fn later_years() -> Sketch {
    market().with("shares", "date,code,listed_shares 2027-08-02,1003,600 2029-06-01,1002,50")
}

#[test]
fn the_fade_takes_eight_steps_unless_the_retest_stops_it_and_later_reviews_act_at_once() {
    let run = later_years().run("2029-10-31");
    let days =
        "2026-10-30 2027-01-29 2027-04-30 2027-07-30 2027-10-29 2028-01-31 2028-04-28 2028-07-31";
    let eighth = |day| format!("{day} 1004 periodic_fade: -5 at 100 = -500");
    assert_eq!(changes_of(&run, "1004"), days.split(' ').map(eighth).collect::<Vec<_>>());
    // Frozen at half of its 300 until the next review keeps it.
    assert_eq!(changes_of(&run, "1003")[4..], ["2028-10-31 1003 review: 150 at 100 = 15000"]);
    assert_eq!(decided(&run, 2027, Decision::Delete), ["1004"]);
    assert_eq!(changes_of(&run, "1002"), ["2029-10-31 1002 review: -25 at 100 = -2500"]);
    assert_eq!(holdings(&run), ["1001: 4500", "1003: 300", "2001: 200"]);
}

#[test]
fn the_retest_adds_and_drops_nobody_else() {
    let swapped = "date,code,listed_shares 2027-06-01,2002,5000 2027-06-01,1002,10";
    let run = market().with("shares", swapped).run("2027-10-29");
    assert_eq!(holdings(&run), ["1001: 4500", "1002: 5", "1003: 22.5", "1004: 15", "2001: 150"]);
}

#[test]
fn the_listed_cap_index_holds_a_fading_stock_whole_until_the_last_step() {
    let run = later_years().listed_cap().run("2028-07-31");
    let moves = changes_of(&run, "1004");
    assert_eq!(moves, ["2028-07-31 1004 periodic_fade: -80 at 100 = -8000"]);
    assert_eq!(holdings(&run), ["1001: 9000", "1002: 250", "1003: 600", "2001: 400"]);
}

#[test]
fn the_cap_is_set_on_the_new_basket() {
    let run = market().ruled(|rules| rules.cap = dec!(0.5)).run("2026-10-30");
    // The others are 125 + 52.5 + 35 + 150.
    assert_eq!(holdings(&run)[0], "1001: 362.5");
}

#[test]
fn a_stock_frozen_in_2023_recovers_if_kept_and_else_fades_from_there() {
    let run = market_from("2022-04-01")
        .ruled(|rules| rules.retest_turnover = dec!(100))
        .with("tradable_caps", "code,first,second,third 1002,1,1,2e10 1003,1,1,2e10")
        .with("shares", "date,code,listed_shares 2022-04-04,1002,25000 2022-04-04,1003,12000")
        .with("shares", "date,code,listed_shares 2025-06-02,1002,250 2025-06-02,1003,120")
        .run("2026-10-30");
    assert_eq!(
        changes_of(&run, "1002").last().unwrap(),
        "2026-10-30 1002 review: 50 at 100 = 5000"
    );
    // 60 × 0.6 × 0.875.
    assert_eq!(holdings(&run)[2], "1003: 31.5");
}

#[test]
fn changes_between_the_base_date_and_the_effective_date_stand() {
    let run = market()
        .with("events", "date,code,kind 2026-09-15,2001,delisting 2026-09-15,2002,prime_listing")
        .with("events", "date,code,kind,other_code,ratio,shares 2026-09-15,1004,merger,1003,1,80")
        .run("2026-10-30");
    // The survivor fades with its new shares: 200 × 0.5 × 0.875.
    assert_eq!(holdings(&run), ["1001: 4500", "1002: 125", "1003: 87.5", "2002: 75"]);
}

#[test]
fn a_bar_keeps_a_stock_out_and_makes_a_member_fade() {
    let bars = "date,index,code,action 2026-08-31,topix,2001,bar 2026-08-31,topix,1002,bar";
    for sketch in [market(), market().listed_cap()] {
        let run = sketch.with("overrides", bars).run("2026-08-31");
        assert_eq!(decided(&run, 2026, Decision::Out), ["2001", "2002"]);
        assert_eq!(decided(&run, 2026, Decision::Delete), ["1002", "1003", "1004"]);
    }
}

const UNCHANGED: [&str; 4] = ["1001: 4500", "1002: 125", "1003: 60", "1004: 40"];

#[test]
fn one_rule_turns_the_edition_off() {
    let run = market().ruled(|rules| rules.periodic_reviews = false).run("2028-10-31");
    assert_eq!(holdings(&run), UNCHANGED);
    assert!(run.warnings.iter().all(|it| it.concern.name() == "no-dividends"));
}

#[test]
fn data_that_cannot_support_the_tests_keep_the_members_and_say_so() {
    let floats =
        "date,code,float_shares 2026-01-05,1001,4500 2026-01-05,1002,125 2026-01-05,1003,60";
    for (sketch, concern) in [
        (market().with("shares", floats), "topix-review-follows-memberships"),
        (market_from("2025-10-01"), "topix-review-without-traded-values"),
        (market_from("2026-09-01"), "topix-review-before-prices"),
    ] {
        let run = sketch.run("2027-01-29");
        assert_eq!(holdings(&run), UNCHANGED, "{concern}");
        assert_eq!(warned(&run, concern).len(), 1, "{concern}");
    }
    let run = market().member(1005, 10).run("2026-10-30");
    assert!(holdings(&run).contains(&"1005: 5".to_owned()));
    assert_eq!(warned(&run, "topix-stock-not-tested"), ["1005"]);
}

#[test]
fn a_preview_counts_the_latest_price_for_the_days_to_come() {
    let market = market().market("2026-08-31");
    let joins = |day, factor| {
        let outlook =
            Outlook::new(&market, Topix::new(Rules::default()).unwrap(), Some(day)).unwrap();
        let stock = outlook.review.with(Decision::Out).next().unwrap().stock;
        assert_eq!(stock.to_string(), "2002");
        outlook.at_prices([(stock, factor)]).unwrap().contains(&stock)
    };
    // 2002 joins once the 9,650 above it are under 96% of all: at 202.1, or 1.347 times its 150.
    assert!(joins(date(2026, 6, 1), dec!(1.35)) && !joins(date(2026, 6, 1), dec!(1.34)));
    // On the 18th, 10 of August's 20 days are past, so the rest must rise twice as far.
    assert!(joins(date(2026, 8, 18), dec!(1.70)) && !joins(date(2026, 8, 18), dec!(1.69)));
}
