//! An ETF's portfolio composition file: a row about the fund, and then a table of its holdings.

use std::collections::BTreeMap;

use index_core::facts::PublishedWeight;
use index_core::{Calendar, Code, Decimal, NaiveDate, Price, Text, text};

use crate::Error;
use crate::cell::{self, fold};
use crate::column::{Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::checked::not_negative;
use crate::import::layouts::{Layout, has_headers};
use crate::row::{Problems, Reading, Row};
use crate::sheet::Source;

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("ETF portfolio", "ETF の保有銘柄"),
    header: "ETF Code,ETF Name,Fund Cash Component,Shares Outstanding,Fund Date",
    authority: Authority::Fund,
    recognise: |sheet| has_headers(sheet, &["ETF Code", "Fund Date"]),
    read,
};

const FUND: &[Column] =
    &[Column::required("ETF Code", Kind::Code, ""), Column::required("Fund Date", Kind::Date, "")];

const HOLDINGS: &[Column] = &[
    Column::required("Code", Kind::Code, ""),
    Column::required("Exchange", Kind::Word, ""),
    Column::required("Shares Amount", Kind::Number, "Shares"),
    Column::required("Stock Price", Kind::Number, ""),
];

/// The index that each fund tracks.
const TRACKERS: [(&str, &str); 6] = [
    ("1305", "topix"),
    ("1306", "topix"),
    ("1308", "topix"),
    ("1489", "nikkei-hd50"),
    ("1651", "topix-hd40"),
    ("399A", "nikkei-hd50"),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let (fund, fund_date) = fund(input)?;
    let Some(index) = index(input, fund)? else {
        evidence.assume(Text::fixed(
            "ETFs that track none of the indices were left out. To use one, give --code and \
             --index.",
            "どの指数にも連動しない ETF は除きました。\
             使う場合は、`--code` と `--index` を指定してください。",
        ));
        return Ok(());
    };
    let mut values = BTreeMap::<Code, Decimal>::new();
    for (code, value) in input.rows(HOLDINGS, holding)? {
        let Some(value) = value else {
            evidence.warn(
                Text::fixed(
                    "Holdings whose exchange is neither TSE nor XTKS were left out.",
                    "取引所が `TSE` でも `XTKS` でもない保有銘柄を除きました。",
                ),
                Text::of(format_args!("{}: {code}", input.file_name())),
            );
            continue;
        };
        let total = values.entry(code).or_default();
        *total = total.saturating_add(value);
    }
    if values.is_empty() {
        return Err(input.error(
            Text::fixed("holds no Tokyo stocks", "東証の銘柄がありません"),
            Text::fixed("Check that it is the right fund.", "ファンドが正しいか確認してください。"),
        ));
    }
    // Its prices are the closes of the business day before.
    let date = Calendar::tokyo().before(fund_date, 1);
    evidence.assume(text!(
        "The weights of `{index}` are those of ETF {fund}: a fund's holdings, not the index's own.",
        "`{index}` のウエイトは ETF {fund} の保有銘柄から求めたもので、\
         指数そのものの値ではありません。",
    ));
    for (code, value) in values {
        evidence.weight(PublishedWeight::new(index.clone(), date, code, value.normalize()));
        // A TOPIX fund may leave small members out.
        if index != "topix" {
            evidence.member(&index, date, code);
        }
    }
    Ok(())
}

fn fund(input: &Input) -> Result<(Code, NaiveDate), Error> {
    let header = &input.header(FUND)?;
    let file = &input.sheet.name;
    let mut problems = Problems::default();
    let reading = Reading { file, header, decimal_comma: false, dates: Default::default() };
    let mut below = input.sheet.head[header.row + 1..].iter();
    let values = below.find(|record| record.cells.iter().any(|cell| !cell.trim().is_empty()));
    let fund = values.and_then(|record| {
        reading.read(record, record.line, &mut problems, |row| row.get(0).zip(row.get(1)))
    });
    problems.saw_data();
    let missing = || {
        input.error(
            Text::fixed("has no ETF code and fund date", "ETF のコードと基準日がありません"),
            Text::fixed("Download it again.", "ダウンロードし直してください。"),
        )
    };
    problems.certain.or(fund)?.ok_or_else(missing)
}

/// `None` for a fund that was not asked for. A daily archive holds hundreds.
fn index(input: &Input, fund: Code) -> Result<Option<String>, Error> {
    if let Some((_, index)) = TRACKERS.iter().find(|(code, _)| Code::new(code) == Some(fund)) {
        return Ok(Some((*index).to_owned()));
    }
    let is_alone = matches!(input.source, Source::File(_));
    input.hints.code.map_or(is_alone, |code| code == fund).then(|| input.index()).transpose()
}

/// A stock, and what the fund's shares of it are worth if it is on the Tokyo exchange. Futures,
/// cash and most foreign stocks have no code of Tokyo's kind.
fn holding(row: &mut Row) -> Option<(Code, Option<Decimal>)> {
    let in_tokyo = ["TSE", "XTKS"].iter().any(|it| fold(&row.text(1)).eq_ignore_ascii_case(it));
    cell::clean(&row.text(0), Kind::Code)?;
    if !in_tokyo {
        let is_stock = cell::looks_like_data(&row.text(0), Kind::Code);
        return if is_stock { Some((row.get(0)?, None)) } else { None };
    }
    let code = row.get(0);
    let shares = not_negative(row, 2);
    let price = row.get::<Price>(3);
    Some((code?, Some(shares.filter(|shares| !shares.is_zero())?.saturating_mul(price?.yen()))))
}
