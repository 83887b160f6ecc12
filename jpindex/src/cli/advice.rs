//! The lines that end an import: what each index can do with the folder.

use itertools::Itertools;

use super::language::{say, shown};
use super::terminal;
use crate::advice::{Advice, Prospect};

/// The findings that arise where two files meet, so that no check of one file can see them.
const OF_IMPORTS: [&str; 4] =
    ["unrecorded-split", "split-on-adjusted-prices", "split-misdated", "event-does-not-fit-prices"];

impl Advice {
    pub(crate) fn print(&self) {
        self.findings.filtered(|it| OF_IMPORTS.contains(&it.warning.concern.name())).warn();
        terminal::heading(say!("Indices", "指数"));
        let width = self.indices.iter().map(|(id, _)| id.len()).max().unwrap_or(0);
        for (id, prospect) in &self.indices {
            let text = match prospect {
                Prospect::Runs { from, to, stand_ins } if stand_ins.is_empty() => {
                    say!("runs from {from} to {to}", "{from}〜{to} を計算できます")
                }
                Prospect::Runs { from, to, stand_ins } => {
                    say!(
                        "runs from {from} to {to} with --stand-in {names}",
                        "--stand-in {names} を使えば {from}〜{to} を計算できます",
                        names = stand_ins.iter().join(",")
                    )
                }
                Prospect::Lacks(what) => shown(what),
            };
            terminal::print(terminal::paragraph(format!("  {id:width$} "), &text));
        }
        terminal::print(match self.findings.iter().count() {
            0 => say!(
                "  `jpindex check` says where to get what is missing.",
                "  不足するデータの入手先は `jpindex check` で確認できます。"
            ),
            count => say!(
                "  `jpindex check` says where to get what is missing, and what looks wrong ({count} so far).",
                "  不足するデータの入手先と、疑わしい点（現在{count}件）は `jpindex check` で確認できます。"
            ),
        });
    }
}
