//! `import --list` and `import --forget`.

use std::path::Path;

use crate::Result;
use crate::cli::language::{say, shown};
use itertools::Itertools;
use market_data::{Import, ImportedFile};

use super::import::print_changes;
use crate::cli::{progress, terminal};

#[derive(Debug, clap::Args)]
#[group(id = "holdings", multiple = false, conflicts_with = "paths")]
pub(super) struct Holdings {
    #[arg(help = say!("Show the files that have been imported, and what is held from each", "取り込み済みのファイルと、その内容を表示します"))]
    #[arg(long)]
    list: bool,

    #[arg(help = say!("Take an import back: an id from --list, or the path of a file or a folder", "取り込みを取り消します。--list の id か、ファイルまたはフォルダのパスを指定します"))]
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
            print_files(&progress::during(say!("Reading", "読み込み中"), || import.list())?);
            return Ok(());
        };
        let summary =
            progress::during(say!("Forgetting", "取り消し中"), || import.forget(&source))?;
        print_changes(&summary, dry_run, all);
        if dry_run {
            terminal::print(say!(
                "\nThis was a dry run. Nothing was changed.",
                "\nこれは試行です。何も変更していません。"
            ));
        }
        Ok(())
    }
}

fn print_files(files: &[ImportedFile]) {
    if files.is_empty() {
        terminal::print(say!(
            "Nothing has been imported. Every row in the folder is your own.",
            "取り込んだファイルはありません。フォルダの行はすべてご自身で用意したものです。"
        ));
        return;
    }
    terminal::heading(say!("Imported", "取り込み済みのファイル"));
    for file in files {
        let path = if file.path.is_empty() {
            say!(
                "(imported before files were recorded)",
                "（ファイルを記録する前に取り込んだもの）"
            )
        } else {
            file.path.clone()
        };
        terminal::print(format!("  {:<8}  {path}", file.id));
        let mut parts = file.layouts.iter().map(shown).collect_vec();
        if file.rows.is_empty() {
            parts.push(say!("no rows", "行なし"));
        } else {
            parts.push(
                file.rows
                    .iter()
                    .map(|(kind, rows)| format!("{}: {rows}", shown(kind)))
                    .join(&say!(", ", "、")),
            );
        }
        if let Some((first, last)) = file.prices {
            parts.push(say!("{first} to {last}", "{first}〜{last}"));
        }
        if let Some(id) = &file.corrected_by {
            parts.push(say!("corrected by {id}", "{id} で訂正済み"));
        }
        terminal::print(format!("            {}", parts.join(&say!("; ", "、"))));
    }
    terminal::print(say!(
        "\nAny other row in the folder is your own.",
        "\nこれ以外の行は、ご自身で用意したものです。"
    ));
}
