//! What a file's format and its notes say about its numbers and dates.

use std::sync::Arc;

use ::parquet::data_type::{ByteArrayType, Int96, Int96Type};
use ::parquet::file::metadata::KeyValue;
use ::parquet::file::properties::WriterProperties;
use ::parquet::file::writer::SerializedFileWriter;
use ::parquet::schema::parser::parse_message_type;
use index_core::facts::{Financials, ShareCount};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::Source;
use crate::header::sheets_of;
use crate::row::Row;
use crate::scan::{Options, Parser, scan};
use crate::tables::Schema;

/// Reads a row, and writes it as CSV.
struct Rewrite(fn(&mut Row) -> Option<Vec<String>>);

impl Parser for Rewrite {
    type Value = String;

    fn parse(&self, row: &mut Row) -> Option<String> {
        Some(self.0(row)?.join(",").trim_end_matches(',').to_owned())
    }
}

/// A table's rows, or the refusal.
fn read<R: Schema>(bytes: impl AsRef<[u8]>) -> String {
    let source = Source::Memory { name: "file".to_owned(), bytes: bytes.as_ref().into() };
    let (sheet, header) = sheets_of(&source, R::COLUMNS).unwrap().remove(0);
    let parser = Rewrite(|row| Some(R::parse(row)?.cells()));
    let mut rows = Vec::new();
    match scan(&sheet, &header, &Options::default(), &parser, &mut rows) {
        Ok(()) => rows.join("\n"),
        Err(error) => error.to_string(),
    }
}

/// `shares` with one row, whose figures `fill` writes.
fn workbook(fill: impl FnOnce(&mut Worksheet)) -> String {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["date", "code", "listed_shares", "浮動株比率(%)"]).unwrap();
    sheet.write_row(1, 0, ["2025-03-03", "1101"]).unwrap();
    fill(sheet);
    read::<ShareCount>(workbook.save_to_buffer().unwrap())
}

#[test]
fn a_percentage_is_divided_once() {
    for (number, format) in
        [(0.57, "0%"), (0.57, "0.0%;-0.0%"), (57.0, "0"), (57.0, "0\"%\""), (57.0, "0\\%")]
    {
        let read = workbook(|sheet| {
            sheet.write_with_format(1, 3, number, &Format::new().set_num_format(format)).unwrap();
        });
        assert_eq!(read, "2025-03-03,1101,,0.57", "{format}");
    }
}

#[test]
fn a_formula_is_read_only_if_it_has_its_value() {
    let with = |column, formula: Formula| {
        workbook(|sheet| {
            sheet.write_formula(1, column, formula).unwrap();
        })
    };
    assert_eq!(with(2, Formula::new("=2*500").set_result("1000")), "2025-03-03,1101,1000");
    let refusal = with(2, Formula::new("=2*500"));
    assert!(
        refusal.contains("line 2, column `listed_shares`: `=(no value)` is a formula"),
        "{refusal}"
    );
    assert_eq!(with(5, Formula::new("=2*500")), "2025-03-03,1101", "no column reads it");
}

#[test]
fn a_unit_that_only_a_note_gives_is_refused() {
    let header = "date,code,listed_shares,浮動株比率(%)";
    let row = "2025-03-03,1101,5,50";
    for (text, refusal) in [
        (format!("株式数の一覧（千株）\n{header}\n{row}"), "千株 on line 1"),
        (format!("単位:1000株\n{header}\n{row}"), "千株 on line 1"),
        (format!("(Thousands of shares)\n{header}\n{row}"), "thousands on line 1"),
        (format!("{header},(単位:百万株)\n{row},"), "百万株 on line 1"),
        (format!("{header},単位\n{row},千株"), "千株 on line 2"),
        (
            format!("{header}\n{}※株式数は千株単位", format!("{row}\n").repeat(60)),
            "千株 on line 62",
        ),
    ] {
        let read = read::<ShareCount>(&text);
        assert!(read.contains(&format!("gives the unit {refusal}")), "{text}: {read}");
    }
    for (text, count) in [
        (
            format!(
                "(Thousands of shares)\ndate,code,listed_shares (thousands),浮動株比率(%)\n{row}"
            ),
            5000,
        ),
        (format!("{header},時価総額(百万円),出来高(千株)\n{row},9,9"), 5),
        (format!("上場株式数100万株以上（百万円）\n{header}\n{row}"), 5),
    ] {
        assert_eq!(read::<ShareCount>(&text), format!("2025-03-03,1101,{count},0.5"));
    }
}

#[test]
fn a_fiscal_year_may_be_given_as_a_month() {
    let text = "銘柄コード,決算期,発表日\n1101,2025年3月期,2025/5/8";
    assert_eq!(read::<Financials>(text), "1101,2025-03-31,2025-05-08");
}

/// `shares` with one row, at an INT96 time on 2025-03-03.
fn int96(hour: u64, note: Option<(&str, &str)>) -> Vec<u8> {
    let schema = "message shares { required int96 date; required binary code (UTF8); }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let notes = note.map(|(key, value)| vec![KeyValue::new(key.to_owned(), value.to_owned())]);
    let properties = WriterProperties::builder().set_key_value_metadata(notes).build();
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties)).unwrap();
    let mut group = file.next_row_group().unwrap();
    let nanoseconds = hour * 3_600_000_000_000;
    let mut time = Int96::new();
    time.set_data(nanoseconds as u32, (nanoseconds >> 32) as u32, 2_460_738);
    let mut dates = group.next_column().unwrap().unwrap();
    dates.typed::<Int96Type>().write_batch(&[time], None, None).unwrap();
    dates.close().unwrap();
    let mut codes = group.next_column().unwrap().unwrap();
    codes.typed::<ByteArrayType>().write_batch(&["1101".into()], None, None).unwrap();
    codes.close().unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[test]
fn an_int96_time_that_could_be_either_day_is_a_doubt_without_its_writer_s_word() {
    let naive = r#"{"columns":[{"field_name":"date","pandas_type":"datetime"}]}"#;
    let spark = ("org.apache.spark.version", "4");
    assert_eq!(read::<ShareCount>(int96(14, None)), "2025-03-03,1101");
    assert_eq!(read::<ShareCount>(int96(15, Some(("pandas", naive)))), "2025-03-03,1101");
    assert_eq!(read::<ShareCount>(int96(15, Some(spark))), "2025-03-04,1101");
    assert_eq!(read::<ShareCount>(int96(15, None)), "2025-03-04,1101");

    let doubt = |bytes: Vec<u8>| {
        let source = Source::Memory { name: "file".to_owned(), bytes: bytes.into() };
        super::open(&source).unwrap()[0].doubt().map(|warning| warning.detail)
    };
    assert_eq!(doubt(int96(15, None)).unwrap(), "file, line 2, column `date`");
    assert_eq!([doubt(int96(14, None)), doubt(int96(15, Some(spark)))], [None, None]);
}

#[test]
fn a_codec_that_cannot_be_read_is_named() {
    let mut bytes = int96(0, None);
    // In the footer, a column's codec follows its path, as twice its number. Brotli's is 4.
    let path = bytes.windows(6).rposition(|it| it == b"date\x15\x00").unwrap();
    bytes[path + 5] = 8;
    let refusal = read::<ShareCount>(bytes);
    assert!(refusal.contains("is compressed with Brotli"), "{refusal}");
}
