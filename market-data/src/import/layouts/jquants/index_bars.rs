//! `/indices/bars/daily`, and `/indices/bars/daily/topix`, which has no `Code`.

use index_core::facts::PublishedLevel;
use index_core::{Code, Variant};
use itertools::Itertools;

use crate::Error;
use crate::column::{Column, DATE, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: "J-Quants index bars",
    header: "Date,Code,O,H,L,C",
    authority: Authority::JQuants,
    recognise,
    read,
};

const COLUMNS: &[Column] =
    &[DATE, Column::optional("Code", Kind::Text, ""), Column::optional("C", Kind::Number, "Close")];

/// v1's columns are those of any file of prices, so its name or its codes must speak of indices.
fn recognise(sheet: &Sheet) -> bool {
    let name = sheet.name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let has_topix = sheet.head.iter().any(|row| row.cells.iter().any(|cell| cell == "0000"));
    let is_v1 = has_headers(sheet, &["Date", "Open", "High", "Low", "Close"])
        && (has_topix || name.contains("topix") || name.contains("indices"));
    (is_v1 || has_headers(sheet, &["Date", "O", "H", "L", "C"]))
        && !has_headers(sheet, &["Vo|Volume"])
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let rows = input.rows(COLUMNS, |row| {
        let (date, code, level) = (row.get(0), row.get::<String>(1), row.get(2));
        // A spreadsheet drops the leading zeros.
        Some((date?, code.map(|code| format!("{:0>4}", code.to_uppercase())), level?))
    })?;
    let is_one_index = rows.iter().map(|row| &row.1).all_equal();
    for (date, code, level) in rows {
        let named = input.hints.index.as_deref().filter(|_| match input.hints.code {
            Some(wanted) => code.as_ref().and_then(Code::new) == Some(wanted),
            None => is_one_index,
        });
        let (index, variant) = match (code.as_deref(), named) {
            (None | Some("0000"), _) => ("topix", Variant::Price),
            (Some("6000"), _) => {
                evidence.assume("J-Quants' index 6000 is TOPIX's total return.");
                ("topix", Variant::Total)
            }
            (_, Some(index)) => (index, Variant::Price),
            (_, None) => {
                evidence.assume("Of J-Quants' indices only TOPIX is wanted. To import another, give its --code and its --index.");
                continue;
            }
        };
        evidence.level(PublishedLevel::new(index.to_owned(), variant, date, level));
    }
    Ok(())
}
