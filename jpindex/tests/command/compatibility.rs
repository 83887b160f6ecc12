//! Folders that earlier releases wrote. Add to `tests/compatibility`, and never change what is there.

use serde_json::Value;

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
fn a_stored_import_keeps_its_evidence_and_the_user_s_rows() {
    let import = |project: &Project, samples: &[&str]| {
        let folder = root().join("jpindex/tests/formats/samples");
        let mut command = project.command(&["import", "--data", "market"]);
        Outcome::of(command.args(samples.iter().map(|name| folder.join(name)))).succeeds();
    };
    let fresh = Project::new();
    fresh.table("dividends", "code,ex_date,actual \n 1199,2025-03-28,7");
    import(&fresh, &IMPORTED);
    import(&fresh, &["jquants/bars_page2.json"]);
    for version in ["v1-imported", "v2-imported"] {
        let stored = Project::new();
        stored.restore(version);
        import(&stored, &["jquants/bars_page2.json"]);
        assert_eq!(stored.read("market/.jpindex/format"), "2\n");
        assert!(stored.read("market/dividends.csv").contains("1199,"));
        assert_eq!(figures(&stored), figures(&fresh), "{version}");
    }
}

/// The tables, without the last column of prices: format 1 did not say which file a row is from.
/// Nor do the stored folders have `name_en`, which follows the first four columns of `securities`.
fn figures(project: &Project) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, text) in project.tables("market").iter().filter(|it| !it.0.starts_with('.')) {
        for line in text.lines() {
            let end = match name.as_str() {
                "securities.csv" => line.match_indices(',').nth(3).map(|(at, _)| at),
                _ => line.rfind(',').filter(|_| name.starts_with("prices/")),
            };
            lines.push(format!("{name}: {}", &line[..end.unwrap_or(line.len())]));
        }
    }
    lines
}

#[test]
fn what_a_stored_folder_imported_can_be_listed_and_forgotten() {
    let project = Project::new();
    project.restore("v1-imported");
    project.run("import --list --data market").succeeds().says("earlier").says("prices: 13");
    project.run("import --forget earlier --data market").succeeds().says("prices: 13 removed");
    assert_eq!(project.column("market/dividends.csv", "code"), ["1199"]);

    let project = Project::new();
    project.restore("v2-imported");
    project.run("import --list --data market").succeeds().says("1101.T.csv");
    project.run("import --forget 1101.T.csv --data market").succeeds().says("prices: 4 removed");
}

#[test]
fn a_version_1_market_of_the_user_s_own_takes_an_import() {
    let project = Project::new();
    project.restore("v1").write("bars.csv", "Date,Code,C,AdjFactor\n2025-07-01,99990,100,1\n");
    let prices = project.read("market/prices.csv");
    project.run("import bars.csv --data market").succeeds().says("prices: 1 added");
    assert_eq!(project.read("market/prices/prices.csv"), prices);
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

/// Three stocks at ¥100 on 2025-06-30, which close at ¥20, ¥90 and ¥130, then ¥21, ¥110 and ¥130.
/// `mine.toml` picks the last two by `scores`, and `accepted.csv` accepts the first one's fall.
fn with_an_index_file() -> Project {
    let project = Project::new();
    project.restore("v2-index-file");
    project
}

/// Published up to 2025-07-01, with `rules.toml` starting the built-in index at 500.
#[test]
fn the_histories_of_an_index_file_and_of_a_rules_file_go_on() {
    let project = with_an_index_file();
    let arguments = "mine.toml topix-listed-cap --rules rules.toml --data market --out published";
    let outcome = project.run(&format!("daily {arguments} --date 2025-07-02 --strict")).succeeds();
    assert!(!outcome.stderr.contains("would change"));
    let levels = |index| project.column(&format!("published/{index}/history.csv"), "price");
    assert_eq!(levels("mine"), ["1000.00", "1100.00", "1200.00"]);
    // 500 × 240/300, and 500 × 261/300.
    assert_eq!(levels("topix-listed-cap"), ["500.00", "400.00", "435.00"]);
}

#[test]
fn a_stored_folder_keeps_its_acceptances_and_the_evidence_of_its_english_names() {
    let project = with_an_index_file();
    let strict = "backtest topix-listed-cap --from 2025-06-30 --data market --strict";
    project.run(strict).succeeds().says("1301 Kou Fisheries");
    project.remove("market/accepted.csv").run(strict).exits(1).complains("unrecorded-split");

    project.write(
        "master.csv",
        "Date,Code,CoName,CoNameEn,S33Nm,MktNm\n2025-06-30,13040,丁,Tei,鉱業,プライム\n",
    );
    project.run("import master.csv --data market").succeeds();
    let names = project.column("market/securities.csv", "name_en");
    assert_eq!(names, ["Kou Fisheries", "Otsu Fisheries", "Hei Fisheries", "Tei"]);
}

#[test]
fn a_stored_run_is_made_again_with_every_column_and_field() {
    let project = with_an_index_file();
    project.run("backtest mine.toml --data market --no-report").succeeds();
    for (table, text) in project.tables("results") {
        let header = text.trim_start_matches('\u{feff}').lines().next().unwrap();
        for name in header.split(',').filter(|name| *name != "reason") {
            let column = |folder| project.column(&format!("{folder}/{table}"), name);
            assert_eq!(column("out"), column("results"), "{name} of {table}");
        }
    }
    let record = |path| serde_json::from_str::<Value>(&project.read(path)).unwrap();
    assert_holds(&record("out/run.json"), &record("results/run.json"), "run.json");
}

/// Fields may be added, and versions and sentences may change.
fn assert_holds(new: &Value, stored: &Value, path: &str) {
    match stored {
        Value::Object(fields) => {
            for (name, value) in fields {
                let path = format!("{path}: {name}");
                let new = new.get(name).expect(&path);
                if !["versions", "message", "detail", "remedy"].contains(&name.as_str()) {
                    assert_holds(new, value, &path);
                }
            }
        }
        Value::Array(items) => {
            for (at, item) in items.iter().enumerate() {
                assert_holds(&new[at], item, path);
            }
        }
        _ => assert_eq!(new, stored, "{path}"),
    }
}
