//! The lines that end an import: what each index can do with the folder.

use itertools::Itertools;

use super::terminal;
use crate::advice::{Advice, Prospect};

/// The findings that arise where two files meet, so that no check of one file can see them.
const OF_IMPORTS: [&str; 4] =
    ["unrecorded-split", "split-on-adjusted-prices", "split-misdated", "event-does-not-fit-prices"];

impl Advice {
    pub(crate) fn print(&self) {
        self.findings.filtered(|it| OF_IMPORTS.contains(&it.warning.concern.name())).warn();
        terminal::heading("Indices");
        let width = self.indices.iter().map(|(id, _)| id.len()).max().unwrap_or(0);
        for (id, prospect) in &self.indices {
            let text = match prospect {
                Prospect::Runs { from, to, stand_ins } if stand_ins.is_empty() => {
                    format!("runs from {from} to {to}")
                }
                Prospect::Runs { from, to, stand_ins } => {
                    format!(
                        "runs from {from} to {to} with --stand-in {}",
                        stand_ins.iter().join(",")
                    )
                }
                Prospect::Lacks(what) => what.clone(),
            };
            terminal::print(&terminal::paragraph(&format!("  {id:width$} "), &text));
        }
        terminal::print(&match self.findings.iter().count() {
            0 => "  `jpindex check` says where to get what is missing.".to_owned(),
            count => format!(
                "  `jpindex check` says where to get what is missing, and what looks wrong ({count} so far)."
            ),
        });
    }
}
