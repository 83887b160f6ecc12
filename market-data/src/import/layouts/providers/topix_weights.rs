//! JPX's `topixweight_j.csv`: TOPIX's members, size classes and weights at a month's end.

use index_core::facts::PublishedWeight;
use index_core::{Text, text};

use crate::Error;
use crate::column::{CODE, Column, DATE, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::{Evidence, Listing, is_size_class};
use crate::import::input::Input;
use crate::import::layouts::checked::{label, not_negative};
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("JPX TOPIX weights", "JPX の TOPIX 構成銘柄別ウエイト"),
    header: "日付,銘柄名,コード,業種,TOPIXに占める個別銘柄のウエイト,ニューインデックス区分",
    authority: Authority::Provider,
    recognise: |sheet| {
        has_headers(sheet, &["TOPIXに占める個別銘柄のウエイト|ニューインデックス区分"])
    },
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    CODE,
    Column::required("TOPIXに占める個別銘柄のウエイト", Kind::Fraction, "ウエイト|weight"),
    Column::optional("銘柄名", Kind::Text, "name"),
    Column::optional("業種", Kind::Text, "sector"),
    Column::optional("ニューインデックス区分", Kind::Text, "規模区分"),
];

/// The class of a member that has no known one: in TOPIX, and in none of its larger lists.
const SMALLEST: &str = "TOPIX Small 2";

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let code = row.get(1);
        let weight = not_negative(row, 2);
        let name = row.get(3);
        let sector = label(row, 4);
        let size_class = label(row, 5);
        Some((date?, weight?, Listing { name, sector, size_class, ..Listing::new(code?) }))
    })?;
    if !rows.is_empty() && rows.iter().all(|(.., listing)| listing.size_class.is_none()) {
        let remedy = Text::fixed(
            "Keep the column `ニューインデックス区分`, or download the file again.",
            "列 `ニューインデックス区分` を残すか、ファイルをダウンロードし直してください。",
        );
        return Err(input.error(Text::fixed("has no size classes", "規模区分がありません"), remedy));
    }
    let zeros = rows.iter().filter(|(_, weight, _)| weight.is_zero()).count();
    if zeros > 0 {
        evidence.warn(
            Text::fixed(
                "Some TOPIX weights are rounded to zero. Those stocks are still members, but their \
                 float cannot be estimated. Import the file as JPX gives it.",
                "TOPIX のウエイトが0に丸められた銘柄があります。\
                 構成銘柄には含めますが、浮動株数は推定できません。\
                 JPX が公表したままのファイルを取り込んでください。",
            ),
            text!(
                "{file}: {zeros} of {total} weights",
                "{file}: {total}銘柄中{zeros}銘柄",
                file = input.file_name(),
                total = rows.len(),
            ),
        );
    }
    for (date, weight, mut listing) in rows {
        if !listing.size_class.as_deref().is_some_and(is_size_class) {
            listing.size_class = Some(SMALLEST.to_owned());
        }
        evidence.weight(PublishedWeight::new("topix".to_owned(), date, listing.code, weight));
        evidence.listing(date, listing);
    }
    Ok(())
}
