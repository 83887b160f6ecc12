//! What an import takes each file for, and how the user overrules it.

use std::io::{Cursor, Write};

use index_core::Code;
use zip::write::SimpleFileOptions;

use crate::project::Project;

const BARS: &str = "Date,Close,Volume\n2025-03-03,2700,100\n2025-03-04,2710,100\n";

#[test]
fn another_index_is_not_taken_for_topix() {
    for name in ["TOPIXバリュー.csv", "topix_core30.csv", "TOPIX-17.csv"] {
        let project = Project::new();
        project.import_as(name, BARS).fails().complains("--index");
        assert!(!project.path("market/published_levels.csv").exists());
    }
}

#[test]
fn j_quants_codes_give_topix_s_three_returns() {
    let project = Project::new();
    let rows =
        ["0000,1,1,1,10", "6000,1,1,1,30", "6095,1,1,1,20"].map(|it| format!("2025-03-03,{it}\n"));
    project.import_as("bars.csv", format!("Date,Code,O,H,L,C\n{}", rows.concat())).succeeds();
    assert_eq!(
        project.cells("published_levels", "variant level"),
        ["net 20", "price 10", "total 30"]
    );
}

#[test]
fn a_year_is_no_code_and_an_index_is_no_stock() {
    let project = Project::new();
    project.import_as("2025.csv", BARS).fails().complains("--code");
    project.import_as("2025_7203.csv", BARS).succeeds();
    project.import_as("mixed.csv", "date,code,close\n2025-03-03,TOPX,2700\n").succeeds();
    assert_eq!(project.cells("prices", "code"), ["7203", "7203"]);
    assert_eq!(project.cells("published_levels", "index level"), ["topix 2700"]);
}

#[test]
fn a_class_share_is_not_in_its_issuer_s_market() {
    let project = Project::new();
    let master = "Date,Code,CoName,ScaleCat,Mkt\n2025-03-03,11010,A,TOPIX Small 1,0111\n2025-03-03,11015,A pref,-,0111\n";
    project.import_as("master.csv", master).succeeds();
    assert_eq!(project.cells("securities", "code market"), ["1101 prime", "11015 other"]);
}

#[test]
fn litter_and_empty_files_do_not_stop_a_folder_or_an_archive() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("1102.csv", BARS), ("1103.csv", "")] {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let project = Project::new();
    project.write("in/all.zip", archive.finish().unwrap().into_inner());
    project.write("in/1101.csv", BARS).write("in/Thumbs.db", "x").write("in/desktop.ini", "x");
    project.import(&["in"]).succeeds().mentions("1103.csv");
    assert_eq!(project.cells("prices", "code"), ["1101", "1101", "1102", "1102"]);
}

#[test]
fn a_mapped_column_displaces_the_one_that_had_its_name() {
    let project = Project::new();
    let text = "date,code,close,raw\n2025-03-03,1101,250,500\n";
    project.with(|it| it.map("raw", "close")).import_as("mine.csv", text).succeeds();
    assert_eq!(project.closes("1101"), "500");
}

#[test]
fn a_file_with_no_sound_row_is_refused_even_so() {
    let text = "date,code,close\n2025-03-04,1101,#VALUE!\n";
    Project::new()
        .with(|it| it.skip_bad_rows(true))
        .import_as("mine.csv", text)
        .fails()
        .complains("#VALUE!");
}

#[test]
fn every_form_that_pandas_saves_gives_the_same_tables() {
    let forms = "wide.xlsx wide-reset.xlsx wide.parquet long.csv long.xlsx long.parquet yahooquery.csv sheets.xlsx";
    for form in forms.split(' ') {
        let project = Project::new();
        project.import_download(&format!("pandas/{form}")).succeeds();
        // 1101 splits two for one on its sixth day.
        assert_eq!(
            project.closes("1101"),
            "2000 2004 2008 2012 2016 1010 1012 1014 1016 1018",
            "{form}"
        );
        assert_eq!(project.cells("events", "date code ratio"), ["2025-03-10 1101 2"], "{form}");
        assert_eq!(project.cells("dividends", "code actual"), ["1101 20", "1102 10"], "{form}");
    }
}

#[test]
fn investing_com_runs_newest_first_and_shortens_its_volumes() {
    let project = Project::new();
    let text = r#""Date","Price","Open","High","Low","Vol.","Change %"
"03/14/2025","2,710.5","2,700.0","2,720.0","2,690.0","1.50M","0.39%"
"03/13/2025","2,700.0","2,690.0","2,720.0","2,690.0","12.5K","-0.10%"
"#;
    project
        .with(|it| it.code(Code::new("1101")))
        .import_as("history.csv", text)
        .succeeds()
        .mentions("Investing.com");
    let rows = project.cells("prices", "date close traded_value");
    assert_eq!(rows, ["2025-03-13 2700 33750000", "2025-03-14 2710.5 4065750000"]);
}

#[test]
fn a_traded_value_that_is_given_is_not_estimated() {
    let project = Project::new();
    let text = "日付,終値,出来高,売買代金\n2025-03-03,500,100,49000\n";
    project.import_as("1101.csv", text).succeeds();
    assert_eq!(project.cells("prices", "traded_value"), ["49000"]);
}

#[test]
fn an_unknown_size_class_and_a_code_of_letters_are_named() {
    let master = "Date,Code,CoName,ScaleCat\n2025-03-03,11010,A,TOPIX Tiny\n2025-03-03,INF,B,-\n";
    let outcome = Project::new().import_as("master.csv", master).succeeds();
    outcome.complains("1101 on 2025-03-03: `TOPIX Tiny`").complains("master.csv: INF");
}

#[test]
fn a_mapped_column_keeps_its_unit() {
    for from in ["株数(千株)", "株数"] {
        let project = Project::new();
        let text = "date,code,株数(千株)\n2025-03-03,1101,1200\n";
        project.with(|it| it.map(from, "listed_shares")).import_as("mine.csv", text).succeeds();
        assert_eq!(project.cells("shares", "listed_shares"), ["1200000"]);
    }
}

#[test]
fn what_a_sheet_calls_itself_outranks_the_name_of_its_file() {
    let project = Project::new();
    let other = "日付,指数名,終値\n2025-03-03,TOPIX Core30,1400.12\n";
    project.import_as("topix.csv", other).fails().complains("`TOPIX Core30`");
    project.import_as("topix.csv", format!("TOPIX配当込み指数\n{BARS}")).succeeds();
    assert_eq!(project.cells("published_levels", "variant"), ["total", "total"]);
}

#[test]
fn a_name_of_another_market_or_field_is_refused() {
    let project = Project::new();
    project.import_as("2330.TW.csv", BARS).fails().complains("--code");
    project
        .import_as("配当.csv", "日付,1101,1102\n2025-03-28,45,10\n")
        .fails()
        .complains("--closes");
}

#[test]
fn a_skipped_row_withdraws_nothing() {
    let project = Project::new();
    let text = "code,ex_date,actual\n1101,2025-03-28,5\n1102,2025-03-28,10\n";
    project.import_as("paid.csv", text).succeeds();
    project
        .with(|it| it.skip_bad_rows(true))
        .import_as("paid.csv", text.replace(",10", ",#REF!"))
        .succeeds();
    assert_eq!(project.cells("dividends", "code actual"), ["1101 5", "1102 10"]);
}
