//! The report as a file. `tests/browser` opens it.

use serde_json::{Map, Value};

use crate::project::Project;

#[test]
fn the_same_input_gives_the_same_page_on_any_number_of_threads() {
    let project = Project::new();
    project.run("backtest --from 2024-01-04 --out one --threads 1").succeeds();
    project.run("backtest --from 2024-01-04 --out four --threads 4").succeeds();
    assert!(project.read("one/report.html") == project.read("four/report.html"));
}

#[test]
fn it_can_be_skipped_or_opened_in_japanese() {
    let project = Project::tiny();
    project.run("backtest topix --data market --no-report").succeeds();
    assert!(!project.path("out/report.html").exists());
    project.run("backtest topix --data market --lang ja").succeeds().says("report.html");
    assert!(project.read("out/report.html").contains(r#"<html lang="ja">"#));
}

#[test]
fn a_name_cannot_become_markup() {
    let project = Project::tiny();
    project.table("securities", "code,name \n 1301,</script><img src=x>");
    project.run("backtest topix --data market").succeeds();
    let page = project.read("out/report.html");
    assert!(page.contains("img src=x") && !page.contains("<img"));
}

#[test]
fn both_languages_have_the_same_phrases() {
    let keys = |words| {
        let words: Map<String, Value> = serde_json::from_str(words).unwrap();
        words.keys().cloned().collect::<Vec<_>>()
    };
    assert_eq!(
        keys(include_str!("../../src/report/words/en.json")),
        keys(include_str!("../../src/report/words/ja.json"))
    );
}
