//! A split counts once: never twice, and never not at all.

use super::*;

const REPORTS: &str =
    "DiscDate,Code,DocType,CurPerEn,CurFYEn,Div2Q,DivFY,FDiv2Q,FDivFY,FDivAnn,FNP,FEPS,ShOutFY";
const FIRST_QUARTER: &str =
    "2025-07-30,11010,1QFinancialStatements,2025-06-30,2026-03-31,,,50,50,100,1000000,1000,1000";

/// Imports reports of 1101 after its first quarter's, and then a 5-for-1 split.
fn with_split(ex_date: &str, reports: &str) -> Project {
    let project = Project::new();
    write(&project, "reports.csv", &format!("{REPORTS}\n{FIRST_QUARTER}\n{reports}"));
    write(&project, "bars.csv", &format!("Date,Code,C,AdjFactor\n{ex_date},11010,600,0.2"));
    for file in ["reports.csv", "bars.csv"] {
        project.import(&[file]).succeeds();
    }
    project
}

#[test]
fn rounded_factors_give_exact_ratios() {
    let (project, outcome) = trap("three-for-one");
    assert_eq!(
        rows(&project, "events", "code ratio"),
        ["1101 3", "1102 1.5", "1103 1.1", "1104 1/3"]
    );
    outcome.is_clean();
}

#[test]
fn a_rights_issue_is_no_split_and_warns_until_its_terms_are_given() {
    let (project, outcome) = trap("rights-in-factor");
    outcome
        .complains("1101 on 2025-06-27: factor 0.862333")
        .complains("1102 on 2025-06-27: factor 0.8")
        .complains("rights_issue");
    assert!(rows(&project, "events", "kind").is_empty());
    project.table(
        "events",
        "date,code,kind,ratio,price
        2025-06-27,1101,rights_issue,0.5,587
        2025-06-27,1102,rights_issue,1,300",
    );
    project.import(&[&format("traps/rights-in-factor")]).is_clean();
    assert_eq!(rows(&project, "events", "kind"), ["rights_issue"; 2]);
}

#[test]
fn the_users_event_replaces_a_split_from_a_factor() {
    let (project, _) = trap("three-for-one");
    let own = "2025-06-27,1102,rights_issue,1,,500,,,\n2025-07-01,1101,split,3,,,,,\n";
    project.write("market/events.csv", project.read("market/events.csv") + own);
    project.import(&[&format("traps/three-for-one")]).succeeds().complains("disagree");
    let events = rows(&project, "events", "code date kind");
    assert_eq!(
        events[..3],
        ["1101 2025-07-01 split", "1102 2025-06-27 rights_issue", "1103 2025-06-27 split"]
    );
}

#[test]
fn adjusted_columns_are_never_used() {
    let (project, outcome) = trap("stale-adjusted-prices");
    assert_eq!(rows(&project, "prices", "close"), ["1980", "2000", "2020", "1010", "1020"]);
    assert_eq!(rows(&project, "events", "date ratio"), ["2025-06-27 2"]);
    outcome.is_clean();
}

#[test]
fn a_forecast_before_a_split_stays_as_declared() {
    let (project, _) = trap("split-after-forecast");
    assert_eq!(rows(&project, "events", "date ratio"), ["2026-03-30 5"]);
    assert_eq!(rows(&project, "forecasts", "date annual"), ["2025-05-12 120"]);
    let dividends = rows(&project, "dividends", "ex_date forecast actual");
    assert_eq!(dividends, ["2024-09-27  50", "2025-03-28  50", "2025-09-29 60", "2026-03-30 60"]);
}

#[test]
fn an_old_forecast_of_a_payment_after_the_split_is_divided() {
    let project = with_split("2025-09-29", "");
    assert_eq!(rows(&project, "dividends", "ex_date forecast"), ["2025-09-29 50", "2026-03-30 10"]);
}

#[test]
fn a_forecast_that_is_already_per_new_share_is_multiplied_back() {
    for early in [
        "2025-08-20,11010,EarnForecastRevision,,2026-03-31,,,50,12,,1000000,200,",
        "2025-08-20,11010,DividendForecastRevision,,2026-03-31,,,50,12,,,,",
        "2025-08-20,11010,DividendForecastRevision,,2026-03-31,,,50,12,62,,,",
        "2025-08-20,11010,DividendForecastRevision,,2026-03-31,,,,12,22,,,",
    ] {
        let project = with_split("2025-09-29", early);
        assert_eq!(rows(&project, "forecasts", "annual year_end"), ["100 50", "110 60"], "{early}");
        assert_eq!(rows(&project, "dividends", "forecast"), ["50", "12"], "{early}");
    }
}

#[test]
fn parts_on_two_bases_are_converted_and_a_count_is_on_either() {
    for count in [1000, 5000] {
        let half = format!(
            "2025-11-05,11010,2QFinancialStatements,2025-09-30,2026-03-31,50,,,12,,1000000,200,{count}"
        );
        let project = with_split("2025-09-29", &half);
        assert_eq!(rows(&project, "forecasts", "annual"), ["100", "22"]);
        assert_eq!(rows(&project, "dividends", "forecast actual"), ["50 50", "12"]);
        assert_eq!(rows(&project, "shares", "listed_shares"), ["1000", "5000"]);
    }
}

#[test]
fn a_report_that_is_filed_again_does_not_bring_back_its_forecast() {
    let again = FIRST_QUARTER.replace("2025-07-30", "2025-09-10");
    let revised = "2025-08-20,11010,DividendForecastRevision,,2026-03-31,,,50,70,120,,,";
    let project = with_split("2027-03-30", &format!("{revised}\n{again}"));
    assert_eq!(rows(&project, "forecasts", "annual"), ["100", "120"]);
}
