//! Which files of a market folder hold which table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use index_core::facts::Table;
use index_core::{Text, text};
use itertools::Itertools;

use crate::Error;
use crate::header::key;
use crate::sheet::Source;

const EXTENSIONS: [&str; 9] =
    ["csv", "csv.gz", "tsv", "tsv.gz", "txt", "parquet", "xlsx", "xlsm", "xls"];
/// Tables in formats that are not read. To pass over one would be to drop its rows unnoticed.
const UNREAD: [&str; 12] =
    ["json", "jsonl", "xlsb", "ods", "zip", "bz2", "xz", "zst", "feather", "arrow", "pkl", "pq"];
/// Enough for partitions by year, month and day, and an end to a link that loops.
const MAX_DEPTH: usize = 6;

/// Each table's files, in order of name.
pub(crate) type Sources = BTreeMap<Table, Vec<Source>>;

pub(crate) fn sources(folder: &Path) -> Result<Sources, Error> {
    if !folder.is_dir() {
        let remedy = Text::fixed(
            "Give the folder that holds prices.csv and the other tables. `jpindex sample DIR` \
             writes one.",
            "`prices.csv` などのテーブルがあるフォルダを指定してください。\
             `jpindex sample DIR` で見本を作れます。",
        );
        return Err(Error::file(
            folder.display(),
            Text::fixed("is not a folder", "フォルダではありません"),
            remedy,
        ));
    }
    let mut found = BTreeMap::<Table, PathBuf>::new();
    let paths = entries(folder)?;
    for path in &paths {
        let Some(table) = table_of(path) else { continue };
        if let Some(other) = found.insert(table, path.clone()) {
            let problem = text!(
                "and {other} are both the `{table}` table",
                "{other} と重複しており、どちらもテーブル `{table}` として読まれます",
                other = path.display(),
                table = table.name()
            );
            let remedy = text!(
                "Remove one, or move both into a folder named {table}.",
                "一方を削除するか、両方を `{table}` という名前のフォルダに移してください。",
                table = table.name()
            );
            return Err(Error::file(other.display(), problem, remedy));
        }
    }
    for &table in Table::ALL.iter().filter(|table| !found.contains_key(table)) {
        if let Some(path) = paths.iter().find(|path| is_meant_as(table, path)) {
            let name = table.name();
            let problem = text!(
                "looks like the `{name}` table, but would not be read as it",
                "テーブル `{name}` のようですが、このままでは読み込まれません"
            );
            let remedy = text!(
                "Save it as {name}.csv, or move it out of the folder.",
                "`{name}.csv` として保存するか、フォルダの外へ移してください。"
            );
            return Err(Error::file(path.display(), problem, remedy));
        }
    }
    let files = |(table, path): (Table, PathBuf)| Ok((table, files_under(path, MAX_DEPTH)?));
    found.into_iter().map(files).collect()
}

/// The folder's files of acceptances.
pub(crate) fn accepted(folder: &Path) -> Result<Vec<Source>, Error> {
    let is_accepted = |path: &PathBuf| {
        let stem = path.file_name().and_then(|name| stem(name.to_str()?));
        stem.is_some_and(|stem| key(stem) == crate::acceptance::FILE)
    };
    Ok(entries(folder)?.into_iter().filter(is_accepted).map(Source::File).collect())
}

fn table_of(path: &Path) -> Option<Table> {
    let name = path.file_name()?.to_str()?;
    let stem = key(if path.is_dir() { name } else { stem(name)? });
    Table::ALL.iter().copied().find(|table| key(table.name()) == stem)
}

/// Whether a file is named as `event.csv`, `events (1).csv`, `events.csv.txt` or `events.json` is.
fn is_meant_as(table: Table, path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let start = key(name.split(['.', '(']).next().unwrap_or_default());
    (path.is_dir() || stem(&name).is_some() || is_unread(path))
        && strsim::damerau_levenshtein(&start, &key(table.name())) <= 1
}

fn is_unread(path: &Path) -> bool {
    path.extension().is_some_and(|end| UNREAD.iter().any(|unread| end.eq_ignore_ascii_case(unread)))
}

/// A file's name without its extension, if that is a table's.
fn stem(name: &str) -> Option<&str> {
    EXTENSIONS.iter().find_map(|extension| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
        stem.strip_suffix('.').filter(|_| end.eq_ignore_ascii_case(extension))
    })
}

fn files_under(path: PathBuf, depth: usize) -> Result<Vec<Source>, Error> {
    if is_unread(&path) {
        let remedy = Text::fixed(
            "Save it as CSV, xlsx or Parquet, or move it out of the folder.",
            "CSV、xlsx、Parquet のいずれかで保存するか、フォルダの外へ移してください。",
        );
        return Err(Error::file(
            path.display(),
            Text::fixed("is in a format that is not read", "読み込めない形式です"),
            remedy,
        ));
    } else if !path.is_dir() {
        let is_table = path.file_name().is_some_and(|name| stem(&name.to_string_lossy()).is_some());
        return Ok(Vec::from_iter(is_table.then_some(Source::File(path))));
    } else if depth == 0 {
        return Err(Error::file(
            path.display(),
            Text::fixed("is too many folders deep", "フォルダの階層が深すぎます"),
            Text::fixed(
                "Check for a link that loops.",
                "リンクが循環していないか確認してください。",
            ),
        ));
    }
    entries(&path)?.into_iter().map(|path| files_under(path, depth - 1)).flatten_ok().collect()
}

/// A folder's entries in order of name, without hidden files, Excel's locks and Spark's markers.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let listed =
        folder.read_dir().and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
    let mut paths: Vec<PathBuf> =
        listed.map_err(|cause| Error::unreadable(folder.display(), cause))?;
    paths.retain(|path| {
        path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with(['.', '~', '_']))
    });
    paths.sort();
    Ok(paths)
}
