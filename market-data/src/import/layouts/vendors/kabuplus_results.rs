//! KABU+'s `japan-all-stock-financial-results.csv`: each company's latest full year.

use index_core::Text;
use index_core::facts::Financials;

use super::KABUPLUS_CODE;
use crate::Error;
use crate::cell::PeriodEnd;
use crate::column::{Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("KABU+ results", "KABU+ の決算"),
    header: "SC,名称,決算期,決算発表日（本決算）,売上高（百万円）,営業利益（百万円）,経常利益（百万円）,当期利益（百万円）,総資産（百万円）,自己資本（百万円）",
    authority: Authority::KabuPlus,
    recognise: |sheet| has_headers(sheet, &["SC", "決算期", "決算発表日（本決算）"]),
    read,
};

/// The header gives the unit of each amount.
const COLUMNS: &[Column] = &[
    KABUPLUS_CODE,
    Column::optional("決算期", Kind::Date, ""),
    Column::optional("決算発表日（本決算）", Kind::Date, ""),
    Column::optional("売上高", Kind::Number, ""),
    Column::optional("当期利益", Kind::Number, ""),
    Column::optional("総資産", Kind::Number, ""),
    Column::optional("自己資本", Kind::Number, ""),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let code = row.get(0);
        let period_end = row.get(1).map(|PeriodEnd(day)| day);
        let announced = row.get(2);
        let amounts = [3, 4, 5, 6].map(|column| row.get(column));
        // A newly listed company has no results yet.
        let mut year = Financials::new(code?, period_end?, announced?);
        [year.sales, year.net_income, year.total_assets, year.equity] = amounts;
        Some(year)
    })?;
    rows.into_iter().for_each(|year| evidence.financials(year));
    Ok(())
}
