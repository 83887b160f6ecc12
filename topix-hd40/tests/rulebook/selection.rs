//! II.5(1): the yearly review.

use index_core::{Run, Verdict, date};
use test_kit::{adjustments, figure, holdings, warned};
use topix_hd40::{Grounds, Hd40, Rules};

use crate::sketch::Sketch;

/// The last review's verdicts in order of code, each as its decision and rank.
fn verdicts(run: &Run) -> String {
    let word = |v: &Verdict| {
        format!("{} {}", v.decision.name(), v.rank.map_or("-".to_owned(), |rank| rank.to_string()))
    };
    run.reviews.last().unwrap().verdicts.iter().map(word).collect::<Vec<_>>().join(", ")
}

fn decide(sketch: Sketch) -> String {
    verdicts(&sketch.run("2025-07-01"))
}

fn with_incumbents(sketch: Sketch, codes: impl IntoIterator<Item = u32>) -> Sketch {
    let row = |code| format!("index,code,from topix-hd40,{code},2024-06-28");
    codes.into_iter().fold(sketch, |sketch, code| sketch.with("memberships", &row(code)))
}

fn dividend_of_1001(sketch: Sketch) -> String {
    let run = sketch.run("2025-07-01");
    let grounds: &Grounds = run.reviews[0].verdicts[0].grounds_as().unwrap();
    figure(grounds.dividend.unwrap()).to_string()
}

#[test]
fn a_review_is_based_in_may_published_five_days_ahead_and_in_force_at_the_end_of_june() {
    let dates = Sketch::pair(2025).run("2025-07-01").reviews[0].dates;
    assert_eq!((dates.base, dates.effective), (date(2025, 5, 30), date(2025, 6, 30)));
    assert_eq!(dates.publication, Some(date(2025, 6, 23)));
}

#[test]
fn the_first_selection_takes_the_highest_yields_at_the_base_dates_adopted_prices() {
    // 50 / 2,000 is 2.5%, behind 4% and 3%. June's price comes too late.
    let prices = "date,code,close,quote 2025-05-30,1001,1000,2000 2025-06-02,1001,500,";
    assert_eq!(decide(Sketch::pair(2025).with("prices", prices)), "out 3, add 1, add 2");
}

#[test]
fn an_incumbent_stays_at_rank_50_and_leaves_at_51() {
    let dividends: Vec<_> = (41..=100).rev().collect();
    let sketch = Sketch::new(2025).ruled(|rules| *rules = Rules::default()).yielding(&dividends);
    let run = with_incumbents(sketch, [1050, 1051]).run("2025-07-01");
    let expected: Vec<_> = (1001..=1039).chain([1050]).map(|code| format!("{code}: 500")).collect();
    assert_eq!(holdings(&run), expected);
}

#[test]
fn if_too_many_incumbents_are_within_the_buffer_the_best_stay() {
    assert_eq!(
        decide(with_incumbents(Sketch::pair(2025), 1001..=1003)),
        "keep 1, keep 2, delete 3"
    );
}

#[test]
fn the_next_review_buffers_the_runs_own_members_and_trades_at_the_last_prices() {
    let run = Sketch::new(2024)
        .yielding(&[50, 40, 30, 20])
        .with(
            "dividends",
            "code,ex_date,actual 1001,2025-03-28,10 1002,2025-03-28,20
                            1003,2025-03-28,30 1004,2025-03-28,40",
        )
        .with("prices", "date,code,close 2025-06-27,1004,1100 2025-06-30,1004,1200")
        .run("2025-06-30");
    assert_eq!(verdicts(&run), "delete 4, keep 3, out 2, add 1");
    assert_eq!(
        adjustments(&run),
        [
            "2025-06-30 1001 review: -500 at 1000 = -500000",
            "2025-06-30 1004 review: 500 at 1100 = 550000",
        ]
    );
}

#[test]
fn a_tie_goes_to_the_larger_stock_and_then_the_lower_code() {
    let sketch = Sketch::new(2025).yielding(&[30, 30, 0]).stock(1004, 2000, 1000, 60);
    assert_eq!(decide(sketch), "add 2, out 3, out 4, add 1");
}

#[test]
fn a_stock_designated_on_the_base_date_is_not_ranked() {
    let events = "date,code,kind 2025-05-30,1001,delisting_post 2025-01-10,1002,special_alert
                  2025-01-10,1003,special_alert 2025-05-20,1003,alert_lifted";
    let sketch = Sketch::new(2025).yielding(&[50, 40, 30, 20]).with("events", events);
    assert_eq!(decide(sketch), "out -, out -, add 1, add 2");
}

#[test]
fn an_incumbent_outside_the_universe_is_deleted() {
    assert_eq!(
        decide(with_incumbents(Sketch::pair(2025), [2001])),
        "add 1, add 2, out 3, delete -"
    );
}

#[test]
fn a_candidate_without_a_price_is_passed_over_with_a_warning() {
    let run = Sketch::pair(2025)
        .with("memberships", "index,code,from topix100,2001,2010-01-04")
        .run("2025-07-01");
    assert_eq!(warned(&run, "candidate-without-data"), ["2001"]);
}

#[test]
fn dividends_count_from_april_to_march_once_announced() {
    let rows = "code,ex_date,forecast,actual,announced 1001,2024-03-29,,1, 1001,2024-04-01,,2,
                1001,2024-09-27,,4,2025-05-30 1001,2025-03-31,8,8,2025-06-02 1001,2025-04-01,,16,";
    // 2 + 4 + March's 50.
    assert_eq!(dividend_of_1001(Sketch::pair(2025).with("dividends", rows)), "56");
}

#[test]
fn a_dividend_is_divided_by_splits_from_its_ex_date_to_the_base_date() {
    let splits = "date,code,kind,ratio 2025-03-26,1001,split,3 2025-03-27,1001,split,2
                  2025-05-30,1001,split,5 2025-06-02,1001,split,7";
    // 50 / 2 / 5.
    assert_eq!(dividend_of_1001(Sketch::pair(2025).with("events", splits)), "5");
}

#[test]
fn a_code_that_lists_again_inherits_no_dividend() {
    let sketch = Sketch::pair(2025)
        .with("dividends", "code,ex_date,actual 1001,2024-06-27,25")
        .with("events", "date,code,kind 2024-08-01,1001,delisting")
        .with("memberships", "index,code,from topix100,1001,2024-10-31");
    assert_eq!(dividend_of_1001(sketch), "50");
}

#[test]
fn a_barred_stock_keeps_its_rank_and_a_dividend_override_changes_it() {
    let overriding = |row| {
        Sketch::pair(2025)
            .with("overrides", &format!("date,index,code,action,value 2025-05-30,topix-hd40,{row}"))
    };
    assert_eq!(decide(overriding("1001,bar,")), "out 1, add 2, add 3");
    assert_eq!(decide(overriding("1003,dividend,45")), "add 1, out 3, add 2");
}

#[test]
fn a_year_without_any_dividend_is_an_error() {
    let error = Sketch::new(2025).yielding(&[0, 0]).try_run("2025-07-01").unwrap_err();
    assert!(error.problem().contains("from 2024-04-01 to 2025-03-31"), "{error}");
}

#[test]
fn rules_whose_cap_cannot_be_met_are_refused() {
    let mut rules = Rules::default();
    rules.count = 19;
    assert_eq!(Hd40::new(rules).unwrap_err().remedy(), "Raise the rule `cap` or `count`.");
}

#[test]
fn each_rule_has_its_meaning_in_japanese() {
    test_kit::assert_rules_in_japanese::<Rules>();
}
