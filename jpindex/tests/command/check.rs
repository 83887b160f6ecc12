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

/// The findings whose names start so.
fn named(project: &Project, start: &str) -> Vec<String> {
    findings(project).into_iter().filter(|finding| finding.starts_with(start)).collect()
}

const NONE: [&str; 0] = [];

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

const SPLIT: &str = "date,code,kind,ratio \n 2025-06-04,1303,split,2";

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
fn a_price_100_times_its_neighbours_is_one_outlier_and_no_split() {
    assert_eq!(
        findings(&with_closes([3135, 314_000, 3150, 3160])),
        ["price-outlier 1303 2025-06-03: ¥3,135 to ¥314,000, then ¥3,150 on 2025-06-04"]
    );
}

#[test]
fn moves_within_the_daily_limits_are_no_finding() {
    assert_eq!(findings(&with_closes([100, 150, 100, 50])), NONE);
    // Two days at the limit widen it, and two ordinary days do not.
    assert_eq!(findings(&with_closes([400, 480, 560, 900])), NONE);
    assert_eq!(findings(&with_closes([400, 480, 550, 900])).len(), 1);
    // Two days without a trade may have been at the limit, 1,300 and 1,600. The third is then four
    // times as wide: 1,600 + 4 × 400. After one such day it is not: 1,300 + 300.
    assert_eq!(findings(&with_outsider([1000, 0, 0, 3200])), NONE);
    assert_eq!(
        findings(&with_outsider([1000, 0, 0, 3400])),
        ["price-jump 1303 2025-06-05: ¥1,000 to ¥3,400"]
    );
    assert_eq!(findings(&with_outsider([1000, 1000, 0, 1700])).len(), 1);
}

#[test]
fn a_split_that_is_given_twice_is_one_finding_and_no_advice_to_add_another() {
    let project = with_closes([3000, 3000, 1520, 1510]);
    for (second, again) in [("04,1303,split,2,2025-05-09", "04"), ("05,1303,split,2,", "05")] {
        let rows =
            format!("date,code,kind,ratio,known\n2025-06-04,1303,split,2,\n2025-06-{second}");
        assert_eq!(
            findings(project.table("events", &rows)),
            [format!("duplicate-event 1303 2025-06-04: a `split`, again on 2025-06-{again}")]
        );
    }
    let offerings = |second: u32| {
        let row = "2025-06-02,1301,public_offering";
        let rows = format!("date,code,kind,shares,known\n{row},100,\n{row},{second},2025-06-03");
        findings(Project::tiny().table("events", &rows)).len()
    };
    assert_eq!([offerings(100), offerings(70)], [1, 0]);
}

#[test]
fn a_split_with_the_wrong_date_or_ratio_is_told_so() {
    let project = with_closes([3000, 3000, 1520, 1510]);
    for day in ["06-03", "06-05"] {
        assert_eq!(
            findings(project.table("events", &SPLIT.replace("06-04", day))),
            [format!(
                "split-misdated 1303 2025-06-04: ¥3,000 to ¥1,520, but the split of 2 is dated 2025-{day}"
            )]
        );
    }
    assert_eq!(
        findings(project.table("events", &SPLIT.replace(",2", ",1/2"))),
        [
            "event-does-not-fit-prices 1303 2025-06-04: ¥6,000 to ¥1,520, after a `split` from ¥3,000"
        ]
    );
}

#[test]
fn a_jump_by_a_usual_ratio_is_a_split_until_it_is_recorded() {
    let project = with_closes([3000, 3000, 1520, 1510]);
    assert_eq!(
        findings(&project),
        ["unrecorded-split 1303 2025-06-04: ¥3,000 to ¥1,520, like a ratio of 2"]
    );
    assert_eq!(findings(project.table("events", SPLIT)), NONE);
    assert_eq!(
        findings(&with_closes([300, 300, 2950, 2960])),
        ["unrecorded-split 1303 2025-06-04: ¥300 to ¥2,950, like a ratio of 1/10"]
    );
}

#[test]
fn a_split_that_the_prices_do_not_show_counts_twice() {
    let project = with_closes([1500, 1500, 1520, 1510]);
    assert_eq!(
        findings(project.table("events", SPLIT)),
        ["split-on-adjusted-prices 1303 2025-06-04: ¥1,500 to ¥1,520, at a ratio of 2"]
    );
    assert_eq!(findings(project.table("events", &SPLIT.replace(",2", ",1.05"))), NONE);
}

#[test]
fn a_large_dividend_is_a_finding_unless_the_price_falls_by_it() {
    let paying = |amount: u32, closes| {
        let rows = format!("code,ex_date,actual \n 1303,2025-06-04,{amount}");
        findings(with_closes(closes).table("dividends", &rows))
    };
    assert_eq!(
        paying(250, [1000; 4]),
        ["dividend-too-large 1303 2025-06-04: ¥250 on a price of ¥1,000"]
    );
    assert_eq!(paying(200, [1000; 4]), NONE);
    assert_eq!(paying(250, [1000, 1000, 760, 760]), NONE);
}

#[test]
fn a_forecast_can_be_too_large() {
    let forecasting = |annual: u32| {
        let rows = format!("date,code,period_end,annual \n 2025-06-03,1302,2026-03-31,{annual}");
        findings(Project::tiny().table("forecasts", &rows))
    };
    assert_eq!(
        forecasting(91),
        ["dividend-too-large 1302 2025-06-03: a forecast of ¥91 on a price of ¥300"]
    );
    assert_eq!(forecasting(90), NONE);
}

#[test]
fn a_forecast_is_stale_until_its_years_results_arrive() {
    let project = Project::tiny();
    let results = "code,period_end,announced \n 1301,2023-09-30,2023-11-10";
    project.table("financials", results);
    project.table("forecasts", "date,code,period_end,annual \n 2023-11-10,1301,2024-09-30,3");
    assert_eq!(
        findings(&project),
        ["stale-forecast 1301 2025-06-02: made on 2023-11-10 for the year to 2024-09-30"]
    );
    project.table("financials", &format!("{results} \n 1301,2024-09-30,2024-11-08"));
    assert_eq!(findings(&project), NONE);
}

#[test]
fn a_universe_may_be_off_by_a_twentieth() {
    let sized = |size: u32| {
        let project = Project::tiny();
        let rows = (0..size).map(|at| format!("topix100,{},2020-01-06", 2000 + at)).join("\n");
        named(
            project.table("memberships", &(project.read("market/memberships.csv") + &rows)),
            "universe",
        )
    };
    assert_eq!(sized(94), ["universe-size - 2025-06-02: `topix100` has 94, not 100"]);
    assert_eq!(sized(106), ["universe-size - 2025-06-02: `topix100` has 106, not 100"]);
    assert_eq!(sized(95), NONE);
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
