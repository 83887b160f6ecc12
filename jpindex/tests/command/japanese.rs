//! Every command in Japanese, and what the language never changes.

use serde_json::Value;
use test_kit::english_in;

use crate::project::{Outcome, PRICES, Project};

/// Lines that are typed, and so the same in any language.
fn is_a_command(line: &str) -> bool {
    line.contains("jpindex ") && !line.contains('`')
}

#[track_caller]
fn assert_japanese(command: &str, outcome: &Outcome) {
    let all = format!("{}{}", outcome.stdout, outcome.stderr);
    // A line may be wrapped inside backticks.
    let outside_backticks: String = all.split('`').step_by(2).collect();
    for line in outside_backticks.lines().filter(|line| !is_a_command(line)) {
        let before_choices = line.split("[選択肢: ").next().unwrap();
        assert_eq!(english_in(before_choices), None, "`{command}` printed:\n{all}");
    }
    assert!(all.contains(|letter| matches!(letter, 'ぁ'..='ん')), "`{command}` printed:\n{all}");
}

#[track_caller]
fn run_all(project: &Project, code: i32, commands: &[&str]) {
    for command in commands {
        let outcome =
            project.feed(&format!("{command} --lang ja"), "time,code,price\nsoon,1301,1\n");
        assert_japanese(command, &outcome.exits(code));
    }
}

/// The names under the heading of commands on a page of help.
fn subcommands(help: &str) -> Vec<&str> {
    let lines = help.lines().skip_while(|line| *line != "コマンド:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").collect()
}

#[test]
fn every_page_of_help() {
    let project = Project::new();
    let mut pages = vec![String::new()];
    let mut count = 0;
    while let Some(command) = pages.pop() {
        for flag in ["-h", "--help"] {
            let outcome =
                project.run(&format!("--lang ja {command} {flag}")).succeeds().says("使い方:");
            assert_japanese(&command, &outcome);
            if flag == "-h" {
                pages.extend(
                    subcommands(&outcome.stdout).iter().map(|it| format!("{command} {it}")),
                );
            }
        }
        count += 1;
    }
    assert!(count >= 19, "only {count} pages were found");
    assert_japanese("", &project.run("--lang ja").exits(2));
    assert_japanese("help", &project.run("--lang ja help review").succeeds());
    assert_japanese("--version", &project.run("--lang ja --version").succeeds());
}

#[test]
fn every_question_on_the_sample() {
    run_all(
        &Project::new(),
        0,
        &[
            "backtest --cost 10 --benchmark topix --from 2026-01-05 --no-report",
            "review topix",
            "review topix-hd40 --odds --paths 20 --fund-size 500億 --out out",
            "review topix-hd-growth --as-of 2026-07-15",
            "review nikkei-hd50 --set count=45",
            "flows --assets topix=110兆 --assets nikkei-hd50=5000億 --odds --paths 20",
            "rebalance nikkei-hd50 --cash 500万 --after-review",
            "explain topix --date 2026-03-30",
            "explain topix-hd-growth --date 2026-11-30 --code 2302",
            "sweep topix-hd40 --vary count=30,40 --split 2021-01-04 --cost 10",
        ],
    );
}

#[test]
fn an_index_file_and_the_rules() {
    let project = Project::new();
    run_all(
        &project,
        0,
        &["new mine", "review mine.toml", "measures", "rules mine.toml", "sample copy"],
    );
    for index in ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"] {
        run_all(&project, 0, &[&format!("rules {index}")]);
    }
    for comment in project.read("mine.toml").lines().filter_map(|line| line.strip_prefix("# ")) {
        let is_english_name = comment.starts_with("name = ");
        assert!(
            is_english_name || is_a_command(comment) || english_in(comment).is_none(),
            "{comment}"
        );
    }
}

#[test]
fn every_command_on_a_folder_with_gaps() {
    let project = Project::tiny();
    project
        .table("prices", &PRICES.replace("2025-06-04,1301,105", "2025-06-04,1301,1050"))
        .table(
            "published_levels",
            "index,variant,date,level \n topix,price,2025-06-02,100 \n topix,price,2025-06-05,90",
        )
        .table(
            "published_weights",
            "index,date,code,weight \n topix,2025-06-05,1301,0.5 \n topix,2025-06-05,1303,0.5",
        )
        .write(
            "7203.csv",
            "Date,Open,Close,Volume,Note\n2025-06-02,1,2500,100,x\n2025-06-03,1,2510,100,y\n",
        );
    run_all(
        &project,
        0,
        &[
            "check --data market --accept price-jump:9999",
            "backtest --data market --stand-in size-rank,trailing-dividends",
            "compare topix --data market --tolerance 5000",
            "daily --data market --date 2025-06-03",
            "daily --data market --date 2025-06-03",
            "live topix --data market --date 2025-06-04 --history out",
            "import 7203.csv --data new --dry-run",
            "import 7203.csv --data new",
            "import --list --data new",
            "import --forget 7203.csv --data new",
        ],
    );
    run_all(
        &project,
        1,
        &[
            "check --data market --strict",
            "compare topix --data market",
            "backtest topix-hd40 --data market",
            "review nikkei-hd50 --data market",
            "flows --assets topix-hd-growth=1兆 --data market",
            "explain topix --data market --date 2025-06-01",
            "explain topix --data market --date 2025-06-03 --code 9999",
            "daily --data market --date 2025-06-10",
            "live topix-listed-cap --data market --date 2025-06-04 --history nowhere",
            "sample market",
        ],
    );
    run_all(&project, 2, &["daily topix --data market --date 2025-06-04 --stand-in size-rank"]);
}

#[test]
fn bad_files() {
    let project = Project::tiny();
    project
        .table(
            "prices",
            "date,code,close \n 2025-06-31,1301,100 \n 2025-06-02,13,-1 \n 2025-06-03,1301",
        )
        .table("shares", "day,stock \n 1,2")
        .write("broken.toml", "id = ")
        .write("odd.toml", "id = \"odd\"\ncolour = 3\n")
        .write("rules.toml", "count = \"many\"\n")
        .write("holdings.csv", "code,shares\n7203,many\n")
        .write("unknown.csv", "a,b\n1,2\n")
        .write("empty.zip", "PK\x03\x04");
    let outcome = project.run("check --data market --lang ja").exits(1);
    outcome
        .complains("prices.csv")
        .complains("2行目")
        .complains("`date`")
        .complains("してください");
    run_all(
        &project,
        1,
        &[
            "check --data market",
            "backtest --data nowhere",
            "backtest broken.toml",
            "backtest odd.toml",
            "backtest missing.toml",
            "rules topix-hd40 --rules broken.toml",
            "rules topix-hd40 --rules rules.toml",
            "rebalance topix --holdings holdings.csv",
            "import unknown.csv empty.zip --data new",
            "import missing.csv --data new",
            "import --forget nothing --data market",
            "fetch jquants --data new",
            "new odd.toml",
            "review topix-hd40 --out odd.toml",
        ],
    );
}

#[test]
fn mistakes_in_the_arguments() {
    run_all(
        &Project::new(),
        2,
        &[
            "backtst",
            "backtest topx",
            "backtest --frm 2025-01-06",
            "backtest --from soon",
            "backtest --from 2025-02-03 --to 2025-01-06",
            "backtest --format pdf",
            "backtest --out a --out b",
            "backtest --strict=yes",
            "backtest --threads 0",
            "backtest --accept ::",
            "backtest --stand-in magic",
            "backtest topix-hd40 --set cap=2",
            "backtest topix-hd40 --set kap=0.1",
            "backtest --data",
            "review",
            "review topix --paths 5",
            "review topix --odds --seed x",
            "flows --assets topix",
            "rebalance topix",
            "rebalance topix --cash much",
            "explain topix",
            "compare topix --tolerance x",
            "sweep topix-hd40 --vary count",
            "live topix --date 2026-11-29",
            "daily --date 2026-01-05 --from 2026-02-02",
            "import a --list --data new",
            "fetch",
            "fetch jquants --data new --plan gold",
            "new mine --like nothing",
            "measures extra",
            "completions dos",
        ],
    );
}

#[test]
fn the_flag_outranks_the_variable_and_a_pipe_ignores_the_locale() {
    let project = Project::tiny();
    let run = |arguments: &[&str], name: &str, value: &str| {
        let arguments = [&["check", "--data", "market"], arguments].concat();
        Outcome::of(project.command(&arguments).env(name, value))
    };
    run(&[], "JPINDEX_LANG", "ja").succeeds().says("疑わしい点");
    run(&[], "JPINDEX_LANG", "ja_JP.UTF-8").succeeds().says("疑わしい点");
    run(&["--lang", "en"], "JPINDEX_LANG", "ja").succeeds().says("Findings");
    run(&[], "LC_ALL", "ja_JP.UTF-8").succeeds().says("Findings");
    run(&[], "JPINDEX_LANG", "").succeeds().says("Findings");
    run(&[], "JPINDEX_LANG", "fr").exits(2).complains("Set it to en or ja.");
}

/// The value with each sentence taken out.
fn without_sentences(value: &mut Value) {
    const SENTENCES: [&str; 8] =
        ["reason", "message", "remedy", "detail", "company", "not_final", "leaves_out", "text"];
    match value {
        Value::Array(items) => items.iter_mut().for_each(without_sentences),
        Value::Object(fields) => {
            for (key, field) in fields {
                if SENTENCES.contains(&key.as_str()) {
                    *field = Value::Null
                } else {
                    without_sentences(field)
                }
            }
        }
        _ => {}
    }
}

#[test]
fn only_sentences_differ_in_json() {
    let project = Project::new();
    let [mut english, mut japanese] = ["en", "ja"].map(|language| {
        let outcome =
            project.run(&format!("review topix-hd40 --json --lang {language}")).succeeds();
        serde_json::from_str::<Value>(&outcome.stdout).unwrap()
    });
    assert!(english_in(english["stocks"][0]["reason"].as_str().unwrap()).is_some());
    assert_eq!(english_in(japanese["stocks"][0]["reason"].as_str().unwrap()), None);
    without_sentences(&mut english);
    without_sentences(&mut japanese);
    assert_eq!(english, japanese);
}

#[test]
fn what_is_stored_for_later_runs_has_no_language() {
    let project = Project::tiny();
    for language in ["en", "ja"] {
        let tail = format!("--data market --lang {language}");
        project.run(&format!("daily --date 2025-06-04 --out {language} {tail}")).succeeds();
        project.run(&format!("backtest --out run-{language} {tail}")).succeeds();
    }
    assert_eq!(project.files("en"), project.files("ja"));
    assert_eq!(project.read("run-en/run.json"), project.read("run-ja/run.json"));
    assert_eq!(project.read("run-en/topix/levels.csv"), project.read("run-ja/topix/levels.csv"));
}

#[test]
fn a_case_names_its_company_in_the_reader_s_language() {
    let project = Project::tiny();
    project
        .table("prices", &PRICES.replace("2025-06-04,1301,105", "2025-06-04,1301,1050"))
        .table("securities", "code,name,name_en \n 1301,架空水産,Kaku Fisheries");
    project.run("check --data market").says("1301 Kaku Fisheries on 2025-06-04");
    project.run("check --data market --lang ja").says("1301 架空水産（2025-06-04）");
}
