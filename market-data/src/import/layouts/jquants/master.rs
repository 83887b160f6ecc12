//! `/equities/master`: every listed issue as of a day.

use index_core::Text;
use index_core::facts::Security;

use crate::Error;
use crate::column::{CODE, Column, DATE, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::{Evidence, Listing};
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};
use crate::row::Row;

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants master", "J-Quants の上場銘柄一覧"),
    header: "Date,Code,CoName,CoNameEn,S17,S17Nm,S33,S33Nm,ScaleCat,Mkt,MktNm",
    authority: Authority::JQuants,
    recognise: |sheet| {
        has_headers(sheet, &["Date", "Code", "CoName|ScaleCat|ScaleCategory|Sector33CodeName"])
    },
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    CODE,
    Column::optional("CoName", Kind::Text, "CompanyName"),
    Column::optional("S33Nm", Kind::Text, "Sector33CodeName"),
    Column::optional("ScaleCat", Kind::Text, "ScaleCategory"),
    Column::optional("MktNm", Kind::Text, "MarketCodeName|Mkt|MarketCode"),
    Column::optional("ProdCat", Kind::Text, ""),
    Column::optional("CoNameEn", Kind::Text, "CompanyNameEnglish"),
];
const SIZE_CLASS: usize = 4;

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let header = input.header(COLUMNS)?;
    let parse = |row: &mut Row| {
        let date = row.get(0);
        let code = row.get(1);
        let [name, sector, size_class, market, product, name_en] = [2, 3, SIZE_CLASS, 5, 6, 7]
            .map(|column| row.get::<String>(column).filter(|text| text != "-"));
        Some((date?, Listing { code: code?, name, sector, size_class, market, product, name_en }))
    };
    evidence.assume(super::LACKS);
    input.each_row(&header, parse, |row| match row {
        Some((_, (date, listing))) if header.has(SIZE_CLASS) => evidence.listing(date, listing),
        Some((_, (date, listing))) => {
            let mut security = Security::new(listing.code);
            security.market = listing.segment();
            security.name = listing.name;
            security.name_en = listing.name_en;
            security.sector = listing.sector;
            evidence.security(date, security);
        }
        None => {}
    })
}
