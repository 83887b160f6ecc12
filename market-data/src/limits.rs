//! How much input the reader takes. `docs/input.md` lists these.

use index_core::{Text, text};

const MIB: u64 = 1 << 20;

/// One row of a text file, in bytes.
pub(crate) const LINE: usize = MIB as usize;
/// The columns of one table.
pub(crate) const COLUMNS: usize = 16_384;
/// One file on disk, in bytes.
pub(crate) const FILE: u64 = 16 * 1024 * MIB;
/// An Excel workbook or a zip archive once it is unpacked, in bytes.
pub(crate) const WORKBOOK: u64 = 400 * MIB;
/// The values of a JSON file, without its keys, in bytes.
pub(crate) const JSON_CELLS: usize = 256 * MIB as usize;
/// The cells of an `.xls` workbook, with the empty ones between them, which its decoder holds too.
pub(crate) const XLS_CELLS: usize = 8_000_000;
/// The rows of any table but `prices`.
pub(crate) const ROWS: usize = 3_000_000;
/// The characters of a number or a date.
pub(crate) const DIGITS: usize = 64;
/// The characters of a name or a word.
pub(crate) const TEXT: usize = 200;
/// The bad rows after which a file is given up.
pub(crate) const BAD_ROWS: u64 = 100_000;
/// The rows of empty cells and repeated headers in one file. Excel can pad a sheet with a million.
pub(crate) const EMPTY_ROWS: u64 = 1_500_000;

/// The most that a gzip or Parquet file of `packed` bytes may unpack to. Real tables pack to a
/// tenth at best, so this refuses only a file that is nearly all repetition.
pub(crate) fn unpacked(packed: u64) -> u64 {
    (100 * packed).clamp(128 * MIB, FILE)
}

/// The most rows that a Parquet file of `size` bytes may have. Repetition can pack to nothing there.
pub(crate) fn parquet_rows(size: u64) -> u64 {
    (20 * size).clamp(50_000_000, 1_000_000_000)
}

/// The refusal of a file or a folder that has more than [`ROWS`] rows of a table.
pub(crate) fn too_many_rows(file: impl std::fmt::Display, table: &str) -> crate::Error {
    let problem = text!(
        "is past the limit of {ROWS} rows in `{table}`",
        "`{table}` の行数の上限（{ROWS}行）を超えています"
    );
    crate::Error::file(
        file,
        problem,
        Text::fixed(
            "Keep only the rows that change something.",
            "値に変化のある行だけを残してください。",
        ),
    )
}

/// A size as the docs give it.
pub(crate) fn in_mib(bytes: u64) -> String {
    format!("{} MiB", bytes / MIB)
}
