//! J-Quants' replies and bulk files.

use super::*;

fn samples(names: &[&str]) -> (Project, Outcome) {
    let project = Project::new();
    let paths = names.iter().map(|name| format(&format!("samples/jquants/{name}"))).collect_vec();
    let outcome = project.import(&paths.iter().map(String::as_str).collect_vec()).succeeds();
    (project, outcome)
}

#[test]
fn each_form_of_the_same_data_gives_the_same_tables() {
    // The last column of prices says which file a row is from.
    let tables = |project: &Project| {
        let mut tables = tables(project);
        if let Some(text) = tables.get_mut("prices/2025-03.csv") {
            *text = text.lines().filter_map(|line| Some(line.rsplit_once(',')?.0)).join("\n");
        }
        tables
    };
    let bars = tables(&samples(&["equities_bars_daily_202503.csv.gz"]).0);
    for other in [&["bars_page2.json", "bars_page1.json"][..], &["v1_daily_quotes.csv"]] {
        assert_eq!(tables(&samples(other).0), bars, "{other:?}");
    }
    // This sample has only the first rows.
    let v1 = tables(&samples(&["v1_daily_quotes.json"]).0);
    assert!(bars["prices/2025-03.csv"].starts_with(&v1["prices/2025-03.csv"]));
    let reports = tables(&samples(&["fins_summary.csv.gz"]).0);
    for other in ["fins_summary.json", "v1_statements.csv"] {
        assert_eq!(tables(&samples(&[other]).0), reports, "{other}");
    }
}

#[test]
fn reports_give_results_forecasts_dividends_and_shares() {
    let (project, _) = samples(&["fins_summary.json"]);
    assert_eq!(
        rows(&project, "financials", "period_end announced months net_assets equity")[0],
        "2024-03-31 2024-05-10 12 21000000000 20000000000"
    );
    assert_eq!(rows(&project, "forecasts", "annual"), ["44", "44", "44", "44", "47", "50", "0"]);
    assert_eq!(
        rows(&project, "dividends", "ex_date forecast actual announced")[2..5],
        ["2024-09-27 22 22 2024-11-07", "2025-03-28 25 26 2025-05-12", "2025-09-29 25"]
    );
    assert_eq!(rows(&project, "shares", "date listed_shares")[0], "2024-05-10 10000000");
}

#[test]
fn notices_are_corrected_and_withdrawn() {
    let (project, _) = samples(&["fins_dividend.json"]);
    let dividends = || rows(&project, "dividends", "code ex_date forecast actual");
    assert_eq!(dividends(), ["1101 2024-09-27 22 22", "1101 2025-03-28 25 26"]);
    write(
        &project,
        "more.csv",
        "PubDate,Code,RefNo,StatCode,CARefNo,FRCode,DivRate,ExDate
        2025-05-12,11020,A,1,A,2,10,2025-09-29
        2025-05-12,11020,B,1,B,2,11,2026-03-30
        2025-06-02,11020,C,3,A,2,-,2025-09-29
        2025-06-02,11020,D,2,B,2,12,2025-12-29",
    );
    project.import(&["more.csv"]).succeeds();
    assert_eq!(dividends()[2..], ["1102 2025-12-29 12"]);
}

#[test]
fn only_days_that_differ_reach_the_calendar() {
    let project = Project::new();
    write(
        &project,
        "days.csv",
        "Date,HolidayDivision\n2025-06-09,1\n2025-06-10,3\n2025-06-14,2\n2025-06-15,0",
    );
    project.import(&["days.csv"]).succeeds();
    assert_eq!(rows(&project, "calendar", "date open"), ["2025-06-10 false", "2025-06-14 true"]);
}

#[test]
fn snapshots_give_the_same_memberships_in_any_order() {
    let days = [
        "2025-01-31,11010,a,TOPIX Large70\n2025-01-31,11020,b,TOPIX Small 1\n2025-01-31,11030,c,TOPIX Small 2",
        "2025-02-28,11010,a,TOPIX Mid400\n2025-02-28,11020,b,-",
        "2025-03-31,11010,renamed,TOPIX Mid400\n2025-03-31,11020,b,TOPIX Small 2",
    ];
    for order in [[0, 1, 2], [2, 0, 1], [1, 2, 0]] {
        let project = Project::new();
        for day in order {
            write(&project, "master.csv", &format!("Date,Code,CoName,ScaleCat\n{}", days[day]));
            project.import(&["master.csv"]).succeeds();
        }
        assert_eq!(
            rows(&project, "memberships", "index code from to"),
            [
                "topix 1101 2025-01-31",
                "topix 1102 2025-01-31 2025-02-28",
                "topix 1102 2025-03-31",
                "topix 1103 2025-01-31 2025-02-28",
                "topix100 1101 2025-01-31 2025-02-28",
                "topix500 1101 2025-01-31"
            ]
        );
        assert_eq!(rows(&project, "securities", "name"), ["renamed", "b", "c"]);
    }
}

#[test]
fn only_one_final_zero_leaves_a_code() {
    let prices = rows(&trap("letter-codes").0, "prices", "code close");
    assert_eq!(prices, ["1100 500", "1101 1250", "11015 900", "110A 3075", "111A 720"]);
}

#[test]
fn results_forecast_the_next_year() {
    let (project, _) = trap("next-year-forecast");
    let forecasts = rows(&project, "forecasts", "date period_end annual");
    assert_eq!(forecasts, ["2025-02-06 2025-03-31 150", "2025-05-12 2026-03-31 45"]);
    assert_eq!(
        rows(&project, "dividends", "ex_date forecast actual announced")[0],
        "2025-03-28 150 150 2025-05-12"
    );
}

#[test]
fn zero_is_a_forecast_and_an_empty_cell_is_none() {
    let (project, _) = trap("zero-dividend");
    let mut forecasts = rows(&project, "forecasts", "date code annual year_end");
    forecasts.retain(|row| row.starts_with("2025-02-06"));
    assert_eq!(forecasts, ["2025-02-06 1101 0 0"]);
    let mut dividends = rows(&project, "dividends", "ex_date code forecast actual announced");
    dividends.retain(|row| row.starts_with("2025-03-28"));
    assert_eq!(dividends, ["2025-03-28 1101 0 0 2025-05-12", "2025-03-28 1102 30"]);
}

#[test]
fn a_day_without_trades_has_no_close_but_may_have_a_split() {
    let project = Project::new();
    project.import(&[&format("traps/no-trade-day/equities_bars_daily.csv")]).succeeds();
    assert_eq!(rows(&project, "prices", "close"), ["1000", "", "1010", "", "510"]);
    assert_eq!(rows(&project, "events", "date ratio"), ["2025-06-27 2"]);
}

#[test]
fn our_own_prices_keep_the_days_of_moved_holidays() {
    let (project, outcome) = trap("moved-holidays");
    let given = project.column(&format("traps/moved-holidays/prices.csv"), "date");
    assert_eq!(rows(&project, "prices", "date"), given);
    outcome.is_clean();
}

#[test]
fn the_master_gives_english_names_to_a_folder_that_had_none() {
    let project = Project::new();
    let old = "Date,Code,CoName,ScaleCat\n2025-01-31,11010,架空水産,TOPIX Small 1";
    project.import_as("old.csv", old).succeeds();
    // As a release without the column wrote them.
    for (path, bytes) in project.files("market") {
        let text = String::from_utf8(bytes).unwrap();
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let Some(at) = reader.headers().unwrap().iter().position(|it| it == "name_en") else {
            continue;
        };
        let without = |line: &str| {
            let mut cells = line.split(',').collect_vec();
            cells.remove(at);
            cells.join(",") + "\n"
        };
        project.write(&format!("market/{path}"), text.lines().map(without).join(""));
    }
    assert!(!project.read("market/securities.csv").contains("name_en"));
    project.import_download("samples/jquants/equities_master_202503.csv.gz").succeeds();
    let names = ["1101 架空水産 KAKUU SUISAN CO., LTD."];
    assert_eq!(project.cells("securities", "code name name_en")[..1], names);
    // A later list without English names erases none.
    project.import_as("new.csv", old.replace("01-31", "04-30")).succeeds();
    assert_eq!(project.cells("securities", "code name name_en")[..1], names);
}
