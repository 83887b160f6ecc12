//! What a result says that it rests on, and when there is no result.

use index_core::{Calendar, date};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::project::{Outcome, Project};

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn json(project: &Project, arguments: &str) -> Value {
    parsed(&project.run(&format!("{arguments} --json")).succeeds().stdout)
}

/// The details of the caveats with this name.
fn details(result: &Value, name: &str) -> Vec<String> {
    let caveats = result["caveats"].as_array().unwrap().iter().filter(|it| it["name"] == name);
    caveats.map(|it| it["detail"].as_str().unwrap().to_owned()).collect()
}

/// One row for each of the stocks 1001 to 1100. `#` is its code, and `@` its number from 1.
fn each(row: &str) -> String {
    (1..=100)
        .map(|n| row.replace('#', &(1000 + n).to_string()).replace('@', &n.to_string()))
        .join("\n")
}

/// 100 equal stocks at ¥4,000 from 2025-05-26 to 07-04, all in TOPIX and TOPIX 100. Each pays its
/// number in yen twice a year, so 1100 ranks first, and HD40 takes 1061 to 1100 if it has no buffer.
fn hundred() -> Project {
    let project = Project::new();
    let calendar = Calendar::tokyo();
    let days = calendar.days(date(2025, 5, 26), date(2025, 7, 4)).iter();
    let prices = days.map(|day| each(&format!("{day},#,4000"))).join("\n");
    let lists = each("topix,#,2020-01-06\ntopix100,#,2020-01-06");
    project
        .table("prices", &format!("date,code,close\n{prices}"))
        .table(
            "shares",
            &format!("date,code,listed_shares,free_float\n{}", each("2025-05-26,#,1000,1")),
        )
        .table("memberships", &format!("index,code,from\n{lists}"))
        .table(
            "dividends",
            &format!("code,ex_date,actual\n{}", each("#,2024-09-27,@\n#,2025-03-28,@")),
        );
    project
}

impl Project {
    /// Keeps the header and the rows that pass.
    fn keep(&self, table: &str, passes: impl Fn(&str) -> bool) -> &Self {
        let text = self.read(&format!("market/{table}.csv"));
        let lines = text.lines().enumerate().filter(|(at, line)| *at == 0 || passes(line));
        self.table(table, &lines.map(|(_, line)| line).join("\n"))
    }

    /// Takes away that day's prices of the first `count` stocks.
    fn unprice(&self, day: &str, count: u32) -> &Self {
        let last = format!("{day},{},4000", 1000 + count);
        self.keep("prices", |row| !row.starts_with(day) || row > last.as_str())
    }

    /// HD40's published weights of that day: 1051 to 1090, which rank 50 to 11.
    fn publish_weights(&self, day: &str) -> &Self {
        let rows = (1051..=1090).map(|code| format!("{day},topix-hd40,{code},1")).join("\n");
        self.table("published_weights", &format!("date,index,code,weight\n{rows}"))
    }
}

#[test]
fn every_output_has_the_same_list_and_the_terminal_has_it_first() {
    let project = hundred();
    let outcome = project.run("backtest --data market").succeeds();
    let record = parsed(&project.read("out/run.json"));
    let page = project.read("out/report.html");
    let (above, _) = outcome.stdout.split_once("TOPIX (topix)").unwrap();
    for caveat in record["caveats"].as_array().unwrap() {
        let name = caveat["name"].as_str().unwrap();
        assert!(
            above.contains(&format!("[{name}]")) && page.contains(&format!("“{name}”")),
            "{name}"
        );
    }
    assert_eq!(
        details(&record, "initial-selection"),
        ["the selection of June 2025 had no incumbents"]
    );
    assert_eq!(details(&record, "index-cannot-run").len(), 2);
    assert!(
        details(&record, "level-not-comparable").contains(&"price, total at 1,000.00".to_owned())
    );
    assert!(
        !outcome.says("The initial selection of 2025-05-30, of 40 stocks").stdout.contains("added")
    );
    assert_eq!(project.column("out/topix-hd40/reviews.csv", "selection")[0], "initial");

    let review = project.run("review topix-hd40 --data market --as-of 2025-05-30").succeeds();
    assert!(!review.says("an initial selection of 40 stocks").stdout.contains("Additions"));
}

#[test]
fn warnings_are_not_repeated_where_both_streams_meet() {
    let project = hundred();
    let log = std::fs::File::create(project.path("log")).unwrap();
    let mut command = project.command(&["backtest", "topix-hd40", "--data", "market"]);
    Outcome::of(command.stderr(log.try_clone().unwrap()).stdout(log)).succeeds();
    assert_eq!(project.read("log").matches("[initial-selection]").count(), 1);
}

#[test]
fn a_backtest_and_a_review_find_the_same_incumbents() {
    // A priced day, a day before the prices, and a Sunday.
    for day in ["2025-05-27", "2025-01-06", "2025-05-25"] {
        let project = hundred();
        project.publish_weights(day);
        let review = json(&project, "review topix-hd40 --data market --as-of 2025-05-30");
        assert_eq!(review["incumbents"], json!({ "source": "published_weights", "date": day }));
        // All 40 are within the buffer of 50, so the ten best yields stay out.
        assert_eq!((&review["additions"], &review["staying"][0]), (&json!([]), &json!("1090")));
        project.run("backtest topix-hd40 --data market --from 2025-06-30").succeeds();
        assert_eq!(project.column("out/topix-hd40/holdings.csv", "code")[0], "1051");
    }
}

#[test]
fn memberships_outrank_earlier_weights_and_weights_that_a_review_has_outdated_are_not_used() {
    let project = hundred();
    project.publish_weights("2024-01-04");
    let review = json(&project, "review topix-hd40 --data market --as-of 2025-05-30");
    assert_eq!(review["initial_selection"], true);
    assert!(details(&review, "published-weights-unusable")[0].contains("the review of 2024-05-31"));

    let own = (1056..=1095).map(|code| format!("topix-hd40,{code},2025-01-06")).join("\n");
    project
        .publish_weights("2025-05-27")
        .table("memberships", &(project.read("market/memberships.csv") + &own));
    project
        .run("backtest topix-hd40 --data market --from 2025-06-30")
        .succeeds()
        .says("from `memberships`");
    assert_eq!(project.column("out/topix-hd40/holdings.csv", "code")[0], "1056");
}

#[test]
fn a_review_that_the_prices_start_too_late_for_is_not_skipped_in_silence() {
    let project = hundred();
    project.keep("prices", |row| row >= "2025-06-02").publish_weights("2025-06-02");
    project.run("backtest topix-hd40 --data market --strict --to 2025-06-27").succeeds();
    project.run("backtest topix-hd40 --data market --strict").exits(1).complains("review-skipped");
}

#[test]
fn changed_rules_never_start_from_the_published_basket() {
    let project = hundred();
    project.publish_weights("2025-07-01");
    let members = |rules: &str| {
        project
            .run(&format!("backtest topix-hd40 --data market --from 2025-07-01 {rules}"))
            .succeeds();
        project.column("out/topix-hd40/holdings.csv", "code")
    };
    assert_eq!(
        members("--set count=10 --set cap=20%"),
        (1091..=1100).map(|it| it.to_string()).collect_vec()
    );
    assert_eq!(members("--set base_value=100")[0], "1051");

    project.keep("prices", |row| row >= "2025-07-01");
    let refusal = project.run("backtest topix-hd40 --data market --set buffer=60").exits(1);
    refusal.complains("`published_weights` cannot start an index whose rules");
}

#[test]
fn a_sweep_says_when_its_rules_did_nothing() {
    let sweep = json(&hundred(), "sweep topix --data market --vary cap=5%,10%");
    assert_eq!(details(&sweep, "rules-without-effect").len(), 1);
}

#[test]
fn daily_refuses_an_incomplete_day_until_it_is_accepted() {
    let project = hundred();
    let daily = |more: &str| project.run(&format!("daily topix --data market {more}"));
    daily("--date 2025-06-02").succeeds();
    project.unprice("2025-06-03", 6);
    // A missed night is checked like the last.
    for day in ["2025-06-03", "2025-06-04"] {
        (daily(&format!("--date {day}")).exits(1))
            .complains("6 of the 100 stocks that usually trade have no price")
            .complains("--accept day-incomplete:2025-06-03");
    }
    assert_eq!(project.column("out/topix/history.csv", "date").pop().unwrap(), "2025-06-02");
    project.run("backtest topix --data market --out other").succeeds().says("[day-incomplete]");

    daily("--date 2025-06-03 --accept day-incomplete:2025-06-04").exits(1);
    daily("--date 2025-06-03 --accept day-incomplete:2025-06-03").succeeds().says("accepted: days");
    daily("--date 2025-06-04 --strict").succeeds();
    let caveats = project.read("out/topix/caveats.csv");
    assert!(
        caveats.contains("day-incomplete,incomplete_day,2025-06-03,,6 of")
            && caveats.contains(",true,")
    );
}

#[test]
fn a_few_large_members_without_a_price_are_named_and_stop_only_strict() {
    let project = hundred();
    project.unprice("2025-06-03", 5);
    project.run("daily topix --data market --date 2025-06-03 --strict").exits(1);
    (project.run("daily topix --data market --date 2025-06-03").succeeds())
        .says("[large-member-without-price]")
        .says("1001 on 2025-06-03: 1.0% of the index");
}

#[test]
fn an_index_with_all_its_own_prices_has_its_day() {
    let project = hundred();
    project.unprice("2025-07-02", 50);
    project.run("daily topix-hd40 --data market --date 2025-07-02 --strict").succeeds();
    project
        .unprice("2025-07-03", 100)
        .run("daily topix-hd40 --data market --date 2025-07-03")
        .exits(1);
}

#[test]
fn the_day_of_the_outage_is_whole_without_a_price() {
    let project = Project::tiny();
    project
        .table("prices", "date,code,close\n2020-09-30,1301,100\n2020-09-30,1302,300")
        .table("shares", &project.read("market/shares.csv").replace("2025-06-02", "2020-09-30"));
    project.run("daily topix --data market --date 2020-10-01 --strict").succeeds().says("100.00");
    project.run("daily topix --data market --date 2020-10-02").exits(1).complains("no prices");
}

#[test]
fn review_refuses_when_over_a_fifth_lack_their_figures_and_a_backtest_leads_with_it() {
    let project = hundred();
    let review = "review topix-hd40 --data market --as-of 2025-05-30";
    project.keep("dividends", |row| row >= "1021").run(review).succeeds();
    project.keep("dividends", |row| row >= "1022");
    let refusal =
        project.run(review).exits(1).complains("21 of 100 stocks lack figures in `dividends`");
    assert_eq!(refusal.stdout, "");
    let accepted = json(&project, &format!("{review} --accept universe-without-data"));
    assert_eq!(accepted["caveats"][0]["accepted"], true);
    project.run("backtest topix-hd40 --data market").succeeds().says("Caveats\n  ! a large part");
}

#[test]
fn a_yield_far_above_the_rest_is_a_finding() {
    let project = hundred();
    let outliers = |amount: u32| {
        let rows = project.read("market/dividends.csv");
        let others = rows.lines().filter(|row| !row.starts_with("1001,2025")).join("\n");
        project.table("dividends", &format!("{others}\n1001,2025-03-28,{amount}"));
        details(
            &json(&project, "review topix-hd40 --data market --as-of 2025-05-30"),
            "yield-outlier",
        )
    };
    // The next is 1100, at 200 / 4,000.
    assert_eq!(outliers(507), ["12.7%, where the rest are 5% or less"]);
    assert_eq!(outliers(390), [""; 0]);
}

#[test]
fn strict_and_accept_work_on_every_command_that_calculates() {
    let project = hundred();
    project.table(
        "prices",
        &project.read("market/prices.csv").replace("07-01,1100,4000", "07-01,1100,400000"),
    );
    project.table(
        "published_levels",
        "date,index,variant,level\n2025-07-03,topix-hd40,price,1\n2025-07-04,topix-hd40,price,1",
    );
    let commands = [
        "backtest topix-hd40",
        "review topix-hd40 --as-of 2025-07-01",
        "explain topix-hd40 --date 2025-07-02",
        "explain topix-hd40 --date 2025-07-02 --code 1001",
        "compare topix-hd40",
        "sweep topix-hd40 --vary buffer=40,50",
        "daily topix-hd40 --date 2025-07-02",
        "live topix-hd40 --date 2025-07-03",
        "check",
    ];
    let run = |command, more| project.feed(&format!("{command} --data market --strict {more}"), "");
    for command in commands {
        run(command, "").exits(1).complains("--accept price-outlier:1100:2025-07-01");
        run(command, "--accept price-outlier:1099").exits(1);
    }
    project.table(
        "accepted",
        "name,コード,date,note\nprice-outlier,1100.T,2025/7/1,asked the exchange",
    );
    for command in commands {
        let outcome = run(command, "").succeeds();
        assert!((outcome.stdout + &outcome.stderr).contains("accepted"), "{command}");
    }
    project.table("accepted", "name,code,date\nprice-outlier,1100,July");
    run("check", "").exits(1).complains("accepted.csv").complains("line 2");
}

#[test]
fn strict_heeds_only_the_tables_that_the_index_reads() {
    let project = hundred();
    project.table("forecasts", "date,code,period_end,annual\n2025-06-02,1100,2026-03-31,900000");
    project.run("backtest topix topix-hd40 --data market --strict").succeeds();
    project.run("check --data market --strict").exits(1).says("dividend-too-large");
}

#[test]
fn next_previews_the_review_after_a_pending_one() {
    let project = hundred();
    project.publish_weights("2025-05-27");
    let review = json(&project, "review topix-hd40 --data market --as-of 2025-06-10 --next");
    assert_eq!([&review["base_date"], &review["status"]], ["2026-05-29", "preview"]);
    assert_eq!(review["incumbents"], json!({ "source": "pending_review", "date": "2025-05-30" }));
    assert_eq!(review["staying"][39], "1051");
    // With none pending, the next is the usual one.
    let on = |more| {
        json(&project, &format!("review topix-hd40 --data market --as-of 2025-07-01 {more}"))
    };
    assert_eq!(on("--next"), on(""));
}

#[test]
fn next_sees_what_a_pending_topix_review_will_have_done() {
    let review = json(&Project::new(), "review topix --as-of 2026-09-30 --next");
    assert_eq!(review["base_date"], "2027-08-31");
    // Only a stock that the pending review starts to fade can fail the re-test.
    assert!(review["deletions"].as_array().unwrap().len() > 100);
}

#[test]
fn compare_names_a_cause_only_on_evidence() {
    let project = hundred();
    let moved = (project.read("market/prices.csv").lines())
        .map(|row| match row.split(',').collect_vec()[..] {
            [day, "1001", _] if day >= "2025-06-03" => format!("{day},1001,2000"),
            [day, "1002", _] if day >= "2025-06-05" => format!("{day},1002,4400"),
            _ => row.to_owned(),
        })
        .join("\n");
    let levels = (2..=5).map(|day| format!("2025-06-0{day},topix,price,100")).join("\n");
    project
        .table("prices", &moved)
        .table("published_levels", &format!("date,index,variant,level\n{levels}"));
    let steps = &json(&project, "compare topix --data market --tolerance 99")["gap_opened"];
    assert!(steps[0]["likely_causes"][0].as_str().unwrap().ends_with("[unrecorded-split]"));
    // 1002's rise is the day's only move, and nothing says that it is wrong.
    assert_eq!(steps[1]["likely_causes"], json!(["no cause found"]));
}

#[test]
fn weights_that_a_stand_in_took_from_the_same_file_prove_nothing() {
    let project = Project::tiny();
    project.table(
        "published_weights",
        "date,index,code,weight\n2025-06-02,topix,1301,1\n2025-06-02,topix,1302,3",
    );
    let by_construction = |more| {
        json(&project, &format!("compare topix --data market {more}"))["weights"]["agree_by_construction"].clone()
    };
    assert_eq!(by_construction(""), false);
    project.table("shares", "date,code,listed_shares\n2025-06-02,1301,2000");
    assert_eq!(by_construction("--stand-in float-from-weights"), true);
}

#[test]
fn one_wrong_share_count_does_not_set_the_scale_of_the_floats() {
    let project = hundred();
    let counts = each("2025-05-26,#,1000").replace("1050,1000", "1050,400");
    project.table("shares", &format!("date,code,listed_shares\n{counts}")).table(
        "published_weights",
        &format!("date,index,code,weight\n{}", each("2025-05-26,topix,#,1")),
    );
    project.run("backtest topix --data market --stand-in float-from-weights").succeeds();
    // 100 stocks × 1,000 shares × ¥4,000.
    assert_eq!(project.column("out/topix/levels.csv", "market_value")[0], "400000000");
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_to_stdout_is_an_error() {
    for arguments in
        [&["rules", "topix"][..], &["check", "--json", "--data", "market"], &["--help"]]
    {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let project = Project::tiny();
        Outcome::of(project.command(arguments).stdout(full))
            .exits(1)
            .complains("stdout cannot be written");
    }
}
