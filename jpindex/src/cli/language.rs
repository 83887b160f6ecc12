//! The language that the command speaks, and how it is chosen.

use std::env;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use crate::error::fail;
use crate::{Language, Result};

const VARIABLE: &str = "JPINDEX_LANG";
pub(crate) const ALL: [Language; 2] = [Language::English, Language::Japanese];

static CHOICE: OnceLock<Choice> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Choice {
    for_people: Language,
    for_programs: Language,
}

impl Choice {
    /// A locale is nobody's request, so it changes nothing that a program may read.
    fn new(asked: Option<Language>, terminal_locale: Option<&str>) -> Self {
        Self {
            for_people: asked.or(terminal_locale.and_then(of_locale)).unwrap_or_default(),
            for_programs: asked.unwrap_or_default(),
        }
    }
}

/// Chooses the language. It comes before the arguments are parsed, since help and mistakes need it.
pub(crate) fn choose(arguments: &[OsString]) -> Result<()> {
    let variable = env::var_os(VARIABLE).unwrap_or_default();
    let variable = variable.to_string_lossy();
    let asked = of_arguments(arguments).or(of_locale(&variable));
    let is_terminal = io::stdout().is_terminal() && io::stderr().is_terminal();
    let locale = if is_terminal { sys_locale::get_locale() } else { None };
    CHOICE.get_or_init(|| Choice::new(asked, locale.as_deref()));
    if asked.is_none() && !variable.trim().is_empty() {
        fail!(
            Usage,
            "{VARIABLE} is `{variable}`, which is no language that jpindex has.\n  Set it to en or ja.",
            "{VARIABLE} の `{variable}` には対応していません。\n  en か ja を設定してください。"
        );
    }
    Ok(())
}

/// The language of the terminal, the page and the workbook.
pub(crate) fn for_people() -> Language {
    CHOICE.get().copied().unwrap_or_default().for_people
}

/// The language of the sentences in JSON and in result tables.
pub(crate) fn for_programs() -> Language {
    CHOICE.get().copied().unwrap_or_default().for_programs
}

/// A text, an error or any other value, as the terminal shows it.
pub(crate) fn shown(value: impl Display) -> String {
    for_people().write(|| value.to_string())
}

/// A sentence for the terminal, written as for [`index_core::text!`].
macro_rules! say {
    ($($text:tt)+) => {
        $crate::cli::language::shown(index_core::text!($($text)+))
    };
}

pub(crate) use say;

fn of_arguments(arguments: &[OsString]) -> Option<Language> {
    let mut words = arguments.iter().map(|word| word.to_string_lossy()).take_while(|it| it != "--");
    let mut asked = None;
    while let Some(word) = words.next() {
        if word == "--lang" {
            asked = of_locale(&words.next()?);
        } else if let Some(tag) = word.strip_prefix("--lang=") {
            asked = of_locale(tag);
        }
    }
    asked
}

/// The language of `ja`, `ja-JP` or `ja_JP.UTF-8`.
fn of_locale(locale: &str) -> Option<Language> {
    let tag = locale.trim().split(['-', '_', '.']).next()?;
    ALL.into_iter().find(|language| tag.eq_ignore_ascii_case(language.tag()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language::{English, Japanese};

    #[test]
    fn a_locale_changes_only_what_people_read() {
        let choice = |for_people, for_programs| Choice { for_people, for_programs };
        assert_eq!(Choice::new(None, Some("ja-JP")), choice(Japanese, English));
        assert_eq!(Choice::new(None, Some("fr-FR")), choice(English, English));
        assert_eq!(Choice::new(Some(English), Some("ja-JP")), choice(English, English));
        assert_eq!(Choice::new(Some(Japanese), None), choice(Japanese, Japanese));
    }

    #[test]
    fn the_flag_is_found_anywhere_before_a_double_dash() {
        let asked =
            |line: &str| of_arguments(&line.split(' ').map(OsString::from).collect::<Vec<_>>());
        assert_eq!(asked("jpindex --lang ja check"), Some(Japanese));
        assert_eq!(asked("jpindex check --all --lang=ja"), Some(Japanese));
        assert_eq!(asked("jpindex sample -- --lang=ja"), None);
        assert_eq!(asked("jpindex check --lang"), None);
    }
}
