//! The zone of INT96 times, which the type itself does not state.

use index_core::Concern;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

pub(super) static EITHER_DAY: Concern = Concern::new(
    "time-without-zone",
    [
        "INT96 times of 15:00 or later have no zone, and were read as UTC, which is the next day in Tokyo",
        "タイムゾーンのない 15:00 以降の INT96 時刻を UTC として読んだため、東京では翌日になります",
    ],
    [
        "If they are Tokyo's times, save the column as dates.",
        "東京の時刻であれば、その列を日付として保存してください。",
    ],
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zone {
    Utc,
    /// The times had no zone when they were written, and so are in Tokyo already.
    Tokyo,
    Unknown,
}

/// What the writer's own notes in the footer say of a column.
pub(super) fn zone(file: &FileMetaData, column: &str) -> Zone {
    for note in file.key_value_metadata().into_iter().flatten() {
        if note.key.starts_with("org.apache.spark") {
            return Zone::Utc;
        } else if note.key != "pandas" {
            continue;
        }
        let frame: Value =
            serde_json::from_str(note.value.as_deref().unwrap_or_default()).unwrap_or_default();
        let mut columns = frame["columns"].as_array().into_iter().flatten();
        match columns
            .find(|it| it["field_name"] == column)
            .and_then(|it| it["pandas_type"].as_str())
        {
            Some("datetimetz") => return Zone::Utc,
            Some("datetime") => return Zone::Tokyo,
            _ => {}
        }
    }
    Zone::Unknown
}
