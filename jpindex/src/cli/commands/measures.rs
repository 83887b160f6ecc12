use anyhow::Result;
use itertools::Itertools;
use serde::Serialize;

use crate::cli::answer::Form;
use crate::cli::terminal;

/// List the measures that an index file can screen, rank or weight by
#[derive(Debug, clap::Args)]
pub(crate) struct Measures {
    #[command(flatten)]
    form: Form,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    label_ja: String,
    definition: String,
    definition_ja: String,
    /// The tables that it reads, besides `prices`.
    tables: Vec<&'static str>,
}

impl Measures {
    pub(crate) fn run(self) -> Result<()> {
        let mut rows = Vec::new();
        for note in index_file::measures() {
            rows.push(Row {
                name: note.name,
                label_ja: note.label.japanese().to_owned(),
                definition: note.definition.english().to_owned(),
                definition_ja: note.definition.japanese().to_owned(),
                tables: note.needs.iter().map(|need| need.table().name()).unique().collect(),
            });
        }
        if self.form.json {
            return terminal::json(&rows);
        }
        terminal::print("Each is as known on the base date. Yields and ratios are fractions.");
        terminal::print(
            "A stock lacks a ratio whose denominator is not above zero, and is then left out.",
        );
        for row in rows {
            terminal::heading(&format!("\n{} ({})", row.name, row.label_ja));
            let tables =
                if row.tables.is_empty() { "prices".to_owned() } else { row.tables.join(", ") };
            terminal::print(&terminal::wrap(
                &format!("{} From: {tables}.", row.definition),
                "  ",
                "  ",
            ));
        }
        Ok(())
    }
}
