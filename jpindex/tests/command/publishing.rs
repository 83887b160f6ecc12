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

#[test]
fn a_rerun_without_an_option_removes_what_only_that_option_writes() {
    let project = Project::tiny();
    let plain = "backtest topix --data market --no-report";
    let full = "backtest topix --data market --benchmark topix-listed-cap --holdings-every day";
    project.write("out/topix/notes.csv", "mine").write("plain/topix/notes.csv", "mine");
    project.run(&format!("{plain} --out plain")).succeeds();
    project.run(full).succeeds();
    let earlier = project.files("out");
    assert_eq!(earlier.len(), project.files("plain").len() + 3);

    // A run that cannot publish removes nothing.
    project.remove("out/topix/holdings.csv").write("out/topix/holdings.csv/in-the-way", "");
    project.run(plain).exits(1);
    assert!(project.files("out")["topix/attribution.csv"] == earlier["topix/attribution.csv"]);

    std::fs::remove_dir_all(project.path("out/topix/holdings.csv")).unwrap();
    project.run(plain).succeeds();
    assert_eq!(project.files("out"), project.files("plain"));
}

#[test]
fn a_review_leaves_no_trades_or_odds_of_an_earlier_one() {
    let project = Project::new();
    let review = "review topix-hd40 --as-of 2017-05-10 --out out --no-report --format parquet";
    let names = || project.files("out/topix-hd40").into_keys().collect::<Vec<_>>();
    project.run(&format!("{review} --odds --paths 5 --fund-size 1e9")).succeeds();
    assert_eq!(names().len(), 4);
    project.run(review).succeeds();
    assert_eq!(names(), ["review_sectors.parquet", "reviews.parquet"]);
}
