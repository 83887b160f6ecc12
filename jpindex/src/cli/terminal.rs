//! Everything that reaches the terminal goes through here. Results go to stdout, the rest to stderr.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use anstyle::{AnsiColor, Style};
use anyhow::{Result, bail};
use itertools::Itertools;
use same_file::Handle;
use unicode_width::UnicodeWidthStr;

use crate::wording::WIDTH;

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
pub(crate) fn print(text: &str) {
    note_write(writeln!(anstream::stdout(), "{}", safe(text)));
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
        bail!(
            "stdout cannot be written: {cause}.\n  The output is incomplete. Check the free space."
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
    let value = serde_json::to_value(result)?;
    let escape =
        |c: char| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    print(&format!("{value:#}").chars().map(escape).collect::<String>());
    Ok(())
}

pub(crate) fn heading(text: &str) {
    let bold = Style::new().bold();
    note_write(writeln!(anstream::stdout(), "{bold}{}{bold:#}", safe(text)));
}

pub(crate) fn note(text: &str) {
    labelled("note", AnsiColor::Cyan, text);
}

pub(crate) fn warning(text: &str) {
    labelled("warning", AnsiColor::Yellow, text);
}

pub(crate) fn error(text: &str) {
    labelled("error", AnsiColor::Red, text);
}

fn labelled(label: &str, colour: AnsiColor, text: &str) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", safe(text));
}

/// Rows as indented columns that line up, Japanese included. A header that starts with `>` is of a
/// column that is aligned right.
pub(crate) fn table(headers: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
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
pub(crate) fn paragraph(label: &str, text: &str) -> String {
    wrap(text, &format!("{label} "), &" ".repeat(label.width() + 1))
}

/// Sentences wrapped to the terminal's width, with one prefix for the first line and one for the rest.
pub(crate) fn wrap(text: &str, first: &str, rest: &str) -> String {
    let mut words = text.split_whitespace();
    let mut wrapped = format!("{first}{}", words.next().unwrap_or_default());
    let mut used = wrapped.width();
    for word in words {
        let fits = used + 1 + word.width() <= WIDTH;
        wrapped.push_str(&if fits { format!(" {word}") } else { format!("\n{rest}{word}") });
        used = word.width() + if fits { used + 1 } else { rest.width() };
    }
    wrapped
}
