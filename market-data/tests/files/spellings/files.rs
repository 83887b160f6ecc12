//! Encodings, line ends, delimiters and file formats.

use std::fs;
use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{Content, Table, assert_reads_as_clean, clean_market, entries, fixture, market};
use crate::project::Project;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings() {
    let marked = |table: &Table| format!("\u{feff}{}", table.csv());
    let cp932 = |table: &Table| {
        let text = table.csv().replacen("code", "銘柄コード", 1);
        encoding_rs::SHIFT_JIS.encode(&text).0.into_owned()
    };
    assert_reads_as_clean("a BOM", &market("csv", marked));
    assert_reads_as_clean("cp932", &market("csv", cp932));
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_reads_as_clean("UTF-16", &market("csv", |table| utf16(&marked(table), bytes)));
        assert_reads_as_clean("bare UTF-16", &market("txt", |t| utf16(&t.text(b'\t'), bytes)));
    }
}

#[test]
fn line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_reads_as_clean(end, &market("csv", |table| table.csv().replace('\n', end)));
    }
    assert_reads_as_clean("no last", &market("csv", |table| table.csv().trim_end().to_owned()));
}

#[test]
fn delimiters() {
    assert_reads_as_clean("tabs", &market("tsv", |table| table.text(b'\t')));
    assert_reads_as_clean("semicolons", &market("csv", |table| table.text(b';')));
    assert_reads_as_clean("decimal commas", &market("csv", |t| t.text(b';').replace('.', ",")));
    let spaced = |table: &Table| {
        table.text(b';').replace("2700.25", "2\u{a0}700,25").replace("4500.5", "4\u{a0}500,5")
    };
    assert_reads_as_clean("no-break spaces", &market("csv", spaced));
}

#[test]
fn gzip() {
    let packed = |table: &Table| {
        let mut encoder = GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(table.csv().as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    assert_reads_as_clean("gzip", &market("csv.gz", packed));
}

/// With a cover sheet and a title, and the table from B3 in typed cells.
fn workbook(table: &Table) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "表紙").unwrap();
    let sheet = workbook.add_worksheet().write(0, 0, "月次データ").unwrap();
    let date = Format::new().set_num_format("yyyy\"年\"m\"月\"d\"日\"");
    for (cells, row) in table.rows.iter().zip(2..) {
        for (cell, column) in cells.iter().zip(1..) {
            let is_date = Content::of(&table.rows[0][column as usize - 1]) == Content::Date;
            match (ExcelDateTime::parse_from_str(cell), cell.parse::<f64>(), cell.parse::<bool>()) {
                (Ok(day), ..) if is_date => sheet.write_with_format(row, column, &day, &date),
                (_, Ok(number), _) => sheet.write(row, column, number),
                (_, _, Ok(truth)) => sheet.write(row, column, truth),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn xlsx() {
    assert_reads_as_clean("xlsx", &market("xlsx", workbook));
}

#[test]
fn a_table_as_a_folder_of_files() {
    let project = Project::new();
    for table in super::tables() {
        for (at, row) in table.rows.iter().enumerate().skip(1) {
            let part = Table { rows: vec![table.rows[0].clone(), row.clone()], ..table.clone() };
            project.write(&format!("market/{}/{at}.csv", table.name), part.csv());
        }
    }
    assert_reads_as_clean("folders", &project);
}

#[test]
fn parquet_and_xls_as_other_tools_write_them() {
    fn copy(path: &Path, into: &str, project: &Project) {
        let name = format!("{into}/{}", path.file_name().unwrap().display());
        if path.is_dir() {
            entries(path).for_each(|entry| copy(&entry, &name, project));
        } else {
            project.write(&name, fs::read(path).unwrap());
        }
    }
    for folder in entries(&fixture("saved")) {
        let project = clean_market();
        for table in entries(&folder) {
            project.remove(&format!("market/{}.csv", table.file_stem().unwrap().display()));
            copy(&table, "market", &project);
        }
        assert_reads_as_clean(&folder.display().to_string(), &project);
    }
}
