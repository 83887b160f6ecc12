//! A temporary folder with a market folder `market` in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use index_core::Market;
use tempfile::TempDir;

use crate::japanese::assert_japanese;

/// Worth ¥400,000 afloat, then 1%, 5% and 2.5% more than that.
pub(crate) const PRICES: &str = "
    date,code,close
    2025-06-02,1301,100
    2025-06-02,1302,300
    2025-06-03,1301,104
    2025-06-03,1302,300
    2025-06-04,1301,105
    2025-06-04,1302,315
    2025-06-05,1301,110
    2025-06-05,1302,300";

/// The tables of two stocks and four days, on which the TOPIX indices run without a warning.
pub(crate) const TINY: [(&str, &str); 4] = [
    ("prices", PRICES),
    (
        "shares",
        "date,code,listed_shares,free_float \n 2025-06-02,1301,2000,0.5 \n 2025-06-02,1302,1000,1",
    ),
    ("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06"),
    ("dividends", "code,ex_date,actual \n 1302,2025-06-05,21"),
];

/// A path under `tests/fixtures`.
pub(crate) fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(path)
}

/// Every row of a market as text, by table. Numbers show their scale, so `1.0` is not `1`.
pub(crate) fn rows_of(market: &Market) -> BTreeMap<&'static str, String> {
    let facts = market.facts();
    let days = market.calendar().days(index_core::date(2024, 1, 1), index_core::date(2025, 12, 31));
    let mut rows = BTreeMap::from([
        ("calendar", format!("{days:?}")),
        ("prices", format!("{:?}", Vec::from_iter(facts.prices.rows()))),
    ]);
    macro_rules! add {
        ($($table:ident),+) => { $(rows.insert(stringify!($table), format!("{:?}", facts.$table));)+ };
    }
    add!(shares, memberships, dividends, forecasts, financials, events, tradable_caps, overrides);
    add!(securities, published_levels, published_weights, scores);
    rows
}

pub(crate) struct Project(TempDir);

impl Project {
    /// An empty folder.
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the [`TINY`] market.
    pub(crate) fn tiny() -> Self {
        let project = Self::new();
        for (name, rows) in TINY {
            project.table(name, rows);
        }
        project
    }

    pub(crate) fn load(&self) -> Result<Market, market_data::Error> {
        market_data::load(self.path("market")).inspect_err(|error| assert_japanese(error))
    }

    /// Writes `market/NAME.csv`, without the blank lines and the space around each line.
    pub(crate) fn table(&self, name: &str, rows: &str) -> &Self {
        let lines = rows.lines().map(str::trim).filter(|line| !line.is_empty());
        let text: String = lines.flat_map(|line| [line, "\n"]).collect();
        self.write(&format!("market/{name}.csv"), text)
    }

    /// Writes any file, and the folders above it.
    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
        self
    }

    pub(crate) fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.path(path)).unwrap();
        self
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// A text file, without its byte order mark.
    #[track_caller]
    pub(crate) fn read(&self, path: &str) -> String {
        let text = fs::read_to_string(self.path(path));
        text.expect(path).trim_start_matches('\u{feff}').to_owned()
    }

    /// One column of a CSV file.
    #[track_caller]
    pub(crate) fn column(&self, path: &str, name: &str) -> Vec<String> {
        let text = self.read(path);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let at = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
        reader.records().map(|row| row.unwrap()[at].to_owned()).collect()
    }

    /// Every file under a folder, by its path from there.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        fn visit(path: &Path, name: &str, files: &mut BTreeMap<String, Vec<u8>>) {
            for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
                let name = format!("{name}{}", entry.file_name().display());
                if entry.path().is_dir() {
                    visit(&entry.path(), &format!("{name}/"), files);
                } else {
                    files.insert(name, fs::read(entry.path()).unwrap());
                }
            }
        }
        let mut files = BTreeMap::new();
        visit(&self.path(folder), "", &mut files);
        files
    }
}

/// Why the market cannot be loaded.
#[track_caller]
pub(crate) fn refusal(project: &Project) -> Refusal {
    match project.load() {
        Ok(_) => panic!("the market was loaded"),
        Err(error) => Refusal(error.to_string()),
    }
}

pub(crate) struct Refusal(pub(crate) String);

impl Refusal {
    #[track_caller]
    pub(crate) fn complains(self, text: &str) -> Self {
        assert!(self.0.contains(text), "expected {text:?} in:\n{}", self.0);
        self
    }
}
