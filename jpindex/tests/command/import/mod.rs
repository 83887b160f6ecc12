//! `jpindex import`: its flags, and what it prints. What the files mean is tested in `market-data`.

mod folder;
mod receipts;
mod samples;

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;

use crate::project::{Outcome, Project};

/// A path under `tests/formats`.
fn format(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(path).display().to_string()
}

/// Imports into `market`.
fn import(project: &Project, arguments: &[&str]) -> Outcome {
    project.run_args(&[&["import", "--data", "market"], arguments].concat())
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
