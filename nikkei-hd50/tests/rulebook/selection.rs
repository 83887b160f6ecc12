//! 3(3) and 3(5).

use index_core::{Decision, ReviewDates};
use nikkei_hd50::Reason;
use rust_decimal::dec;
use test_kit::{day, levels, selected, warned};

use crate::scenario::{FIVE, Scenario, factors, grounds};

#[test]
fn the_forecast_in_force_is_the_newest_for_the_earliest_open_year() {
    let forecasts = [
        "2024-05-20,A,2025-03-31,60",
        "2024-05-21,A,2024-03-31,71", // Its results are out.
        "2024-05-22,A,2026-03-31,72", // A later year.
        "2024-06-03,A,2025-03-31,73", // After the base date.
    ];
    let review = Scenario::new().with("forecasts", &forecasts).review();
    assert_eq!(grounds(&review, "A").dividend, Some(dec!(60)));
}

#[test]
fn a_forecast_is_scaled_to_twelve_months_and_for_later_splits() {
    let review = Scenario::new()
        .with("forecasts", &["2024-05-20,A,2024-12-31,45,9"])
        .with("events", &["2024-05-13,B,split,2", "2024-05-10,C,split,2"])
        .review();
    // 45 × 12 / 9; 40 / 2; C's forecast is of its ex-date, so already on the new basis.
    let dividends = ["A", "B", "C"].map(|code| grounds(&review, code).dividend.unwrap());
    assert_eq!(dividends, [dec!(60), dec!(20), dec!(30)]);
}

#[test]
fn the_top_ranks_come_first_then_incumbents_in_the_buffer_then_the_rest() {
    let incumbents = ["nikkei-hd50,D,2023-06-30", "nikkei-hd50,E,2023-06-30"];
    let review = Scenario::new().with("memberships", &incumbents).review();
    assert_eq!(
        FIVE.map(|(code, ..)| grounds(&review, code).reason.clone()),
        [
            Reason::TopRank { entry_rank: 1 },
            Reason::FillsPlace { count: 3 },
            Reason::NoPlaceLeft { count: 3 },
            Reason::WithinBuffer { buffer: 4 },
            Reason::BeyondBuffer { buffer: 4 },
        ]
    );
    let decisions: Vec<_> = review.verdicts.iter().map(|verdict| verdict.decision).collect();
    use Decision::*;
    assert_eq!(decisions, [Add, Add, Out, Keep, Delete]);
}

#[test]
fn a_top_rank_displaces_the_last_incumbent_in_the_buffer() {
    let incumbents =
        ["nikkei-hd50,B,2023-06-30", "nikkei-hd50,C,2023-06-30", "nikkei-hd50,D,2023-06-30"];
    assert_eq!(selected(&Scenario::new().with("memberships", &incumbents).review()), "A B C");
}

#[test]
fn losses_a_zero_year_end_and_a_bar_skip_a_stock_that_keeps_its_rank() {
    let losses =
        ["A,2022-03-31,2022-05-10,-1", "A,2023-03-31,2023-05-10,-1", "A,2024-03-31,2024-05-20,-1"];
    let review = Scenario::new()
        .with("financials", &losses)
        .with("forecasts", &["2024-05-20,B,2025-03-31,40,,0"])
        .with("overrides", &["2024-05-31,nikkei-hd50,C,bar"])
        .review();
    assert_eq!(
        ["A", "B", "C"].map(|code| grounds(&review, code).reason.clone()),
        [Reason::Losses { years: 3 }, Reason::ZeroDividend, Reason::Barred]
    );
    assert_eq!((selected(&review).as_str(), grounds(&review, "D").rank), ("D E", Some(4)));
}

#[test]
fn breaking_even_ends_a_run_of_losses() {
    let results =
        ["A,2022-03-31,2022-05-10,-1", "A,2023-03-31,2023-05-10,0", "A,2024-03-31,2024-05-20,-1"];
    assert_eq!(selected(&Scenario::new().with("financials", &results).review()), "A B C");
}

#[test]
fn an_override_replaces_the_annual_dividend_but_not_a_zero_year_end() {
    let review = Scenario::new()
        .with("forecasts", &["2024-05-20,D,2025-03-31,20,,0", "2024-05-20,E,2025-03-31,0"])
        .with(
            "overrides",
            &["2024-05-31,nikkei-hd50,D,dividend,90", "2024-05-31,nikkei-hd50,E,dividend,80"],
        )
        .review();
    assert_eq!(grounds(&review, "D").reason, Reason::ZeroDividend);
    assert_eq!(selected(&review), "A B E");
}

#[test]
fn a_stock_without_a_forecast_or_recent_results_is_unranked() {
    let review = Scenario::new()
        .with("memberships", &["nikkei225,F,2000-01-04", "nikkei225,G,2000-01-04"])
        .with("prices", &["2024-05-31,F,1000,1", "2024-05-31,G,1000,1"])
        .with("forecasts", &["2023-05-10,G,2024-03-31,90"])
        .with("financials", &["G,2023-03-31,2023-05-10,1", "G,2024-03-31,2024-06-03,1"])
        .review();
    let found = ["F", "G"].map(|code| grounds(&review, code)).map(|g| (g.reason.clone(), g.rank));
    assert_eq!(found, [(Reason::NoForecast, None), (Reason::ResultsOverdue, None)]);
}

#[test]
fn the_exact_uncapped_yield_ranks_and_a_tie_goes_to_the_more_traded() {
    // 6.666…% twice, then 6.667%. All three count as 5% in a factor.
    let review = Scenario::of(&[("B", 300, 20), ("A", 1500, 100), ("C", 100_000, 6667)]).review();
    assert_eq!(["C", "B", "A"].map(|code| grounds(&review, code).rank), [1, 2, 3].map(Some));
}

#[test]
fn before_2017_there_is_no_buffer_and_a_zero_year_end_is_no_bar() {
    let picks = |year: u32| {
        let run = Scenario::priced_on(&format!("{year}-05-31"), &FIVE)
            .with("memberships", &["nikkei-hd50,D,2015-06-30"])
            .with("forecasts", &[&format!("{year}-05-20,A,{}-03-31,50,,0", year + 1)])
            .run(&format!("{year}-06-30"), &format!("{year}-06-30"));
        selected(&run.reviews[0])
    };
    assert_eq!([picks(2016), picks(2017)], ["A B C", "B C D"]);
}

#[test]
fn the_review_of_2020_was_moved_to_september() {
    let dates = |scenario: Scenario| scenario.run("2020-09-25", "2020-09-25").reviews[0].dates;
    let scenario = Scenario::priced_on("2020-05-29", &FIVE);
    assert_eq!(dates(scenario.clone()), ReviewDates::new(day("2020-08-31"), day("2020-09-25")));
    let unmoved = scenario.set(|rules| rules.moved_reviews.clear());
    assert_eq!(dates(unmoved), ReviewDates::new(day("2020-05-29"), day("2020-06-30")));
}

#[test]
fn the_first_selection_takes_effect_on_its_base_date_at_10000() {
    let run = Scenario::priced_on("2001-12-28", &FIVE).run("2001-12-28", "2002-01-04");
    assert_eq!(run.reviews[0].dates, ReviewDates::new(day("2001-12-28"), day("2001-12-28")));
    assert_eq!(factors(&run), "A 500000, B 400000, C 300000");
    assert_eq!(levels(&run, "2001-12-28"), "10000.00 10000.00 10000.00");
}

#[test]
fn a_forecast_for_a_year_that_was_cut_short_gives_way_to_the_next() {
    // E forecast ¥40 for the year to March 2025, but closed its books in April 2024.
    let review = Scenario::new()
        .with("forecasts", &["2024-05-11,E,2025-03-31,40", "2024-05-28,E,2025-04-30,100"])
        .with("financials", &["E,2024-04-30,2024-05-28,1"])
        .review();
    assert_eq!(grounds(&review, "E").dividend, Some(100.into()));
}

#[test]
fn an_empty_net_income_earns_a_warning_only_where_it_could_decide() {
    // A's latest year is a loss, and B's a profit.
    let run = Scenario::new().with(
        "financials",
        &[
            "A,2022-03-31,2022-05-10,-5",
            "A,2023-03-31,2023-05-10",
            "B,2022-03-31,2022-05-10,-5",
            "B,2023-03-31,2023-05-10",
            "A,2024-03-31,2024-05-20,-5",
        ],
    );
    assert_eq!(warned(&run.until("2024-06-28"), "candidate-without-net-income"), ["A"]);
}
