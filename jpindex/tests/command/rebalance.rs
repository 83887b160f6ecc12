//! Orders, on stocks whose arithmetic is in sight, and on the sample.

use itertools::{Itertools, izip};
use serde_json::Value;

use crate::project::Project;

/// TOPIX is 50% 1301, 30% 1302 and 20% 1303, each at ¥1,000. 1304 is not in it.
fn project() -> Project {
    let project = Project::new();
    let prices =
        (1301..=1304).map(|code| format!("2025-05-29,{code},1000,1e6\n2025-05-30,{code},1000,1e6"));
    project
        .table("prices", &format!("date,code,close,traded_value\n{}", prices.format("\n")))
        .table("shares", "date,code,listed_shares,free_float \n 2025-05-29,1301,5000,1 \n 2025-05-29,1302,3000,1 \n 2025-05-29,1303,2000,1")
        .table("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06 \n topix,1303,2020-01-06")
        .table("dividends", "code,ex_date,actual \n 1301,2024-09-27,10 \n 1301,2025-03-28,20 \n 1302,2025-03-28,50");
    project
}

fn changes(project: &Project, arguments: &str) -> String {
    project.run(&format!("rebalance topix --data market --out out {arguments}")).succeeds();
    let column = |name| project.column("out/topix/orders.csv", name);
    izip!(column("code"), column("shares_change"))
        .map(|(code, it)| format!("{code}:{it}"))
        .join(" ")
}

fn json(project: &Project, arguments: &str) -> Value {
    serde_json::from_str(&project.run(&format!("{arguments} --json")).succeeds().stdout).unwrap()
}

#[test]
fn cash_buys_the_index_and_pays_its_costs() {
    let project = project();
    let outcome = project.run("rebalance topix --data market --cash 100.2万 --cost 20 --out out");
    outcome.succeeds().says("costs ¥2,000").says("not advice").says("too few days of prices");
    let column = |table, name| project.column(&format!("out/topix/{table}.csv"), name);
    assert_eq!(column("orders", "shares_after"), ["500", "300", "200"]);
    assert_eq!(column("orders", "weight_after"), column("orders", "index_weight"));
    assert_eq!(column("orders", "days_of_traded_value"), ["0.5", "0.3", "0.2"]);
    // September: 500 × 10. March: 500 × 20 + 300 × 50. The tax is 20.315%.
    assert_eq!(column("expected_dividends", "month"), ["2025-09", "2026-03"]);
    assert_eq!(column("expected_dividends", "before_tax"), ["5000", "25000"]);
    assert_eq!(column("expected_dividends", "after_tax"), ["3984", "19921"]);
}

#[test]
fn holdings_are_sold_kept_or_withdrawn_from() {
    let project = project();
    project.write("held.csv", "銘柄コード,保有株数\n1301,500\n1304,500\n");
    let run = |arguments| changes(&project, &format!("--holdings held.csv --cost 0 {arguments}"));
    assert_eq!(run(""), "1301:0 1302:300 1303:200 1304:-500");
    assert_eq!(run("--exclude 1302,1303 --keep 1304"), "1301:0 1304:0");
    assert_eq!(run("--max-stocks 2").split(' ').map(|it| &it[..4]).join(" "), "1301 1302 1304");
    assert_eq!(run("--cash -50万 --lot 1"), "1301:-250 1302:150 1303:100 1304:-500");
    assert_eq!(run("--min-order 60万"), "1301:0 1304:0");
}

#[test]
fn a_holding_without_a_price_is_named() {
    let project = project();
    project.write("held.csv", "code,shares\n1301,500\n1306,10\n");
    let command = "rebalance topix --data market --holdings held.csv --out out";
    project.run(command).exits(1).complains("1306").complains("--keep CODE");
    assert!(!project.path("out").exists());
    project.run(&format!("{command} --keep 1306")).succeeds().says("left out of every figure");
    project.run(&format!("{command} --keep 1306 --cash -1億")).exits(1).complains("worth ¥500,000");
}

#[test]
fn an_account_that_has_followed_its_orders_gets_no_more() {
    let project = Project::new();
    let first = json(&project, "rebalance topix-hd40 --cash 2000万 --as-of 2026-02-02 --out out");
    let figure = |name: &str| first[name].as_f64().unwrap();
    assert!(figure("tracking_error_after") < figure("tracking_error_before") / 4.0);
    for day in ["2026-02-02", "2026-02-09"] {
        let account =
            format!("--holdings out/topix-hd40/orders.csv --cash {}", figure("cash_left"));
        project
            .run(&format!("rebalance topix-hd40 {account} --as-of {day}"))
            .succeeds()
            .says("No orders");
    }
}

#[test]
fn after_the_review_the_target_is_its_basket() {
    let project = Project::new();
    let review = json(&project, "review nikkei-hd50 --as-of 2026-06-01");
    let orders =
        json(&project, "rebalance nikkei-hd50 --as-of 2026-06-01 --cash 100億 --after-review");
    let codes = |list: &Value| list.as_array().unwrap().iter().map(Value::to_string).collect_vec();
    let picks = [codes(&review["additions"]), codes(&review["staying"])].concat();
    let bought = orders["stocks"].as_array().unwrap().iter().map(|it| it["code"].to_string());
    assert!(!codes(&review["additions"]).is_empty());
    assert_eq!(bought.collect_vec(), picks.into_iter().sorted().collect_vec());
    assert_eq!(orders["effective_date"], review["effective_date"]);
}

#[test]
fn later_prices_change_no_order() {
    let data = jpindex::Dataset::sample();
    let day = index_core::date(2024, 2, 1);
    let known = jpindex::Dataset::new(data.market().as_known_on(day).unwrap());
    let mut options = jpindex::RebalanceOptions::default();
    options.as_of = Some(day);
    options.cash = 10_000_000.into();
    let index = jpindex::Index::named("topix-hd40").unwrap();
    let [then, now] = [known, data].map(|data| data.rebalance(&index, &options).unwrap());
    assert_eq!(then.tables()[0].to_csv(), now.tables()[0].to_csv());
    assert_eq!(then.tracking_error_after, now.tracking_error_after);
}
