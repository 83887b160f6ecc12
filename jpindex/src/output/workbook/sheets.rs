//! The name of each table's sheets, and what they hold.

use std::collections::BTreeSet;
use std::ops::Range;

use index_core::{Text, text};

use crate::output::{Table, xlsx};

/// The longest name that Excel allows, in UTF-16 units.
const LONGEST_NAME: usize = 31;

pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) rows: Range<usize>,
    pub(super) about: Text,
}

/// A table's sheets. Among several indices, a name starts with as much of the id as fits.
pub(super) fn of(
    table: &Table,
    has_several_indices: bool,
    taken: &mut BTreeSet<String>,
) -> Vec<Sheet> {
    let id = table.path.rsplit_once('/').map(|(id, _)| id).filter(|_| has_several_indices);
    let mut sheets = Vec::new();
    for (part, rows) in xlsx::parts(table).into_iter().enumerate() {
        let mut name = xlsx::part_name(table.name(), part);
        let mut about = about(table.name());
        if let Some(id) = id {
            name = unique_name(id, &name, taken);
            about = Text::join([Text::of(id), about], ": ");
        }
        sheets.push(Sheet { name, rows, about });
    }
    sheets
}

/// Excel ignores case when it compares names, so `taken` has them in lower case.
fn unique_name(id: &str, table: &str, taken: &mut BTreeSet<String>) -> String {
    let id = id.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
    let mut ending = format!(" {table}");
    let mut number = 1;
    loop {
        let mut name = id.clone();
        while name.encode_utf16().count() + ending.len() > LONGEST_NAME && name.pop().is_some() {}
        name += &ending;
        if taken.insert(name.to_lowercase()) {
            return name;
        }
        number += 1;
        ending = format!("~{number} {table}");
    }
}

fn about(table: &str) -> Text {
    match table {
        "levels" => text!("Each day's levels", "日次の指数値"),
        "reviews" => text!("Each stock's decision, with its reason", "定期入替の判定と理由"),
        "refills" => text!("The selections between reviews", "臨時補充の判定と理由"),
        "adjustments" => {
            text!("The changes to index shares and base prices", "指数用株式数と基準値段の修正")
        }
        "dividends" => text!("The dividends in the total return", "配当込み指数に反映した配当"),
        "holdings" => text!("The members on the last day", "最終日の構成銘柄"),
        "holdings_history" => text!("The members on earlier days", "構成銘柄の推移"),
        "attribution" => text!("Where the excess return came from", "超過リターンの要因"),
        "review_sectors" => {
            text!("Each sector's weight, before and after", "入替前後の業種別ウエイト")
        }
        "review_odds" => text!("Each stock's chance of being in", "銘柄ごとの採用確率"),
        "review_trades" => text!("The fund's trades", "ファンドの売買"),
        "orders" => text!("Each stock's order and weights", "銘柄ごとの注文とウエイト"),
        "expected_dividends" => text!("The expected dividends, by month", "月別の予想配当"),
        "flows" => text!("Each day's net flow of each stock", "実施日別・銘柄別の売買額"),
        "caveats" => text!("Every case of every caveat", "注意事項の全件"),
        _ => Text::default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_short_valid_and_distinct() {
        let mut taken = BTreeSet::new();
        let mut name = |id| unique_name(id, "holdings_history", &mut taken);
        assert_eq!(name("my-dividend-index-a"), "my-dividend-in holdings_history");
        assert_eq!(name("my-dividend-index-b"), "my-dividend-~2 holdings_history");
        assert_eq!(name("MY-DIVIDEND-INDEX-C"), "MY-DIVIDEND-~3 holdings_history");
        assert_eq!(name("'a[1]:b"), "_a_1__b holdings_history");
    }
}
