//! `jpindex daily`.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::project::{Outcome, PRICES, Project};

const HISTORY: &str = "out/topix/history.csv";
const SHARES: &str = "date,code,listed_shares,free_float \n 2025-06-02,1301,2000,0.5";

fn daily(project: &Project, arguments: &str) -> Outcome {
    project.run(&format!("daily topix --data market --date {arguments}"))
}

/// Some columns of each row of a file.
fn rows(project: &Project, path: &str, columns: &str) -> Vec<String> {
    let columns: Vec<_> = columns.split(' ').map(|name| project.column(path, name)).collect();
    let row = |at: usize| columns.iter().map(|it| it[at].as_str()).collect::<Vec<_>>().join(" ");
    (0..columns[0].len()).map(row).collect()
}

#[test]
fn all_five_catch_up_to_a_backtest_and_share_its_folder() {
    let project = Project::new();
    project.run("daily --from 2026-03-25 --date 2026-06-10").succeeds();
    let upcoming = rows(&project, "out/topix-hd40/upcoming.csv", "date code cause index_shares");
    project.run("daily --date 2026-07-31").succeeds();
    project.run("backtest --from 2026-03-25 --to 2026-07-31").succeeds();
    for index in ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let [history, levels, close, holdings] =
            ["history", "levels", "close", "holdings"].map(|it| format!("out/{index}/{it}.csv"));
        assert_eq!(project.read(&history), project.read(&levels));
        let columns = "date code index_shares price weight";
        assert_eq!(rows(&project, &close, columns), rows(&project, &holdings, columns));
    }
    // The review was decided at the end of May, so its deletions were known.
    let made = rows(&project, "out/topix-hd40/adjustments.csv", "date code cause index_shares");
    let deletions = |rows: Vec<String>| rows.into_iter().filter(|row| row.ends_with("review 0"));
    let known: Vec<_> = deletions(upcoming).collect();
    assert!(!known.is_empty() && deletions(made).eq(known));
}

#[test]
fn the_open_is_at_base_prices_and_needs_no_later_price() {
    let whole = Project::tiny();
    let so_far = Project::tiny();
    so_far.table("prices", PRICES.split("2025-06-04").next().unwrap());
    for project in [&whole, &so_far] {
        let events = "date,code,kind,ratio,shares
            2025-06-04,1301,split,2,
            2025-06-03,1302,public_offering,,1010";
        daily(project.table("events", events), "2025-06-03").succeeds();
    }
    assert_eq!(whole.tables("out"), so_far.tables("out"));
    assert_eq!(
        rows(
            &whole,
            "out/topix/open.csv",
            "date code index_shares price price_level base_market_value"
        ),
        ["2025-06-04 1301 2000 52 101.00 700000", "2025-06-04 1302 2010 300 101.00 700000"]
    );
}

#[test]
fn upcoming_has_what_is_known_and_no_later_news() {
    let project = Project::tiny();
    let events = "date,code,kind,ratio,shares,known
        2025-06-03,1302,cancellation,,100,
        2025-06-03,1302,conversion,,7,2025-06-20
        2025-06-06,1302,warrant_exercise,,9,
        2025-06-10,1301,split,2,,
        2025-08-20,1301,split,3,,2025-06-04
        2025-10-01,1301,split,5,,";
    let dividends = "code,ex_date,forecast,actual,announced
        1301,2025-06-03,2,3,2025-06-04
        1302,2025-06-03,5,9,2025-06-05
        1302,2025-09-29,6,8,2025-11-10";
    daily(project.table("events", events).table("dividends", dividends), "2025-06-04").succeeds();
    assert_eq!(
        rows(&project, "out/topix/upcoming.csv", "date code cause index_shares amount"),
        [
            "2025-06-10 1301 split 2000 0",
            "2025-06-30 1301 true_up 1000 1000",
            "2025-07-31 1302 cancellation 900 -31500",
            "2025-08-20 1301 split 6000 0",
            "2025-09-29 1302 estimate 900 5400",
        ]
    );
}

#[test]
fn a_corrected_close_restates_nothing_and_leaves_no_error() {
    let project = Project::tiny();
    daily(project.table("prices", &PRICES.replace("1301,104", "1301,140")), "2025-06-03")
        .succeeds();
    daily(project.table("prices", PRICES), "2025-06-04")
        .succeeds()
        .complains("2025-06-03: price 110.00 would be 101.00");
    assert!(!daily(&project, "2025-06-05").succeeds().stderr.contains("would be"));
    assert_eq!(project.column(HISTORY, "price"), ["100.00", "110.00", "105.00", "102.50"]);
    assert_eq!(
        rows(&project, "out/topix/differences.csv", "date variant published recalculated")[0],
        "2025-06-03 price 110.00 101.00"
    );
}

#[test]
fn the_published_open_stands_when_only_a_price_is_corrected() {
    let project = Project::tiny();
    project.table("events", "date,code,kind,shares \n 2025-06-03,1302,public_offering,1100");
    daily(project.table("prices", &PRICES.replace("1301,104", "1301,140")), "2025-06-03")
        .succeeds();
    assert_eq!(project.column("out/topix/open.csv", "base_market_value")[0], "700000");
    daily(project.table("prices", PRICES), "2025-06-04").succeeds();
    // 1000 × 105 + 2100 × 315 on that base.
    assert_eq!(rows(&project, HISTORY, "price base_market_value")[2], "109.50 700000");
}

#[test]
fn corrected_shares_count_from_the_next_day_without_a_jump() {
    let project = Project::tiny();
    daily(&project, "2025-06-04").succeeds();
    project.table("shares", &format!("{SHARES} \n 2025-06-02,1302,3000,1"));
    daily(&project, "2025-06-05").succeeds().complains("would change 1 of the published days");
    // 105 × (110 + 900) / (105 + 945).
    assert_eq!(project.column(HISTORY, "price"), ["100.00", "101.00", "105.00", "101.00"]);
}

#[test]
fn a_true_up_is_against_the_estimate_that_was_published() {
    let project = Project::tiny();
    let header = "code,ex_date,forecast,actual,announced";
    project.table("dividends", &format!("{header} \n 1302,2025-06-03,5,,"));
    daily(&project, "2025-06-03").succeeds();
    project.table("dividends", &format!("{header} \n 1302,2025-06-03,8,8,2025-06-04"));
    daily(&project, "2025-06-04").succeeds();
    let upcoming = rows(&project, "out/topix/upcoming.csv", "date cause per_share");
    assert_eq!(upcoming, ["2025-06-30 true_up 3"]);
}

#[test]
fn a_repeated_or_earlier_day_changes_nothing_and_mends_the_tables() {
    let project = Project::tiny();
    daily(&project, "2025-06-04").succeeds();
    let published = project.files("out");
    project.table("prices", &PRICES.replace("1301,105", "1301,125"));
    daily(&project, "2025-06-04").succeeds().says("105.00").complains("would be 110.00");
    project.remove("out/topix/open.csv").write(HISTORY, "date\n");
    daily(&project, "2025-06-03").succeeds().says("101.00").says("already, up to 2025-06-04");
    assert_eq!(project.files("out"), published);
}

#[test]
fn runs_at_once_and_a_killed_one_lose_nothing() {
    let project = Project::tiny();
    let alone = Project::tiny();
    project.write("out/topix/.state.json.new", "{\"format_ver");
    let runs = [3, 5, 4, 2, 5, 3].map(|day| {
        let arguments = format!("daily topix --data market --date 2025-06-0{day}");
        project
            .command(&arguments.split(' ').collect::<Vec<_>>())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
    });
    assert!(runs.map(|run| run.unwrap().wait().unwrap()).iter().all(|status| status.success()));
    daily(&alone, "2025-06-05").succeeds();
    assert_eq!(project.files("out"), alone.files("out"));
}

#[test]
fn a_closed_day_means_the_one_before_and_an_unpriced_one_is_refused() {
    let project = Project::tiny();
    daily(&project, "2025-06-06").exits(1).complains("no prices for 2025-06-06 yet");
    assert!(!project.path("out").exists());
    project.table("prices", &format!("{PRICES}\n2025-06-06,1301,111"));
    daily(&project, "2025-06-08").succeeds().says("The close of 2025-06-06").complains("closed");
}

#[test]
fn other_terms_and_unreadable_states_are_refused() {
    let project = Project::tiny();
    daily(&project, "2025-06-04 --from 2025-06-03").succeeds();
    let published = project.files("out");
    daily(&project, "2025-06-05 --from 2025-06-02").exits(2).complains("starts on 2025-06-03");
    daily(&project, "2025-06-02").exits(2).complains("Give a later --date");
    daily(&project, "2025-06-05 --set cap=0.9").exits(2).complains("changed rules: cap=0.9");
    let stand_in = market_data::StandIn::ALL[0];
    daily(&project, &format!("2025-06-05 --stand-in {stand_in}")).exits(2).complains("other terms");
    assert_eq!(project.files("out"), published);

    let path = "out/topix/state.json";
    let state = project.read(path);
    project.write(path, state.replace("\"format_version\":1", "\"format_version\":2"));
    daily(&project, "2025-06-05").exits(1).complains("Upgrade jpindex");
    daily(project.write(path, &state[..99]), "2025-06-05").exits(1).complains("is damaged");
    daily(project.remove(path), "2025-06-05").exits(1).complains("is missing");
}

#[test]
fn json_is_alone_on_stdout_and_has_the_published_close() {
    let project = Project::tiny();
    let json = |outcome: Outcome| -> Value { serde_json::from_str(&outcome.stdout).unwrap() };
    let first = json(daily(&project, "2025-06-04 --json").succeeds());
    let close = json!({
        "date": "2025-06-04", "price": 105.0, "total": 105.0, "net": 105.0,
        "market_value": 420000.0, "members": 2
    });
    assert_eq!(first["indices"][0]["close"], close);
    assert_eq!(first["indices"][0]["new_days"], 3);
    assert_eq!(project.column(HISTORY, "price")[2], "105.00");
    let caveats = first["caveats"].as_array().unwrap();
    assert!(caveats.iter().any(|caveat| caveat["name"] == "level-not-comparable"));

    project.table("prices", &PRICES.replace("104", "108"));
    let second = json(daily(&project, "2025-06-04 --json").succeeds().complains("2025-06-03"));
    assert_eq!(second["indices"][0]["new_days"], 0);
    assert!(second["indices"][0]["corrections"].as_str().unwrap().contains("2025-06-03"));
}
