//! Everything that reaches the terminal goes through here. Results go to stdout, the rest to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use anstyle::{AnsiColor, Style};
use itertools::Itertools;
use same_file::Handle;
use unicode_width::UnicodeWidthStr;

use super::language::{self, say, shown};
use crate::error::{error, fail};
use crate::wording::WIDTH;
use crate::{Language, Result, Text};

/// The first write to stdout that failed.
static WRITE_FAILURE: OnceLock<io::Error> = OnceLock::new();

/// Text that cannot move the cursor, change colours or turn the line round.
pub(crate) fn safe(text: &str) -> String {
    text.replace(is_unsafe, "\u{fffd}")
}

fn is_unsafe(c: char) -> bool {
    c.is_control() && c != '\n' || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Prints a result.
pub(crate) fn print(text: impl Display) {
    note_write(writeln!(anstream::stdout(), "{}", safe(&shown(text))));
}

/// Keeps a failed write to stdout for [`finish`]. A reader that has closed the pipe has seen
/// enough, so that is no failure.
pub(crate) fn note_write(outcome: io::Result<()>) {
    if let Some(failure) = outcome.err().filter(|it| it.kind() != io::ErrorKind::BrokenPipe) {
        WRITE_FAILURE.get_or_init(|| failure);
    }
}

/// Fails unless all that was printed reached stdout.
pub(crate) fn finish() -> Result<()> {
    note_write(io::stdout().flush());
    if let Some(cause) = WRITE_FAILURE.get() {
        fail!(
            Output,
            "stdout cannot be written: {cause}.\n  The output is incomplete. Check the free space.",
            "標準出力に書き込めません: {cause}。\n  出力は途中までです。空き容量を確認してください。",
            cause = Text::from(cause),
        );
    }
    Ok(())
}

/// Whether stdout and stderr lead to the same terminal, file or pipe.
pub(crate) fn streams_are_joined() -> bool {
    let are_terminals = io::stdout().is_terminal() && io::stderr().is_terminal();
    are_terminals
        || matches!((Handle::stdout(), Handle::stderr()), (Ok(out), Ok(err)) if out == err)
}

/// Prints JSON. Escapes keep its text as it is, and yet harmless.
pub(crate) fn json(result: &impl serde::Serialize) -> Result<()> {
    let value = language::for_programs().write(|| serde_json::to_value(result));
    let value = value.map_err(|cause| {
        error!(
            Output,
            "the result cannot be written as JSON: {cause}",
            "結果を JSON にできません（`{cause}`）"
        )
    })?;
    let escape =
        |c: char| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    print(format!("{value:#}").chars().map(escape).collect::<String>());
    Ok(())
}

pub(crate) fn heading(text: impl Display) {
    let bold = Style::new().bold();
    note_write(writeln!(anstream::stdout(), "{bold}{}{bold:#}", safe(&shown(text))));
}

pub(crate) fn note(text: impl Display) {
    labelled(&say!("note", "注"), AnsiColor::Cyan, text);
}

pub(crate) fn warning(text: impl Display) {
    labelled(&say!("warning", "警告"), AnsiColor::Yellow, text);
}

pub(crate) fn error(text: impl Display) {
    labelled(&say!("error", "エラー"), AnsiColor::Red, text);
}

fn labelled(label: &str, colour: AnsiColor, text: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", safe(&shown(text)));
}

/// Rows as indented columns that line up, Japanese included. A header that starts with `>` is of a
/// column that is aligned right.
pub(crate) fn table(headers: &[String], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = headers.iter().map(|header| header.trim_start_matches('>').to_owned()).collect();
    let clean =
        |row: Vec<String>| row.iter().map(|cell| safe(cell).replace('\n', " ")).collect_vec();
    let rows = std::iter::once(header).chain(rows.into_iter().map(clean)).collect_vec();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max()
    };
    let widths = (0..headers.len()).map(|column| width(column).unwrap_or(0)).collect_vec();
    let line = |row: &Vec<String>| {
        let cells = itertools::izip!(row, headers, &widths).map(|(cell, header, width)| {
            let padding = " ".repeat(width - cell.width());
            if header.starts_with('>') { padding + cell } else { format!("{cell}{padding}") }
        });
        let mut cells = cells.collect_vec();
        let last = cells.pop().unwrap_or_default();
        let start = format!(
            "  {}",
            cells.iter().format_with("", |cell, put| put(&format_args!("{cell}  ")))
        );
        let line = format!("{start}{last}").trim_end().to_owned();
        // Words in the last column go on below, where they started.
        let wraps =
            line.width() > WIDTH && headers.last().is_some_and(|header| !header.starts_with('>'));
        if wraps { wrap(&last, &start, &" ".repeat(start.width())) } else { line }
    };
    rows.iter().map(line).join("\n")
}

/// Sentences after a label, wrapped to the terminal's width.
pub(crate) fn paragraph(label: impl Display, text: impl Display) -> String {
    let label = shown(label);
    wrap(text, &format!("{label} "), &" ".repeat(label.width() + 1))
}

/// Sentences wrapped to the terminal's width, with one prefix for the first line and one for the rest.
pub(crate) fn wrap(text: impl Display, first: &str, rest: &str) -> String {
    wrap_in(language::for_people(), &shown(text), first, rest)
}

fn wrap_in(language: Language, text: &str, first: &str, rest: &str) -> String {
    let mut wrapped = first.to_owned();
    let mut used = first.width();
    let mut is_start = true;
    for word in text.split_whitespace() {
        let pieces = if language == Language::Japanese { pieces(word) } else { vec![word] };
        for (at, piece) in pieces.into_iter().enumerate() {
            let space = if at == 0 && !is_start { " " } else { "" };
            if is_start || used + space.len() + piece.width() <= WIDTH {
                wrapped.push_str(space);
                used += space.len();
            } else {
                wrapped.push('\n');
                wrapped.push_str(rest);
                used = rest.width();
            }
            wrapped.push_str(piece);
            used += piece.width();
            is_start = false;
        }
    }
    wrapped
}

/// Japanese has no spaces, so a line may end beside any of its characters, unless that would
/// strand a bracket, a mark or a small kana.
fn pieces(run: &str) -> Vec<&str> {
    const NEVER_FIRST: &str = "、。，．）」』】？！ー々ぁぃぅぇぉっゃゅょァィゥェォッャュョ):,.]%";
    const NEVER_LAST: &str = "（「『【([¥";
    let mut pieces = Vec::new();
    let mut start = 0;
    for ((_, before), (at, after)) in run.char_indices().tuple_windows() {
        let is_japanese = !before.is_ascii() || !after.is_ascii();
        let is_count = before.is_ascii_digit();
        if is_japanese && !is_count && !NEVER_LAST.contains(before) && !NEVER_FIRST.contains(after)
        {
            pieces.push(&run[start..at]);
            start = at;
        }
    }
    pieces.push(&run[start..]);
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn japanese_wraps_without_spaces_and_never_before_a_full_stop() {
        // 49 wide characters fill 98 of the 100 columns, and the 50th would leave no room for 。
        let sentence = format!("{}ん。次", "あ".repeat(49));
        let wrapped = wrap_in(Language::Japanese, &sentence, "", "  ");
        assert_eq!(wrapped, format!("{}\n  ん。次", "あ".repeat(49)));
    }
}
