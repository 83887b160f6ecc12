//! The result formats, `run.json`, and the terminal's conventions.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};

use calamine::{Data, Reader, Xlsx, open_workbook};
use parquet::file::reader::{FileReader, SerializedFileReader};
use serde_json::{Value, json};

use crate::project::{PRICES, Project};

fn with_awkward_names() -> Project {
    let project = Project::tiny();
    project.table("securities", "code,name \n 1301,=1+1 \n 1302,\"架空\u{1b}[2J商事, Inc.\"");
    project
}

fn json_of(project: &Project, path: &str) -> Value {
    serde_json::from_str(&project.read(path)).unwrap()
}

#[test]
fn csv_is_marked_as_utf8_and_a_formula_stays_text() {
    let project = with_awkward_names();
    project.run("backtest topix --data market").succeeds();
    assert!(project.files("out")["topix/holdings.csv"].starts_with("\u{feff}date,".as_bytes()));
    assert_eq!(
        project.column("out/topix/holdings.csv", "name"),
        ["'=1+1", "架空\u{1b}[2J商事, Inc."]
    );
}

#[test]
fn xlsx_has_typed_cells_and_no_formula() {
    let project = with_awkward_names();
    project.run("backtest topix --data market --format xlsx").succeeds();
    let mut workbook: Xlsx<_> = open_workbook(project.path("out/topix/holdings.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("holdings").unwrap();
    let row = sheet.rows().nth(1).unwrap();
    assert!(matches!(row[0], Data::DateTime(_)));
    assert_eq!(row[1..4], [Data::String("1301".into()), Data::Float(1000.0), Data::Float(110.0)]);
    assert_eq!(row[5], Data::String("=1+1".into()));
    assert!(workbook.worksheet_formula("holdings").unwrap().is_empty());
}

#[test]
fn parquet_and_json_hold_the_same_levels() {
    let project = Project::tiny();
    project.run("backtest topix-listed-cap --data market --format parquet").succeeds();
    let file = std::fs::File::open(project.path("out/topix-listed-cap/levels.parquet")).unwrap();
    let reader = SerializedFileReader::new(file).unwrap();
    let second = reader.get_row_iter(None).unwrap().nth(1).unwrap().unwrap().to_string();
    // 2,000 × 104 + 1,000 × 300 = 508,000, from 500,000.
    assert!(
        second.starts_with(
            "{date: 2025-06-03, price: 101.6, total: 101.6, net: null, market_value: 508000.0"
        ),
        "{second}"
    );

    project.run("backtest topix-listed-cap --data market --format json").succeeds();
    let second = &json_of(&project, "out/topix-listed-cap/levels.json")[1];
    assert_eq!(
        [&second["date"], &second["price"], &second["net"]],
        [&json!("2025-06-03"), &json!(101.6), &Value::Null]
    );
}

#[test]
fn every_format_is_the_same_bytes_on_any_number_of_cores() {
    let project = Project::new();
    for format in ["csv", "xlsx", "parquet", "json"] {
        for threads in [1, 3] {
            let arguments = format!(
                "backtest topix nikkei-hd50 --from 2026-05-01 --format {format} --threads {threads} --out {threads}"
            );
            project.run(&arguments).succeeds();
        }
    }
    assert_eq!(project.files("1").keys().filter(|name| name.contains("levels")).count(), 8);
    assert!(project.files("1") == project.files("3"));
}

#[test]
fn run_json_records_what_the_results_rest_on() {
    let project = Project::tiny();
    project.remove("market/dividends.csv");
    project
        .table("shares", "date,code,listed_shares \n 2025-06-02,1301,2000 \n 2025-06-02,1302,1000");
    project.run("backtest topix --data market --set cap=0.2 --stand-in free-float-1").succeeds();
    let record = json_of(&project, "out/run.json");
    assert_eq!(record, json_of(&project, "out/topix/run.json"));
    assert_eq!((&record["format_version"], &record["made_up_sample"]), (&json!(1), &json!(false)));
    assert_eq!(record["versions"]["jpindex"], env!("CARGO_PKG_VERSION"));
    let prices = project.read("market/prices.csv");
    let hash = format!("{:032x}", twox_hash::XxHash3_128::oneshot(prices.as_bytes()));
    assert_eq!(
        record["inputs"][0],
        json!({ "file": "prices.csv", "bytes": prices.len(), "xxh128": hash })
    );

    let index = &record["indices"][0];
    assert_eq!(index["rulebook_edition"], topix::EDITION);
    assert_eq!(
        (&index["changed_rules"], &index["rules"]["fade_steps"]),
        (&json!({ "cap": 0.2 }), &json!(10))
    );
    assert_eq!(index["stand_ins"], json!(["free-float-1"]));
    assert_eq!(index["warnings"][1]["name"], "no-dividends");
    for table in ["levels", "holdings"] {
        let path = format!("out/topix/{table}.csv");
        assert_eq!(project.column(&path, "stand_ins")[0], "free-float-1");
        assert_eq!(project.column(&path, "changed_rules")[0], "cap=0.2");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let project = Project::tiny();
    project.table("prices", &PRICES.replace("315", "\u{1b}[2J\u{9b}3\u{7}15"));
    let outcome = project.run("backtest topix --data market").exits(1).complains("line 7");
    assert!(outcome.stderr.chars().all(|c| c == '\n' || !c.is_control()), "{:?}", outcome.stderr);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let project = Project::tiny();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_jpindex"));
    command.args(["backtest", "topix", "--data", "market"]).current_dir(project.path(""));
    let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn completions_know_the_commands_and_the_indices() {
    Project::new().run("completions bash").succeeds().says("backtest").says("topix-hd-growth");
}

#[test]
fn a_review_s_tables_have_what_its_json_has() {
    let project = Project::new();
    let review = "review topix-hd40 --as-of 2018-04-27 --odds --paths 40 --fund-size 50e9";
    let outcome = project.run(&format!("{review} --json --out out --format json")).succeeds();
    let answer: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let table = |name: &str| json_of(&project, &format!("out/topix-hd40/{name}.json"));
    let figures = |rows: &Value, field: &str| -> BTreeMap<_, _> {
        let figure =
            |row: &Value| Some((row["code"].to_string(), (row[field].as_f64()? * 1e6).round()));
        rows.as_array().unwrap().iter().filter_map(figure).collect()
    };
    for (name, part, field) in [
        ("reviews", "stocks", "old_weight"),
        ("review_odds", "stocks", "chance"),
        ("review_trades", "trades", "yen"),
        ("review_trades", "trades", "lots"),
    ] {
        assert!(figures(&answer[part], field).len() > 30, "{field}");
        assert_eq!(figures(&table(name), field), figures(&answer[part], field), "{field}");
    }

    let verdicts = table("reviews");
    let sectors = table("review_sectors");
    let sectors = sectors.as_array().unwrap();
    for sector in sectors {
        let stocks =
            verdicts.as_array().unwrap().iter().filter(|it| it["sector"] == sector["sector"]);
        for (weight, members) in [("old_weight", "old_members"), ("weight", "members")] {
            let weights: Vec<_> = stocks.clone().filter_map(|it| it[weight].as_f64()).collect();
            assert_eq!(sector[members], weights.len());
            assert!((sector[weight].as_f64().unwrap() - weights.iter().sum::<f64>()).abs() < 1e-9);
        }
    }
    assert!(sectors.len() > 5);
    assert_eq!(sectors.iter().filter_map(|it| it["members"].as_u64()).sum::<u64>(), 40);
}
