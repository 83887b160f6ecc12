//! Input past a limit is refused by that limit's name, and a damaged file is only an error.

use std::fs;
use std::io::{Cursor, Write};

use flate2::write::GzEncoder;
use rust_xlsxwriter::Workbook;

use crate::project::{PRICES, Project, fixture, refusal, rows_of};

const MIB: usize = 1 << 20;
const HEADER: &str = "date,code,close\n";

/// The tiny market, with this file for its prices.
fn with_prices(extension: &str, bytes: impl AsRef<[u8]>) -> Project {
    let project = Project::tiny();
    project.remove("market/prices.csv").write(&format!("market/prices.{extension}"), bytes);
    project
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn workbook(change: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let rows = PRICES.split_whitespace().map(|line| line.split(','));
    change(workbook.add_worksheet().write_row_matrix(0, 0, rows).unwrap());
    workbook.save_to_buffer().unwrap()
}

#[test]
fn line_length() {
    let long = "9".repeat(3 * MIB);
    refusal(&with_prices("csv", &long)).complains("limit on line length, 1 MiB, on line 1");
    refusal(&with_prices("csv", format!("{HEADER}2025-06-02,1301,100\n{long}")))
        .complains("limit on line length, 1 MiB, on line 3");
}

/// Only where a file's holes take no room.
#[cfg(unix)]
#[test]
fn file_size() {
    let project = with_prices("csv", HEADER);
    fs::File::create(project.path("market/prices.csv")).unwrap().set_len(17 << 30).unwrap();
    refusal(&project).complains("limit on a file's size, 16384 MiB");
}

#[test]
fn columns() {
    refusal(&with_prices("csv", ",".repeat(20_000) + HEADER)).complains("limit of 16384 columns");
}

#[test]
fn rows() {
    let rows = format!("code\n{}", "1301\n".repeat(3_000_001));
    refusal(Project::tiny().write("market/securities.csv", rows))
        .complains("limit of 3000000 rows in `securities`");
}

#[test]
fn empty_rows() {
    let rows = HEADER.to_owned() + &",,\n".repeat(1_500_001);
    refusal(&with_prices("csv", rows)).complains("limit of 1500000 empty rows");
}

#[test]
fn codes() {
    let rows: String = (100_000..200_001).map(|code| format!("2025-06-02,{code},1\n")).collect();
    refusal(&with_prices("csv", HEADER.to_owned() + &rows)).complains("limit of 100000 codes");
}

#[test]
fn dates() {
    for (date, limit) in [("9999-12-31", "1900 to 2099"), ("1989-12-29", "1990 to 2099")] {
        refusal(&with_prices("csv", format!("{HEADER}{date},1301,100\n")))
            .complains(&format!("line 2, column `date`: `{date}` is outside the limits"))
            .complains(limit);
    }
}

#[test]
fn digits() {
    let rows = format!("{HEADER}2025-06-02,1301,{}\n", "9".repeat(1000));
    let outcome = refusal(&with_prices("csv", rows)).complains("limit on digits");
    assert!(outcome.0.len() < 390);
}

#[test]
fn text() {
    let rows = format!("code,name \n 1301,{}", "あ".repeat(201));
    refusal(Project::tiny().table("securities", &rows)).complains("limit on text, 200 characters");
}

#[test]
fn bad_rows() {
    let rows = HEADER.to_owned() + &"2025-06-02,1301,99O\n".repeat(150_000);
    refusal(&with_prices("csv", rows)).complains("`99O`").complains("limit on bad rows");
}

#[test]
fn a_gzip_bomb() {
    let member = gzip(&format!("2025-06-02,1301,100,{}\n", "x".repeat(MIB / 2)));
    let bomb = [gzip("date,code,close,remark\n"), member.repeat(260)].concat();
    refusal(&with_prices("csv.gz", bomb)).complains("limit on its unpacked size, 128 MiB");
}

#[test]
fn an_xlsx_bomb() {
    let mut archive = zip::ZipWriter::new_append(Cursor::new(workbook(|_| ()))).unwrap();
    archive.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![0; 8 * MIB]).unwrap();
    (1..=50).for_each(|copy| archive.deep_copy_file("0", &copy.to_string()).unwrap());
    refusal(&with_prices("xlsx", archive.finish().unwrap().into_inner()))
        .complains("limit on its unpacked size, 400 MiB");
}

#[test]
fn an_xls_bomb() {
    refusal(&with_prices("xls", fs::read(fixture("bombs/far-cell.xls")).unwrap()))
        .complains("limit of 8000000 cells");
}

#[test]
fn a_parquet_bomb() {
    refusal(&with_prices("parquet", fs::read(fixture("bombs/long-cell.parquet")).unwrap()))
        .complains("limit on its unpacked size, 128 MiB");
}

#[test]
fn a_stray_cell_in_the_far_corner_of_a_sheet_is_harmless() {
    let bytes = workbook(|sheet| _ = sheet.write(1_048_575, 16_383, "x").unwrap());
    let market = with_prices("xlsx", bytes).load().unwrap();
    assert_eq!(rows_of(&market), rows_of(&Project::tiny().load().unwrap()));
}

#[test]
fn a_file_that_is_cut_short() {
    let saved = |path| fs::read(fixture(path)).unwrap();
    for (extension, bytes) in [
        ("csv.gz", gzip(PRICES)),
        ("xlsx", workbook(|_| ())),
        ("xls", saved("saved/xls/prices.xls")),
        ("parquet", saved("saved/polars/prices.parquet")),
    ] {
        for length in [8, bytes.len() / 2] {
            refusal(&with_prices(extension, &bytes[..length]))
                .complains(&format!("prices.{extension} cannot be read"));
        }
    }
}
