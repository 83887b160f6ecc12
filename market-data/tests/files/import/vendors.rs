//! The files of yfinance, Stooq, KABU+ and other vendors.

use index_core::Code;

use super::{download, download_text};
use crate::project::Project;

const CLOSES_1101: &str = "1238 1244 1247 1250 1224 1228";
const CLOSES_1102: &str = "4280 4295 4320 4310 2130 2141.5";
const CLOSES_1103: &str = "2431 2440.5 2462 2450.5 2407 2399.5";
const CLOSES_110A: &str = "3020 3055 3075 3090 3060";
const DIVIDENDS_UNKNOWN: &str = "probably adjusted for dividends";

/// Imports a sample, which must give the remark.
#[track_caller]
fn imported(path: &str, remark: &str) -> Project {
    let project = Project::new();
    project.import_download(&format!("samples/vendors/{path}")).succeeds().mentions(remark);
    project
}

#[test]
fn a_yfinance_history_is_freed_of_its_dividends() {
    let project = imported("yfinance/history/1101.T.csv", "was undone");
    assert_eq!(project.closes("1101"), CLOSES_1101);
    assert_eq!(project.cells("dividends", "code ex_date actual"), ["1101 2025-03-28 26"]);
    assert_eq!(project.cells("prices", "date traded_value")[0], "2025-03-24 14856000");
}

#[test]
fn a_yfinance_split_is_taken_out_of_closes_and_dividends() {
    let project = imported("yfinance/unadjusted/1102.T.csv", "close × volume");
    assert_eq!(project.closes("1102"), CLOSES_1102);
    assert_eq!(project.cells("dividends", "code ex_date actual"), ["1102 2025-03-28 60"]);
    assert_eq!(project.cells("events", "code date kind ratio"), ["1102 2025-03-28 split 2"]);
    assert_eq!(project.cells("prices", "date traded_value")[0], "2025-03-24 1797600000");
}

#[test]
fn a_yfinance_download_names_its_own_stock() {
    let project = Project::new();
    let bytes = download("samples/vendors/yfinance/download/1103.T.csv");
    project.import_as("9999.csv", bytes).succeeds().omits(DIVIDENDS_UNKNOWN);
    assert_eq!(project.closes("1103"), CLOSES_1103);
}

#[test]
fn a_yfinance_download_of_several_stocks_is_read_in_either_order() {
    for name in ["wide.csv", "wide_by_ticker.csv"] {
        let project = imported(&format!("yfinance/{name}"), DIVIDENDS_UNKNOWN);
        assert_eq!(project.closes("1103"), "2391.3184 2400.6633 2421.8123 2410.5 2407 2399.5");
        assert_eq!(project.closes("110A"), CLOSES_110A);
    }
}

#[test]
fn the_rows_of_a_download_s_header_may_be_parted_or_relabelled() {
    let text = download_text("samples/vendors/yfinance/wide.csv");
    let project = Project::new();
    project
        .import_as("a.csv", text.replace("Ticker", "Name").replacen('\n', "\n \n", 3))
        .succeeds();
    assert_eq!(project.closes("110A"), CLOSES_110A);
}

#[test]
fn a_download_that_lost_its_tickers_is_refused() {
    let text = "Price,Close,Open,Volume\nDate,,,\n2025-03-24,100,99,1000\n";
    Project::new().import_as("1101.csv", text).fails().complains("no column `Close`");
}

#[test]
fn the_later_row_of_a_repeated_day_counts() {
    let project = imported("yfinance/1104.T_daily.csv", DIVIDENDS_UNKNOWN);
    assert_eq!(project.closes("1104"), "805.1 809 814.6 812.4 798");
    // 814.6 × 70,400
    assert_eq!(project.cells("prices", "date traded_value")[2], "2025-03-26 57347840");
}

#[test]
fn a_stamp_in_another_zone_is_dated_in_tokyo() {
    let project = Project::new();
    let text = "Date,Close,Adj Close\n2025-03-23 15:00:00+00:00,100,99\n";
    project.import_as("yahoo.csv", text).fails().complains("--code");
    project.with(|it| it.code(Code::new("1101"))).import_as("yahoo.csv", text).succeeds();
    assert_eq!(project.cells("prices", "date code close"), ["2025-03-24 1101 100"]);
}

#[test]
fn stooq_is_read_with_a_warning() {
    for name in ["1101.jp.txt", "1101_jp_d.csv"] {
        let project = imported(&format!("stooq/{name}"), DIVIDENDS_UNKNOWN);
        assert_eq!(project.closes("1101"), "1212.25 1218.12 1221.06 1224 1224 1228");
    }
}

#[test]
fn stooq_s_day_gives_only_tokyo_stocks() {
    let text = "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>
1101.HK,D,20250324,000000,9,9,9,9,100,0
^ABC,D,20250324,000000,9,9,9,-9,0,0
110A.JP,D,20250324,000000,3000,3010,2990,3005,100.5,0\n";
    let project = Project::new();
    project.import_as("20250324_d.txt", text).succeeds();
    assert_eq!(project.cells("prices", "date code close"), ["2025-03-24 110A 3005"]);
}

#[test]
fn kabuplus_prices_have_index_rows_and_values_in_thousands() {
    let project = imported("kabuplus/japan-all-stock-prices-2.csv", "marks no splits");
    let mut rows = project.cells("prices", "code date close traded_value");
    rows.retain(|row| row != "1105 2025-03-27");
    assert_eq!((rows.len(), &*rows[0]), (5, "1101 2025-03-27 1250 12500000"));
    let levels = project.cells("published_levels", "index variant level");
    assert_eq!(levels, ["nikkei225 price 21130.62", "topix price 1509.33"]);
}

#[test]
fn a_title_row_names_the_stock() {
    let project = Project::new();
    project.import_as("a.csv", download("samples/vendors/per-stock/1101_2025.csv")).succeeds();
    assert_eq!(project.closes("1101"), CLOSES_1101);
    assert_eq!(project.cells("events", "code"), [""; 0]);
}

#[test]
fn a_step_in_a_rounded_adjusted_close_is_a_split() {
    let text = "1101 東証PRM 架空水産,,,\n日付,終値,出来高,終値調整値
2025-03-24,301,10,1003\n2025-03-25,304,10,1013\n2025-03-26,3050,10,1017\n2025-03-27,1020,10,1020";
    let project = Project::new();
    project.import_as("a.csv", text).succeeds();
    assert_eq!(project.closes("1101"), "301 304 3050 1020");
    assert_eq!(project.cells("events", "date ratio"), ["2025-03-26 0.1", "2025-03-27 3"]);
}

#[test]
fn a_per_stock_file_may_run_newest_first_or_be_an_index() {
    let project = imported("per-stock/1102_mihon.csv", "close × volume");
    assert_eq!(project.closes("1102"), "2140 2147.5 2160 2155 2130 2141.5");
    project.import_as("TOPIX.csv", download("samples/vendors/per-stock/1102_mihon.csv")).succeeds();
    assert_eq!(project.cells("published_levels", "date index level")[0], "2025-03-24 topix 2140");
}

#[test]
fn a_wide_table_has_a_column_for_each_stock() {
    let project = imported("per-stock/wide_closes.csv", "wide table");
    let closes = ["1101", "1103", "110A"].map(|code| project.closes(code));
    assert_eq!(closes, [CLOSES_1101, CLOSES_1103, CLOSES_110A]);
}
