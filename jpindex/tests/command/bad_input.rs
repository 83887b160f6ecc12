//! Bad data exits with 1, and says where it is and what to do.

use insta::assert_snapshot;

use crate::project::{PRICES, Project};

fn refusal(project: &Project) -> String {
    let outcome = project.run("backtest topix --data market").exits(1);
    assert_eq!(outcome.stdout, "");
    assert!(!project.path("out").exists());
    outcome.stderr.replace("market\\", "market/")
}

#[test]
fn an_unreadable_cell() {
    assert_snapshot!(refusal(Project::tiny().table("prices", &PRICES.replace("104", "1o4"))));
}

#[test]
fn an_impossible_cell() {
    let shares = "date,code,listed_shares,free_float
                  2025-06-02,1302,1000,1
                  2025-06-02,1301,2000,50";
    assert_snapshot!(refusal(Project::tiny().table("shares", shares)));
}

#[test]
fn a_missing_column() {
    let memberships = "index,code \n topix,1301";
    assert_snapshot!(refusal(Project::tiny().table("memberships", memberships)));
}

#[test]
fn a_missing_table() {
    assert_snapshot!(refusal(Project::tiny().remove("market/shares.csv")));
}

#[test]
fn a_missing_folder() {
    Project::new().run("backtest --data nowhere").exits(1).complains("nowhere");
}

#[test]
fn a_day_outside_the_prices() {
    let outcome = Project::tiny().run("backtest topix --data market --to 2025-07-01");
    outcome.exits(1).complains("2025-07-01 is outside the prices, 2025-06-02 to 2025-06-05");
}
