//! Nikkei's weight files: one index's members and weights on one day.

use index_core::Text;
use index_core::facts::{PublishedWeight, Security};

use super::NIKKEI_DATE;
use crate::Error;
use crate::column::{CODE, Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::checked::not_negative;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("Nikkei index weights", "日経の指数のウエイト"),
    header: "Date of Data,Code,Company Name,Nikkei Industrial Classification,Weight",
    authority: Authority::Provider,
    recognise: |sheet| {
        has_headers(
            sheet,
            &["Weight|Weight(%)|ウエート|ウエート(%)", "Company Name|社名|銘柄名|Date of Data"],
        ) && !has_headers(sheet, &["index|指数"])
    },
    read,
};

const COLUMNS: &[Column] = &[
    NIKKEI_DATE,
    CODE,
    Column::required("Weight", Kind::Fraction, "ウエート"),
    Column::optional("社名", Kind::Text, "銘柄名"),
    Column::optional("Company Name", Kind::Text, ""),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let index = input.index()?;
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let code = row.get(1);
        let weight = not_negative(row, 2);
        let name = row.get(3);
        let name_en = row.get(4);
        Some((date?, code?, weight?, name, name_en))
    })?;
    for (date, code, weight, name, name_en) in rows {
        let mut security = Security::new(code);
        security.name = name;
        security.name_en = name_en;
        evidence.security(date, security);
        evidence.member(&index, date, code);
        // The Nikkei 225 is only a universe here.
        if index != "nikkei225" {
            evidence.weight(PublishedWeight::new(index.clone(), date, code, weight));
        }
    }
    Ok(())
}
