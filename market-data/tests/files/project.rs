//! A temporary folder with a market folder `market` in it.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use index_core::Market;
use test_kit::Folder;
pub(crate) use test_kit::{PRICES, TINY};

use crate::japanese::assert_japanese;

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

/// A [`Folder`], whose calls that write return the project, so that they chain with its own.
pub(crate) struct Project(Folder);

impl Deref for Project {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Project {
    pub(crate) fn new() -> Self {
        Self(Folder::empty())
    }

    pub(crate) fn tiny() -> Self {
        Self(Folder::tiny())
    }

    pub(crate) fn table(&self, name: &str, rows: &str) -> &Self {
        self.0.table(name, rows);
        self
    }

    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        self.0.write(path, contents);
        self
    }

    pub(crate) fn remove(&self, path: &str) -> &Self {
        self.0.remove(path);
        self
    }

    pub(crate) fn load(&self) -> Result<Market, market_data::Error> {
        market_data::load(self.path("market")).inspect_err(|error| assert_japanese(error))
    }
}

/// Why the market cannot be loaded.
#[track_caller]
pub(crate) fn refusal(project: &Project) -> Refusal {
    match project.load() {
        Ok(_) => panic!("the market was loaded"),
        Err(error) => Refusal(error.to_string().replace(MAIN_SEPARATOR, "/")),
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
