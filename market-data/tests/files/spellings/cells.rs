//! Dates, numbers, codes and words.

use chrono::{Datelike, Days, NaiveDate};
use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use super::{Content, assert_reads_as_clean, market};

#[track_caller]
fn assert_cells_read(form: &str, contents: &[Content], rewrite: impl Fn(&str) -> String) {
    let project = market("csv", |table| {
        let with = |table: super::Table, &content| table.with_cells(content, &rewrite);
        contents.iter().fold(table.clone(), with).csv()
    });
    assert_reads_as_clean(form, &project);
}

pub(super) fn full_width(text: &str) -> String {
    let wide = |c: char| char::from_u32(c as u32 + 0xfee0).filter(|_| c.is_ascii_graphic());
    text.chars().map(|c| wide(c).unwrap_or(c)).collect()
}

fn grouped(number: &str) -> String {
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let groups = whole.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
    format!("{sign}{}{fraction}", groups.format(","))
}

fn day(cell: &str) -> NaiveDate {
    cell.parse().unwrap()
}

#[test]
fn dates_in_any_format() {
    for format in [
        "%Y/%-m/%-d",
        "%Y%m%d",
        "%Y%m%d.0",
        "%Y.%m.%d",
        "%Y年%-m月%-d日",
        "%Y年%m月%d日(金)",
        "%d-%b-%Y",
        "%F 00:00:00",
        "%Y/%-m/%-d 15:00",
        "%FT23:59:59.999+09:00",
        "%FT06:00:00Z",
    ] {
        assert_cells_read(format, &[Content::Date], |cell| day(cell).format(format).to_string());
    }
}

#[test]
fn dates_in_an_era() {
    for format in ["令和{}年%-m月%-d日", "R{}.%-m.%-d"] {
        assert_cells_read(format, &[Content::Date], |cell| {
            let year = day(cell).year() - 2018;
            day(cell).format(&format.replace("{}", &year.to_string())).to_string()
        });
    }
}

#[test]
fn dates_as_excel_counts_them() {
    let serial = |cell: &str| (day(cell) - day("1899-12-30")).num_days().to_string();
    assert_cells_read("serial numbers", &[Content::Date], serial);
}

#[test]
fn a_timestamp_is_taken_in_tokyo() {
    for time in ["T15:00:00Z", " 15:00:00+00:00", "T10:00:00-05:00"] {
        let evening_before = |cell: &str| format!("{}{time}", day(cell) - Days::new(1));
        assert_cells_read(time, &[Content::Date], evening_before);
    }
}

#[test]
fn the_year_comes_last_where_another_date_settles_the_order() {
    for format in ["%d/%m/%Y", "%-m/%-d/%Y"] {
        assert_cells_read(format, &[Content::Date], |cell| day(cell).format(format).to_string());
    }
}

#[test]
fn numbers() {
    use Content::{Count, Fraction, Yen};
    let exponent = |cell: &str| format!("{:E}", cell.parse::<f64>().unwrap());
    assert_cells_read("separators", &[Yen, Count], grouped);
    assert_cells_read("¥", &[Yen], |cell| format!("¥{}", grouped(cell)).replace("¥-", "-¥"));
    assert_cells_read("円", &[Yen], |cell| format!("{}円", grouped(cell)));
    assert_cells_read("exponents", &[Yen, Count, Fraction], exponent);
    assert_cells_read("△", &[Yen], |cell| cell.replace('-', "△"));
    assert_cells_read("▲", &[Yen], |cell| grouped(cell).replace('-', "▲"));
    assert_cells_read("%", &[Fraction], |cell| {
        format!("{}%", cell.parse::<Decimal>().unwrap() * dec!(100))
    });
}

#[test]
fn codes() {
    let numeric = |cell: &str| if cell == "285A" { cell.to_owned() } else { format!("{cell}.0") };
    assert_cells_read("7203.0", &[Content::Code], numeric);
    assert_cells_read("7203.T", &[Content::Code], |cell| format!("{cell}.T"));
    assert_cells_read("72030", &[Content::Code], |cell| format!("{cell}0"));
    assert_cells_read("285a", &[Content::Code], str::to_lowercase);
    assert_cells_read("=\"7203\"", &[Content::Code], |cell| format!("=\"{cell}\""));
}

#[test]
fn words() {
    assert_cells_read("upper case", &[Content::Word], str::to_uppercase);
    assert_cells_read("spaces", &[Content::Word], |cell| cell.replace(['_', '-'], " "));
    assert_cells_read("Japanese", &[Content::Word], |cell| {
        match cell {
            "split" => "株式分割",
            "public_offering" => "公募増資",
            "rights_issue" => "株主割当",
            "nikkei225" => "日経平均",
            "total" => "配当込み",
            "factor" => "係数",
            "false" => "休場",
            other => other,
        }
        .to_owned()
    });
}

#[test]
fn any_cell_in_full_width_or_with_spaces() {
    use Content::*;
    let contents = [Date, Code, Word, Fraction, Count, Yen];
    assert_cells_read("full width", &contents, full_width);
    assert_cells_read("spaces", &contents, |cell| format!(" {cell}\u{3000}"));
}
