use index_core::Market;
use itertools::Itertools;

/// A market's tables, as text.
#[derive(Clone, Default)]
pub struct Tables(Vec<(&'static str, String)>);

impl Tables {
    /// Adds rows to a table. `text` starts with its own header, and has a space between rows.
    pub fn add(&mut self, table: &'static str, text: &str) {
        self.0.push((table, text.split_whitespace().join("\n")));
    }

    /// A copy in which `text` is the whole of a table.
    #[must_use]
    pub fn with(&self, table: &'static str, text: &str) -> Self {
        let mut tables = self.clone();
        tables.0.retain(|(name, _)| *name != table);
        tables.add(table, text);
        tables
    }

    /// Adds rows under the table's entry in `headers`. A row may leave out its last cells.
    pub fn add_under(&mut self, headers: &[(&'static str, &str)], table: &str, rows: &[&str]) {
        let &(table, header) = headers.iter().find(|(name, _)| *name == table).unwrap();
        let commas = |line: &str| line.matches(',').count();
        let rows =
            rows.iter().map(|row| format!("{row}{}", ",".repeat(commas(header) - commas(row))));
        self.add(table, &format!("{header} {}", rows.format(" ")));
    }

    /// Fills in the empty last cell of each row that starts with `start`.
    pub fn complete(&mut self, start: &str, cell: &str) {
        for (_, text) in &mut self.0 {
            *text = text.replace(start, &format!("{start}{cell}"));
        }
    }

    /// The market.
    pub fn market(&self) -> Market {
        let tables = self.0.iter().map(|(name, text)| (*name, text.as_str())).collect_vec();
        market_data::from_text(&tables).unwrap()
    }
}
