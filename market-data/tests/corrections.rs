//! What an import keeps of earlier imports and of the user's edits.

#[path = "files/japanese.rs"]
mod japanese;

use std::fs;
use std::path::PathBuf;

use market_data::{Import, ImportSummary};

struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), format!("{text}\n")).unwrap();
        self.path(name)
    }

    fn market(&self) -> Import {
        Import::new(self.path("market"))
    }

    fn import(&self, name: &str, text: &str) -> ImportSummary {
        let summary = self.market().files([self.write(name, text)]).unwrap();
        japanese::assert_japanese_summary(&summary);
        summary
    }

    /// As a nightly `fetch` does.
    fn import_something_else(&self) {
        self.import("caps.csv", "code,first,second\n9999,1,1");
    }

    fn forget(&self, name: &str) -> ImportSummary {
        let summary = self.market().forget(self.path(name).to_str().unwrap()).unwrap();
        japanese::assert_japanese_summary(&summary);
        summary
    }

    fn read(&self, table: &str) -> String {
        fs::read_to_string(self.path(&format!("market/{table}.csv"))).unwrap_or_default()
    }

    fn edit(&self, table: &str, from: &str, to: &str) {
        let text = self.read(table);
        assert!(text.contains(from), "{text}");
        fs::write(self.path(&format!("market/{table}.csv")), text.replace(from, to)).unwrap();
    }

    fn delete(&self, table: &str, start: &str) {
        let text = self.read(table);
        let line = text.lines().find(|line| line.starts_with(start)).unwrap();
        self.edit(table, &format!("{line}\n"), "");
    }

    fn rows(&self, table: &str) -> Vec<String> {
        self.read(table).lines().skip(1).map(|line| line.trim_end_matches(',').to_owned()).collect()
    }

    /// Each row's day, code and close, in March 2025.
    fn closes(&self) -> Vec<String> {
        let cells = |row: &String| row[8..].split(',').take(3).collect::<Vec<_>>().join(" ");
        self.rows("prices/2025-03").iter().map(cells).collect()
    }
}

fn warns(summary: &ImportSummary, words: &str) -> bool {
    format!("{:?}", summary.warnings).contains(words)
}

const EVENTS: &str = "date,code,kind,ratio,shares,price";
const BARS: &str = "Date,Code,C,Va,AdjFactor";

#[test]
fn a_redated_or_deleted_event_stays_so() {
    let desk = Desk::new();
    let events =
        format!("{EVENTS}\n2025-03-06,1001,rights_issue,1,,100\n2025-03-06,1002,split,2,,");
    desk.import("events.csv", &events);
    desk.edit("events", "2025-03-06,1001", "2025-03-05,1001");
    desk.delete("events", "2025-03-06,1002");
    desk.import_something_else();
    desk.import("events.csv", &events);
    assert_eq!(desk.rows("events"), ["2025-03-05,1001,rights_issue,1,,100"]);

    fs::remove_file(desk.path("market/events.csv")).unwrap();
    desk.import_something_else();
    assert_eq!(desk.rows("events").len(), 2);
}

#[test]
fn a_deleted_price_stays_deleted_until_its_file_is_forgotten() {
    let desk = Desk::new();
    let bars = format!("{BARS}\n2025-03-03,10010,100,,1\n2025-03-04,10010,999,,1");
    desk.import("bars.csv", &bars);
    desk.delete("prices/2025-03", "2025-03-04");
    desk.import("bars.csv", &bars);
    desk.import("again.csv", &bars);
    assert_eq!(desk.closes(), ["03 1001 100"]);
    desk.forget("bars.csv");
    assert_eq!(desk.closes(), ["03 1001 100"]);
    desk.forget("again.csv");
    desk.import("right.csv", &bars.replace("999", "101"));
    assert_eq!(desk.closes(), ["03 1001 100", "04 1001 101"]);
}

#[test]
fn later_data_fill_an_edited_row_but_do_not_become_the_users() {
    let desk = Desk::new();
    desk.import("march/dividends.csv", "code,ex_date,forecast\n7203,2025-03-28,45");
    desk.edit("dividends", ",45,", ",47,");
    desk.import(
        "may/dividends.csv",
        "code,ex_date,actual,announced\n7203,2025-03-28,50,2025-05-08",
    );
    assert_eq!(desk.rows("dividends"), ["7203,2025-03-28,47,50,2025-05-08"]);
    desk.forget("may");
    assert_eq!(desk.rows("dividends"), ["7203,2025-03-28,47"]);
}

#[test]
fn a_cell_that_the_user_emptied_stays_empty() {
    let desk = Desk::new();
    desk.import("dividends.csv", "code,ex_date,forecast,actual\n7203,2025-03-28,45,500");
    desk.edit("dividends", ",500", ",");
    desk.import_something_else();
    desk.import_something_else();
    assert_eq!(desk.rows("dividends"), ["7203,2025-03-28,45"]);
}

#[test]
fn an_edited_weight_keeps_the_others_of_its_day() {
    let desk = Desk::new();
    desk.import(
        "w.csv",
        "date,index,code,weight\n2025-03-31,topix,1001,0.6\n2025-03-31,topix,1002,0.3",
    );
    desk.edit("published_weights", "0.3", "0.4");
    desk.import_something_else();
    assert_eq!(
        desk.rows("published_weights"),
        ["2025-03-31,topix,1001,0.6", "2025-03-31,topix,1002,0.4"]
    );
}

#[test]
fn excels_rounding_is_no_edit() {
    let desk = Desk::new();
    let header = "code,period_end,announced,sales";
    desk.import("f.csv", &format!("{header}\n7203,2025-03-31,2025-05-08,48036704000000\n7204,2025-03-31,2025-05-08,1234567000000"));
    desk.edit("financials", "48036704000000", "4.80367E+13");
    desk.edit("financials", "1234567000000", "1.3E+12");
    desk.import("bars.csv", &format!("{BARS}\n2025-03-03,72030,2700,123456789012,1"));
    let sales =
        ["7203,2025-03-31,2025-05-08,,48036704000000", "7204,2025-03-31,2025-05-08,,1300000000000"];
    assert_eq!(desk.rows("financials"), sales);

    desk.edit("prices/2025-03", "123456789012", "1.23457E+11");
    desk.import("next.csv", &format!("{BARS}\n2025-03-04,72030,2710,1,1"));
    assert!(
        desk.rows("prices/2025-03")[0].starts_with("2025-03-03,7203,2700,,123456789012,jquants")
    );
}

#[test]
fn a_corrected_table_replaces_its_old_self() {
    let wrong = format!(
        "{EVENTS}\n2025-03-06,1001,split,2,,\n2025-03-04,1002,public_offering,,500000,\n2025-03-05,1003,split,3,,"
    );
    let right =
        format!("{EVENTS}\n2025-03-05,1001,split,2,,\n2025-03-04,1002,public_offering,,50000,");
    for name in ["events.csv", "corrected/events.csv"] {
        let desk = Desk::new();
        desk.import("events.csv", &wrong);
        assert!(warns(&desk.import(name, &right), "2025-03-05,1003,split,3"));
        // Whatever is at the first path now, to import it again changes nothing.
        desk.market().files([desk.path("events.csv")]).unwrap();
        assert_eq!(
            desk.rows("events"),
            ["2025-03-05,1001,split,2", "2025-03-04,1002,public_offering,,50000"]
        );
        assert!(warns(&desk.forget(name), "cannot be restored"));
    }
}

#[test]
fn a_corrected_table_of_prices_wins_even_with_a_lower_close() {
    let desk = Desk::new();
    desk.import("prices.csv", "date,code,close\n2025-03-03,1001,1000\n2025-03-03,1010,5");
    desk.import("prices.csv", "date,code,close\n2025-03-03,1001,100");
    desk.import("prices.csv", "date,code,close\n2025-03-04,1001,101");
    assert_eq!(desk.closes(), ["03 1001 100", "04 1001 101"]);
}

#[test]
fn the_next_download_of_the_same_name_loses_nothing() {
    for name in ["dividends.csv", "next/dividends.csv"] {
        let desk = Desk::new();
        desk.import("dividends.csv", "code,ex_date,actual\n1001,2024-03-28,10\n1001,2024-09-27,10");
        desk.import(name, "code,ex_date,actual\n1001,2024-09-27,10\n1001,2025-03-28,10");
        desk.import(name, "code,ex_date,actual\n1002,2024-09-27,7");
        let rows = [
            "1001,2024-03-28,,10",
            "1001,2024-09-27,,10",
            "1001,2025-03-28,,10",
            "1002,2024-09-27,,7",
        ];
        assert_eq!(desk.rows("dividends"), rows);
    }
}

#[test]
fn a_row_that_a_higher_revision_withdraws_goes() {
    let desk = Desk::new();
    let fetch = |text: &str, revision| {
        desk.market().revisions([(desk.write("bulk.csv", text), revision)]).unwrap()
    };
    fetch(&format!("{BARS}\n2025-03-03,10010,100,,1\n2025-03-04,10020,50,,0.5"), 1);
    fetch(&format!("{BARS}\n2025-03-03,10010,100,,1"), 2);
    assert_eq!(desk.closes(), ["03 1001 100"]);
    assert!(desk.rows("events").is_empty());
}

#[test]
fn to_forget_a_file_restores_what_it_outranked() {
    let desk = Desk::new();
    desk.import("bars.csv", &format!("{BARS}\n2025-03-03,10010,100,,1"));
    desk.import("bad.csv", "date,code,close\n2025-03-03,1001,130\n2025-03-04,1001,131");
    let files = desk.market().list().unwrap();
    assert!(files[0].path.ends_with("bad.csv") && files[1].path.ends_with("bars.csv"));
    assert_eq!([files[0].rows["prices"], files[1].rows["prices"]], [2, 1]);

    desk.market().dry_run(true).forget(&files[0].id).unwrap();
    assert_eq!(desk.closes(), ["03 1001 130", "04 1001 131"]);
    desk.market().forget(&files[0].id).unwrap();
    assert_eq!(desk.closes(), ["03 1001 100"]);
    assert_eq!(desk.market().list().unwrap(), files[1..]);
    assert!(desk.market().forget("bad.csv").unwrap_err().to_string().contains("--list"));
}

#[test]
fn closes_that_are_anothers_divided_by_a_later_split_lose() {
    let files = [
        ("prices.csv", "date,code,close\n2025-03-03,1001,333.3".to_owned()),
        ("bars.csv", format!("{BARS}\n2025-03-03,10010,1000,,1")),
        ("events.csv", format!("{EVENTS}\n2025-09-29,1001,split,3,,")),
    ];
    for order in [[0, 1, 2], [2, 1, 0], [2, 0, 1]] {
        let desk = Desk::new();
        let summaries = order.map(|at| desk.import(files[at].0, &files[at].1));
        assert_eq!(desk.closes(), ["03 1001 1000"]);
        assert!(warns(&summaries[2], "they are adjusted"));
    }
}

#[test]
fn notes_and_remarks_survive() {
    let desk = Desk::new();
    desk.write("market/events.csv", "date,code,kind,ratio\n2025-03-28,7203,split,2\n\n※ 確認済み");
    desk.import("new.csv", &format!("{EVENTS}\n2025-03-28,8306,split,3,,"));
    assert_eq!(
        desk.rows("events"),
        ["2025-03-28,7203,split,2", "2025-03-28,8306,split,3", "", "※ 確認済み"]
    );

    desk.import("a.csv", &format!("{BARS}\n2025-03-03,10010,100,,1"));
    desk.edit("prices/2025-03", "jquants", "from the paper");
    desk.import("b.csv", &format!("{BARS}\n2025-03-04,10010,101,,1"));
    assert!(desk.read("prices/2025-03").contains("from the paper"));
}

#[test]
fn notes_that_lose_their_rows_leave_the_folder_readable() {
    let desk = Desk::new();
    desk.import("bars.csv", &format!("{BARS}\n2025-03-03,10010,100,,1"));
    desk.import("new.csv", &format!("{EVENTS}\n2025-03-28,8306,split,3,,"));
    desk.edit("events", "3,,,,,\n", "3,,,,,\nchecked by me\n");
    desk.forget("new.csv");
    assert!(market_data::load(desk.path("market")).unwrap().facts().events.is_empty());
    assert_eq!(fs::read_to_string(desk.path("market/events.notes.md")).unwrap(), "checked by me\n");
}

#[cfg(unix)]
#[test]
fn a_relative_link_still_leads_to_its_file() {
    let desk = Desk::new();
    desk.write("master.csv", "date,code,kind,ratio\n2025-03-28,7203,split,2");
    fs::create_dir(desk.path("market")).unwrap();
    std::os::unix::fs::symlink("../master.csv", desk.path("market/events.csv")).unwrap();
    desk.import("new.csv", &format!("{EVENTS}\n2025-03-28,8306,split,3,,"));
    desk.write("master.csv", "date,code,kind,ratio\n2025-09-29,9984,split,4");
    assert_eq!(desk.rows("events/events"), ["2025-09-29,9984,split,4"]);
    assert_eq!(desk.rows("events/imported"), ["2025-03-28,8306,split,3"]);
}

#[cfg(target_os = "linux")]
#[test]
fn prices_may_be_on_another_disk() {
    let desk = Desk::new();
    let disk = tempfile::tempdir_in("/dev/shm").unwrap();
    fs::create_dir(desk.path("market")).unwrap();
    std::os::unix::fs::symlink(disk.path(), desk.path("market/prices")).unwrap();
    desk.import("bars.csv", &format!("{BARS}\n2025-03-03,10010,100,,1"));
    assert_eq!(desk.closes(), ["03 1001 100"]);
    desk.forget("bars.csv");
    assert_eq!(fs::read_dir(disk.path()).unwrap().count(), 0);
}

#[test]
fn a_name_is_no_formula_and_reads_back_as_it_came() {
    let desk = Desk::new();
    desk.import("securities.csv", "code,name\n1001,=SUM(A1)");
    let summary = desk.import("bars.csv", &format!("{BARS}\n2025-03-03,10010,100,,1"));
    assert_eq!(summary.tables.len(), 1);
    assert_eq!(desk.rows("securities"), ["1001,'=SUM(A1)"]);
    let market = market_data::load(desk.path("market")).unwrap();
    assert_eq!(market.facts().securities[0].name.as_deref(), Some("=SUM(A1)"));
}

#[test]
fn the_limit_on_codes_counts_those_of_other_months() {
    let desk = Desk::new();
    let prices = |day: &str, codes: std::ops::Range<u32>| {
        codes.fold("date,code,close".to_owned(), |text, n| text + &format!("\n{day},A{n:06},1"))
    };
    desk.import("march.csv", &prices("2025-03-03", 0..99_999));
    let april = desk.write("april.csv", &prices("2025-04-01", 99_999..100_001));
    assert!(
        desk.market().files([april]).unwrap_err().to_string().contains("limit of 100000 codes")
    );
    assert!(!desk.path("market/prices/2025-04.csv").exists());
}

#[test]
fn json_rows_are_found_behind_an_empty_list_and_may_differ_in_their_keys() {
    let desk = Desk::new();
    let rows = r#"{"Date":"2025-03-03","Code":"10010","C":100.5,"AdjFactor":1},
        {"Date":"2025-03-04","Code":"10010","C":101,"Va":7,"AdjFactor":1}"#;
    let summary = desk.import("a.json", &format!(r#"{{"themes":[],"data":[{rows}],"more":[1]}}"#));
    assert_eq!(desk.closes(), ["03 1001 100.5", "04 1001 101"]);
    assert!(warns(&summary, "a.json: `more`"));
    assert!(warns(&desk.import("b.json", r#"{"themes":[],"prices":{"c":1}}"#), "b.json: `prices`"));
}

#[test]
fn dividends_of_one_file_are_all_kept_however_close_and_many() {
    let desk = Desk::new();
    let days = index_core::date(1950, 1, 1).iter_days().take(20_000);
    let text =
        days.fold("code,ex_date,actual".to_owned(), |text, day| text + &format!("\n1001,{day},1"));
    desk.import("dividends.csv", &text);
    assert_eq!(desk.rows("dividends").len(), 20_000);
}
