//! Flows, on three stocks at ¥100 whose arithmetic is in sight.

use itertools::{Itertools, izip};

use crate::project::Project;

/// An index of the two best scores, in equal weights.
fn file(id: &str, order: &str) -> String {
    format!(
        "id = '{id}'\nschedule.base_months = [5]\nuniverse.list = 'topix'\n\
         rank = {{ by = 'scores.x', order = '{order}', count = 2 }}\nweights.by = 'equal'"
    )
}

/// `high` swaps 1301 for 1303 on 2025-06-30, and `low` swaps them the other way.
fn project() -> Project {
    let project = Project::new();
    let rows = |header: &str, row: &dyn Fn(u32) -> String| {
        format!("{header}\n{}", (1301..=1303).map(row).join("\n"))
    };
    project
        .table("prices", &rows("date,code,close,traded_value", &|code| format!("2025-05-29,{code},100,1000000\n2025-05-30,{code},100,1000000")))
        .table("shares", &rows("date,code,listed_shares,free_float", &|code| format!("2025-05-29,{code},1000,1")))
        .table("memberships", &rows("index,code,from", &|code| format!("topix,{code},2020-01-06")))
        .table("scores", &rows("date,code,name,value", &|code| format!("2025-05-01,{code},x,{code}")))
        .table(
            "published_weights",
            "date,index,code,weight \n 2025-05-29,high,1301,40 \n 2025-05-29,high,1302,60 \n 2025-05-29,low,1302,50 \n 2025-05-29,low,1303,50",
        )
        .write("high.toml", file("high", "highest"))
        .write("low.toml", file("low", "lowest"));
    project
}

fn rows(project: &Project, columns: &str) -> Vec<String> {
    let columns =
        columns.split(' ').map(|name| project.column("out/flows.csv", name)).collect_vec();
    (0..columns[0].len()).map(|at| columns.iter().map(|cells| &cells[at]).join(" ")).collect()
}

#[test]
fn flows_are_netted_across_indices_and_each_day_balances() {
    let project = project();
    let flows = "flows --data market --assets high.toml=1000万 --assets low.toml=4e6 --out out";
    project.run(flows).succeeds().says("¥3.00m");
    assert_eq!(
        rows(&project, "date code high low yen shares days_of_traded_value final trade_date cause"),
        [
            "2025-06-30 1301 -4000000 2000000 -2000000 -20000 2 true 2025-06-27 deletion addition",
            "2025-06-30 1302 -1000000 0 -1000000 -10000 1 true 2025-06-27 review",
            "2025-06-30 1303 5000000 -2000000 3000000 30000 3 true 2025-06-27 addition deletion",
        ]
    );
    assert!(project.path("out/flows.html").exists());

    project.run(&format!("{flows} --as-of 2025-05-29")).succeeds();
    assert_eq!(rows(&project, "final"), ["false"; 3]);
    project.run(&format!("{flows} --odds")).succeeds();
    assert_eq!(rows(&project, "chance"), ["1", "", "1"]);
}

#[test]
fn a_known_removal_is_a_flow_but_a_split_or_a_succession_is_none() {
    let project = project();
    project.table(
        "events",
        "date,code,kind,ratio,other_code,price,listing_date,known
         2025-05-30,1301,delisting_post,,,,,
         2025-06-02,1302,split,2,,,,
         2025-06-10,1303,succession,1,2001,100,2025-06-12,2025-05-01",
    );
    project.table("shares", "date,code,listed_shares,free_float \n 2025-05-29,1301,1000,1 \n 2025-05-29,1302,1000,1 \n 2025-05-29,1303,1000,1 \n 2025-05-30,2001,1000,1");
    project.run("flows --data market --assets topix=300万 --out out").succeeds();
    assert_eq!(
        rows(&project, "date code yen shares cause"),
        [
            "2025-06-05 1301 -1000000 -10000 delisting_post",
            "2025-06-05 1302 500000 10000 reweighting",
            "2025-06-05 1303 500000 5000 reweighting",
        ]
    );
}

#[test]
fn flows_that_cannot_be_known_are_refused() {
    let project = project();
    project
        .run("flows --data market --assets topix=1億 --assets topix=2億")
        .exits(2)
        .complains("twice");
    project.run("flows --data market --assets topix=5M").exits(2).complains("500億");
    project.remove("market/published_weights.csv");
    project
        .run("flows --data market --assets high.toml=1億")
        .exits(1)
        .complains("`published_weights`");
}

#[test]
fn on_the_sample_every_day_balances_and_a_fade_sells_all_of_a_stock() {
    let project = Project::new();
    let assets = "--assets topix=110兆 --assets topix-hd40=1000億 --assets nikkei-hd50=8000億 --assets topix-hd-growth=500億";
    project.run(&format!("flows {assets} --as-of 2026-09-15 --out out")).succeeds();
    let column = |name| project.column("out/flows.csv", name);
    let yen = column("yen").into_iter().map(|yen| yen.parse::<i64>().unwrap());
    let flows =
        izip!(column("date"), column("code"), yen, column("cause"), column("final")).collect_vec();
    for day in flows.chunk_by(|a, b| a.0 == b.0) {
        assert_eq!(day.iter().map(|flow| flow.2).sum::<i64>(), 0, "{}", day[0].0);
    }
    let last = flows.iter().rfind(|flow| flow.3 == "periodic_fade").unwrap();
    let steps =
        flows.iter().filter(|flow| flow.1 == last.1 && flow.3 == "periodic_fade").collect_vec();
    // The re-test of October 2027 may yet stop the last four.
    assert_eq!(
        steps.iter().map(|flow| &flow.4).join(" "),
        "true true true true false false false false"
    );
    assert!(steps.iter().all(|flow| flow.2 < 0));
}

#[test]
fn a_topix_review_that_can_test_nobody_is_refused_and_names_the_stand_in() {
    let project = Project::new();
    project
        .table("prices", "date,code,close \n 2026-06-01,1301,100 \n 2026-06-01,1302,100 \n 2026-06-01,1303,100")
        .table("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06 \n topix,1303,2020-01-06")
        .table("shares", "date,code,listed_shares \n 2026-06-01,1301,10 \n 2026-06-01,1302,10 \n 2026-06-01,1303,10")
        .table("published_weights", "date,index,code,weight \n 2026-06-01,topix,1301,5 \n 2026-06-01,topix,1302,3 \n 2026-06-01,topix,1303,2");
    for command in
        ["review topix", "review topix --stand-in float-from-weights", "flows --assets topix=1兆"]
    {
        let outcome = project.run(&format!("{command} --data market"));
        outcome.exits(1).complains("Try --stand-in free-float-from-weights");
    }
    let too_few = project.run("review topix --data market --stand-in free-float-from-weights");
    too_few.exits(1).complains("No scale put most of the large stocks on a step");
}
