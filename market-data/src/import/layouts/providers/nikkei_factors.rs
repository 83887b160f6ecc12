//! Nikkei's price adjustment factors. They are no weights, but they list the Nikkei 225.

use index_core::Text;
use index_core::facts::Security;

use super::NIKKEI_DATE;
use crate::Error;
use crate::column::{CODE, Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("Nikkei 225 price adjustment factors", "日経平均の株価換算係数"),
    header: "対象日付,コード,銘柄名,株価換算係数,業種,セクター",
    authority: Authority::Provider,
    recognise: |sheet| has_headers(sheet, &["株価換算係数|Price Adjustment Factor"]),
    read,
};

const COLUMNS: &[Column] = &[
    NIKKEI_DATE,
    CODE,
    Column::optional("銘柄名", Kind::Text, "社名"),
    Column::optional("Company Name", Kind::Text, ""),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let code = row.get(1);
        let name = row.get(2);
        let name_en = row.get(3);
        Some((date?, code?, name, name_en))
    })?;
    for (date, code, name, name_en) in rows {
        let mut security = Security::new(code);
        security.name = name;
        security.name_en = name_en;
        evidence.security(date, security);
        evidence.member("nikkei225", date, code);
    }
    Ok(())
}
