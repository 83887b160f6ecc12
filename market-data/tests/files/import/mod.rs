//! `Import`, on the made-up files of `tests/formats` and on variations of them.

mod checks;
mod folder;
mod guesses;
mod harness;
mod jquants;
mod providers;
mod share_bases;
mod vendor_faults;
mod vendors;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use itertools::Itertools;

use self::harness::Outcome;
use crate::project::Project;

/// A path under `tests/formats`.
fn format(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(path).display().to_string()
}

/// The bytes of a file under `tests/formats`.
fn download(path: &str) -> Vec<u8> {
    fs::read(format(path)).expect(path)
}

/// A file under `tests/formats` that is in UTF-8.
fn download_text(path: &str) -> String {
    String::from_utf8(download(path)).unwrap()
}

/// A new project into which one of the traps has been imported.
fn trap(name: &str) -> (Project, Outcome) {
    let project = Project::new();
    let outcome = project.import(&[&format(&format!("traps/{name}"))]).succeeds();
    (project, outcome)
}

/// Writes a file, without the space around each line.
fn write(project: &Project, name: &str, text: &str) {
    project.write(name, text.trim().lines().map(str::trim).join("\n") + "\n");
}

/// Some columns of a table, from its file or all the files of its folder. Spaces part the cells.
fn rows(project: &Project, table: &str, columns: &str) -> Vec<String> {
    let files = project.files("market").into_keys();
    let of_file = |file: String| {
        let cells = columns
            .split(' ')
            .map(|it| project.column(&format!("market/{file}"), it))
            .collect_vec();
        (0..cells[0].len())
            .map(move |row| cells.iter().map(|it| &it[row]).join(" ").trim_end().to_owned())
    };
    files.filter(|file| file.starts_with(table)).flat_map(of_file).collect()
}

/// The files of `market` that a user sees.
fn tables(project: &Project) -> BTreeMap<String, String> {
    let files = project.files("market").into_iter().filter(|(name, _)| !name.starts_with('.'));
    files.map(|(name, bytes)| (name, String::from_utf8_lossy(&bytes).into_owned())).collect()
}
