//! A backtest's costs, benchmark and history of holdings.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};

use crate::project::Project;

fn numbers(project: &Project, file: &str, column: &str) -> Vec<f64> {
    project
        .column(&format!("out/{file}.csv"), column)
        .iter()
        .map(|it| it.parse().unwrap())
        .collect()
}

/// On 2025-06-03 two banks gain 10% and 0%, and a shipper loses 5% as it pays 5 yen. TOPIX has them
/// at 25%, 25% and 50%. `own` has only the first bank and the shipper, at 75% and 25%.
#[test]
fn a_day_is_split_into_allocation_selection_and_dividends() {
    let project = Project::new();
    project
        .table("prices", "date,code,close \n 2025-06-02,1301,100 \n 2025-06-02,1302,100 \n 2025-06-02,1303,100 \n 2025-06-03,1301,110 \n 2025-06-03,1302,100 \n 2025-06-03,1303,95")
        .table("shares", "date,code,listed_shares,free_float \n 2025-06-02,1301,1000,1 \n 2025-06-02,1302,1000,1 \n 2025-06-02,1303,2000,1")
        .table("securities", "code,sector \n 1301,銀行業 \n 1302,銀行業 \n 1303,海運業")
        .table("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06 \n topix,1303,2020-01-06")
        .table("dividends", "code,ex_date,actual \n 1303,2025-06-03,5")
        .table("published_weights", "date,index,code,weight \n 2025-06-02,own,1301,75 \n 2025-06-02,own,1303,25")
        .write("own.toml", "id = 'own'\nschedule.base_months = [12]\nuniverse.list = 'topix'\nrank = { by = 'market_cap', count = 2 }\nweights.by = 'equal'");
    project
        .run("backtest own.toml --data market --from 2025-06-02 --benchmark topix")
        .succeeds()
        .says("50.1%");

    let column = |name| project.column("out/own/attribution.csv", name);
    let keys = izip!(column("sector"), column("code"), column("kind"))
        .map(|(a, b, c)| format!("{a} {b} {c}"));
    let effects: BTreeMap<_, _> =
        keys.zip(numbers(&project, "own/attribution", "effect")).collect();
    // TOPIX's prices are flat, its banks gain 5% and its shippers lose 5%. The index gains 6.25%.
    for (key, expected) in [
        ("銀行業  allocation", 0.25 * 0.05),
        ("海運業  allocation", -0.25 * -0.05),
        ("銀行業 1301 selection", 0.5 * 0.05),
        ("銀行業 1302 selection", -0.25 * -0.05),
        ("海運業 1303 selection", 0.0),
        ("海運業 1303 dividends", 1.0625 * 0.0125 / 0.9875 - 0.025 / 0.975),
    ] {
        assert!((effects[key] - expected).abs() < 1e-9, "{key}: {effects:?}");
    }
    assert_eq!(effects.len(), 7);
}

#[test]
fn effects_add_up_to_the_difference_in_total_return_and_leave_only_rounding() {
    let project = Project::new();
    project.run("backtest --benchmark topix --from 2023-01-04 --no-report").succeeds();
    let growth = |index: &str| {
        let levels = numbers(&project, &format!("{index}/levels"), "total");
        levels[levels.len() - 1] / levels[0]
    };
    for index in ["topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let effects = numbers(&project, &format!("{index}/attribution"), "effect");
        let gap = effects.iter().sum::<f64>() - (growth(index) - growth("topix"));
        assert!(gap.abs() < 1e-9, "{index}: {gap}");
        let rounding = effects[effects.len() - 1];
        assert!(rounding.abs() < 2e-4, "{index}: {rounding}");
    }
    assert!(!project.path("out/topix/attribution.csv").exists());
    project.run("backtest topix --benchmark topix").exits(2).complains("its own benchmark");
}

#[test]
fn a_cost_is_paid_on_both_sides_of_the_turnover() {
    let project = Project::new();
    let span = "--from 2025-06-02 --to 2025-12-30 --cost 100";
    project.run(&format!("backtest topix-hd40 {span}")).succeeds().says("total after 100 bp cost");
    let gross = numbers(&project, "topix-hd40/levels", "total");
    let net = numbers(&project, "topix-hd40/levels", "total_after_cost");
    assert_eq!(gross[0], net[0]);

    project.run(&format!("sweep topix-hd40 --vary count=40 {span} --out out")).succeeds();
    let turnover = numbers(&project, "topix-hd40/sweep", "turnover")[0];
    let left = net[net.len() - 1] / gross[gross.len() - 1];
    assert!(turnover > 0.05 && (left - (1.0 - 2.0 * turnover * 0.01)).abs() < 1e-5);
    let swept = numbers(&project, "topix-hd40/sweep", "return_after_cost")[0];
    assert!((1.0 + swept - net[net.len() - 1] / net[0]).abs() < 1e-5);
}

#[test]
fn the_history_of_holdings_has_what_a_run_to_each_day_ends_with() {
    let project = Project::new();
    let run = "backtest topix-hd40 --from 2025-05-15 --no-report";
    project.run(&format!("{run} --to 2025-07-02 --holdings-every month")).succeeds();
    let dates =
        || project.column("out/topix-hd40/holdings_history.csv", "date").into_iter().dedup();
    assert_eq!(dates().collect_vec(), ["2025-05-30", "2025-06-30", "2025-07-02"]);
    let history = project.read("out/topix-hd40/holdings_history.csv");
    for date in dates() {
        project.run(&format!("{run} --to {date} --out end")).succeeds();
        let rows = history.lines().filter(|row| row.starts_with(&date)).collect_vec();
        assert_eq!(rows, project.read("end/topix-hd40/holdings.csv").lines().skip(1).collect_vec());
    }
    project.run(&format!("{run} --to 2025-05-21 --holdings-every day")).succeeds();
    assert_eq!(dates().count(), 5);
}
