//! `import --list` and `import --forget`.

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use market_data::{Import, ImportedFile};

use super::import::print_changes;
use crate::cli::{progress, terminal};

#[derive(Debug, clap::Args)]
#[group(id = "holdings", multiple = false, conflicts_with = "paths")]
pub(super) struct Holdings {
    /// Show the files that have been imported, and what is held from each
    #[arg(long)]
    list: bool,

    /// Take an import back: an id from --list, or the path of a file or a folder
    #[arg(long, value_name = "SOURCE")]
    forget: Option<String>,
}

impl Holdings {
    pub(super) fn is_asked(&self) -> bool {
        self.list || self.forget.is_some()
    }

    pub(super) fn run(self, folder: &Path, dry_run: bool, all: bool) -> Result<()> {
        let import = Import::new(folder).dry_run(dry_run);
        let Some(source) = self.forget else {
            print_files(&progress::during("Reading", || import.list())?);
            return Ok(());
        };
        let summary = progress::during("Forgetting", || import.forget(&source))?;
        print_changes(&summary, dry_run, all);
        if dry_run {
            terminal::print("\nThis was a dry run. Nothing was changed.");
        }
        Ok(())
    }
}

fn print_files(files: &[ImportedFile]) {
    if files.is_empty() {
        terminal::print("Nothing has been imported. Every row in the folder is your own.");
        return;
    }
    terminal::heading("Imported");
    for file in files {
        let path =
            if file.path.is_empty() { "(imported before files were recorded)" } else { &file.path };
        terminal::print(&format!("  {:<8}  {path}", file.id));
        let mut parts = file.layouts.iter().map(ToString::to_string).collect_vec();
        if file.rows.is_empty() {
            parts.push("no rows".to_owned());
        } else {
            parts.push(file.rows.iter().map(|(kind, rows)| format!("{kind}: {rows}")).join(", "));
        }
        if let Some((first, last)) = file.prices {
            parts.push(format!("{first} to {last}"));
        }
        if let Some(id) = &file.corrected_by {
            parts.push(format!("corrected by {id}"));
        }
        terminal::print(&format!("            {}", parts.join("; ")));
    }
    terminal::print("\nAny other row in the folder is your own.");
}
