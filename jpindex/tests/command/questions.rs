//! `review`, `explain`, `compare`, `rules` and `sweep`.

use itertools::Itertools;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::project::Project;

fn json(project: &Project, arguments: &str) -> Value {
    serde_json::from_str(&project.run(&format!("{arguments} --json")).succeeds().stdout).unwrap()
}

/// What the command prints, which must fit the terminal.
fn text(project: &Project, arguments: &str) -> String {
    let printed = project.run(arguments).succeeds().stdout;
    assert_eq!(printed.lines().find(|line| line.width() > 100), None);
    printed
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Four stocks of ¥1,000 that yield 5%, 4%, 3% and 2%. The index holds two, with a buffer of three,
/// and its known members are the last two.
fn four_stocks() -> Project {
    let project = Project::new();
    let each = |row: &str| (1301..=1304).map(|code| row.replace('#', &code.to_string())).join("\n");
    let prices =
        each("2025-05-29,#,1000,60000000\n2025-05-30,#,1000,60000000\n2025-06-02,#,1000,60000000");
    let members = "topix-hd40,1303,2025-01-06\ntopix-hd40,1304,2025-01-06";
    project
        .table("prices", &format!("date,code,close,traded_value\n{prices}"))
        .table("shares", &format!("date,code,listed_shares,free_float\n{}", each("2025-05-29,#,1000000,1")))
        .table("memberships", &format!("index,code,from\n{}\n{members}", each("topix100,#,2025-01-06")))
        .table("dividends", "code,ex_date,actual\n1301,2025-03-28,50\n1302,2025-03-28,40\n1303,2025-03-28,30\n1304,2025-03-28,20")
        .write("rules.toml", "[topix-hd40]\ncount = 2\nbuffer = 3\ncap = 1\n");
    project
}

const SMALL: &str = "topix-hd40 --data market --rules rules.toml";

#[test]
fn a_preview_with_odds_and_trades() {
    insta::assert_snapshot!(text(
        &Project::new(),
        "review topix-hd40 --as-of 2026-03-31 --odds --paths 200 --fund-size 50e9"
    ));
}

#[test]
fn a_pending_review_gives_the_changes_that_would_flip_it() {
    let review = json(&four_stocks(), &format!("review {SMALL}"));
    assert_eq!([&review["status"], &review["incumbents"]["source"]], ["pending", "memberships"]);
    assert_eq!([&review["additions"], &review["deletions"]], [&json!(["1301"]), &json!(["1304"])]);
    let flip = |code: &str, of: &str| {
        let mut near = review["near_the_lines"].as_array().unwrap().iter();
        (number(&near.find(|stock| stock["code"] == code).unwrap()[of]) * 1000.0).round() / 10.0
    };
    // 1301 loses its place to 1302 under 4%: at 50 / 1,250, or at 40 / 1,000.
    assert_eq!([flip("1301", "price_change"), flip("1301", "dividend_change")], [25.0, -20.0]);
    // 1304 is within the buffer over 3%: at 20 / 666.7, or at 30 / 1,000.
    assert_eq!([flip("1304", "price_change"), flip("1304", "dividend_change")], [-33.3, 50.0]);
}

#[test]
fn a_fund_trades_from_the_published_weights_to_the_new_ones() {
    let project = four_stocks();
    project.table(
        "published_weights",
        "date,index,code,weight\n2025-05-29,topix-hd40,1303,60\n2025-05-29,topix-hd40,1304,40",
    );
    let review = json(&project, &format!("review {SMALL} --fund-size 300,000,000"));
    // 1301 goes from 0 to 50%, 1304 from 40% to 0, and 1303 from 60% to 50%. A day trades ¥60 million.
    let trades = review["trades"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| [&it["yen"], &it["lots"], &it["days"]].map(number));
    assert_eq!(
        trades.collect_vec(),
        [[150e6, 1500.0, 2.5], [-120e6, -1200.0, 2.0], [-30e6, -300.0, 0.5]]
    );
    assert_eq!(review["turnover"], 0.5);
}

#[test]
fn on_a_base_date_it_is_the_review_of_the_backtest() {
    let project = Project::new();
    project.run("backtest topix-hd40 topix-hd-growth nikkei-hd50 --to 2018-06-29").succeeds();
    for (index, base) in [
        ("topix-hd40", "2018-05-31"),
        ("nikkei-hd50", "2018-05-31"),
        ("topix-hd-growth", "2018-06-29"),
    ] {
        project
            .run(&format!("review {index} --as-of {base} --out alone"))
            .succeeds()
            .says("replaying");
        let rows = |out: &str| {
            let table = project.read(&format!("{out}/{index}/reviews.csv"));
            table.lines().filter(|line| line.starts_with(base)).map(str::to_owned).collect_vec()
        };
        assert!(rows("out").len() >= 100);
        // `review` adds columns at the end.
        for (alone, in_backtest) in rows("alone").iter().zip_eq(rows("out")) {
            assert!(alone.starts_with(&format!("{in_backtest},")), "{alone}\n{in_backtest}");
        }
    }
}

#[test]
fn later_facts_change_no_review() {
    const AS_OF: &str = "2017-05-10";
    let project = Project::new();
    project.run("sample market").succeeds();
    // Each table's column that dates a row, and the cells that only a later day fills in.
    let tables: [(&str, &str, &[&str]); 8] = [
        ("prices", "date", &[]),
        ("shares", "date", &[]),
        ("events", "date", &[]),
        ("forecasts", "date", &[]),
        ("overrides", "date", &[]),
        ("financials", "announced", &[]),
        ("memberships", "from", &["to"]),
        ("dividends", "ex_date", &["announced", "actual", "fixed"]),
    ];
    for (name, dated, later) in tables {
        let table = project.read(&format!("market/{name}.csv"));
        let header = table.lines().next().unwrap();
        let column = |name: &str| header.split(',').position(|column| column == name).unwrap();
        let dated = column(dated);
        let known =
            table.lines().skip(1).filter(|row| row.split(',').nth(dated).unwrap() <= AS_OF).map(
                |row| {
                    let mut cells = row.split(',').collect_vec();
                    if later.first().is_some_and(|first| cells[column(first)] > AS_OF) {
                        later.iter().for_each(|name| cells[column(name)] = "");
                    }
                    cells.join(",")
                },
            );
        project.write(&format!("then/{name}.csv"), format!("{header}\n{}\n", known.format("\n")));
    }
    project.write("then/securities.csv", project.read("market/securities.csv"));
    for index in ["topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let review = |data| {
            json(
                &project,
                &format!("review {index} --as-of {AS_OF} --odds --paths 20 --data {data}"),
            )
        };
        let then = review("then");
        assert_eq!(then["status"], "preview");
        assert!(then == review("market"), "{index}");
    }
}

#[test]
fn the_odds_fill_every_place_and_are_the_same_on_any_cores() {
    let project = Project::new();
    let odds = |more| {
        json(&project, &format!("review topix-hd40 --as-of 2016-01-29 --odds --paths 100 {more}"))["stocks"].clone()
    };
    let stocks = odds("--threads 1");
    let chances =
        stocks.as_array().unwrap().iter().map(|stock| number(&stock["chance"])).collect_vec();
    assert!((chances.iter().sum::<f64>() - 40.0).abs() < 1e-9);
    assert!(chances.iter().any(|chance| (0.1..0.9).contains(chance)));
    assert!(stocks == odds("--threads 3") && stocks != odds("--seed 2"));
}

#[test]
fn a_stock_is_followed_through_its_review() {
    insta::assert_snapshot!(text(
        &Project::new(),
        "explain topix-hd-growth --date 2026-09-30 --code 2302"
    ));
}

#[test]
fn a_stock_that_was_not_selected_is_explained_even_before_any_level() {
    let project = four_stocks();
    insta::assert_snapshot!(text(
        &project,
        &format!("explain {SMALL} --date 2025-06-02 --code 1302.T")
    ));
    project
        .run(&format!("explain {SMALL} --date 2025-06-02 --code 9999"))
        .exits(1)
        .complains("9999");
}

#[test]
fn a_day_is_split_into_stocks_dividends_and_adjustments() {
    let project = Project::tiny();
    project.table("events", "date,code,kind,shares \n 2025-06-04,1301,public_offering,400");
    // From 420,000, 200 new index shares at 105 add 21,000, or 5.25 points, which the new base takes
    // back. On 441,000, 1301 then gains 6,000 and 1302 loses 15,000: +1.429 and -3.571 points.
    insta::assert_snapshot!(text(&project, "explain topix --data market --date 2025-06-05"));
    project.run("explain topix --data market --date 2025-06-07").exits(1).complains("closed");
}

#[test]
fn the_parts_of_a_day_leave_only_rounding() {
    // An ex-date, a true-up day, and a review's effective date.
    for (index, date) in [
        ("nikkei-hd50", "2016-03-29"),
        ("topix", "2016-06-07"),
        ("topix-hd-growth", "2016-02-29"),
        ("nikkei-hd50", "2016-06-30"),
    ] {
        let day = json(&Project::new(), &format!("explain {index} --date {date}"));
        assert!(["dividends", "adjustments"].iter().any(|list| day[list] != json!([])));
        let stocks: f64 =
            day["stocks"].as_array().unwrap().iter().map(|stock| number(&stock["points"])).sum();
        assert!((stocks - number(&day["variants"]["price"]["stocks"])).abs() < 1e-9);
        for (variant, parts) in day["variants"].as_object().unwrap() {
            assert!(number(&parts["rounding"]).abs() < 0.025, "{index} {date} {variant}: {parts}");
        }
    }
}

#[test]
fn levels_and_weights_are_compared_with_the_published_ones() {
    let project = Project::tiny();
    project.run("compare topix --data market").exits(1).complains("nothing to compare");
    // Ours are 1,000, 1,010, 1,050 and 1,025. 1,050 / 1,047.90 is 20.04 basis points.
    let levels = [
        "02,topix,price,1000",
        "03,topix,price,1010",
        "04,topix,price,1047.90",
        "05,topix,price,1024",
    ];
    project.table(
        "published_levels",
        &format!("date,index,variant,level\n2025-06-{}", levels.join("\n2025-06-")),
    );
    project.table(
        "published_weights",
        "date,index,code,weight\n2025-06-03,topix,1302,90\n2025-06-03,topix,1303,10",
    );
    project
        .run("compare topix --data market --tolerance 20")
        .exits(1)
        .complains("20.0 basis points");
    insta::assert_snapshot!(text(&project, "compare topix --data market --tolerance 20.1"));
}

#[test]
fn the_rules_print_as_toml_that_reads_back_unchanged() {
    let project = Project::new();
    insta::assert_snapshot!(text(&project, "rules topix-hd40 --set buffer=60"));
    for index in ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        let printed = text(&project, &format!("rules {index}"));
        project.write("rules.toml", &printed);
        assert_eq!(text(&project, &format!("rules {index} --rules rules.toml")), printed);
    }
}

#[test]
fn a_mistake_in_a_file_of_rules_names_its_line() {
    let project = Project::new();
    for (rules, complaint) in [
        (
            "[topix-hd40]\n\nbufer = 60",
            "rules.toml, line 3: there is no rule `bufer` in topix-hd40. Did you mean `buffer`?",
        ),
        ("cap = 7\ncount = 30", "rules.toml, line 1: topix-hd40: the rule `cap` cannot be 7"),
        ("[topix-hd41]\ncount = 30", "rules.toml, line 1: there is no such index"),
        ("count = = 3", "rules.toml is not TOML"),
    ] {
        project
            .write("rules.toml", rules)
            .run("rules topix-hd40 --rules rules.toml")
            .exits(1)
            .complains(complaint);
    }
}

#[test]
fn a_sweep_runs_each_combination_against_the_rulebook() {
    let project = Project::new();
    insta::assert_snapshot!(text(
        &project,
        "sweep topix-hd40 --to 2018-12-28 --vary count=10,40 --vary cap=5%,0.1 --out out"
    ));
    let figure = |name| project.column("out/topix-hd40/sweep.csv", name);
    // The fourth row is the rulebook's own values again.
    assert_eq!((&figure("return")[3], &*figure("tracking_error")[3]), (&figure("return")[0], "0"));
    project.run("sweep topix-hd40 --vary cuont=30,40").exits(2).complains("Did you mean `count`?");
    project.run("sweep topix-hd40 --vary count=0,40").exits(2).complains("cannot be 0");
}
