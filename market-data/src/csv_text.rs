//! CSV that opens unharmed in Japanese Excel and in pandas: quoting, and the byte order mark.
//!
//! A market's tables and an index's results are both written here. They differ in two ways:
//!
//! | | Market table | Result |
//! |---|---|---|
//! | A cell with `;` or a tab | Bare | Quoted |
//! | Text that a spreadsheet would run | After a `'`, trimmed and cut to what can be read back | After a `'`, whole |

use crate::column::Column;
use crate::formula;

/// Without this mark, Japanese Excel takes UTF-8 for cp932.
pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// What a file made of these parts starts with: the byte order mark, or nothing if all is ASCII.
#[doc(hidden)]
pub fn byte_order_mark(parts: &[impl AsRef<[u8]>]) -> &'static str {
    if parts.iter().all(|part| part.as_ref().is_ascii()) { "" } else { BYTE_ORDER_MARK }
}

/// Puts the byte order mark before a whole file's text, if it needs one.
pub(crate) fn mark_as_utf8(text: &mut Vec<u8>) {
    let mark = byte_order_mark(&[&text]);
    text.splice(..0, mark.bytes());
}

/// Appends a result's cell of text.
#[doc(hidden)]
pub fn push_result_cell(cell: &str, text: &mut Vec<u8>) {
    // Most are names such as `true_up` or `II.1`, in which nothing needs care.
    if cell.bytes().all(|byte| matches!(byte, b'.'..=b'9' | b'A'..=b'z')) {
        return text.extend_from_slice(cell.as_bytes());
    }
    let guard = if formula::is_formula(cell) { formula::GUARD } else { "" };
    let is_quoted = needs_quotes(cell) || cell.bytes().any(|byte| matches!(byte, b';' | b'\t'));
    push_cell(guard, cell, is_quoted, text);
}

/// A market table's header and rows.
pub(crate) fn table(
    columns: &[Column],
    rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
) -> Vec<u8> {
    let mut text = header(columns);
    for row in rows {
        push_row(formula::guard(columns, row), &mut text);
    }
    text
}

/// A market table's first line.
pub(crate) fn header(columns: &[Column]) -> Vec<u8> {
    let mut text = Vec::new();
    push_row(columns.iter().map(|column| column.name), &mut text);
    text
}

/// Appends a cell in quotes, whether it needs them or not.
pub(crate) fn push_quoted(cell: &str, text: &mut Vec<u8>) {
    push_cell("", cell, true, text);
}

fn push_row(cells: impl Iterator<Item = impl AsRef<str>>, text: &mut Vec<u8>) {
    for (at, cell) in cells.enumerate() {
        if at > 0 {
            text.push(b',');
        }
        let cell = cell.as_ref();
        push_cell("", cell, needs_quotes(cell), text);
    }
    text.push(b'\n');
}

fn needs_quotes(cell: &str) -> bool {
    cell.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r'))
}

fn push_cell(prefix: &str, cell: &str, is_quoted: bool, text: &mut Vec<u8>) {
    if !is_quoted {
        text.extend(prefix.as_bytes());
        text.extend(cell.as_bytes());
        return;
    }
    text.push(b'"');
    text.extend(prefix.as_bytes());
    for byte in cell.bytes() {
        if byte == b'"' {
            text.push(b'"');
        }
        text.push(byte);
    }
    text.push(b'"');
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::Kind;

    #[test]
    fn a_cell_in_a_table_and_in_a_result() {
        let columns =
            [Column::optional("name", Kind::Text, ""), Column::optional("yen", Kind::Number, "")];
        for (cell, in_table, in_result) in [
            ("", "", ""),
            ("極洋", "極洋", "極洋"),
            ("a,\"b\"", r#""a,""b""""#, r#""a,""b""""#),
            ("a\rb", "\"a\rb\"", "\"a\rb\""),
            ("a;b", "a;b", "\"a;b\""),
            (" =1", "'=1", "' =1"),
            ("＝1,2", "\"'＝1,2\"", "\"'＝1,2\""),
        ] {
            let text = table(&columns, [[cell.to_owned(), "-1".to_owned()]].into_iter());
            assert_eq!(String::from_utf8(text).unwrap(), format!("name,yen\n{in_table},-1\n"));
            let mut text = Vec::new();
            push_result_cell(cell, &mut text);
            assert_eq!(String::from_utf8(text).unwrap(), in_result);
        }
    }
}
