//! The made-up market. Each run on it takes a while, so there are few.

use crate::project::Project;

#[test]
fn the_summary_of_one_index() {
    let outcome = Project::new().run("backtest topix-hd40").succeeds().complains("made-up");
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn the_sample_as_a_folder_gives_the_same_ten_years() {
    let project = Project::new();
    project.run("backtest --out built-in").succeeds();
    project.run("sample market").succeeds().says("made up");
    project.run("backtest --data market").succeeds();
    for index in ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let [read, built_in] = ["out", "built-in"].map(|out| format!("{out}/{index}/levels.csv"));
        assert!(project.read(&read) == project.read(&built_in), "{index} differs");
        let dates = project.column(&read, "date");
        assert!(dates[0].as_str() <= "2016-11-30", "{index} starts on {}", dates[0]);
        assert_eq!(dates.last().unwrap(), "2026-11-30");
    }
}

#[test]
fn the_sample_is_not_written_over_a_market() {
    let project = Project::tiny();
    let before = project.files("market");
    project.run("sample market").exits(1);
    assert_eq!(project.files("market"), before);
}
