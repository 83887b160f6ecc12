//! An account's holdings, from a plain table or a broker's export.

use std::collections::BTreeMap;
use std::path::Path;

use index_core::{Code, Decimal};
use rust_decimal::dec;
use rust_decimal::prelude::ToPrimitive;

use crate::column::{CODE, Column, Kind};
use crate::complaint::Complaint;
use crate::header::{Header, key_and_unit, sheets_of};
use crate::row::Row;
use crate::scan::{Options, Parser, scan};
use crate::sheet::{self, Body, Record, Sheet, Source};
use crate::{Error, cell};

const SHARES: Column = Column::required(
    "shares",
    Kind::Number,
    "shares_after|保有株数|保有数量|保有株式数|株数|数量|株式数|保有数|quantity|qty|position",
);
const COLUMNS: &[Column] = &[CODE, SHARES];
const BROKERS_COLUMNS: &[Column] = &[
    Column::required("code", Kind::Code, "銘柄コード|銘柄コード・ティッカー"),
    Column::required("shares", Kind::Number, "保有株数|保有数量"),
];
/// A header that only SBI's export has, and one for each of Rakuten's two.
const BROKERS_MARKS: [&str; 3] = ["売却注文中", "銘柄コードティッカー", "執行中"];
const MOST_SHARES: Decimal = dec!(1e12);

/// The shares of each stock in a file with the columns `code` and `shares`, or in the list of
/// holdings that SBI or Rakuten Securities exports. A stock's rows are added up.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("holdings.csv");
/// std::fs::write(&file, "銘柄コード,保有株数\n1301,100\n1301.T,\"1,200\"\n")?;
/// assert_eq!(Vec::from_iter(market_data::read_holdings(&file)?.into_values()), [1300]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Every bad row and cell at once.
pub fn read_holdings(file: impl AsRef<Path>) -> Result<BTreeMap<Code, u64>, Error> {
    read(Source::File(file.as_ref().to_owned()))
}

/// The same from a dataframe.
///
/// # Errors
///
/// Every bad row and cell at once. Rows are counted from 0.
#[cfg(feature = "arrow")]
pub fn holdings_from_frame(frame: sheet::Frame) -> Result<BTreeMap<Code, u64>, Error> {
    read(Source::Frame(frame)).map_err(|error| error.numbered(crate::error::Numbering::Rows))
}

fn read(source: Source) -> Result<BTreeMap<Code, u64>, Error> {
    let mut tables = Vec::new();
    for sheet in sheet::open(&source)? {
        for section in brokers_sections(&sheet)? {
            let header = Header::find_in_fixed_names(&section, BROKERS_COLUMNS)?;
            tables.push((section, header));
        }
    }
    if tables.is_empty() {
        tables = sheets_of(&source, COLUMNS)?;
    }
    let mut holdings = BTreeMap::<Code, u64>::new();
    let mut problems = Error::default();
    for (sheet, header) in tables {
        let mut rows = Vec::new();
        if let Err(error) = scan(&sheet, &header, &Options::default(), &HoldingParser, &mut rows) {
            problems.merge(error);
        }
        for Holding { code, shares } in rows.into_iter().filter(|row| row.shares > 0) {
            let held = holdings.entry(code).or_default();
            *held = held.saturating_add(shares);
        }
    }
    problems.or(holdings)
}

/// The tables of Japanese stocks in a broker's export. It has one for each kind of account, among
/// titles, totals and tables of other assets.
fn brokers_sections(sheet: &Sheet) -> Result<Vec<Sheet>, Error> {
    let column_of = |record: &Record, names: &[&str]| {
        record.cells.iter().position(|cell| names.contains(&key_and_unit(cell).0.as_str()))
    };
    let is_header = |record: &Record| column_of(record, &BROKERS_MARKS).is_some();
    // Only a grid of text has sections.
    if !sheet.head.iter().any(is_header) || matches!(sheet.body, Body::Columns(_)) {
        return Ok(Vec::new());
    }
    let is_title = |record: &Record| {
        let mut filled = record.cells.iter().filter(|cell| !cell.trim().is_empty());
        let first = filled.next().filter(|_| filled.next().is_none());
        first.is_some_and(|text| !cell::looks_like_data(text, Kind::Code))
    };
    let records = sheet.records()?;
    let mut sections = Vec::new();
    for section in records.chunk_by(|_, next| !is_header(next) && !is_title(next)) {
        let header = &section[0];
        if !is_header(header)
            || column_of(header, &["銘柄コード", "銘柄コードティッカー"]).is_none()
        {
            continue;
        }
        let kind = column_of(header, &["種別"]);
        let is_japanese_stock =
            |row: &&Record| kind.and_then(|at| row.cells.get(at)).is_none_or(|it| it == "国内株式");
        let rows = section[1..].iter().filter(is_japanese_stock);
        sections.push(sheet.part([header].into_iter().chain(rows)));
    }
    Ok(sections)
}

struct Holding {
    code: Code,
    shares: u64,
}

struct HoldingParser;

impl Parser for HoldingParser {
    type Value = Holding;

    fn parse(&self, row: &mut Row) -> Option<Holding> {
        // This word would pass for a code. Once it is refused, a last row of totals is a note.
        if row.text(0).trim().eq_ignore_ascii_case("total") {
            row.refuse(
                0,
                Complaint::fixed(
                    &["is not a code", "銘柄コードではありません"],
                    &[
                        "Move the total below the holdings.",
                        "合計の行は保有銘柄の下へ移してください。",
                    ],
                ),
            );
        }
        let code = row.get(0);
        let shares: Decimal = row.get(1)?;
        if !shares.is_integer() || !(Decimal::ZERO..=MOST_SHARES).contains(&shares) {
            let remedy = &[
                "Give the shares that you hold. Leave out a short position, and a fraction of a \
                 share.",
                "保有株数を指定してください。空売りと1株未満の端数は含めないでください。",
            ];
            row.refuse(
                1,
                Complaint::fixed(
                    &["is not a whole number from 0 to 1e12", "0から1兆までの整数ではありません"],
                    remedy,
                ),
            );
            return None;
        }
        Some(Holding { code: code?, shares: shares.to_u64()? })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn read(text: &str) -> Result<String, String> {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("held.csv");
        std::fs::write(&file, encoding_rs::SHIFT_JIS.encode(&text.replace('\n', "\r\n")).0)
            .unwrap();
        let holdings = read_holdings(file).map_err(|error| error.to_string())?;
        Ok(holdings.iter().map(|(code, shares)| format!("{code}:{shares}")).join(" "))
    }

    #[test]
    fn sbi_s_accounts_are_added_up_and_its_funds_left_out() {
        let header =
            "銘柄コード,銘柄名称,保有株数,売却注文中,取得単価,現在値,取得金額,評価額,評価損益";
        let many = (2001..2061).map(|code| format!("\"{code}\",\"架空\",0,,1,1,1,1,+0")).join("\n");
        let text = format!(
            "\n保有証券一覧\n\n株式（特定預り）合計\n\n評価額合計,評価損益合計\n9000,+100\n\n株式（特定預り）\n\n\
             {header}\n\"1301\",\"架空水産\",200,,900,950,1,1,+1\n{many}\n\n\
             株式（NISA預り）合計\n\n評価額合計,評価損益合計\n5000,-100\n\n株式（NISA預り）\n\n\
             {header}\n\"1301\",\"架空水産\",100,,900,950,1,1,+1\n\"285A\",\"架空電子\",7,,9,9,1,1,+1\n\n\
             投資信託（金額/特定預り）\n\nファンド名,保有口数,売却注文中,取得単価\n架空ファンド,1000口,,1\n"
        );
        assert_eq!(read(&text).unwrap(), "1301:300 285A:7");
        let error = read(&text.replace(",7,", ",x,")).unwrap_err();
        assert!(error.contains("line 83") && error.contains("保有株数"), "{error}");
    }

    #[test]
    fn rakuten_s_two_exports_give_their_japanese_stocks() {
        let all = "■資産合計欄\n,時価評価額[円]\n資産合計,\"1,000\"\n\n■ 保有商品詳細 (すべて）\n\n\
                   種別,銘柄コード・ティッカー,銘柄,口座,保有数量,［単位］\n国内株式,1301,架空水産,特定,\"1,200\",株\n\
                   米国株式,ABCD,架空,特定,5,株\n投資信託,,架空ファンド,NISA,900,口\n\n■参考為替レート\n米ドル,150,円/USD\n";
        assert_eq!(read(all).unwrap(), "1301:1200");
        let header =
            "銘柄コード,銘柄名,保有数量［株］,執行中［株］,平均取得価額［円］,時価評価額［円］";
        let stocks = format!(
            "■特定口座\n{header}\n1301,架空水産,100,0,900,9\n,,,,特定口座合計,9\n\n■NISA口座\n{header}\n1302,架空,50,0,1,1\n"
        );
        assert_eq!(read(&stocks).unwrap(), "1301:100 1302:50");
    }

    #[test]
    fn a_total_is_no_holding() {
        for label in ["Total", "合計"] {
            assert_eq!(read(&format!("code,shares\n1301,100\n{label},100")).unwrap(), "1301:100");
        }
    }

    #[test]
    fn a_count_that_no_account_can_hold_is_refused() {
        for shares in ["-100", "0.5", "1e13", ""] {
            let error = read(&format!("code,shares\n1301,100\n1302,{shares}")).unwrap_err();
            assert!(error.contains("held.csv") && error.contains("line 3"), "{error}");
        }
        assert!(read("code,weight\n1301,1").unwrap_err().contains("no column `shares`"));
    }
}
