//! Every table, in every form that people save it in, gives the rows of the clean files.

mod cells;
mod files;
mod layouts;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use market_data::Loader;

use crate::project::{Project, fixture, rows_of};

type Rows = BTreeMap<&'static str, String>;

static CLEAN: LazyLock<Rows> = LazyLock::new(|| rows(&clean_market()).unwrap());

/// One table of `fixtures/clean`. Its first row is the header.
#[derive(Clone, Debug, PartialEq)]
struct Table {
    name: String,
    rows: Vec<Vec<String>>,
}

impl Table {
    fn text(&self, delimiter: u8) -> String {
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder.delimiter(delimiter).flexible(true).from_writer(Vec::new());
        self.rows.iter().for_each(|row| writer.write_record(row).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn csv(&self) -> String {
        self.text(b',')
    }

    /// With `rewrite` applied to each filled cell of the columns that hold `content`.
    fn with_cells(&self, content: Content, rewrite: impl Fn(&str) -> String) -> Self {
        let mut table = self.clone();
        for row in &mut table.rows[1..] {
            for (cell, header) in row.iter_mut().zip(&self.rows[0]) {
                if Content::of(header) == content && !cell.is_empty() {
                    *cell = rewrite(cell);
                }
            }
        }
        table
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Date,
    Code,
    Word,
    Name,
    Fraction,
    Count,
    Yen,
}

impl Content {
    fn of(header: &str) -> Self {
        match header {
            "date" | "from" | "to" | "ex_date" | "announced" | "fixed" | "period_end"
            | "listing_date" | "known" => Self::Date,
            "code" | "other_code" => Self::Code,
            "index" | "kind" | "action" | "variant" | "open" => Self::Word,
            "name" | "sector" => Self::Name,
            "free_float" | "ratio" | "weight" => Self::Fraction,
            "listed_shares" | "float_shares" | "shares" | "months" | "level" => Self::Count,
            _ => Self::Yen,
        }
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn tables() -> Vec<Table> {
    let table = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let rows = text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
        Table { name: path.file_stem().unwrap().display().to_string(), rows }
    };
    entries(&fixture("clean")).map(table).collect()
}

/// A market of every table, each saved by `save` under the extension.
fn market<B: AsRef<[u8]>>(extension: &str, save: impl Fn(&Table) -> B) -> Project {
    let project = Project::new();
    for table in tables() {
        project.write(&format!("market/{}.{extension}", table.name), save(&table));
    }
    project
}

fn clean_market() -> Project {
    market("csv", Table::csv)
}

/// The market's rows and any warnings about its files, or the refusal.
fn rows(project: &Project) -> Result<Rows, market_data::Error> {
    let loader = Loader::new(project.path("market"))?;
    let mut rows = rows_of(&loader.load()?);
    rows.insert("warnings", format!("{:?}", loader.warnings()));
    Ok(rows)
}

#[track_caller]
fn assert_reads_as_clean(form: &str, project: &Project) {
    assert_ne!(project.files("market"), clean_market().files("market"), "{form} changes nothing");
    match rows(project) {
        Ok(rows) => assert_eq!(rows, *CLEAN, "{form} is misread"),
        Err(refusal) => panic!("{form} is refused:\n{refusal}"),
    }
}

/// Were it not so, the other tests could not tell whether a table had been read.
#[test]
fn each_table_changes_the_rows() {
    assert_eq!(tables().len(), index_core::facts::Table::ALL.len());
    for Table { name, .. } in tables() {
        let without = rows(clean_market().remove(&format!("market/{name}.csv")));
        assert_ne!(without.as_ref(), Ok(&*CLEAN), "{name}");
    }
}
