//! What an import does to the folder, whatever the files.

use index_core::facts::Table;

use super::*;
use crate::project::refusal;

const BARS: &str = "samples/jquants/equities_bars_daily_202503.csv.gz";

fn bars(project: &Project, name: &str, rows: &str) {
    write(project, name, &format!("Date,Code,C,AdjFactor\n{rows}"));
}

#[test]
fn the_order_and_repeats_of_files_do_not_matter() {
    let files = [
        "traps/stale-adjusted-prices/saved_2025-06-30.csv",
        "traps/stale-adjusted-prices/saved_2025-06-25.csv",
        "traps/split-after-forecast/fins_summary.csv",
        "traps/split-after-forecast/equities_bars_daily.csv",
        "traps/three-for-one/equities_bars_daily.csv",
        "samples/jquants/fins_dividend.json",
        "samples/jquants/equities_master_202503.csv.gz",
    ]
    .map(format);
    let files = files.iter().map(String::as_str).collect_vec();
    let at_once = Project::new();
    let forwards = Project::new();
    let backwards = Project::new();
    at_once.import(&files).succeeds();
    for (first, last) in files.iter().zip(files.iter().rev()) {
        forwards.import(&[first]).succeeds();
        backwards.import(&[last]).succeeds();
    }
    assert!(forwards.import(&files).summary().tables.is_empty());
    assert_eq!(forwards.files("market"), at_once.files("market"));
    assert_eq!(backwards.files("market"), at_once.files("market"));
}

#[test]
fn rows_that_the_user_edits_or_adds_survive() {
    let project = Project::new();
    project.import(&[&format(BARS)]).succeeds();
    let edit = |file: &str, from: &str, to: &str| {
        project.write(file, project.read(file).replacen(from, to, 1))
    };
    edit("market/prices/2025-03.csv", ",1250,", ",1249,");
    edit("market/prices/2025-03.csv", "\n", "\n2025-03-03,1101,1200,,,,,,,\n");
    edit("market/events.csv", "split,2", "split,3");
    bars(&project, "more.csv", "2025-03-04,11010,1210,0.5");
    project.import(&[&format(BARS), "more.csv"]).succeeds().complains("1249 (yours), not 1250");
    assert_eq!(rows(&project, "prices", "close source")[..3], ["1200", "1210 jquants", "1249"]);
    assert_eq!(rows(&project, "events", "code ratio"), ["1101 2", "1102 3"]);
}

#[test]
fn a_new_day_rewrites_only_its_month() {
    let project = Project::new();
    project.import(&[&format(BARS)]).succeeds();
    let written =
        || project.path("market/prices/2025-03.csv").metadata().unwrap().modified().unwrap();
    let before = written();
    bars(&project, "day.csv", "2025-04-01,11010,1230,1");
    assert_eq!(project.import(&["day.csv"]).summary().tables[&Table::Prices].added, 1);
    assert_eq!(written(), before);
}

#[test]
fn a_later_revision_corrects_a_close_and_takes_back_a_split() {
    let project = Project::new();
    bars(&project, "old.csv", "2025-04-01,11010,1230,0.5");
    bars(&project, "new.csv", "2025-04-01,11010,1200,1");
    for (file, revision) in [("old.csv", 1), ("new.csv", 2), ("old.csv", 1)] {
        let import = market_data::Import::new(project.path("market"));
        assert!(import.revisions([(project.path(file), revision)]).unwrap().warnings.is_empty());
    }
    assert_eq!(rows(&project, "prices", "close"), ["1200"]);
    assert!(rows(&project, "events", "kind").is_empty());
}

#[test]
fn a_failed_import_changes_nothing() {
    let project = Project::new();
    project.import(&[&format(BARS)]).succeeds();
    let before = project.files("market");
    bars(&project, "good.csv", "2025-04-01,11010,1230,0.5");
    for (text, complaint) in [
        ("Date,Code,C,AdjFactor\n2025-04-02,11010,abc,1", "bad.csv, line 2, column `C`"),
        ("code,ex_date,actual\n1101,2025-03-28,-5", "bad.csv, line 2, column `actual`"),
        ("Date,Code,O,H,L,C,Vo\n1989-01-06,11010,1,1,1,1,1", "1990 to 2099"),
        (
            "PubDate,Code,FRCode,DivRate,ExDate\n2025-01-06,11010,2,-5,2025-03-28",
            "bad.csv, line 2, column `DivRate`",
        ),
        ("{\"data\":[{\"Date\":", "cannot be read"),
        ("Day,HolDiv\n2025-04-02,1", "`Day,HolDiv`.\n  The nearest layout is J-Quants calendar"),
    ] {
        write(&project, "bad.csv", text);
        project.import(&["good.csv", "bad.csv"]).fails().complains(complaint);
        assert_eq!(project.files("market"), before, "{text}");
    }
}

#[test]
fn a_commit_that_is_cut_short_is_finished_by_the_next_reader() {
    let project = Project::new();
    let whole = Project::new();
    whole.import(&[&format(BARS)]).succeeds();
    // A file where the folder of prices must go is seen before anything has changed.
    project.write("market/prices", "");
    project.import(&[&format(BARS)]).fails().complains("is in the way");
    assert!(!project.path("market/events.csv").exists());

    project.remove("market/prices");
    project.import(&[&format(BARS)]).succeeds();
    project.write("market/.jpindex-stage/0", project.read("market/prices/2025-03.csv"));
    project.write("market/.jpindex/journal.json", r#"[[".jpindex-stage/0","prices/2025-03.csv"]]"#);
    std::fs::remove_dir_all(project.path("market/prices")).unwrap();
    project.write("market/prices", "");
    refusal(&project).complains("finishes the import");
    project.remove("market/prices").load().unwrap();
    assert_eq!(project.files("market"), whole.files("market"));
}

#[test]
fn a_newer_format_is_refused() {
    let project = Project::new();
    project.write("market/.jpindex/format", "3\n");
    project.import(&[&format(BARS)]).fails().complains("is in format 3").complains("Upgrade");
}
