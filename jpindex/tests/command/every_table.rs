//! Every table is read by a backtest.

use std::collections::BTreeMap;
use std::fs;

use index_core::facts::Table;

use crate::project::{Project, root};

/// Only an index file reads `scores`, which `index_files` tests.
fn tables() -> impl Iterator<Item = Table> {
    Table::ALL.iter().copied().filter(|&table| table != Table::Scores)
}

/// The result tables of `fixtures/clean`, without one of its tables. None if that is refused.
fn results(left_out: Option<Table>) -> Option<BTreeMap<String, String>> {
    let project = Project::new();
    for table in tables().filter(|&table| Some(table) != left_out) {
        let file = format!("{}.csv", table.name());
        let bytes = fs::read(root().join("jpindex/tests/fixtures/clean").join(&file)).unwrap();
        project.write(&format!("market/{file}"), bytes);
    }
    let outcome = project.run("backtest topix nikkei-hd50 --data market --from 2024-05-30");
    (outcome.code == Some(0)).then(|| project.tables("out"))
}

#[test]
fn each_table_changes_the_results() {
    let whole = results(None).unwrap();
    for table in tables() {
        assert_ne!(results(Some(table)).as_ref(), Some(&whole), "{}", table.name());
    }
}
