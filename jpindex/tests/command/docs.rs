//! The manual's commands run, the output that it shows is theirs, and its links work.
//! `tests/fetch/whole_way.rs` runs the commands of "Get your data" that need downloads.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{Project, commands_in, root};

fn pages() -> Vec<PathBuf> {
    let files = [root(), root().join("docs")].into_iter().flat_map(|it| fs::read_dir(it).unwrap());
    let files = files.map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

fn read(page: &str) -> String {
    fs::read_to_string(root().join(page)).unwrap().replace("\r\n", "\n")
}

/// A page's fenced blocks of one kind, such as `toml`.
fn blocks(page: &str, kind: &str) -> Vec<String> {
    let text = read(page);
    let fenced = text.split("```").skip(1).step_by(2);
    let opening = format!("{kind}\n");
    fenced.filter_map(|it| it.strip_prefix(opening.as_str())).map(str::to_owned).collect()
}

/// Every line of the page's `text` blocks is in `output`, apart from the `…` that marks a cut.
#[track_caller]
fn assert_shows(page: &str, output: &str) {
    let shown = blocks(page, "text").concat();
    assert!(!shown.is_empty(), "{page} shows no output");
    for line in shown.lines().filter(|line| *line != "…") {
        assert!(output.contains(line), "{page} shows\n{line}\nwhich is not in\n{output}");
    }
}

/// Runs a job's page and its translation in an empty folder, but for what needs real data.
fn follow(job: &str) {
    for (ending, language) in [("md", "en"), ("ja.md", "ja")] {
        let page = format!("docs/{job}.{ending}");
        let project = Project::new();
        let mut output = String::new();
        for command in commands_in(&page).iter().filter(|it| !it.contains("--data market")) {
            output += &project.run(&format!("{command} --lang {language}")).succeeds().stdout;
            if let Some(file) = command.strip_prefix("new ") {
                project.write(file, blocks(&page, "toml").concat());
            }
        }
        assert_shows(&page, &output);
    }
}

#[test]
fn get_your_data() {
    follow("get-your-data");
}

#[test]
fn call_a_review() {
    follow("call-a-review");
}

#[test]
fn flows() {
    follow("flows");
}

#[test]
fn track_an_index() {
    follow("track-an-index");
}

#[test]
fn design_an_index() {
    follow("design-an-index");
}

#[test]
fn run_it_nightly() {
    follow("run-it-nightly");
}

#[test]
fn the_readme_shows_a_real_backtest() {
    let project = Project::new();
    for (page, language) in [("README.md", "en"), ("README.ja.md", "ja")] {
        let command = format!("backtest topix-hd40 --no-report --lang {language}");
        assert_shows(page, &project.run(&command).succeeds().stdout);
    }
}

#[test]
fn the_worked_adjustment_comes_out_as_shown() {
    let page = "docs/adjustment.md";
    let project = Project::new();
    let names = ["prices", "shares", "memberships", "events"];
    for (name, table) in names.into_iter().zip(blocks(page, "csv")) {
        project.write(&format!("example/{name}.csv"), table);
    }
    project.run(&commands_in(page)[0]).succeeds();
    let levels = project.column("out/topix/levels.csv", "price");
    assert_eq!(levels, ["100.00", "105.00", "105.00", "110.92"]);
    assert_shows(page, &project.read("out/topix/adjustments.csv"));
}

#[test]
fn the_examples_of_the_questions_run() {
    let project = Project::new();
    let mut count = 0;
    for command in commands_in("docs/questions.md").iter().filter(|it| !it.contains("--data")) {
        let command = command.replace("--odds", "--odds --paths 20");
        let (command, file) = command.split_once(" > ").unwrap_or((&command, "stdout"));
        let outcome = project.run(command).succeeds();
        project.write(file, outcome.stdout);
        count += 1;
    }
    assert!(count >= 6, "only {count} examples were found");
}

#[test]
fn each_translation_has_the_same_commands() {
    for page in [
        "docs/get-your-data",
        "docs/call-a-review",
        "docs/flows",
        "docs/track-an-index",
        "docs/design-an-index",
        "docs/run-it-nightly",
        "docs/language",
    ] {
        let english = format!("{page}.md");
        let japanese = format!("{page}.ja.md");
        assert_eq!(commands_in(&english), commands_in(&japanese));
        assert_eq!(blocks(&english, "sh"), blocks(&japanese, "sh"));
        assert_eq!(blocks(&english, "toml"), blocks(&japanese, "toml"));
    }
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Path) -> BTreeSet<String> {
    let anchor = |heading: &str| {
        let heading = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    fs::read_to_string(page).unwrap().lines().filter(|it| it.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !anchor.is_empty() && !anchors(&target).contains(anchor) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
