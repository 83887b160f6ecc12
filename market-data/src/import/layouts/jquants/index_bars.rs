//! `/indices/bars/daily`, and `/indices/bars/daily/topix`, which has no `Code`.

use index_core::facts::PublishedLevel;
use index_core::{Code, Text, Variant};
use itertools::Itertools;

use crate::Error;
use crate::column::{Column, DATE, Kind};
use crate::header::key;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};
use crate::import::names;
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants index bars", "J-Quants の指数四本値"),
    header: "Date,Code,O,H,L,C",
    authority: Authority::JQuants,
    recognise,
    read,
};

const COLUMNS: &[Column] =
    &[DATE, Column::optional("Code", Kind::Text, ""), Column::optional("C", Kind::Number, "Close")];

/// J-Quants' codes for TOPIX's three returns.
const TOPIX: [(&str, Variant); 3] =
    [("0000", Variant::Price), ("6000", Variant::Total), ("6095", Variant::Net)];

/// v1's columns are those of any file of prices, so its codes or its reply's key must speak of indices.
fn recognise(sheet: &Sheet) -> bool {
    let name = names::file_name(sheet.name.english()).to_lowercase();
    let has_topix = sheet.head.iter().any(|row| row.cells.iter().any(|cell| cell == "0000"));
    let is_named = name.ends_with("(topix)") || name.contains("indices");
    let is_v1 =
        (has_topix || is_named) && has_headers(sheet, &["Date", "Open", "High", "Low", "Close"]);
    (is_v1 || has_headers(sheet, &["Date", "O", "H", "L", "C"]))
        && !has_headers(sheet, &["Vo|Volume"])
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        // A spreadsheet drops the leading zeros.
        let code = row.get::<String>(1).map(|code| format!("{:0>4}", code.to_uppercase()));
        let level = row.get(2);
        Some((date?, code, level?))
    })?;
    let is_one_index = rows.iter().map(|row| &row.1).all_equal();
    let hints = input.hints;
    let variant = hints.variant.unwrap_or(Variant::Price);
    // Only TOPIX's own endpoint gives no code, but a user may have cut the column from another's.
    let mut uncoded = ("topix".to_owned(), variant);
    if rows.iter().any(|row| row.1.is_none())
        && (hints.index.is_some() || is_named_otherwise(input))
    {
        uncoded = (input.index()?, input.variant());
    }
    for (date, code, level) in rows {
        let is_asked_for = hints
            .code
            .map_or(is_one_index, |wanted| code.as_ref().and_then(Code::new) == Some(wanted));
        let known = TOPIX.iter().find(|(topix, _)| code.as_deref() == Some(topix));
        let (index, variant) = match (&code, known, hints.index.as_ref().filter(|_| is_asked_for)) {
            (None, ..) => uncoded.clone(),
            (_, Some(&(_, variant)), _) => ("topix".to_owned(), variant),
            (_, _, Some(index)) => (index.clone(), variant),
            _ => {
                evidence.assume(Text::fixed(
                    "Of J-Quants' indices only TOPIX is wanted. To import another, give its \
                     --code, --index and --variant.",
                    "J-Quants の指数のうち、TOPIX だけを取り込みました。\
                     ほかの指数を取り込むには、`--code`、`--index`、\
                     `--variant` を指定してください。",
                ));
                continue;
            }
        };
        evidence.level(PublishedLevel::new(index, variant, date, level));
    }
    Ok(())
}

/// Whether the file's name speaks of an index or a return that is not plainly TOPIX's price.
fn is_named_otherwise(input: &Input) -> bool {
    let name = input.file_name();
    match names::index(&name) {
        Some(named) => named != ("topix", None),
        None => ["topix", "nikkei", "日経"].iter().any(|word| key(&name).contains(word)),
    }
}
