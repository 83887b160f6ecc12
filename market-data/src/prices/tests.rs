//! The fast paths, the chunk size and the number of cores change nothing but the speed.

use std::sync::Arc;

use index_core::facts::{PriceRow, Table};
use index_core::{NaiveDate, date};
use itertools::Itertools;
use parquet::data_type::{ByteArrayType, DoubleType, FloatType, Int32Type, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::Loader;
use crate::sheet::Source;

/// Earlier traded values are checked and dropped, which has a path of its own.
const TRADED_VALUES_SINCE: NaiveDate = date(2012, 1, 1);

/// The rows that were read, or the whole error message.
fn read(
    bytes: &[u8],
    fast_paths: bool,
    chunk_size: usize,
    threads: usize,
) -> Result<Vec<PriceRow>, String> {
    let source = Source::Memory { name: "prices".to_owned(), bytes: bytes.into() };
    let mut loader = Loader::of("market".into(), [(Table::Prices, vec![source])].into());
    loader.options.fast_paths = fast_paths;
    loader.options.chunk_size = chunk_size;
    let loader = loader.traded_values_since(Some(TRADED_VALUES_SINCE));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let market = pool.install(|| loader.load()).map_err(|error| error.to_string())?;
    Ok(market.facts().prices.rows().collect())
}

/// Mostly `usual`; sometimes one of `odd`, which read; and if `bad` is given, sometimes one of those.
fn cell(
    usual: &'static str,
    odd: &'static [&str],
    bad: Option<&'static [&'static str]>,
) -> impl Strategy<Value = String> {
    let spelt = |texts: &'static [&str]| select(texts).prop_map(str::to_owned);
    prop_oneof![20 => usual, 4 => spelt(odd), 1 => spelt(bad.unwrap_or(odd))]
}

fn line(with_faults: bool) -> impl Strategy<Value = Vec<String>> {
    let bad = |texts: &'static [&str]| with_faults.then_some(texts);
    let number = |usual| {
        let odd = &[
            "",
            "1.",
            "0012.50",
            "\"1,234\"",
            "1e3",
            " 5",
            "NaN",
            "12345678.12345678",
            "12345678",
            "123456.7",
            "1.234567",
            "1234567.8",
            "1.0000000004",
            "１２",
        ];
        cell(
            usual,
            odd,
            bad(&["0", "-1", "99O", "1.2.3", ".", "12345678901234567890", "1000000001", "1,234"]),
        )
    };
    let date = cell(
        "(20[0-2][0-9]-0[1-9]|2025-02|2011-02)-[12][0-8]",
        &["2025/3/4", "20250305", "\"2025-03-06\""],
        bad(&[
            "2025-02-29",
            "2025-02-00",
            "2025-02-1:",
            "9999-01-04",
            "1989-01-04",
            "",
            "03/04/2025",
        ]),
    );
    let code = cell(
        "[1-9][0-9]{2}[0-9A]",
        &["72030", "72035", "285a", "7203.T", "999", "720300"],
        bad(&["", "72 3", "null"]),
    );
    let memo = cell(
        "[a-z]{0,9}",
        &["\"a\nb\"", "\"a\r\n,\"\"b\"\"\n\"", "5\"", "\"\"", "\"\n2025-03-04,1301,5\n\"", "日本"],
        bad(&["\"open", "a,b"]),
    );
    (date, code, number("[1-9][0-9]{0,4}(\\.[0-9])?"), number(""), number("[1-9][0-9]{0,8}"), memo)
        .prop_map(|cells| <[String; 6]>::from(cells).to_vec())
}

fn text() -> impl Strategy<Value = String> {
    let ends = prop_oneof![12 => Just("\n"), 6 => Just("\r\n"), 1 => Just("\r"), 1 => Just("\n\n"), 1 => Just("\n,,,,,\r\n")];
    let lines = any::<bool>()
        .prop_flat_map(move |faults| prop::collection::vec((line(faults), ends.clone()), 1..40));
    let usual = Just(vec![0, 1, 2, 4]);
    let order = prop_oneof![usual, Just((0..6).collect_vec()).prop_shuffle()];
    (lines, order, select(&["", "出所: 架空\n"][..])).prop_map(|(lines, order, note)| {
        let header = ["date", "code", "close", "quote", "traded_value", "memo"];
        let rows =
            lines.iter().map(|(cells, end)| order.iter().map(|&at| &cells[at]).join(",") + end);
        format!("{}\n{}{note}", order.iter().map(|&at| header[at]).join(","), rows.format(""))
    })
}

type TypedRow = (Option<i32>, Option<&'static str>, Option<f64>, Option<f32>, Option<i64>);

fn typed_row() -> impl Strategy<Value = TypedRow> {
    fn sometimes<T: std::fmt::Debug>(
        value: impl Strategy<Value = T>,
    ) -> impl Strategy<Value = Option<T>> {
        prop::option::weighted(0.97, value)
    }
    let odd = select(
        &[0.0, -0.0, -1.0, f64::NAN, f64::INFINITY, 0.1 + 0.2, 1e-7, 1542.1932373046875, 1e300][..],
    );
    let double = prop_oneof![40 => (1..10_000_000, select(&[1.0, 10.0, 1e2, 1e4, 3.0][..])).prop_map(|(n, d)| f64::from(n) / d), 1 => odd];
    let single = (1..3_000_000, select(&[1.0, 10.0, 100.0][..])).prop_map(|(n, d)| n as f32 / d);
    let code = select(
        &["1301", "1332", "285a", "72030", "7203.T", " 9984", "130A", "4502", "8306", "6758", "?"]
            [..],
    );
    let day = prop_oneof![60 => 12_000..20_000, 1 => select(&[0, -40_000, 60_000, i32::MAX][..])];
    (
        sometimes(day),
        sometimes(code),
        sometimes(double),
        prop::option::of(single),
        sometimes(-9i64..10_000_000_000),
    )
}

/// The names of the last two columns. A file need not have quotes or traded values.
const LAST_COLUMNS: [[&str; 2]; 3] =
    [["quote", "traded_value"], ["open", "traded_value"], ["open", "volume"]];

fn parquet(rows: &[TypedRow], last: [&str; 2], group_rows: usize, dictionary: bool) -> Vec<u8> {
    let [fourth, fifth] = last;
    let schema = format!(
        "message prices {{ optional int32 date (DATE); optional binary code (STRING);
        optional double close; optional float {fourth}; optional int64 {fifth} (DECIMAL(18, 2)); }}"
    );
    let schema = Arc::new(parquet::schema::parser::parse_message_type(&schema).unwrap());
    // A dictionary this small fills up, and then the later pages do without it.
    let properties = WriterProperties::builder()
        .set_dictionary_enabled(dictionary)
        .set_dictionary_page_size_limit(160)
        .set_write_batch_size(7)
        .set_data_page_row_count_limit(7)
        .build();
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties)).unwrap();
    for rows in rows.chunks(group_rows) {
        let mut group = writer.next_row_group().unwrap();
        macro_rules! column {
            ($type:ty, $field:tt) => {
                let values = rows.iter().filter_map(|row| row.$field).map(Into::into).collect_vec();
                let levels = rows.iter().map(|row| i16::from(row.$field.is_some())).collect_vec();
                let mut column = group.next_column().unwrap().unwrap();
                column.typed::<$type>().write_batch(&values, Some(&levels), None).unwrap();
                column.close().unwrap();
            };
        }
        column!(Int32Type, 0);
        column!(ByteArrayType, 1);
        column!(DoubleType, 2);
        column!(FloatType, 3);
        column!(Int64Type, 4);
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    /// Chunks this small put an edge inside every kind of cell, quoted line breaks included.
    #[test]
    fn text_reads_the_same_on_the_fast_path_in_any_chunks(text in text(), chunk_size in 1..200usize, threads in 1..4usize) {
        let plain = read(text.as_bytes(), false, 1 << 20, 1);
        prop_assert_eq!(&read(text.as_bytes(), true, chunk_size, threads), &plain);
        prop_assert_eq!(&read(text.as_bytes(), true, 1 << 20, 1), &plain);
    }

    #[test]
    fn parquet_reads_the_same_on_the_fast_path_in_any_groups(
        rows in prop::collection::vec(typed_row(), 1..12),
        last in select(&LAST_COLUMNS[..]),
        group_rows in 1..12usize,
        dictionary in any::<bool>(),
    ) {
        let plain = read(&parquet(&rows, last, rows.len(), false), false, 1, 1);
        prop_assert_eq!(read(&parquet(&rows, last, group_rows, dictionary), true, 1, 2), plain);
    }
}

#[test]
fn a_line_number_counts_the_breaks_inside_quotes() {
    let text =
        "date,code,close,memo\r\n2025-03-04,1301,5,\"a\nb\r\nc\"\r\n\r\n2025-03-05,1301,99O,\r\n";
    for chunk_size in 1..text.len() {
        let error = read(text.as_bytes(), true, chunk_size, 2).unwrap_err();
        assert!(
            error.starts_with("prices, line 6, column `close`: `99O` is not a number."),
            "{error}"
        );
    }
}

#[test]
fn a_float_is_the_decimal_that_it_prints_as() {
    let rows = [
        (Some(20_151), Some("1301"), Some(881.6), None, None),
        (Some(20_152), Some("1301"), None, Some(2423.51), None),
    ];
    let prices = read(&parquet(&rows, LAST_COLUMNS[0], 2, true), true, 1, 1).unwrap();
    assert_eq!(
        prices.iter().map(|row| row.price.unwrap().yen().to_string()).collect_vec(),
        ["881.6", "2423.51"]
    );
}

/// Rows that follow each other's day and stock are put in place by a loop of their own.
#[test]
fn a_table_in_order_of_date_keeps_every_row_and_every_contradiction() {
    let row = |day: i32, code, close: f64, value: i64| -> TypedRow {
        (Some(20_150 + day), Some(code), Some(close), None, Some(value))
    };
    let codes = ["1301", "1332", "4502", "6758", "8306", "9984"];
    let mut rows = Vec::new();
    for (day, (at, code)) in itertools::iproduct!(0..4, (1..).zip(codes)) {
        rows.push(row(day, code, f64::from(100 * at + day), (700 * at + 100 * day).into()));
    }
    rows.remove(14);
    rows[8].2 = Some(301.125);
    let in_groups = |rows: &[TypedRow], threads| {
        read(&parquet(rows, LAST_COLUMNS[1], 11, true), true, 1, threads)
    };
    let figures = |row: &PriceRow| {
        (
            Some(row.price.unwrap().yen().as_f64()),
            Some(row.traded_value.yen().as_f64() as i64 * 100),
        )
    };
    let found = in_groups(&rows, 2).unwrap().iter().map(figures).collect_vec();
    assert_eq!(found, rows.iter().map(|row| (row.2, row.4)).collect_vec());

    rows.extend_from_within(..6);
    rows[25].2 = Some(1.0);
    rows[26].2 = Some(-1.0);
    rows[28].4 = Some(100);
    let error = in_groups(&rows, 1).unwrap_err();
    for fault in ["27, column `close`: `1` differs", "30, column `traded_value`: `1` differs"] {
        assert!(error.contains(fault), "{error}");
    }
    assert_eq!(in_groups(&rows, 3).unwrap_err(), error);
}

/// A row group is cut into slices, a slice into pieces, and a column into pages.
#[test]
fn a_long_row_group_keeps_every_row_and_its_line() {
    let row = |at: i32| -> TypedRow {
        let code: &str = (1300 + at).to_string().leak();
        (Some(20_151), Some(code), Some(f64::from(at + 1) / 4.0), None, Some(100))
    };
    let mut rows = (0..100).map(row).collect_vec();
    // The largest price that has a short form, and the two after it.
    for (at, close) in [(60, 42_949_672.94), (70, 42_949_672.95), (80, 42_949_672.96)] {
        rows[at].2 = Some(close);
    }
    for (group_rows, threads) in itertools::iproduct!([100, 45], 1..4) {
        let read = |rows: &[TypedRow]| {
            read(&parquet(rows, LAST_COLUMNS[1], group_rows, true), true, 1, threads)
        };
        let cells = |row: &PriceRow| format!("{} {}", row.code, row.price.unwrap().yen());
        let written = rows.iter().map(|row| format!("{} {}", row.1.unwrap(), row.2.unwrap()));
        assert_eq!(read(&rows).unwrap().iter().map(cells).collect_vec(), written.collect_vec());

        let mut bad_rows = rows.clone();
        bad_rows[29].2 = Some(-1.0);
        bad_rows[97].1 = bad_rows[0].1;
        let error = read(&bad_rows).unwrap_err();
        for fault in ["line 31, column `close`: `-1.0`", "line 99, column `close`: `24.5` differs"]
        {
            assert!(error.contains(fault), "{error}");
        }
    }
}
