//! Notes that give a table's unit, such as `(単位:千株)` or `(Millions of yen)`.
//!
//! A note does not say which columns it is about, so the table is refused until its header does.

use index_core::text;
use rust_decimal::{Decimal, dec};

use crate::Error;
use crate::cell::fold;
use crate::column::Kind;
use crate::header::{Header, key_and_unit};
use crate::sheet::{Cells, Sheet};

/// The cells of a row in which a note is looked for.
const WIDTH: usize = 256;
/// A multiple comes before any that it ends with.
const JAPANESE: [(&str, Decimal); 6] = [
    ("十億", dec!(1e9)),
    ("百万", dec!(1e6)),
    ("兆", dec!(1e12)),
    ("億", dec!(1e8)),
    ("万", dec!(1e4)),
    ("千", dec!(1e3)),
];
const ENGLISH: [(&str, Decimal); 3] = [
    ("thousand thousands 000s '000 '000s", dec!(1e3)),
    ("million millions mn mil", dec!(1e6)),
    ("billion billions bn", dec!(1e9)),
];
/// Columns whose numbers are never given in thousands.
const UNSCALED: [&str; 6] = ["close", "quote", "level", "months", "終値", "株価"];

/// A multiple that a note names.
#[derive(Clone, Debug)]
pub(crate) struct UnitNote {
    pub(crate) line: u64,
    name: String,
    size: Decimal,
    /// Whether it is of shares rather than yen, if the note says.
    of_shares: Option<bool>,
}

impl UnitNote {
    /// The multiples that a row of titles or notes names.
    pub(crate) fn in_row(line: u64, cells: &dyn Cells) -> Vec<Self> {
        let texts: Vec<_> = (0..cells.count().min(WIDTH)).map(|at| cells.text(at)).collect();
        Self::in_text(line, &texts.join(" "))
    }

    fn in_text(line: u64, text: &str) -> Vec<Self> {
        let mut text = fold(text).to_lowercase();
        if text.contains("単位") && !text.contains("売買単位") {
            text = text.replace("1,000", "千").replace("1000", "千").replace("100万", "百万");
        }
        let mut notes = Vec::new();
        // An amount, as in `100億円以上` or `5 million`, is no unit.
        let is_amount = |before: &str| before.ends_with(|c: char| c.is_ascii_digit());
        for (at, noun) in text.match_indices(['円', '株']) {
            let before = &text[..at];
            let Some(&(multiple, size)) = JAPANESE.iter().find(|it| before.ends_with(it.0)) else {
                continue;
            };
            if !is_amount(&before[..at - multiple.len()]) {
                notes.push(Self {
                    line,
                    name: format!("{multiple}{noun}"),
                    size,
                    of_shares: Some(noun == "株"),
                });
            }
        }
        let has_shares = text.contains("shares");
        let has_yen = ["yen", "jpy", "¥"].iter().any(|word| text.contains(word));
        let of_shares = (has_shares != has_yen).then_some(has_shares);
        let mut before = "";
        for word in text
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '\'')
            .filter(|word| !word.is_empty())
        {
            let named = ENGLISH.iter().find(|(names, _)| names.split(' ').any(|name| name == word));
            if let Some(&(_, size)) = named.filter(|_| !is_amount(before) || word.ends_with('s')) {
                notes.push(Self { line, name: word.to_owned(), size, of_shares });
            }
            before = word;
        }
        notes
    }

    /// Whether it may be about a column that is read, and no header has taken it up.
    fn is_open(&self, header: &Header) -> bool {
        let mut is_open = false;
        for (at, column) in header.columns.iter().enumerate() {
            let is_shares =
                ["shares", "株式数", "株数"].iter().any(|word| column.name.contains(word));
            let may_apply = header.has(at)
                && column.kind == Kind::Number
                && !UNSCALED.contains(&column.name)
                && self.of_shares.is_none_or(|of_shares| of_shares == is_shares);
            match key_and_unit(header.name(at)).1 {
                Some(unit) if may_apply && unit == self.size => return false,
                None if may_apply => is_open = true,
                _ => {}
            }
        }
        is_open
    }
}

/// Whether a cell is only a note, unlike another column's header such as `時価総額(百万円)`.
fn is_only_a_note(cell: &str) -> bool {
    const STARTS: [&str; 10] =
        ["(", "[", "※", "*", "注", "unit", "in ", "thousands", "millions", "billions"];
    let text = fold(cell).to_lowercase();
    let noun = JAPANESE.iter().find_map(|(multiple, _)| text.strip_prefix(multiple));
    matches!(noun, Some("円" | "株"))
        || text.starts_with("単位")
        || text.ends_with("単位")
        || STARTS.iter().any(|start| text.starts_with(start))
}

/// Refuses a sheet whose unit is in a title, beside its first rows, or among the notes `below`.
pub(super) fn check(sheet: &Sheet, header: &Header, below: Vec<UnitNote>) -> Result<(), Error> {
    if header.columns.iter().all(|column| column.kind != Kind::Number) {
        return Ok(());
    }
    let mut notes = Vec::new();
    for (row, record) in sheet.head.iter().enumerate() {
        if row < header.row {
            notes.extend(UnitNote::in_row(record.line, record));
            continue;
        }
        for cell in &record.cells {
            if !cell.starts_with(|c: char| c.is_ascii_digit())
                && !cell.is_empty()
                && is_only_a_note(cell)
            {
                notes.extend(UnitNote::in_text(record.line, cell));
            }
        }
    }
    let Some(note) = notes.into_iter().chain(below).find(|note| note.is_open(header)) else {
        return Ok(());
    };
    let UnitNote { line, name, .. } = note;
    Err(Error::file(
        &sheet.name,
        text!(
            "gives the unit {name} on line {line}, but not which columns are in it",
            "{line}行目に単位「{name}」がありますが、どの列の単位か分かりません"
        ),
        text!(
            "End the header of each such column with ({name}), or remove the note.",
            "該当する列の見出しの末尾に `({name})` を付けるか、注記を削除してください。"
        ),
    ))
}
