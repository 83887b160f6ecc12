//! KABU+'s `japan-all-stock-prices-2.csv`: every stock's day, as traded, under two index rows.

use index_core::facts::{PublishedLevel, Security};
use index_core::{Code, Text, Variant};

use super::KABUPLUS_CODE;
use crate::Error;
use crate::column::{Column, DATE, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::{Bar, Evidence};
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("KABU+ prices", "KABU+ の株価"),
    header: "SC,名称,市場,業種,日付,株価,前日比,前日比（％）,前日終値,始値,高値,安値,VWAP,出来高,出来高率,売買代金（千円）",
    authority: Authority::KabuPlus,
    recognise: |sheet| has_headers(sheet, &["SC", "株価"]),
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    KABUPLUS_CODE,
    Column::optional("株価", Kind::Number, ""),
    Column::optional("売買代金", Kind::Number, ""),
    Column::optional("名称", Kind::Text, ""),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let code = row.get(1);
        let close = row.get(2);
        let traded_value = row.get(3);
        Some((Bar::new(date?, code?, close, traded_value), row.get(4)))
    })?;
    evidence.assume(Text::fixed(
        "KABU+ marks no splits. They must come from another file, or from `events`.",
        "KABU+ には株式分割の情報がありません。ほかのファイルか `events` で補ってください。",
    ));
    for (bar, name) in rows {
        match (index_number(bar.code), bar.close) {
            (Some(number @ (1 | 2)), Some(close)) => {
                let index = if number == 1 { "nikkei225" } else { "topix" }.to_owned();
                evidence.level(PublishedLevel::new(index, Variant::Price, bar.date, close.yen()));
            }
            (Some(_), _) => {}
            (None, _) => {
                let mut security = Security::new(bar.code);
                security.name = name;
                evidence.security(bar.date, security);
                evidence.price(bar);
            }
        }
    }
    Ok(())
}

/// The number of an index row, such as `0001`. A spreadsheet drops its zeros.
pub(super) fn index_number(code: Code) -> Option<u32> {
    code.to_string().parse().ok().filter(|&number| number < 1000)
}
