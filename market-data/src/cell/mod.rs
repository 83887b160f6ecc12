//! One cell's text as a value, in any of the ways that people write it.

mod date;
mod number;
mod word;

use std::borrow::Cow;

pub(crate) use date::{DateOrders, PeriodEnd, YEARS, iso as iso_date};
use index_core::Code;
pub(crate) use number::{DecimalMark, decimal_mark};
use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;
pub(crate) use word::segment;

use crate::column::Kind;
use crate::complaint::Complaint;

/// What stands in a workbook's cell for a formula that was never calculated.
pub(crate) const UNCALCULATED: &str = "=(no value)";

/// What the file and the column say about how to read a cell.
pub(crate) struct Context<'a> {
    pub(crate) kind: Kind,
    /// The unit in the column's header.
    pub(crate) unit: Option<Decimal>,
    pub(crate) decimal_comma: bool,
    pub(crate) dates: &'a DateOrders,
}

/// A value that a cell can hold.
pub(crate) trait FromCell: Sized {
    /// `text` has been [cleaned](clean), and is not empty.
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint>;
}

/// Text with full-width letters and digits made plain, and no space around it.
pub(crate) fn fold(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.trim_ascii().into();
    }
    let folded: String =
        text.nfkc().filter(|c| !matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}')).collect();
    folded.trim().to_owned().into()
}

/// The cell's text without its wrappings, or `None` if it stands for no value.
pub(crate) fn clean(text: &str, kind: Kind) -> Option<Cow<'_, str>> {
    if kind == Kind::Text {
        let text = text.trim();
        return if text.is_empty() { None } else { Some(text.into()) };
    }
    // Nearly every cell is a plain number or date, which has nothing to take off.
    let is_digit = |c: char| c.is_ascii_digit();
    if text.starts_with(is_digit) && text.ends_with(is_digit) && text.is_ascii() {
        return Some(text.into());
    }
    let text = fold(text);
    // Spreadsheets are told that a cell is text by `="7203"` or `'7203`.
    let unwrapped = text.strip_prefix('=').unwrap_or(&text);
    let unwrapped = unwrapped.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let text = unwrapped.or(text.strip_prefix('\'')).unwrap_or(&text).trim();
    const NOTHING: [&str; 15] = [
        "", "-", "--", "―", "—", "–", "ー", "nan", "nat", "na", "n/a", "#n/a", "<na>", "null",
        "none",
    ];
    if NOTHING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        return None;
    }
    Some(text.to_owned().into())
}

/// Whether a cell is meant as a date, a code or a number, however badly, and so is no part of a note.
pub(crate) fn looks_like_data(text: &str, kind: Kind) -> bool {
    if text == UNCALCULATED {
        return true;
    }
    let Some(text) = clean(text, kind) else { return false };
    match kind {
        Kind::Date => date::looks_like_one(&text),
        Kind::Code => text.starts_with(|c: char| c.is_ascii_digit()) && code(&text).is_some(),
        Kind::Number | Kind::Fraction => number::looks_like_one(&text),
        Kind::Word | Kind::Text => false,
    }
}

/// `7203`, `7203.0`, `7203.T`, `72030` or `285a`.
pub(crate) fn code(text: &str) -> Option<Code> {
    if text.len() == 4
        && let Some(code) = Code::new(text)
    {
        return Some(code);
    }
    let text = text.to_ascii_uppercase();
    let suffixes = [".0", ".00", ".T", ".JP", ".TYO", " JP", " JT", " JP EQUITY", " JT EQUITY"];
    let bare = suffixes.iter().find_map(|suffix| text.strip_suffix(suffix)).unwrap_or(&text);
    let bare = ["TYO:", "TSE:"].iter().find_map(|prefix| bare.strip_prefix(prefix)).unwrap_or(bare);
    // A spreadsheet may have grouped its digits, as it does any number's.
    let bare = match bare.split_once(',') {
        Some((thousands, rest)) if rest.len() == 3 && thousands.len() <= 2 => {
            format!("{thousands}{rest}")
        }
        _ => bare.to_owned(),
    };
    // A fifth character other than 0 marks a class share, which is a stock of its own.
    let is_padded = bare.len() == 5 && bare.starts_with(|c: char| c.is_ascii_digit());
    Code::new(bare.strip_suffix('0').filter(|_| is_padded).unwrap_or(&bare))
}

impl FromCell for Code {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        code(text).ok_or(Complaint::fixed(
            &["is not a securities code", "銘柄コードではありません"],
            &["Write it as 7203 or 285A.", "7203 や 285A の形で書いてください。"],
        ))
    }
}
