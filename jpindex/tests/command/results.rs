//! What `backtest` calculates, writes and prints.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::project::Project;

const LEVELS: &str = "out/topix/levels.csv";

#[test]
fn levels_follow_the_float_adjusted_cap() {
    let project = Project::tiny();
    assert_eq!(project.run("backtest topix --data market").succeeds().stderr, "");
    assert_eq!(project.column(LEVELS, "price"), ["100.00", "101.00", "105.00", "102.50"]);
    // 105 × 410,000 / (420,000 − 21,000), and with 15.315% of the dividend withheld.
    assert_eq!(project.column(LEVELS, "total")[3], "107.89");
    assert_eq!(project.column(LEVELS, "net")[3], "107.03");
}

#[test]
fn each_result_file_has_its_columns() {
    let project = Project::tiny();
    project.table("events", "date,code,kind,shares \n 2025-06-03,1302,public_offering,101");
    project.run("backtest topix --data market").succeeds();
    let files = project.tables("out/topix").into_keys();
    let files = files.map(|name| format!("{name}\n{}", project.read(&format!("out/topix/{name}"))));
    insta::assert_snapshot!(files.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_span_defaults_to_the_days_that_work() {
    let project = Project::tiny();
    project.run("backtest topix --data market").says("2025-06-02 to 2025-06-05");
    project.run("backtest topix --data market --from 2025-06-04").says("2025-06-04 to 2025-06-05");
    project.run("backtest topix --data market --to 2025-06-03").says("2025-06-02 to 2025-06-03");
    project.table("shares", "date,code,float_shares \n 2025-06-03,1301,9 \n 2025-06-03,1302,9");
    project.run("backtest topix --data market").says("2025-06-03 to 2025-06-05");
}

#[test]
fn a_run_starts_once_nine_members_in_ten_have_share_counts() {
    let project = Project::new();
    let codes = || 1301..1311;
    let days = ["02", "03", "04", "05", "06", "09", "10", "11", "12", "13"];
    let rows = |header: &str, rows: Vec<String>| format!("{header}\n{}", rows.join("\n"));
    let prices = days.iter().flat_map(|day| codes().map(move |it| format!("2025-06-{day},{it},5")));
    project.table("prices", &rows("date,code,close", prices.collect()));
    let members = codes().map(|code| format!("topix,{code},2020-01-06"));
    project.table("memberships", &rows("index,code,from", members.collect()));
    // One stock's count arrives each day.
    let shares = codes().zip(days).map(|(code, day)| format!("2025-06-{day},{code},100"));
    project.table("shares", &rows("date,code,float_shares", shares.collect()));
    project.run("backtest topix --data market").succeeds().says("2025-06-12 to 2025-06-13");
}

#[test]
fn a_run_starts_at_the_published_level() {
    let project = Project::tiny();
    project.table("published_levels", "date,index,variant,level \n 2025-06-02,topix,price,2000");
    project.run("backtest topix --data market").succeeds();
    assert_eq!(project.column(LEVELS, "price"), ["2000.00", "2020.00", "2100.00", "2050.00"]);
    assert_eq!(project.column(LEVELS, "total")[0], "2000.00");
}

#[test]
fn with_no_index_named_the_others_say_what_they_lack() {
    let project = Project::tiny();
    project
        .run("backtest --data market")
        .succeeds()
        .says("(topix)")
        .says("(topix-listed-cap)")
        .complains("topix-hd40 cannot run")
        .complains("topix-hd-growth cannot run: there is no `financials` table")
        .complains("nikkei-hd50 cannot run: there is no `forecasts` table");
    assert!(!project.path("out/nikkei-hd50").exists());
    assert_eq!(project.column("out/topix-listed-cap/levels.csv", "net"), [""; 4]);
}

#[test]
fn a_gzipped_table_gives_the_same_results() {
    let project = Project::tiny();
    project.run("backtest topix --data market --out plain").succeeds();
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(project.read("market/prices.csv").as_bytes()).unwrap();
    project.remove("market/prices.csv").write("market/prices.csv.gz", gzip.finish().unwrap());
    project.run("backtest topix --data market").succeeds();
    assert_eq!(project.tables("out"), project.tables("plain"));
}

#[test]
fn many_gaps_of_one_kind_earn_one_warning() {
    let project = Project::tiny();
    let members: String = (1301..1308).map(|code| format!("topix,{code},2020-01-06\n")).collect();
    let shares: String = (1301..1308).map(|code| format!("2025-06-02,{code},1000,1\n")).collect();
    project
        .table("memberships", &format!("index,code,from\n{members}"))
        .table("shares", &format!("date,code,listed_shares,free_float\n{shares}"));
    let outcome = project.run("backtest topix topix-listed-cap --data market").succeeds();
    assert_eq!(outcome.stderr.matches("warning:").count(), 1, "{}", outcome.stderr);
    outcome
        .complains("[member-without-price]")
        .complains("1303 on 2025-06-02")
        .complains("and 2 more")
        .complains("In topix, topix-listed-cap.");
}
