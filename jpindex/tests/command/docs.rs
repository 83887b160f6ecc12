//! The manual's commands and links work. `tests/fetch/whole_way.rs` follows "Get your data".

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{Project, commands_in, root};

fn pages() -> Vec<PathBuf> {
    let files = [root(), root().join("docs")].into_iter().flat_map(|it| fs::read_dir(it).unwrap());
    let files = files.map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

/// `--data` is left out, so that each runs on the sample.
#[test]
fn the_examples_run() {
    let project = Project::new();
    let examples = ["README.md", "docs/questions.md", "docs/flows.md", "docs/track-an-index.md"]
        .into_iter()
        .flat_map(commands_in);
    let examples = examples.filter(|command| {
        !["fetch", "import", "compare"].iter().any(|own_data| command.starts_with(own_data))
    });
    let mut count = 0;
    for command in examples {
        let command = command.replace(" --data market", "").replace("--odds", "--odds --paths 20");
        let (command, file) = command.split_once(" > ").unwrap_or((&command, "stdout"));
        let outcome = project.feed(command, "time,code,price\n").succeeds();
        project.write(file, outcome.stdout);
        count += 1;
    }
    assert!(count >= 12, "only {count} examples were found");
}

#[test]
fn each_translation_has_the_same_commands() {
    for page in [
        "README",
        "docs/get-your-data",
        "docs/design-an-index",
        "docs/flows",
        "docs/language",
        "docs/track-an-index",
    ] {
        assert_eq!(commands_in(&format!("{page}.md")), commands_in(&format!("{page}.ja.md")));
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
