//! JPX's `data_j.xls`: every listed issue on one day. Prime is not TOPIX: the size class decides.

use index_core::Text;

use crate::Error;
use crate::column::{CODE, Column, DATE, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::{Evidence, Listing};
use crate::import::input::Input;
use crate::import::layouts::checked::label;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("JPX listed issues", "JPX の上場銘柄一覧"),
    header: "日付,コード,銘柄名,市場・商品区分,33業種コード,33業種区分,17業種コード,17業種区分,規模コード,規模区分",
    authority: Authority::Provider,
    recognise: |sheet| has_headers(sheet, &["市場・商品区分|規模コード", "規模区分"]),
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    CODE,
    Column::optional("銘柄名", Kind::Text, "name"),
    Column::optional("33業種区分", Kind::Text, "sector"),
    Column::optional("規模区分", Kind::Text, ""),
    Column::optional("市場・商品区分", Kind::Text, ""),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let code = row.get(1);
        let name = row.get(2);
        let sector = label(row, 3);
        let size_class = label(row, 4);
        let market = label(row, 5);
        Some((date?, Listing { name, sector, size_class, market, ..Listing::new(code?) }))
    })?;
    rows.into_iter().for_each(|(date, listing)| evidence.listing(date, listing));
    Ok(())
}
