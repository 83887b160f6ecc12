//! II.3(1)b(a) to (c).

use index_core::Designation;
use rust_decimal::dec;
use test_kit::selected;
use topix_hd_growth::{GrowthBase, Measure, Reason};

use crate::scenario::{A, B, C, Company, D, Scenario, grounds};

#[test]
fn the_universe_is_topix_500_less_the_designated() {
    let review = Scenario::new()
        .leaving("topix500", "A", "2024-06-28")
        .with("memberships", &["topix-hd-growth,A,2024-02-29"])
        .with("events", &["2024-06-28,B,special_alert", "2024-06-28,C,delisting_post"])
        .review();
    assert_eq!(
        ["A", "B", "C"].map(|code| grounds(&review, code).reason.clone()),
        [
            Reason::OutsideUniverse("topix500".into()),
            Reason::Designated(Designation::SpecialAlert),
            Reason::Designated(Designation::DelistingPost),
        ]
    );
}

#[test]
fn a_stock_needs_three_years_a_profit_a_dividend_and_a_payout_within_200_percent() {
    let reason = |a| grounds(&Scenario::of(&[a, B]).review(), "A").reason.clone();
    let young = Company { sales: &[1000; 2], ..A };
    assert_eq!(reason(young), Reason::TooFewYears { years: 2, min_years: 3 });
    let even = Company { income: &[500, 500, 0], ..A };
    assert_eq!(reason(even), Reason::NoProfit { income: dec!(0) });
    assert_eq!(reason(Company { dividends: 0, ..A }), Reason::NoDividend);
    assert!(matches!(reason(Company { dividends: 1001, ..A }), Reason::PayoutTooHigh { .. }));
    assert_eq!(reason(Company { dividends: 1000, ..A }), Reason::FillsPlace { count: 2 });
}

#[test]
fn results_count_if_they_end_by_march_and_are_known_on_the_base_date() {
    let losses = [
        "A,2024-04-30,2024-06-10,1,-1,1,1,1,1",
        "B,2024-03-31,2024-06-28,1,-1,1,1,1,1",
        "C,2024-03-31,2024-07-01,1,-1,1,1,1,1",
    ];
    assert_eq!(selected(&Scenario::new().with("financials", &losses).review()), "A C");
}

#[test]
fn a_missing_figure_is_named() {
    let review = Scenario::new().with("financials", &["A,2021-03-31,2021-05-10,,1"]).review();
    assert_eq!(grounds(&review, "A").reason, Reason::Lacks("sales"));
}

#[test]
fn the_measures_use_the_newest_five_years() {
    let a = Company {
        sales: &[9999, 800, 1000, 900, 1100, 1200],
        income: &[1, 300, 350, 400, 450, 500],
        ..A
    };
    let m = grounds(&Scenario::of(&[a, B]).review(), "A").measures.unwrap();
    // Slopes of 90 on a mean of 1,000 and of 50 on 400.
    assert_eq!((m.years, m.sales_growth, m.income_growth), (5, 0.09, 0.125));
    // 200 / 500; 10,000 / 5,000; 4,000 / 10,000; 200 / 10,000.
    assert_eq!([m.payout_ratio, m.pbr, m.equity_ratio, m.dividend_yield], [0.4, 2.0, 0.4, 0.02]);
}

#[test]
fn a_short_year_is_scaled_for_growth_but_not_for_the_payout() {
    // Nine months at the old pace.
    let short = "A,2024-03-31,2024-05-20,750000000,375000000,150000000,1,1,1,9";
    let review = Scenario::new().with("financials", &[short]).review();
    let m = grounds(&review, "A").measures.unwrap();
    assert_eq!([m.sales_growth, m.income_growth, m.payout_ratio], [0.0, 0.0, 0.4]);
}

#[test]
fn a_negative_mean_turns_the_sign_of_growth_unless_set() {
    // Slope 400, mean −200.
    let scenario = Scenario::of(&[Company { income: &[-600, -200, 200], ..A }, B]);
    let growth = |s: Scenario| grounds(&s.review(), "A").measures.unwrap().income_growth;
    assert_eq!(growth(scenario.clone()), -2.0);
    assert_eq!(growth(scenario.set(|r| r.growth_base = GrowthBase::AbsoluteMean)), 2.0);
}

#[test]
fn the_four_screens_rank_the_same_stocks_and_round_their_cuts_down() {
    let companies = [
        Company { sales: &[1100, 1000, 900], ..A },
        Company { income: &[600, 500, 400], ..B },
        Company { net_assets: -1, ..C },
        Company { equity: 100, ..D },
        Company { code: "E", ..A },
    ];
    let review = Scenario::of(&companies)
        .set(|r| {
            // floor(5 × 0.39) is 1.
            r.sales_growth_screen = dec!(0.39);
            r.income_growth_screen = dec!(0.39);
            r.pbr_screen = dec!(0.39);
            r.equity_ratio_screen = dec!(0.39);
        })
        .review();
    let measures =
        [Measure::SalesGrowth, Measure::IncomeGrowth, Measure::Pbr, Measure::EquityRatio];
    assert_eq!(
        ["A", "B", "C", "D"].map(|code| grounds(&review, code).reason.clone()),
        measures.map(|measure| Reason::Screened { measure, place: 1, cut: 1, of: 5 })
    );
    assert_eq!(selected(&review), "E");
}

#[test]
fn a_tie_at_a_screen_cuts_the_smaller_stock() {
    let scenario = Scenario::of(&[Company { float: 1, ..A }, B, C, D]);
    let review = scenario.set(|r| (r.count, r.pbr_screen) = (4, dec!(0.25))).review();
    assert_eq!(selected(&review), "B C D");
}

#[test]
fn a_zero_that_would_be_divided_by_is_a_missing_figure() {
    let review = Scenario::of(&[Company { net_assets: 0, ..A }, B, C, D])
        .with("financials", &["B,2024-03-31,2024-05-20,1,1,1,1,1,0"])
        .with("shares", &["2024-02-01,C,0"])
        .review();
    assert_eq!(
        ["A", "B", "C"].map(|code| grounds(&review, code).reason.clone()),
        [Reason::Lacks("net_assets"), Reason::Lacks("total_assets"), Reason::NoData]
    );
}
