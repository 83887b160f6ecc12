//! The files of JPX, Nikkei, ETF managers and the Cabinet Office.

use std::io::{Cursor, Write};

use itertools::Itertools;

use super::{download, download_text};
use crate::project::Project;

const ALL: &str = "1101 1102 1103 1104 1105 110A";
const FUND: &str = "samples/providers/1191_20250328.csv";

fn imported(name: &str) -> Project {
    let project = Project::new();
    project.import_download(&format!("samples/providers/{name}")).succeeds();
    project
}

/// The weights of one index on one day, in order of code.
#[track_caller]
fn weights(project: &Project, index_and_day: &str) -> String {
    let rows = project.cells("published_weights", "index date code weight");
    assert!(rows.iter().all(|row| row.starts_with(index_and_day)), "{rows:?}");
    rows.iter().filter_map(|row| row.rsplit(' ').next()).join(" ")
}

#[track_caller]
fn assert_size_classes(project: &Project) {
    assert_eq!(project.members("topix"), ALL);
    assert_eq!(project.members("topix500"), "1102 1103 1104 110A");
    assert_eq!(project.members("topix100"), "1102 1103");
    let names = project.cells("securities", "code name sector");
    assert!(names.contains(&"1105 髙模擬商事 卸売業".to_owned()), "{names:?}");
}

#[test]
fn topix_weights_give_weights_members_and_names() {
    for name in ["topixweight_j.csv", "topixweight_resaved_utf8.csv"] {
        let project = imported(name);
        assert_size_classes(&project);
        let expected = "0.000047 0.482163 0.275418 0.151302 0.000003 0.091058";
        assert_eq!(weights(&project, "topix 2025-03-31"), expected, "{name}");
    }
}

#[test]
fn the_workbook_of_2020_has_numbers_for_dates_and_codes() {
    let project = imported("TOPIX_weight_jp.xlsx");
    let expected = "0.000047 0.482163 0.275418 0.151302 0.000003 0.091058";
    assert_eq!(weights(&project, "topix 2020-03-31"), expected);
    assert_eq!(project.members("topix500"), "1102 1103 1104 1106");
}

#[test]
fn a_weight_rounded_to_zero_is_still_a_member() {
    let project = Project::new();
    let outcome = project.import_download("samples/providers/topixweight_resaved_rounded.csv");
    outcome.succeeds().mentions("2 of 6 weights");
    assert_size_classes(&project);
    assert_eq!(weights(&project, "topix 2025-03-31"), "0 0.4822 0.2754 0.1513 0 0.0911");
}

#[test]
fn a_new_member_with_no_known_size_class_is_in_topix_alone() {
    let text = download_text("samples/providers/topixweight_resaved_utf8.csv");
    for class in ["-", "TOPIX Other"] {
        let project = Project::new();
        project.import_as("w.csv", text.replace("TOPIX Large70", class)).succeeds();
        assert_eq!([project.members("topix"), project.members("topix100")], [ALL, "1102"]);
    }
}

#[test]
fn listed_issues_give_members_by_size_class_and_not_by_market() {
    for name in ["data_j.xls", "data_j.csv"] {
        let project = imported(name);
        let markets = project.cells("securities", "code market");
        assert!(
            markets.contains(&"1105 standard".to_owned())
                && markets.contains(&"1190 etf".to_owned()),
            "{markets:?}"
        );
        assert_size_classes(&project);
        assert!(project.cells("memberships", "from").iter().all(|from| from == "2025-03-31"));
    }
}

#[test]
fn nikkei_225_files_give_members_and_no_weights() {
    for name in ["nikkei_stock_average_weight_jp.csv", "nikkei_225_price_adjustment_factor_jp.csv"]
    {
        let project = imported(name);
        assert_eq!(project.members("nikkei225"), ALL);
        assert_eq!(project.cells("published_weights", "code"), [""; 0]);
    }
}

#[test]
fn nikkei_weights_give_weights_and_incumbents() {
    for end in ["en", "en_resaved"] {
        let project = imported(&format!("nikkei_high_dividend_yield_50_weight_{end}.csv"));
        let expected = "0.123041 0.215127 0.180466 0.229013 0.097702 0.154651";
        assert_eq!(weights(&project, "nikkei-hd50 2025-03-31"), expected);
        assert_eq!(project.members("nikkei-hd50"), ALL);
    }
}

#[test]
fn nikkei_levels_are_the_closes() {
    for name in ["nikkei_stock_average_daily_jp.csv", "nikkei_stock_average_daily_en.csv"] {
        let levels = imported(name).cells("published_levels", "date index variant level");
        assert_eq!((levels.len(), &*levels[0]), (6, "2025-03-24 nikkei225 price 21001.68"));
    }
}

#[test]
fn three_levels_are_read_by_position_under_any_header() {
    let name = "nikkei_high_dividend_yield_50_daily_en.csv";
    let levels = |project: &Project| project.cells("published_levels", "date index variant level");
    let expected = levels(&imported(name));
    assert_eq!(expected.len(), 18);
    let last = ["net 42350.54", "price 29774", "total 45554.22"];
    assert_eq!(expected[15..], last.map(|it| format!("2025-03-31 nikkei-hd50 {it}")));

    let bytes = download(&format!("samples/providers/{name}"));
    let rows = &bytes[bytes.iter().position(|&byte| byte == b'\r').unwrap()..];
    let project = Project::new();
    project.import_as(name, [b"Day,Index,Gross,Net", rows].concat()).succeeds();
    assert_eq!(levels(&project), expected);
}

const HOLDINGS: &str = "123000000 215069000 180356800 229015560 97728000 154672500";

#[test]
fn a_fund_s_holdings_are_weights_on_the_business_day_before() {
    for name in ["1190tsepcf_Mar272025.csv", "1191_20250328.csv", "1192_20250328.csv"] {
        let project = Project::new();
        let path = format!("samples/providers/{name}");
        project.import_download(&path).fails().complains("--index");
        project
            .with(|it| it.index("topix-hd40".to_owned()))
            .import_download(&path)
            .succeeds()
            .mentions("fund's holdings");
        assert_eq!(weights(&project, "topix-hd40 2025-03-27"), HOLDINGS);
    }
}

#[test]
fn a_daily_archive_gives_only_the_tokyo_stocks_of_the_funds_that_track_an_index() {
    let tracker = download_text(FUND).replace("1191,", "1489,").replace("20250328", "20250331")
        + "1 HK,ABROAD,HK0000000001,XHKG,HKD,10,50\n2330,ABROAD,TW0000000001,XTAI,TWD,10,50\n";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("1489.csv", tracker), ("1191.csv", download_text(FUND))] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let project = Project::new();
    let bytes = archive.finish().unwrap().into_inner();
    project
        .import_as("pcf.zip", bytes)
        .succeeds()
        .mentions("track none")
        .mentions("1489.csv: 2330");
    assert_eq!(weights(&project, "nikkei-hd50 2025-03-28"), HOLDINGS);
    assert_eq!(project.members("nikkei-hd50"), ALL);
}

#[test]
fn holidays_close_days_and_open_none() {
    assert_eq!(imported("syukujitsu.csv").cells("calendar", "date"), ["2031-06-10"]);
}

#[test]
fn a_bad_row_is_reported_where_a_footer_is_not() {
    let cases = [
        ("topixweight_j.csv", "9.1058%", "9.1O58%", "line 7"),
        ("topixweight_j.csv", "27.5418%", "-27.5418%", "line 4"),
        ("nikkei_high_dividend_yield_50_weight_en.csv", "\"15.4651%\"", "\"\"", "line 7"),
        ("nikkei_stock_average_daily_en.csv", "2025/03/26", "see below", "line 4"),
        ("data_j.csv", "20250331,1104", "20250332,1104", "line 6"),
        ("1191_20250328.csv", "50300.0", "many", "line 10"),
        ("1191_20250328.csv", "20250328", "soon", "line 2"),
        ("syukujitsu.csv", "2031/2/11", "2031/2/31", "line 4"),
    ];
    for (name, good, bad, line) in cases {
        let mut bytes = download(&format!("samples/providers/{name}"));
        let at = bytes.windows(good.len()).position(|it| it == good.as_bytes()).unwrap();
        bytes.splice(at..at + good.len(), bad.bytes());
        let outcome = Project::new()
            .with(|it| it.index("nikkei-hd50".to_owned()))
            .import_as(name, bytes)
            .fails();
        outcome.complains(&format!("{name}, {line}")).omits("So too").omits("footer").omits("脚注");
    }
}

#[test]
fn an_english_file_s_names_do_not_displace_japanese_ones() {
    let project = Project::new();
    let japanese = "日付,コード,社名,ウエート\n2025/02/28,1101,架空水産,100%";
    project.import_as("nikkei_stock_average_weight_jp.csv", japanese).succeeds();
    project
        .import_download("samples/providers/nikkei_high_dividend_yield_50_weight_en.csv")
        .succeeds();
    assert_eq!(
        project
            .cells("securities", "name name_en")
            .into_iter()
            .filter(|it| it.contains("SUISAN") || it.contains("MIHON E"))
            .collect_vec(),
        ["MIHON ELECTRIC CORP. MIHON ELECTRIC CORP.", "架空水産 KAKUU SUISAN CO., LTD."]
    );
}

#[test]
fn an_english_name_is_read_under_its_usual_headers() {
    for header in ["name_en", "English Name", "CompanyNameEnglish", "CoNameEn", "銘柄名（英語）"]
    {
        let project = Project::tiny();
        project.table("securities", &format!("code,{header},銘柄名 \n 1301,Kaku Foods,架空食品"));
        let name = project.load().unwrap().facts().securities[0].company_name();
        assert_eq!(name, Some(index_core::Text::fixed("Kaku Foods", "架空食品")), "{header}");
    }
}
