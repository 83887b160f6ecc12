//! An index file goes wherever an index's name does.

use serde_json::Value;

use crate::project::{Project, commands_in, root};

const FILE: &str = r#"id = "mine"
name = "Mine </script><b>"
name_ja = "自作"
[schedule]
base_months = [5]
[universe]
list = "topix"
[rank]
by = "scores.x"
count = 2
[weights]
by = "equal"
"#;

/// 1302 and 1303 are picked at ¥100 each. They end at ¥110 and ¥130, and 1301 at ¥50.
fn project() -> Project {
    let project = Project::new();
    let mut prices = "date,code,close".to_owned();
    for (date, closes) in [
        ("05-30", [100, 100, 100]),
        ("06-30", [100, 100, 100]),
        ("07-01", [100, 90, 130]),
        ("07-02", [50, 110, 130]),
    ] {
        for (code, close) in (1301..).zip(closes) {
            prices += &format!("\n2025-{date},{code},{close}");
        }
    }
    project
        .table("prices", &prices)
        .table("shares", "date,code,listed_shares,free_float \n 2025-05-30,1301,10,1 \n 2025-05-30,1302,10,1 \n 2025-05-30,1303,10,1")
        .table("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06 \n topix,1303,2020-01-06")
        .table("scores", "日付,銘柄コード,指標,値 \n 2025-05-01,1301,x,1 \n 2025-05-01,1302,x,3 \n 2025-05-01,1303,x,2")
        .write("mine.toml", FILE);
    project
}

#[test]
fn files_and_built_in_indices_run_side_by_side() {
    let project = project();
    project.write("other.toml", FILE.replace("\"mine\"", "\"other\""));
    project
        .run("backtest mine.toml topix other.toml --data market --set other.rank.count=1")
        .succeeds();
    assert_eq!(project.column("out/mine/levels.csv", "price"), ["1000.00", "1100.00", "1200.00"]);
    assert_eq!(project.column("out/other/levels.csv", "price"), ["1000.00", "900.00", "1100.00"]);
    assert_eq!(project.column("out/mine/reviews.csv", "scores.x"), ["1", "3", "2"]);
    assert!(project.path("out/topix/levels.csv").exists());
    assert!(!project.read("out/report.html").contains("</script><b>"));

    project.write("twin.toml", FILE.replace("count = 2", "count = 3"));
    project.run("backtest mine.toml twin.toml --data market").exits(2).complains("its own `id`");
}

#[test]
fn each_question_takes_a_file() {
    let project = project();
    project.table(
        "published_levels",
        "date,index,variant,level \n 2025-06-30,mine,price,1000 \n 2025-07-02,mine,price,1200",
    );
    project
        .run("review mine.toml --data market --as-of 2025-05-30 --odds --fund-size 1億")
        .succeeds()
        .says("50,000,000");
    project
        .run("explain mine.toml --data market --date 2025-07-01 --code 1301")
        .succeeds()
        .says("full before rank 3");
    project.run("compare mine.toml --data market --tolerance 0").succeeds();
    let ticks = "time,code,price\n09:00:00,1302,70\n";
    project
        .feed("live mine.toml --data market --date 2025-07-02", ticks)
        .succeeds()
        .says("1000.00");

    let rules = project.run("rules mine.toml --set rank.count=1").succeeds().stdout;
    project.write("rules.toml", rules);
    project
        .run("backtest mine.toml --data market --rules rules.toml")
        .succeeds()
        .says("rank.count=1");
}

#[test]
fn a_split_sweep_ranks_each_side() {
    let project = project();
    let sweep = "sweep mine.toml --data market --vary rank.count=1,2,3";
    let outcome = project.run(&format!("{sweep} --split 2025-07-01 --out out --json")).succeeds();
    let column = |name| project.column("out/mine/sweep.csv", name);
    // The file as it is written comes first. One stock has 100, 90, 110; three have 300, 320, 290.
    assert_eq!(column("return_before")[..3], ["0.1", "-0.1", "0.1"]);
    assert_eq!(column("return_after")[1], "0.22222222");
    assert_eq!(column("rank_before"), ["", "3", "1", "2"]);
    assert_eq!(column("rank_after"), ["", "1", "2", "3"]);
    // 1 − 6 × (4 + 1 + 1) / (3 × 8)
    let json: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!((json["split"]["rank_correlation"].as_f64().unwrap() + 0.5).abs() < 1e-12);
    project.run(&format!("{sweep} --split 2025-07-02")).exits(2).complains("not inside the sweep");
}

#[test]
fn daily_stops_when_a_rule_of_the_file_changes_and_not_for_a_comment() {
    let project = project();
    let daily = |date| {
        project.run(&format!(
            "daily mine.toml --data market --date {date} --accept day-without-prices"
        ))
    };
    daily("2025-07-01").succeeds();
    let published = project.files("out");
    project.write("mine.toml", FILE.replace("count = 2", "count = 3"));
    daily("2025-07-02").exits(2).complains("`rank.count` was 2, and is now 3.");
    assert_eq!(project.files("out"), published);
    project.write("mine.toml", format!("# A note.\n{FILE}"));
    daily("2025-07-02").succeeds().says("1200.00");
    let unnamed = project.run("daily --data market --date 2025-07-02 --from 2025-07-01");
    unnamed.succeeds().complains("not advanced: mine");
}

#[test]
fn check_says_what_a_file_lacks_and_an_error_names_what_there_is() {
    let project = project();
    project.write(
        "roe.toml",
        FILE.replace("scores.x", "roe").replace("\"equal\"", "\"equal\"\nsector_cap = 0.6"),
    );
    project.run("check roe.toml --data market").succeeds().says("lacks `financials`, `sector`");
    project.write("typo.toml", FILE.replace("scores.x", "scores.xx"));
    project.run("backtest typo.toml --data market").exits(1).complains("`scores` has: x.");
}

#[test]
fn a_mistake_names_the_file_and_its_line_in_any_encoding() {
    let project = project();
    let wrong = FILE.replace("count", "cuont");
    let utf16: Vec<u8> =
        format!("\u{feff}{wrong}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cp932 = encoding_rs::SHIFT_JIS.encode(&wrong).0.into_owned();
    for bytes in [wrong.replace('\n', "\r\n").into_bytes(), utf16, cp932] {
        project
            .write("wrong.toml", bytes)
            .run("backtest wrong.toml")
            .exits(1)
            .complains("wrong.toml, line 10, column 1");
    }
    project.write("taken.toml", FILE.replace("\"mine\"", "\"topix\""));
    project
        .run("backtest taken.toml")
        .exits(1)
        .complains("taken.toml, line 1, column 6: `topix` is the id of a built-in");
    project.run("backtest absent.toml").exits(1).complains("jpindex new");
}

#[test]
fn new_names_the_index_after_its_file_and_replaces_nothing() {
    let project = Project::new();
    for (name, id) in
        [("Yield_30", "yield-30"), ("topix.toml", "my-topix"), ("高配当.toml", "my-index")]
    {
        project.run(&format!("new {name}")).succeeds().says(&format!("`{id}`"));
    }
    let written = project.read("Yield_30.toml");
    project.run("new Yield_30.toml --like topix-hd40").exits(1).complains("already there");
    assert_eq!(project.read("Yield_30.toml"), written);
}

#[test]
fn the_manual_lists_every_measure_and_its_tutorial_runs() {
    let project = Project::new();
    let manual = std::fs::read_to_string(root().join("docs/index-file.md")).unwrap();
    let listed: Value =
        serde_json::from_str(&project.run("measures --json").succeeds().stdout).unwrap();
    for measure in listed.as_array().unwrap() {
        assert!(manual.contains(&format!("`{}`", measure["name"].as_str().unwrap())), "{measure}");
    }

    let page = "docs/design-an-index.md";
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    let edited = text.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    for command in commands_in(page).iter().filter(|command| !command.contains("--data")) {
        project.run(&command.replace("--odds", "--odds --paths 20")).succeeds();
        project.write("steady.toml", edited);
    }
    assert!(project.path("out/steady/levels.csv").exists());
}
