//! What an import does to the folder, whatever the files.

use super::*;

const BARS: &str = "samples/jquants/equities_bars_daily_202503.csv.gz";

fn bars(project: &Project, name: &str, rows: &str) {
    write(project, name, &format!("Date,Code,C,AdjFactor\n{rows}"));
}

#[test]
fn our_own_tables_import_to_the_same_results() {
    let project = Project::tiny();
    project.run("import market --data copy").succeeds().says("runs from 2025-06-02");
    for folder in ["market", "copy"] {
        project.run(&format!("backtest topix --data {folder} --out out-{folder}")).succeeds();
    }
    assert_eq!(
        project.read("out-copy/topix/levels.csv"),
        project.read("out-market/topix/levels.csv")
    );
}

#[test]
fn the_users_own_files_are_moved_whole_and_win() {
    let project = Project::tiny();
    project.table("events", "date,code,kind,ratio,remark\n2025-06-04,1301,split,2,mine");
    let before = tables(&project);
    bars(&project, "bars.csv", "2025-06-05,13010,999,1\n2025-06-06,13020,150,0.5");
    import(&project, &["bars.csv"])
        .succeeds()
        .complains("110 (yours), not 999 (jquants)")
        .says("to 2025-06-06");
    let after = tables(&project);
    assert_eq!(after["prices/prices.csv"], before["prices.csv"]);
    assert_eq!(after["events/events.csv"], before["events.csv"]);
    assert_eq!(project.column("market/prices/2025-06.csv", "close"), ["150"]);
    assert_eq!(project.column("market/events/imported.csv", "code"), ["1302"]);
}

#[test]
fn a_dry_run_changes_nothing() {
    let project = Project::new();
    import(&project, &[&format(BARS), "--dry-run"]).succeeds().says("prices: 12 added");
    assert!(!project.path("market").exists());
}

#[test]
fn imports_at_once_all_arrive() {
    let project = Project::new();
    std::thread::scope(|scope| {
        for day in 2..=6 {
            let project = &project;
            let file = format!("{day}.csv");
            bars(project, &file, &format!("2025-06-0{day},11010,100,0.5"));
            scope.spawn(move || import(project, &[&file]).succeeds());
        }
    });
    assert_eq!(
        [rows(&project, "prices", "date").len(), rows(&project, "events", "date").len()],
        [5, 5]
    );
}
