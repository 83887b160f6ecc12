//! What is ambiguous or impossible is refused, and nothing that matters is passed over.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::project::{Outcome, PRICES, Project};

#[track_caller]
pub(crate) fn refusal(project: &Project) -> Outcome {
    let outcome = project.run("backtest topix --data market").exits(1);
    assert!(!project.path("out").exists());
    outcome
}

/// `place` is the line, the column and the value.
#[track_caller]
fn assert_refused(table: &str, rows: &str, place: (u32, &str, &str), remedy: &str) {
    let (line, column, value) = place;
    refusal(Project::tiny().table(table, rows))
        .complains(&format!("{table}.csv, line {line}, column `{column}`: `{value}` "))
        .complains(remedy);
}

#[track_caller]
fn assert_ratio_refused(ratio: &str, remedy: &str) {
    let events = format!("date;code;kind;ratio \n 2025-06-04;1301;split;{ratio}");
    assert_refused("events", &events, (2, "ratio", ratio), remedy);
}

#[test]
fn a_date_whose_order_nothing_settles() {
    let rows = "code,ex_date,actual \n 1302,03/04/2025,21";
    assert_refused("dividends", rows, (2, "ex_date", "03/04/2025"), "Write the year first");
    let both_orders = format!("{rows} \n 1302,13/04/2025,21 \n 1302,04/14/2025,21");
    assert_refused("dividends", &both_orders, (2, "ex_date", "03/04/2025"), "the year first");
}

#[test]
fn a_date_that_is_none() {
    for (date, remedy) in [("2025-02-30", "2025-03-28"), ("25/6/5", "all four digits")] {
        let rows = format!("code,ex_date,actual \n 1302,{date},21");
        assert_refused("dividends", &rows, (2, "ex_date", date), remedy);
    }
}

#[test]
fn a_free_float_of_65() {
    let rows = "日付,コード,浮動株比率 \n 2025-06-02,1301,65";
    assert_refused("shares", rows, (2, "浮動株比率", "65"), "Write 65% as 0.65");
}

#[test]
fn a_close_that_is_no_price() {
    for (close, remedy) in [
        ("-104", "leave it empty"),
        ("▲104", "leave it empty"),
        ("0", "leave it empty"),
        ("99O", "Write it as 1234.5"),
        ("#VALUE!", "Write it as 1234.5"),
        ("4%", "Give the amount itself"),
        ("1e30", "28 digits"),
        ("99999999999", "the price of one share"),
    ] {
        assert_refused("prices", &PRICES.replace("104", close), (4, "close", close), remedy);
    }
}

#[test]
fn a_share_count_too_large_to_calculate_with() {
    let rows = "date,code,listed_shares \n 2025-06-02,1301,1000000000000000000000";
    let place = (2, "listed_shares", "1000000000000000000000");
    assert_refused("shares", rows, place, "Give a number of shares");
}

#[test]
fn two_closes_for_one_day() {
    let rows = format!("{PRICES} \n 2025-06-03,1301,103");
    assert_refused("prices", &rows, (10, "close", "103"), "Keep one row");
}

#[test]
fn a_ratio_that_is_impossible_or_ambiguous() {
    assert_ratio_refused("0", "new shares per old share");
    assert_ratio_refused("1/0", "new shares per old share");
    assert_ratio_refused("1:2", "new shares per old share");
    assert_ratio_refused("1,084", "Write it as a fraction");
}

#[test]
fn a_ratio_that_excel_made_a_date() {
    for ratio in ["1月3日", "3-Jan", "2025/1/3", "45660"] {
        assert_ratio_refused(ratio, "Format the column as text");
    }
    let mut workbook = Workbook::new();
    let day = ExcelDateTime::from_ymd(2025, 1, 3).unwrap();
    let format = Format::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["date", "code", "kind", "ratio"]).unwrap();
    sheet.write_row(1, 0, ["2025-06-04", "1301", "split"]).unwrap();
    sheet.write_with_format(1, 3, &day, &format.set_num_format("m/d")).unwrap();
    refusal(Project::tiny().write("market/events.xlsx", workbook.save_to_buffer().unwrap()))
        .complains("events.xlsx, line 2, column `ratio`: `2025-01-03` is a date");
}

#[test]
fn one_slip_does_not_make_commas_decimal() {
    let rows = "date\tcode\tclose \n 2025-06-02\t1301\t1,234 \n 2025-06-02\t1302\t12,34";
    assert_refused("prices", rows, (3, "close", "12,34"), "groups of three digits");
}

#[test]
fn an_unknown_word() {
    let rows = "date,code,kind,ratio \n 2025-06-04,1301,spilt,2";
    assert_refused("events", rows, (2, "kind", "spilt"), "Use one of: split,");
}

#[test]
fn a_misspelt_index_but_not_another_list() {
    let rows =
        |index| format!("index,code,from \n topix,1301,2020-01-06 \n {index},1302,2020-01-06");
    for index in ["topx", "topix.", "nikei225", "**topix**"] {
        assert_refused("memberships", &rows(index), (3, "index", index), "Use one of: topix,");
    }
    let project = Project::tiny();
    project.table("memberships", &rows("topix1000")).run("backtest topix --data market").succeeds();
}

#[test]
fn a_separator_outside_quotes() {
    refusal(Project::tiny().table("prices", &PRICES.replace("104", "1,040")))
        .complains("line 4: `2025-06-03,1301,1,040` has more cells than the header");
}

#[test]
fn a_bad_last_row_is_no_note() {
    for row in [",,110", "June 6,,110", "6/6,TOYOTA,110", "2025-06-06,,", ",1301,"] {
        let project = Project::tiny();
        refusal(project.table("prices", &format!("{PRICES}\n{row}"))).complains("csv, line 10");
    }
}

#[test]
fn a_note_among_the_data() {
    let rows = "code,name \n 1301,A \n DELISTED \n 1302,B";
    refusal(Project::tiny().table("securities", rows))
        .complains("line 3: `DELISTED` is among the data");
}

#[test]
fn data_above_the_header() {
    refusal(Project::tiny().table("prices", &format!("2025-05-30,1301,99 {PRICES}")))
        .complains("prices.csv has a row of data above its header, on line 1");
}

#[test]
fn a_unit_that_only_a_title_gives() {
    let rows = "（単位：千株）\n date,code,listed_shares \n 2025-06-02,1301,2";
    refusal(Project::tiny().table("shares", rows)).complains("gives the unit 千株 on line 1");
}

#[test]
fn a_misspelt_optional_header() {
    for (header, column) in [
        ("listed share", "listed_shares"),
        ("free_flaot", "free_float"),
        ("浮動株比律", "free_float"),
        ("上場株式数(単元)", "listed_shares"),
    ] {
        let rows = format!("date,code,{header} \n 2025-06-02,1301,1");
        refusal(Project::tiny().table("shares", &rows)).complains(&format!(
            "shares.csv has no column `{column}`, but has `{header}` on line 1"
        ));
    }
}

#[test]
fn prices_without_closes() {
    for header in ["last", "clsoe", "adj_close,traded_value", "調整後終値,売買代金"] {
        refusal(Project::tiny().table("prices", &PRICES.replace("close", header)))
            .complains("prices.csv has no column `close`");
    }
}

#[test]
fn a_second_sheet_with_a_misspelt_header() {
    let mut workbook = Workbook::new();
    for date in ["ex_date", "ex_dat"] {
        workbook.add_worksheet().write_row(0, 0, ["code", date, "actual"]).unwrap();
    }
    let project = Project::tiny();
    let bytes = workbook.save_to_buffer().unwrap();
    refusal(project.remove("market/dividends.csv").write("market/dividends.xlsx", bytes))
        .complains("sheet `Sheet2` has no column `ex_date`");
}

#[test]
fn a_table_under_nearly_its_name() {
    for name in ["event.csv", "events (1).csv", "events.csv.txt", "events.json", "events/1.zip"] {
        refusal(Project::tiny().write(&format!("market/{name}"), "date,code,kind\n"))
            .complains(name.rsplit('/').next().unwrap())
            .complains("or move it out of the folder");
    }
}

#[test]
fn all_bad_rows_come_at_once_and_briefly() {
    let bad: String = (2000..3000).map(|code| format!("\n2025-06-05,{code},99O")).collect();
    let project = Project::tiny();
    project
        .table("prices", &format!("{PRICES}{bad}"))
        .table("shares", "date,code,free_float \n 2025-06-02,1301,65 \n 2025-06-31,1302,1");
    let outcome = refusal(&project)
        .complains("1000 rows in all")
        .complains("line 2, column `free_float`")
        .complains("line 3, column `date`");
    assert!(outcome.stderr.lines().count() <= 8, "{}", outcome.stderr);
}
