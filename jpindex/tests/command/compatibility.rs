//! Folders that earlier releases wrote. Add to `tests/compatibility`, and never change what is there.

use std::fs;
use std::path::Path;

use crate::project::Project;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to)
        } else {
            fs::write(to, fs::read(from).unwrap()).unwrap()
        }
    }
}

/// Published up to 2025-06-26, with a split at the next open and a true-up to come.
#[test]
fn a_version_1_market_and_history_go_on() {
    let project = Project::new();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/v1"), &project.path(""));
    let history = |index| format!("published/{index}/history.csv");
    let arguments = "topix nikkei-hd50 --data market --out published";
    let outcome = project.run(&format!("daily {arguments} --date 2025-06-30")).succeeds();
    assert!(!outcome.says("now, 2 days").stderr.contains("would change"));

    project.run(&format!("backtest {arguments} --from 2025-06-24")).succeeds();
    for index in ["topix", "nikkei-hd50"] {
        assert_eq!(
            project.read(&history(index)),
            project.read(&format!("published/{index}/levels.csv"))
        );
        assert_eq!(
            project.column(&format!("published/{index}/dividends.csv"), "kind")[1],
            "true_up"
        );
    }
    let levels = project.column(&history("topix"), "price");
    assert_eq!(levels, ["100.00", "101.00", "105.00", "102.50", "104.00"]);
}
