//! `--stand-in`, on markets small enough to work out by hand.

use index_core::{Calendar, date};
use itertools::Itertools;

use crate::project::Project;

fn levels(project: &Project) -> Vec<String> {
    project.column("out/topix/levels.csv", "price")
}

const LISTED_ONLY: &str = "date,code,listed_shares \n 2025-06-02,1301,2000 \n 2025-06-02,1302,1000";

#[test]
fn an_error_names_the_stand_ins_that_would_serve() {
    let project = Project::tiny();
    (project.run("backtest nikkei-hd50 --data market").exits(1))
        .complains("--stand-in trailing-dividends");
    project.table("shares", LISTED_ONLY);
    (project.run("backtest topix --data market").exits(1))
        .complains("--stand-in float-from-weights")
        .complains("--stand-in free-float-1");
    project.run("backtest --stand-in float").exits(2).complains("float-from-weights");
}

#[test]
fn a_stand_in_with_no_gap_to_fill_changes_nothing_and_is_not_named() {
    let project = Project::tiny();
    let outcome = project.run("backtest topix --data market --stand-in free-float-1").succeeds();
    assert!(!outcome.complains("free-float-1 changed nothing").stdout.contains("stand-in"));
    assert_eq!(levels(&project), ["100.00", "101.00", "105.00", "102.50"]);
}

#[test]
fn a_free_float_of_1_is_named_only_where_it_counts_and_passes_strict() {
    let project = Project::tiny();
    project.table("shares", LISTED_ONLY);
    let run = "backtest topix topix-listed-cap --data market --strict --stand-in free-float-1";
    let outcome = project.run(run).succeeds().complains("2 stocks").complains("In topix.");
    assert_eq!(outcome.stdout.matches("With stand-ins: free-float-1").count(), 1);
    // ¥200,000 and ¥300,000, then ¥508,000, ¥525,000 and ¥520,000.
    assert_eq!(levels(&project), ["100.00", "101.60", "105.00", "104.00"]);
}

#[test]
fn weights_give_floats_on_the_scale_of_those_that_are_known() {
    let project = Project::tiny();
    let weights = "date,index,code,weight \n 2025-06-02,topix,1301,25 \n 2025-06-02,topix,1302,75";
    project.table("published_weights", weights);
    let run = "backtest topix --data market --stand-in free-float-1,float-from-weights";

    // 1302's ¥300,000 is 75, so 1301's 25 is ¥100,000, or 1,000 shares at ¥100.
    let known =
        "date,code,listed_shares,free_float \n 2025-06-02,1302,1000,1 \n 2025-06-02,1301,2000,";
    project.table("shares", known).run(run).succeeds().says("With stand-ins: float-from-weights\n");
    assert_eq!(project.column("out/topix/holdings.csv", "index_shares"), ["1000", "1000"]);

    project.remove("market/shares.csv").run(run).succeeds();
    assert_eq!(levels(&project), ["100.00", "101.00", "105.00", "102.50"]);
}

#[test]
fn the_first_members_are_carried_back_with_a_warning_of_survivorship() {
    let project = Project::tiny();
    project
        .table("memberships", "index,code,from \n topix,1301,2025-06-04 \n topix,1302,2025-06-05");
    let run = "backtest topix --data market --from 2025-06-02";
    project.run(run).exits(1).complains("--stand-in first-membership");
    project.run(&format!("{run} --stand-in first-membership")).succeeds().complains("survivorship");
    // 1301 alone until 1302 joins: then 105 × (110,000 + 300,000) / (105,000 + 315,000).
    assert_eq!(levels(&project), ["100.00", "104.00", "105.00", "102.50"]);
}

#[test]
fn a_member_is_not_carried_back_past_its_first_price() {
    let project = Project::tiny();
    project
        .table("prices", &crate::project::PRICES.replace("2025-06-02,1302,300", ""))
        .table("memberships", "index,code,from \n topix,1301,2025-06-05 \n topix,1302,2025-06-05");
    project.run("backtest topix --data market --strict --stand-in first-membership").succeeds();
    // 1302 joins after its first close: 104 × (105,000 + 315,000) / (104,000 + 300,000).
    assert_eq!(levels(&project)[..3], ["100.00", "104.00", "108.12"]);
}

#[test]
fn size_rank_takes_the_largest_and_changes_only_in_october() {
    let project = Project::new();
    let calendar = Calendar::tokyo();
    let codes = || 1001..=1102;
    let days = calendar.days(date(2024, 5, 31), date(2025, 6, 30)).iter();
    let prices = days.cartesian_product(codes()).map(|(day, code)| format!("{day},{code},100,"));
    let rows = |row: fn(i32) -> String| codes().map(row).join("\n");
    // A higher code is larger. 1001 grows before August's ranking, and 1002 after it.
    let shares = rows(|code| format!("2024-05-31,{code},{code}"));
    let growth = "2024-08-30,1001,9000 \n 2024-09-02,1002,9000";
    let dividends = rows(|code| format!("{code},2024-03-28,1 \n {code},2025-03-28,1"));
    project
        .table("prices", &format!("date,code,close,quote \n {}", prices.format("\n")))
        .table("shares", &format!("date,code,listed_shares \n {shares} \n {growth}"))
        .table("dividends", &format!("code,ex_date,actual \n {dividends}"));
    (project.run("backtest topix-hd40 --data market --stand-in size-rank --stand-in free-float-1"))
        .succeeds()
        .says("With stand-ins: free-float-1, size-rank");
    let column = |name| project.column("out/topix-hd40/reviews.csv", name);
    let ranked = |base: &str| {
        let rows = itertools::izip!(column("base_date"), column("code"), column("rank"));
        let rows = rows.filter(|(date, _, rank)| date == base && !rank.is_empty());
        rows.map(|(_, code, _)| code.parse::<i32>().unwrap()).sorted().collect_vec()
    };
    assert_eq!(ranked("2024-05-31"), (1003..=1102).collect_vec());
    assert_eq!(ranked("2025-05-30"), [1001].into_iter().chain(1004..=1102).collect_vec());
}

#[test]
fn the_dividend_stand_ins_let_their_indices_run() {
    let project = Project::new();
    project.run("sample market").succeeds();
    let financials = project.read("market/financials.csv").replacen("total_dividends", "unused", 1);
    project.write("market/financials.csv", financials).remove("market/forecasts.csv");
    let run = "backtest --data market --from 2025-03-03";
    (project.run(&format!("{run} topix-hd-growth")).exits(1))
        .complains("--stand-in total-dividends");
    (project.run(&format!("{run} --stand-in total-dividends,trailing-dividends")).succeeds())
        .complains("In topix-hd-growth.\n  For exact figures, add `total_dividends`")
        .complains("In nikkei-hd50.\n  Rises and cuts");
}
