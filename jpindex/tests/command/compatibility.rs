//! Folders that earlier releases wrote. Add to `tests/compatibility`, and never change what is there.

use crate::project::{Outcome, Project, root};

/// Published up to 2025-06-26, with a split at the next open and a true-up to come.
#[test]
fn a_version_1_market_and_history_go_on() {
    let project = Project::new();
    project.restore("v1");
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

/// What the stored folder was imported from. It already held one dividend of the user's own.
const IMPORTED: [&str; 9] = [
    "jquants/bars_page1.json",
    "jquants/equities_master_202503.csv.gz",
    "jquants/fins_dividend.json",
    "jquants/fins_summary.json",
    "jquants/indices_topix.json",
    "jquants/markets_calendar.json",
    "providers/topixweight_j.csv",
    "vendors/kabuplus/japan-all-stock-prices-2.csv",
    "vendors/yfinance/history/1101.T.csv",
];

#[test]
fn a_version_1_import_keeps_its_evidence_and_the_user_s_rows() {
    let import = |project: &Project, samples: &[&str]| {
        let folder = root().join("jpindex/tests/formats/samples");
        let mut command = project.command(&["import", "--data", "market"]);
        Outcome::of(command.args(samples.iter().map(|name| folder.join(name)))).succeeds();
    };
    let (stored, fresh) = (Project::new(), Project::new());
    stored.restore("v1-imported");
    fresh.table("dividends", "code,ex_date,actual \n 1199,2025-03-28,7");
    import(&fresh, &IMPORTED);
    for project in [&stored, &fresh] {
        import(project, &["jquants/bars_page2.json"]);
    }
    assert!(stored.read("market/dividends.csv").contains("1199,"));
    // Reports are kept with more columns now.
    for project in [&stored, &fresh] {
        project.remove("market/.jpindex/evidence/reports.csv");
    }
    assert_eq!(stored.tables("market"), fresh.tables("market"));
}

/// It has the provider's two members, though its changed rules would select one.
#[test]
fn a_version_1_history_that_began_from_published_weights_under_changed_rules_goes_on() {
    let project = Project::new();
    project.restore("v1").restore("v1-changed-rules");
    let rules = "--set count=1 --set min_count=0 --set cap=1";
    let arguments =
        format!("daily nikkei-hd50 --data market --out changed {rules} --date 2025-06-27");
    let outcome = project.run(&arguments).succeeds().says("[changed-rules-start-later]");
    assert!(!outcome.stderr.contains("would change"));
    assert_eq!(project.column("changed/nikkei-hd50/history.csv", "members"), ["2"; 4]);
}
