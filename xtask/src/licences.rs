//! The notices that must go with a binary: the licences of the crates that are built into it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

/// How the names of a crate's licence files start.
const NAMES: [&str; 5] = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];

/// Each crate with the name of its licence, and then each distinct text with the crates that have it.
pub(crate) fn third_party(shell: &Shell, package: &str) -> Result<String> {
    let format = "{p}";
    let tree = cmd!(shell, "cargo tree --locked --package {package} --all-features --edges normal,no-proc-macro --prefix none --format {format}").read()?;
    let built_in: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let metadata =
        cmd!(shell, "cargo metadata --locked --all-features --format-version 1").read()?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;

    let mut notice = "jpindex contains these crates, under these licences.\n\n".to_owned();
    let mut texts = BTreeMap::<String, Vec<String>>::new();
    for package in metadata["packages"].as_array().context("Cargo listed no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        // The workspace's own crates are followed by a path in the tree, so they do not match.
        let name = format!("{} v{}", field("name"), field("version"));
        if built_in.contains(name.as_str()) {
            notice += &format!("{name}: {}\n", field("license"));
            for file in licence_files(Path::new(field("manifest_path")))? {
                let text = String::from_utf8_lossy(&fs::read(file)?).trim().to_owned();
                texts.entry(text).or_default().push(name.clone());
            }
        }
    }
    for (text, crates) in texts {
        notice += &format!("\n======== {}\n\n{text}\n", crates.join(", "));
    }
    Ok(notice)
}

fn licence_files(manifest: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(manifest.parent().context("a manifest has no folder")?)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if NAMES.iter().any(|start| name.starts_with(start)) && entry.path().is_file() {
            files.push(entry.path());
        }
    }
    Ok(files)
}
