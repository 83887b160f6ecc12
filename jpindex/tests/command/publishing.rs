//! The result folder holds whole results, and whatever else its owner put there.

use crate::project::{PRICES, Project};

#[test]
fn a_run_that_fails_leaves_the_earlier_results() {
    let project = Project::tiny();
    project.run("backtest topix --data market").succeeds();
    let earlier = project.files("out");
    project.run("backtest topix nikkei-hd50 --data market --to 2025-06-03").exits(1);
    assert_eq!(project.files("out"), earlier);
    project.table("prices", &PRICES.replace("104", "-104"));
    project.run("backtest topix --data market").exits(1);
    assert_eq!(project.files("out"), earlier);
}

#[test]
fn if_one_file_cannot_be_replaced_none_is() {
    let project = Project::tiny();
    project.run("backtest topix --data market").succeeds();
    project.remove("out/topix/holdings.csv").write("out/topix/holdings.csv/in-the-way", "");
    let earlier = project.files("out");
    project.run("backtest topix --data market --to 2025-06-03").exits(1).complains("holdings.csv");
    assert_eq!(project.files("out"), earlier);
}

#[test]
fn other_files_in_the_folder_survive() {
    let project = Project::tiny();
    let others = ["out/notes.txt", "out/topix/chart.csv", "out/nikkei-hd50/levels.csv"];
    for path in others {
        project.write(path, "mine");
    }
    project.write("out/topix/levels.csv", "stale");
    project.run("backtest topix --data market").succeeds();
    assert_eq!(others.map(|path| project.read(path)), ["mine"; 3]);
    assert_eq!(project.column("out/topix/levels.csv", "date").len(), 4);
}

#[test]
fn the_draft_of_a_killed_run_is_cleared_away() {
    let project = Project::tiny();
    project.write("out/.jpindex-draft-old/lock", "");
    project.run("backtest topix --data market").succeeds();
    assert!(project.files("out").keys().all(|path| !path.starts_with('.')));
}
