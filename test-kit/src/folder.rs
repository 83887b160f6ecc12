//! A temporary folder with a market folder `market` in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// Worth ¥400,000 afloat, then 1%, 5% and 2.5% more than that.
pub const PRICES: &str = "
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
pub const TINY: [(&str, &str); 4] = [
    ("prices", PRICES),
    (
        "shares",
        "date,code,listed_shares,free_float \n 2025-06-02,1301,2000,0.5 \n 2025-06-02,1302,1000,1",
    ),
    ("memberships", "index,code,from \n topix,1301,2020-01-06 \n topix,1302,2020-01-06"),
    ("dividends", "code,ex_date,actual \n 1302,2025-06-05,21"),
];

/// It is removed when dropped.
pub struct Folder(TempDir);

impl Folder {
    /// With nothing in it.
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the [`TINY`] market.
    pub fn tiny() -> Self {
        let folder = Self::empty();
        for (name, rows) in TINY {
            folder.table(name, rows);
        }
        folder
    }

    /// Writes `market/NAME.csv`, without the blank lines and the space around each line.
    pub fn table(&self, name: &str, rows: &str) -> &Self {
        let lines = rows.lines().map(str::trim).filter(|line| !line.is_empty());
        let text: String = lines.flat_map(|line| [line, "\n"]).collect();
        self.write(&format!("market/{name}.csv"), text)
    }

    /// Writes any file, and the folders above it.
    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
        self
    }

    /// Removes a file.
    pub fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.path(path)).unwrap();
        self
    }

    /// Where a file of the folder is.
    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// A text file, without its byte order mark.
    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        let text = fs::read_to_string(self.path(path));
        text.expect(path).trim_start_matches('\u{feff}').to_owned()
    }

    /// One column of a CSV file.
    #[track_caller]
    pub fn column(&self, path: &str, name: &str) -> Vec<String> {
        let text = self.read(path);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let at = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
        reader.records().map(|row| row.unwrap()[at].to_owned()).collect()
    }

    /// Every file under a folder, by its path from there.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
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
