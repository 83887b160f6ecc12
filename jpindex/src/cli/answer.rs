//! An answer about one index, as text or as JSON.

use std::fmt::Display;

use super::help;
use super::language::say;
use itertools::Itertools;
use serde::Serialize;

use super::summary::marks;
use super::terminal;
use crate::{Basis, Index, Result};

#[derive(Debug, clap::Args)]
pub(crate) struct Form {
    #[arg(help = help::json())]
    #[arg(long)]
    pub(crate) json: bool,
}

impl Form {
    /// Prints a result under its caveats. `render` gives its text.
    pub(crate) fn print(
        &self,
        index: &Index,
        basis: &Basis,
        result: &impl Serialize,
        render: impl FnOnce() -> Answer,
    ) -> Result<()> {
        if self.json {
            basis.caveats.warn();
            return terminal::json(result);
        }
        let Answer { title, lines } = render();
        basis.caveats.print();
        terminal::heading(say!(
            "{name} ({id}): {title}",
            "{name}（{id}）: {title}",
            name = index.profile.name,
            id = index.id()
        ));
        terminal::print([marks(index, &basis.caveats), lines].concat().join("\n"));
        Ok(())
    }
}

/// Sentences and tables under a title.
pub(crate) struct Answer {
    title: String,
    lines: Vec<String>,
}

impl Answer {
    pub(crate) fn new(title: String) -> Self {
        Self { title, lines: Vec::new() }
    }

    /// Prints an answer that is about no one index.
    pub(crate) fn print(self) {
        terminal::heading(&self.title);
        terminal::print(self.lines.join("\n"));
    }

    /// A sentence, wrapped to the terminal.
    pub(crate) fn say(&mut self, text: impl Display) {
        self.lines.push(terminal::wrap(text, "  ", "  "));
    }

    pub(crate) fn skip_a_line(&mut self) {
        self.lines.push(String::new());
    }

    /// A table under a caption. One with no rows is left out.
    pub(crate) fn table(
        &mut self,
        caption: String,
        headers: &[String],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let rows = rows.into_iter().collect_vec();
        if !rows.is_empty() {
            self.lines.push(format!(
                "\n{}\n{}",
                terminal::wrap(caption, "", ""),
                terminal::table(headers, rows)
            ));
        }
    }
}
