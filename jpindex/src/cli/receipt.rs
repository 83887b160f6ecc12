//! An import's receipt, for the terminal.

use index_core::Text;
use itertools::Itertools;
use market_data::{Closes, Receipt};

use super::language::{say, shown};
use super::terminal;
use crate::wording;

/// The stocks and the ignored columns that are named without `--all`.
const NAMED: usize = 6;

pub(crate) fn describe(receipt: &Receipt, all: bool) -> String {
    let files = match &receipt.files[..] {
        [only] => shown(only),
        files if all => shown(Text::list(files)),
        files => say!(
            "{count} files, from {first}",
            "{first} など{count}ファイル",
            count = files.len(),
            first = files.first().cloned().unwrap_or_default()
        ),
    };
    let mut facts = Vec::new();
    match receipt.codes.len() {
        0 => {}
        1 => facts.push(say!("stock {code}", "銘柄 {code}", code = receipt.codes.iter().join(""))),
        2..=NAMED => {
            facts.push(say!("stocks {codes}", "銘柄 {codes}", codes = Text::list(&receipt.codes)))
        }
        count => facts.push(say!("{count} stocks", "{count}銘柄")),
    }
    if !receipt.indices.is_empty() {
        facts.push(say!("index {ids}", "指数 {ids}", ids = Text::list(&receipt.indices)));
    }
    if !receipt.variants.is_empty() {
        facts.push(say!(
            "{variants} return",
            "{variants}",
            variants = Text::list(receipt.variants.iter().copied().map(wording::variant))
        ));
    }
    match receipt.days {
        Some((first, last)) if first < last => {
            facts.push(say!("{first} to {last}", "{first}〜{last}"))
        }
        Some((day, _)) => facts.push(day.to_string()),
        None => {}
    }
    if !receipt.closes.is_empty() {
        facts.push(say!(
            "closes {bases}",
            "終値は{bases}",
            bases = receipt.closes.iter().map(|&it| basis(it)).join(&say!(", or ", "、または"))
        ));
    }

    let mut lines = vec![terminal::paragraph(format!("  {}:", shown(&receipt.layout)), &files)];
    let mut add = |text: String| lines.push(terminal::paragraph("   ", &text));
    if !facts.is_empty() {
        add(facts.join(&say!("; ", "、")));
    }
    if !receipt.from_name.is_empty() {
        add(say!(
            "From the file's name: the {parts}.",
            "{parts}はファイル名から判断しました。",
            parts = Text::join(&receipt.from_name, say!(" and the ", "と"))
        ));
    }
    let ignored = &receipt.ignored_columns;
    let count = if all { ignored.len() } else { ignored.len().min(NAMED) };
    if count > 0 {
        let more = if count < ignored.len() {
            say!(" and {rest} more", " ほか{rest}列", rest = ignored.len() - count)
        } else {
            String::new()
        };
        add(say!(
            "Ignored columns: {names}{more}.",
            "読み込まなかった列: {names}{more}。",
            names = Text::list(&ignored[..count])
        ));
    }
    lines.join("\n")
}

fn basis(closes: Closes) -> String {
    match closes {
        Closes::Traded => say!("as traded", "調整なし"),
        Closes::SplitAdjusted => say!("adjusted for splits", "分割調整済み"),
        _ => say!("adjusted for splits and dividends", "分割・配当調整済み"),
    }
}
