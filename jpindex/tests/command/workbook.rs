//! The one workbook of `--format xlsx`, read back.

use std::fs::File;
use std::io::Read;

use calamine::{Data, Reader, Xlsx, open_workbook};
use itertools::Itertools;
use jpindex::index_core::{Span, date};
use jpindex::{Dataset, Format, Index, Language, Output};

use crate::project::{PRICES, Project};

const BACKTEST: &str = "out/backtest-workbook.xlsx";

struct Book {
    cells: Xlsx<std::io::BufReader<File>>,
    parts: zip::ZipArchive<File>,
}

impl Book {
    fn open(project: &Project, path: &str) -> Self {
        let path = project.path(path);
        let parts = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        Self { cells: open_workbook(path).unwrap(), parts }
    }

    fn rows(&mut self, sheet: &str) -> Vec<Vec<Data>> {
        self.cells.worksheet_range(sheet).unwrap().rows().map(<[Data]>::to_vec).collect()
    }

    /// A sheet as lines of text.
    fn text(&mut self, sheet: &str) -> String {
        let line = |row: &Vec<Data>| row.iter().filter(|it| **it != Data::Empty).join(" | ");
        self.rows(sheet).iter().map(line).join("\n")
    }

    fn part(&mut self, path: &str) -> String {
        let mut text = String::new();
        self.parts.by_name(path).expect(path).read_to_string(&mut text).unwrap();
        text
    }

    fn sheet_xml(&mut self, sheet: &str) -> String {
        let place = self.cells.sheet_names().iter().position(|name| name == sheet).unwrap();
        self.part(&format!("xl/worksheets/sheet{}.xml", place + 1))
    }

    /// The number format of a cell such as `B2`.
    fn format(&mut self, sheet: &str, cell: &str) -> String {
        let style = after(&self.sheet_xml(sheet), &format!(r#"<c r="{cell}" s=""#));
        let styles = self.part("xl/styles.xml");
        let formats = styles.split_once("<cellXfs").unwrap().1;
        let format = formats.split("<xf ").nth(1 + style.parse::<usize>().unwrap()).unwrap();
        match after(format, r#"numFmtId=""#).as_str() {
            "3" => "#,##0".to_owned(),
            "4" => "#,##0.00".to_owned(),
            "49" => "@".to_owned(),
            id => after(&styles, &format!(r#"numFmtId="{id}" formatCode=""#)),
        }
    }
}

/// The rest of the attribute that `start` opens.
fn after(xml: &str, start: &str) -> String {
    xml.split_once(start).expect(start).1.split('"').next().unwrap().to_owned()
}

fn has_japanese(text: &str) -> bool {
    text.contains(|letter| matches!(letter, 'ぁ'..='ん' | '一'..='龯'))
}

#[test]
fn it_has_every_table_with_its_formats_under_a_summary() {
    let project = Project::tiny();
    project.table("securities", "code,name \n 1301,=1+1 \n 1302,架空商事ホールディングス");
    let backtest = "backtest topix --data market --format xlsx --set cap=0.9";
    project.run(backtest).succeeds().says("backtest-workbook.xlsx");
    let mut book = Book::open(&project, BACKTEST);
    let tables = ["levels", "reviews", "refills", "adjustments", "dividends", "holdings"];
    assert_eq!(
        book.cells.sheet_names(),
        [&["Summary"], &tables[..], &["caveats", "Chart data"]].concat()
    );
    for table in tables {
        let mut alone = Book::open(&project, &format!("out/topix/{table}.xlsx"));
        assert_eq!(book.rows(table), alone.rows(table));
    }
    for sheet in book.cells.sheet_names() {
        assert!(!book.sheet_xml(&sheet).contains("<f>"), "{sheet}");
    }
    assert_eq!(book.rows("holdings")[1][5], Data::String("=1+1".into()));
    let formats = ["A2", "B2", "C2", "E2"].map(|cell| book.format("holdings", cell));
    assert_eq!(formats, ["yyyy-mm-dd", "@", "#,##0", "#,##0.00%"]);
    assert_eq!(book.format("levels", "B2"), "#,##0.00");

    let holdings = book.sheet_xml("holdings");
    assert!(
        holdings.contains(r#"<pane xSplit="2" ySplit="1""#)
            && holdings.contains(r#"<autoFilter ref="A1:G3""#)
    );
    let name_width: f64 = after(&holdings, r#"<col min="6" max="6" width=""#).parse().unwrap();
    assert!(name_width > 24.0, "twelve wide characters need 24, not {name_width}");

    let total: f64 = book.rows("levels")[4][2].to_string().parse().unwrap();
    let summary = book.text("Summary");
    for expected in [
        "are unofficial",
        "topix: cap=0.9",
        "TOPIX (changed rules)",
        "[level-not-comparable]",
        "Remedy: Add",
    ] {
        assert!(summary.contains(expected), "{expected} in {summary}");
    }
    assert!(summary.contains(&format!("| {total} | {}", total / 100.0 - 1.0)), "{summary}");
    assert!(!summary.contains("Made-up"));
    assert!(book.part("xl/charts/chart1.xml").contains("'Chart data'!$B$3:$B$6"));
    let drawn: f64 = book.rows("Chart data")[5][1].to_string().parse().unwrap();
    assert!((drawn - total).abs() < 1e-9);
}

#[test]
fn only_xlsx_has_one_and_it_is_published_with_the_rest() {
    let project = Project::tiny();
    project.run("backtest topix --data market").succeeds();
    assert!(!project.path(BACKTEST).exists());
    project.write(&format!("{BACKTEST}/in-the-way"), "");
    let earlier = project.files("out");
    project.run("backtest topix --data market --format xlsx").exits(1).complains("workbook.xlsx");
    assert_eq!(project.files("out"), earlier);
}

#[test]
fn each_question_has_one_in_each_language_with_the_same_bytes_on_every_run() {
    let project = Project::new();
    for (command, path, sheets) in [
        (
            "review topix-hd40 --odds --paths 20 --fund-size 1e10",
            "topix-hd40/review-workbook.xlsx",
            &["reviews", "review_sectors", "review_odds", "review_trades"][..],
        ),
        (
            "rebalance topix-hd40 --cash 1e7",
            "topix-hd40/rebalance-workbook.xlsx",
            &["orders", "expected_dividends"],
        ),
        ("flows --assets topix-hd40=1e12", "flows-workbook.xlsx", &["flows"]),
    ] {
        let file = path.rsplit('/').next().unwrap();
        for (out, options) in [("en", ""), ("ja", "--lang ja --threads 1"), ("again", "--lang ja")]
        {
            let options = format!("--as-of 2018-04-27 --format xlsx --out {out} {options}");
            project.run(&format!("{command} {options}")).succeeds().complains(file);
        }
        assert!(project.files("ja") == project.files("again"), "{command}");
        for (out, summary, data, notice) in [
            ("en", "Summary", "Chart data", "Made-up data"),
            ("ja", "概要", "グラフ用データ", "架空データ"),
        ] {
            let mut book = Book::open(&project, &format!("{out}/{path}"));
            assert_eq!(book.cells.sheet_names(), [&[summary], sheets, &["caveats", data]].concat());
            let text = book.text(summary);
            assert!(text.contains(notice));
            // The sample's companies have names in both languages.
            assert_eq!(has_japanese(&(text.clone() + &book.text(data))), out == "ja", "{text}");
            assert_eq!(text.contains(" the "), out == "en", "{text}");
            assert!(book.part("xl/charts/chart1.xml").contains("<c:barChart>"));
            assert_eq!(has_japanese(&book.rows("caveats")[1][6].to_string()), out == "ja");
        }
    }
    let mut review = Book::open(&project, "en/topix-hd40/review-workbook.xlsx");
    assert_eq!(review.format("review_odds", "F2"), "#,##0.0%");
    let rows = review.rows("reviews");
    let column = rows[0].iter().position(|header| header == "yield").unwrap();
    let row = rows.iter().position(|row| matches!(row[column], Data::Float(_))).unwrap();
    let cell = format!("{}{}", char::from(b'A' + column as u8), row + 1);
    assert_eq!(review.format("reviews", &cell), "#,##0.00%");
}

#[test]
fn long_ids_that_start_alike_get_sheets_of_their_own() {
    let project = Project::new();
    let ids = ["my-very-long-dividend-index-a", "my-very-long-dividend-index-b"];
    for id in ids {
        project.run(&format!("new {id}.toml")).succeeds();
    }
    let [a, b] = ids;
    project.run(&format!("backtest {a}.toml {b}.toml --from 2026-05-01 --format xlsx")).succeeds();
    let mut book = Book::open(&project, BACKTEST);
    let names = book.cells.sheet_names();
    assert_eq!(names.len(), 15);
    assert!(names.iter().all_unique() && names.iter().all(|name| name.len() <= 31));
    let contents = book.text("Summary");
    let second = contents.lines().find(|line| line.starts_with(&names[7])).unwrap();
    assert!(second.contains(&format!("{b}: ")), "{second}");
}

#[test]
fn the_tables_language_changes_their_sentences_and_nothing_else() {
    let project = Project::new();
    let span = Span::default().from(date(2025, 5, 1)).to(date(2025, 7, 1));
    let backtest =
        Dataset::sample().backtest(&[Index::named("topix-hd40").unwrap()], span).unwrap();
    // Whatever language the caller is writing in has no say.
    for (out, language, around) in [
        ("en", Language::English, Language::Japanese),
        ("ja", Language::Japanese, Language::English),
    ] {
        let mut output = Output::new(project.path(out));
        output.report = false;
        output.table_language = language;
        for format in [Format::Csv, Format::Json, Format::Parquet] {
            output.format = format;
            around.write(|| backtest.write(&output)).unwrap();
        }
    }
    let reasons = |out| project.column(&format!("{out}/topix-hd40/reviews.csv"), "reason");
    assert!(reasons("ja").iter().all(|reason| has_japanese(reason)));
    assert!(!reasons("en").iter().any(|reason| has_japanese(reason)));
    let decisions = |out| project.column(&format!("{out}/topix-hd40/reviews.csv"), "decision");
    assert_eq!(decisions("en"), decisions("ja"));

    let english = project.files("en");
    let japanese = project.files("ja");
    let differing = english.keys().filter(|&name| english[name] != japanese[name]).cloned();
    let reviews = ["csv", "json", "parquet"].map(|it| format!("topix-hd40/reviews.{it}"));
    assert_eq!(differing.collect_vec(), reviews);
}

#[test]
fn a_caveat_s_cases_name_their_company() {
    let project = Project::tiny();
    project.table("securities", "code,name,name_en \n 1301,架空商事,Kaku Trading");
    project.table("prices", &PRICES.replace("1301,105", "1301,52").replace("1301,110", "1301,52"));
    for (language, sheet, name) in [("en", "Summary", "Kaku Trading"), ("ja", "概要", "架空商事")]
    {
        project
            .run(&format!("backtest topix --data market --format xlsx --lang {language}"))
            .succeeds();
        let mut book = Book::open(&project, BACKTEST);
        assert!(book.text(sheet).contains(&format!("1301 {name}")), "{}", book.text(sheet));
        assert!(book.text("caveats").contains(name));
        let tall_rows = book.sheet_xml("caveats").matches("customHeight").count();
        assert!(tall_rows > 1, "a long remedy is wrapped, and its row must show all of it");
    }
}
