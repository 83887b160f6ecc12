//! A mistake in the TOML itself, in both languages.

use index_core::{Text, text};

use crate::{FileError, Position};

/// How each of the parser's common messages starts, and its meaning in Japanese.
const MESSAGES: &[(&str, &str)] = &[
    ("duplicate key", "キーが重複しています"),
    ("string values must be quoted", "文字列が引用符で囲まれていません"),
    ("missing opening quote", "始まりの引用符がありません"),
    ("invalid basic string", "文字列が閉じていないか、使えない文字を含んでいます"),
    ("invalid literal string", "文字列が閉じていないか、使えない文字を含んでいます"),
    ("missing escaped value", "`\\` の後の文字が正しくありません"),
    ("key with no value", "キーの後に `=` と値がありません"),
    ("missing value", "値がありません"),
    ("missing assignment", "`=` がありません"),
    ("extra `=`", "`=` が余分です"),
    ("invalid unquoted key", "キーに使えない文字があります"),
    ("unquoted keys cannot be empty", "キーがありません"),
    ("unexpected key or value", "余分なキーまたは値があります"),
    ("unclosed array table", "`]]` で閉じていません"),
    ("unclosed array", "`]` で閉じていません"),
    ("unclosed table", "`]` で閉じていません"),
    ("unclosed inline table", "`}` で閉じていません"),
    ("missing comma", "カンマがありません"),
    ("extra comma", "カンマが余分です"),
    ("unexpected leading zero", "数値の先頭に余分な0があります"),
    ("invalid float", "数値の書き方が正しくありません"),
    ("invalid integer", "数値の書き方が正しくありません"),
    ("invalid boolean", "文字列が引用符で囲まれていないか、真偽値の書き方が正しくありません"),
];

/// The parser's error about `source`, with its place and a remedy.
pub(crate) fn mistake(source: &str, error: &toml::de::Error) -> FileError {
    let position = error.span().map(|span| Position::of(source, span.start));
    let cause = translated(error.message().trim_end());
    let problem = text!("this is not TOML: {cause}", "TOML として読み取れません: {cause}");
    let line = position.and_then(|it| source.lines().nth(it.line - 1)).unwrap_or_default();
    let remedy = if line.contains(|c| matches!(c, '\u{3000}' | '！'..='～' | '“' | '”')) {
        text!(
            "Outside quotes, type half-width (半角) letters, digits, signs and spaces.",
            "引用符の外では、英数字、記号、空白を半角で入力してください。",
        )
    } else {
        text!(
            "Give each key once, and put words and percentages in plain quotes, as in cap = \"5%\".",
            "同じキーは1回だけ書き、文字列とパーセントは `cap = \"5%\"` のように半角の引用符で囲んでください。",
        )
    };
    FileError::new(position, "", problem, remedy)
}

/// A message that is not listed is quoted as it is.
fn translated(message: &str) -> Text {
    match MESSAGES.iter().find(|(start, _)| message.starts_with(start)) {
        Some((_, japanese)) => Text::new(message, *japanese),
        None => Text::new(message, format!("`{}`", message.replace('`', "'"))),
    }
}
