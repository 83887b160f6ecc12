//! `jpindex check`, and the findings that `backtest` shares with it.

use index_core::{Calendar, date};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::project::{PRICES, Project};

fn report(project: &Project) -> Value {
    serde_json::from_str(&project.run("check --data market --json").succeeds().stdout).unwrap()
}

/// Each finding as "name code date: detail".
fn findings(project: &Project) -> Vec<String> {
    let line = |it: &Value| {
        let [name, code, date, detail] =
            ["name", "code", "date", "detail"].map(|key| it[key].as_str().unwrap_or("-"));
        format!("{name} {code} {date}: {detail}")
    };
    report(project)["findings"].as_array().unwrap().iter().map(line).collect()
}

/// The tiny market and a member, 1303, with these closes from 2025-06-02. Zero is no trade.
fn with_closes(closes: [u32; 4]) -> Project {
    let project = with_outsider(closes);
    let add = |table: &str, row: &str| {
        project.table(table, &(project.read(&format!("market/{table}.csv")) + row));
    };
    add("shares", "2025-06-02,1303,1000,1");
    add("memberships", "topix,1303,2020-01-06");
    project
}

/// The same, but 1303 is in no index.
fn with_outsider(closes: [u32; 4]) -> Project {
    let trades = (2..).zip(closes).filter(|(_, close)| *close > 0);
    let rows = trades.map(|(day, close)| format!("2025-06-0{day},1303,{close}")).join("\n");
    let project = Project::tiny();
    project.table("prices", &format!("{PRICES}\n{rows}"));
    project
}

#[test]
fn the_sample_supports_every_index_and_has_no_findings() {
    let outcome = Project::new().run("check --strict").succeeds().says("Findings\n  None.");
    assert_eq!(outcome.stdout.matches(" to 2026-11-30").count(), 5);
    assert!(!outcome.stdout.contains("lacks"));
}

#[test]
fn every_lack_is_named_with_its_source_and_stand_in() {
    let project = Project::tiny();
    let outcome = (project.run("check --data market").succeeds())
        .says("topix             runs from 2025-06-02 to 2025-06-05")
        .says("lacks the `nikkei225` list, `forecasts`, `financials`, `traded_value`")
        .says("J-Quants /fins/summary")
        .says("--stand-in trailing-dividends");
    assert!(outcome.stdout.lines().all(|line| line.chars().count() <= 100), "{}", outcome.stdout);
    let hd40 = &report(&project)["indices"][2];
    assert_eq!((&hd40["index"], &hd40["from"]), (&json!("topix-hd40"), &Value::Null));
    assert_eq!(hd40["missing"][0]["stand_ins"], json!(["size-rank"]));
    project.run("check --data market --set topix-hd40.universe=mine").says("the `mine` list");
}

#[test]
fn data_that_cannot_be_read_fail() {
    let project = Project::tiny();
    project.table("prices", "date,code,close \n 2025-06-02,1301,99O");
    assert_eq!(project.run("check --data market --json").exits(1).complains("99O").stdout, "");
}

#[test]
fn a_wrong_universe_touches_only_the_indices_that_draw_from_it() {
    let project = Project::tiny();
    let calendar = Calendar::tokyo();
    let days = calendar.days(date(2025, 5, 30), date(2025, 7, 1)).iter();
    let rows = days.map(|day| format!("{day},1301,100 \n {day},1302,300")).join("\n");
    let lists = project.read("market/memberships.csv") + "topix100,1301,2020-01-06";
    project
        .table("prices", &format!("date,code,close \n {rows}"))
        .table("shares", &project.read("market/shares.csv").replace("06-02", "05-30"))
        .table("dividends", "code,ex_date,actual \n 1301,2025-03-28,3")
        .table("memberships", &lists);
    project.run("backtest topix-hd40 --data market").succeeds().complains("[universe-size]");
    project.run("backtest topix --data market --strict").succeeds();
}

#[test]
fn a_finding_has_its_figures() {
    assert_eq!(
        findings(&with_closes([3000, 3000, 1520, 1510])),
        ["unrecorded-split 1303 2025-06-04: ¥3,000 to ¥1,520, like a ratio of 2"]
    );
}

#[test]
fn the_engines_own_gaps_are_reported_once() {
    let project = with_closes([0; 4]);
    project.table("prices", &format!("{PRICES} \n 2025-06-01,1301,100"));
    assert_eq!(
        findings(&project),
        ["member-without-price 1303 2025-06-02: ", "price-on-closed-day - 2025-06-01: "]
    );
    let project = with_outsider([500; 4]);
    project
        .table("memberships", &(project.read("market/memberships.csv") + "topix,1303,2025-06-04"));
    assert_eq!(findings(&project), ["member-without-shares 1303 2025-06-04: "]);
}

#[test]
fn backtest_warns_only_of_what_it_holds_within_its_span() {
    let closes = [3000, 3000, 1520, 1510];
    let member = with_closes(closes);
    (member.run("backtest topix --data market").succeeds())
        .complains("[unrecorded-split]\n  1303 on 2025-06-04");
    for (project, span) in
        [(&member, "--to 2025-06-03"), (&member, "--from 2025-06-05"), (&with_outsider(closes), "")]
    {
        let outcome = project.run(&format!("backtest topix --data market --strict {span}"));
        assert_eq!(outcome.succeeds().stderr, "");
    }
}

#[test]
fn strict_fails_on_a_finding_or_a_gap_and_writes_nothing() {
    for (closes, name) in
        [([3000, 3000, 1520, 1510], "unrecorded-split"), ([0; 4], "without-price")]
    {
        let project = with_closes(closes);
        project.run("backtest topix --data market --strict").exits(1).complains(name);
        assert!(!project.path("out").exists());
        project.run("check --data market --strict").exits(1).says(name);
    }
}
