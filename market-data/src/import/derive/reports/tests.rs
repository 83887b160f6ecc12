use std::fs;

use itertools::Itertools;
use tempfile::TempDir;

use crate::{Error, Import};

/// A market folder, and the cases of its import's warnings.
struct Imported {
    folder: TempDir,
    warnings: String,
}

fn import_at(revision: u64, files: &[&str]) -> Result<Imported, Error> {
    let folder = TempDir::new().unwrap();
    let mut paths = Vec::new();
    for (at, text) in files.iter().enumerate() {
        let path = folder.path().join(format!("file{at}.csv"));
        fs::write(&path, text.lines().map(str::trim).join("\n") + "\n").unwrap();
        paths.push((path, revision));
    }
    let summary = Import::new(folder.path().join("market")).revisions(paths)?;
    Ok(Imported { folder, warnings: summary.warnings.values().flatten().join("\n") })
}

fn import(files: &[&str]) -> Imported {
    import_at(0, files).unwrap()
}

impl Imported {
    /// Some columns of a table, parted by spaces.
    fn rows(&self, table: &str, columns: &str) -> Vec<String> {
        let mut file =
            csv::Reader::from_path(self.folder.path().join(format!("market/{table}.csv"))).unwrap();
        let header = file.headers().unwrap().clone();
        let places = columns
            .split(' ')
            .map(|name| header.iter().position(|it| it == name).unwrap())
            .collect_vec();
        file.records().flatten().map(|row| places.iter().map(|&at| &row[at]).join(" ")).collect()
    }
}

const SPLIT: &str = "Date,Code,C,AdjFactor\n2025-09-29,11010,1000,0.333333";
const NOTICES: &str = "PubDate,Code,RefNo,StatCode,FRCode,DivRate,RecDate,ExDate,CARefNo";

#[test]
fn reports_whose_numbers_a_spreadsheet_rounded_stay_apart() {
    for number in ["2.02505E+13", "20250500000000", "7"] {
        let market = import(&[&format!(
            "DiscDate,Code,DiscNo,DocType,CurFYEn,FDivAnn
            2025-05-02,11010,{number},DividendForecastRevision,2026-03-31,45
            2025-05-27,11010,{number},DividendForecastRevision,2026-03-31,0"
        )]);
        assert_eq!(market.rows("forecasts", "date annual"), ["2025-05-02 45", "2025-05-27 0"]);
    }
}

#[test]
fn a_forecast_per_new_share_is_told_by_parent_earnings_or_by_its_total() {
    // 90 becomes 30, or 60 as income doubles, per third of a share.
    for (revised, annual) in [("30,,", "90"), ("60,2000000,666.67", "180"), ("100,,", "100")] {
        let reports = format!(
            "DiscDate,Code,DocType,CurFYEn,FDivAnn,FNCNP,FNCEPS
            2025-07-30,11010,1QFinancialStatements,2026-03-31,90,1000000,1000
            2025-08-20,11010,EarnForecastRevision,2026-03-31,{revised}"
        );
        assert_eq!(import(&[&reports, SPLIT]).rows("forecasts", "annual"), ["90", annual]);
    }
}

#[test]
fn a_correction_s_empty_cell_erases_nothing() {
    let market = import(&[
        "DiscDate,Code,DocType,CurFYEn,Sales,NP,TA,EqAR,DivTotalAnn
        2025-05-13,11010,FYFinancialStatements,2025-03-31,200,10,300,0.5,4
        2025-05-22,11010,FYFinancialStatements,2025-03-31,,11,300,,",
        &format!(
            "{NOTICES}
            2025-05-13,11020,A1,1,2,40,2025-09-30,2025-09-29,A1
            2025-05-14,11020,A2,2,,45,,,A1"
        ),
    ]);
    let results = market.rows("financials", "sales net_income equity total_dividends");
    assert_eq!(results, ["200 10 150 4", "200 11 150 4"]);
    assert_eq!(market.rows("dividends", "ex_date forecast"), ["2025-09-29 45"]);
}

#[test]
fn a_year_that_never_ended_pays_nothing() {
    let market = import(&["DiscDate,Code,DocType,CurPerEn,CurFYSt,CurFYEn,DivFY,FDivFY
        2024-10-01,11010,2QFinancialStatements,2024-08-20,2024-02-21,2025-03-31,,33
        2024-12-24,11010,3QFinancialStatements,2024-11-20,2024-02-21,2025-02-20,,33
        2025-05-12,11010,FYFinancialStatements,2025-03-31,2024-02-21,2025-03-31,34,"]);
    assert_eq!(market.rows("dividends", "ex_date forecast actual"), ["2025-03-28 33 34"]);
}

#[test]
fn a_period_lies_within_its_fiscal_year() {
    let market =
        import(&["DiscDate,Code,DocType,CurPerEn,CurFYSt,CurFYEn,NxtFYEn,FDivAnn,NxFDivAnn
        2025-07-30,11010,1QFinancialStatements,2025-06-30,2024-04-01,2025-03-31,,50,
        2025-07-30,11020,1QFinancialStatements,2052-06-30,2025-04-01,2026-03-31,,60,
        2025-05-12,11030,FYFinancialStatements,2025-03-31,2025-04-01,2026-03-31,2025-03-31,,70"]);
    let forecasts =
        market.rows("forecasts", "code period_end annual").into_iter().sorted().collect_vec();
    assert_eq!(forecasts, ["1101 2026-03-31 50", "1102 2026-03-31 60", "1103 2026-03-31 70"]);
    assert_eq!(market.warnings, "1101 on 2025-07-30\n1102 on 2025-07-30\n1103 on 2025-05-12");
}

#[test]
fn a_summary_that_is_cut_to_some_columns_gives_what_it_has() {
    for cut in [
        "DiscDate,Code,DocType,CurFYEn,NP,DivAnn,FSales\n2025-05-13,11010,FYFinancialStatements,2025-03-31,10,40,9",
        "DiscDate,Code,DocType,CurPerEn,NP\n2025-05-13,11010,FYFinancialStatements,2025-03-31,10",
        "DiscDate,Code,DocType,CurFYEn,NP\n2025-05-13,11010,決算短信,2025-03-31,10",
        "DiscDate,Code,CurFYEn,NP\n2025-02-13,11010,2025-03-31,7\n2025-05-13,11010,2025-03-31,10",
    ] {
        assert_eq!(import(&[cut]).rows("financials", "period_end net_income"), ["2025-03-31 10"]);
    }
    let market = import(&["DiscDate,Code,DocType,CurFYEn,FDivAnn
        2025-07-30,11010,1QFinancialStatements,2026-03-31,50
        2025-08-20,11010,DividendForecastRevision,2026-03-31,60
        2025-10-30,11010,2QFinancialStatements,2026-03-31,70"]);
    assert_eq!(market.rows("forecasts", "annual"), ["50", "60", "70"]);
}

#[test]
fn a_notice_outranks_a_derived_date() {
    let market = import(&[
        "DiscDate,Code,DocType,CurFYEn,Div2Q,DivFY
        2025-02-13,11010,FYFinancialStatements,2024-12-31,40,40",
        &format!("{NOTICES}\n2025-02-13,11010,A1,1,1,40,2025-01-31,2025-01-30,A1"),
    ]);
    assert_eq!(market.rows("dividends", "ex_date actual"), ["2024-06-27 40", "2025-01-30 40"]);
}

#[test]
fn a_bad_cell_in_a_fetched_filing_is_left_out_with_a_warning() {
    let reports = "DiscDate,Code,DocType,CurFYEn,Sales,NP,DivFY,ShOutFY
        2025-05-13,11010,FYFinancialStatements,2025-03-31,2OO,10,-5,999999999999999999
        2025-05-32,11020,FYFinancialStatements,2025-03-31,200,20,5,1000
        2025-05-13,11030,FYFinancialStatements,1925-03-31,,,5,
        2025-05-13,11040,FYFinancialStatements,2025-03-31,300,30,5,1000";
    let notices = format!("{NOTICES}\n2025-05-13,11050,A1,1,2,-40,2025-09-30,2025-09-29,A1");
    let market = import_at(1, &[reports, &notices]).unwrap();
    assert_eq!(market.rows("financials", "code sales net_income"), ["1101  10", "1104 300 30"]);
    assert_eq!(market.rows("shares", "code listed_shares"), ["1104 1000"]);
    for case in [
        "11010 on 2025-05-13: Sales `2OO` is not a number",
        "11010 on 2025-05-13: DivFY `-5` is negative",
        "11020 on 2025-05-32: DiscDate `2025-05-32` is not a date",
        "11050 on 2025-05-13: DivRate `-40` is negative",
        "shares: `2025-05-13,1101,999999999999999999",
    ] {
        assert!(market.warnings.contains(case), "{case} in {}", market.warnings);
    }
    let by_hand = import_at(0, &[reports]).err().unwrap().to_string();
    assert!(by_hand.contains("line 2, column `DivFY`"), "{by_hand}");
}
