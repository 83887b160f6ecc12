//! The made-up downloads, where a flag, the closing advice or a later command is the point.

use super::*;
use crate::downloads::{download, download_text};

#[test]
fn every_sample_imports_and_the_end_says_what_is_lacking() {
    let project = Project::new();
    let outcome = import(&project, &[&format("samples/jquants")]).succeeds();
    let outcome =
        outcome.says("prices: 12 added").says("Assumed").says("lacks").complains("error message");
    assert!(!outcome.stderr.contains("disagree"), "{}", outcome.stderr);
    assert_eq!(rows(&project, "events", "date code kind ratio"), ["2025-03-28 1102 split 2"]);
    assert_eq!(rows(&project, "published_levels", "index variant level")[0], "topix price 1500.12");
    let markets = rows(&project, "securities", "code market");
    for expected in ["1101 prime", "1105 standard", "1190 other"] {
        assert!(markets.iter().any(|row| row == expected), "{markets:?}");
    }
    assert_eq!(rows(&project, "securities", "code name sector")[0], "1101 架空水産 水産・農林業");
    let members = rows(&project, "memberships", "index code");
    let count = |index: &str| members.iter().filter(|row| row.starts_with(index)).count();
    assert_eq!(["topix ", "topix500 ", "topix100 "].map(count), [6, 4, 2]);
    assert!(rows(&project, "calendar", "date").is_empty());
}

#[test]
fn another_index_is_named_by_its_code() {
    let project = Project::new();
    let file = format("samples/jquants/indices_bars_daily_202503.csv.gz");
    import(&project, &[&file, "--code", "002A", "--index", "topix-hd40"]).succeeds();
    assert_eq!(rows(&project, "published_levels", "index level")[6], "topix-hd40 1050.08");
}

#[test]
fn a_renamed_nikkei_file_needs_its_index() {
    let bytes = download("samples/providers/nikkei_high_dividend_yield_50_weight_en.csv");
    let project = Project::new();
    project.import_as("w.csv", &bytes, "").exits(1).complains("--index");
    project.import_as("w.csv", &bytes, "--index nikkei-hd50").succeeds();
    assert_eq!(project.members("nikkei-hd50"), "1101 1102 1103 1104 1105 110A");
}

#[test]
fn holidays_moved_for_the_olympic_games_stay_moved() {
    let list = |days: &str| {
        let rows = days.split(' ').map(|day| format!("{day},祝日\n")).join("");
        format!("国民の祝日・休日月日,国民の祝日・休日名称\n1955/1/1,元日\n{rows}")
    };
    let project = Project::new();
    project.import_download("traps/moved-holidays/prices.csv", "").succeeds().omits("closed");
    project.import_as("new.csv", list("2021/7/22 2021/7/23 2021/8/9"), "").succeeds();
    let stale = project.import_as("old.csv", list("2021/7/19 2021/8/11 2021/10/11"), "");
    stale.succeeds().mentions("old.csv: 2021-07-19");
    assert_eq!(project.cells("calendar", "date"), [""; 0]);

    project.table("shares", "date,code,listed_shares,free_float \n 2021-07-16,1101,1000,1");
    project.table("memberships", "index,code,from \n topix,1101,2021-07-16");
    project.run("backtest topix --data market").succeeds().omits("closed-day").omits("2021-07-22");
    let days = project.column("out/topix/levels.csv", "date");
    let has = |day: &str| days.contains(&format!("2021-{day}"));
    assert_eq!(["07-19", "08-11", "10-11"].map(has), [true; 3]);
    assert_eq!(["07-22", "07-23", "08-09"].map(has), [false; 3]);
}

#[test]
fn kabuplus_results_are_in_millions_and_give_a_forecast_its_year() {
    let [data, results] = ["data", "financial-results"]
        .map(|name| format!("samples/vendors/kabuplus/japan-all-stock-{name}.csv"));
    let project = Project::new();
    project.import_download(&data, "").exits(1).complains("--date");
    project.import_download(&data, "--date 2025-03-27").succeeds();
    project.import_download(&results, "").succeeds();
    assert_eq!(
        project
            .cells("financials", "code period_end announced sales net_income total_assets equity")
            [5],
        "110A 2024-03-31 2024-05-15 80000000000 -600000000 100000000000 40000000000"
    );
    let shares = project.cells("shares", "code date listed_shares");
    assert_eq!((shares.len(), &*shares[0]), (6, "1101 2025-03-27 10000000"));
    let forecasts = ["1101 47", "1102 120", "1103 80", "1105 12.5", "110A 0"];
    let forecasts = forecasts.map(|it| format!("2025-03-27 2025-03-31 {it}"));
    assert_eq!(project.cells("forecasts", "date period_end code annual"), forecasts);
}

#[test]
fn a_bad_row_is_reported_where_a_footer_is_not() {
    let cases = [
        ("yfinance/history/1101.T.csv", ",26.0,", ",-26.0,", "line 6, column `Dividends`"),
        ("yfinance/wide.csv", "2400.663330078125", "oops", "line 5, column `Close 1103.T`"),
        ("stooq/1101.jp.txt", "D,20250331", "W,20250331", "line 7, column `<PER>`"),
        ("stooq/1101.jp.txt", "20250326", "2025O326", "line 4, column `<DATE>`"),
        ("per-stock/wide_closes.csv", "812.4", "0", "line 4, column `1104`"),
    ];
    for (path, good, bad, place) in cases {
        let text = download_text(&format!("samples/vendors/{path}")) + "Saved by me\n";
        let project = Project::new();
        let name = path.rsplit('/').next().unwrap();
        let outcome = project.import_as(name, text.replace(good, bad), "").exits(1);
        outcome.complains(place).omits("Saved by me");
        project.import_as(name, text, "").succeeds();
    }
}

#[test]
fn a_close_that_is_100_times_too_high_is_kept_and_never_used_silently() {
    let project = Project::new();
    let outcome = project.import_download("traps/price-100x/1101.T.csv", "").succeeds();
    outcome.mentions("1101 on 2025-06-26: 3135 to 314000").mentions("daily price limits");
    assert_eq!(project.closes("1101"), "3120 3135 314000 3128 3150");
    assert_eq!(project.cells("events", "code"), [""; 0]);
    project.table("shares", "date,code,listed_shares,free_float \n 2025-06-24,1101,1000,1");
    project.table("memberships", "index,code,from \n topix,1101,2025-06-24");
    project.run("backtest topix --data market").succeeds().mentions("far from those before");
}
