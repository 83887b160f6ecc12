//! An import's receipt, for the terminal.

use itertools::Itertools;
use market_data::{Closes, Receipt};

use super::terminal;

/// The stocks and the ignored columns that are named without `--all`.
const NAMED: usize = 6;

pub(crate) fn describe(receipt: &Receipt, all: bool) -> String {
    let files = match &receipt.files[..] {
        [only] => only.to_string(),
        files if all => files.iter().join(", "),
        files => {
            format!("{} files, from {}", files.len(), files.first().map_or("", |it| it.english()))
        }
    };
    let mut facts = Vec::new();
    match receipt.codes.len() {
        0 => {}
        1 => facts.push(format!("stock {}", receipt.codes.iter().join(""))),
        2..=NAMED => facts.push(format!("stocks {}", receipt.codes.iter().join(", "))),
        count => facts.push(format!("{count} stocks")),
    }
    if !receipt.indices.is_empty() {
        facts.push(format!("index {}", receipt.indices.iter().join(", ")));
    }
    if !receipt.variants.is_empty() {
        facts.push(format!("{} return", receipt.variants.iter().map(|it| it.name()).join(", ")));
    }
    match receipt.days {
        Some((first, last)) if first < last => facts.push(format!("{first} to {last}")),
        Some((day, _)) => facts.push(day.to_string()),
        None => {}
    }
    if !receipt.closes.is_empty() {
        facts.push(format!("closes {}", receipt.closes.iter().map(|&it| basis(it)).join(", or ")));
    }

    let mut lines = vec![terminal::paragraph(&format!("  {}:", receipt.layout), &files)];
    let mut add = |text: String| lines.push(terminal::paragraph("   ", &text));
    if !facts.is_empty() {
        add(facts.join("; "));
    }
    if !receipt.from_name.is_empty() {
        add(format!("From the file's name: the {}.", receipt.from_name.iter().join(" and the ")));
    }
    let ignored = &receipt.ignored_columns;
    let shown = if all { ignored.len() } else { ignored.len().min(NAMED) };
    if shown > 0 {
        let more = if shown < ignored.len() {
            format!(" and {} more", ignored.len() - shown)
        } else {
            String::new()
        };
        add(format!("Ignored columns: {}{more}.", ignored[..shown].join(", ")));
    }
    lines.join("\n")
}

fn basis(closes: Closes) -> &'static str {
    match closes {
        Closes::Traded => "as traded",
        Closes::SplitAdjusted => "adjusted for splits",
        _ => "adjusted for splits and dividends",
    }
}
