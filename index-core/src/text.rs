use std::borrow::Cow;
use std::cell::Cell;
use std::{fmt, io};

use itertools::Itertools;
use serde::{Serialize, Serializer};

/// A language in which a [`Text`] can be read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// English.
    #[default]
    English,
    /// Japanese.
    Japanese,
}

thread_local! {
    /// The language that this thread is in the middle of writing.
    static WRITING: Cell<Language> = const { Cell::new(Language::English) };
}

/// Goes back to a language when it is dropped, even by a panic.
struct Resume(Language);

impl Drop for Resume {
    fn drop(&mut self) {
        WRITING.set(self.0);
    }
}

impl Language {
    /// Its two letters: `en` or `ja`.
    pub fn tag(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Japanese => "ja",
        }
    }

    /// Calls `write`. Each [`Text`] that it displays or serialises on this thread comes out in this
    /// language, and so does each of the engine's errors. Anywhere else they are English.
    ///
    /// ```
    /// use index_core::{Language, text};
    ///
    /// let text = text!("added", "追加");
    /// assert_eq!(Language::Japanese.write(|| format!("[{text}]")), "[追加]");
    /// assert_eq!(format!("[{text}]"), "[added]");
    /// ```
    pub fn write<T>(self, write: impl FnOnce() -> T) -> T {
        let _resume = Resume(WRITING.replace(self));
        write()
    }

    /// The language that this thread is writing.
    pub(crate) fn writing() -> Self {
        WRITING.get()
    }
}

/// A sentence in English and in Japanese. [`text!`](crate::text!) makes one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text {
    english: Cow<'static, str>,
    japanese: Cow<'static, str>,
}

impl Text {
    /// The same sentence in both languages.
    pub fn new(english: impl Into<String>, japanese: impl Into<String>) -> Self {
        Self { english: Cow::Owned(english.into()), japanese: Cow::Owned(japanese.into()) }
    }

    /// A sentence with nothing to fill in, which can be a constant.
    pub const fn fixed(english: &'static str, japanese: &'static str) -> Self {
        Self { english: Cow::Borrowed(english), japanese: Cow::Borrowed(japanese) }
    }

    /// A value as it is displayed in each language. A figure or a code is the same in both.
    pub fn of(value: impl fmt::Display) -> Self {
        Self::written(|| value.to_string())
    }

    /// What `write` returns when it is [called in each language](Language::write).
    pub fn written(write: impl Fn() -> String) -> Self {
        Self::new(Language::English.write(&write), Language::Japanese.write(&write))
    }

    /// Items with commas between them.
    pub fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        Self::join(items, Self::fixed(", ", "、"))
    }

    /// Items with a separator between them.
    pub fn join(
        items: impl IntoIterator<Item = impl fmt::Display>,
        separator: impl fmt::Display,
    ) -> Self {
        let items = items.into_iter().collect_vec();
        Self::written(|| items.iter().join(&separator.to_string()))
    }

    /// The English sentence.
    pub fn english(&self) -> &str {
        &self.english
    }

    /// The Japanese sentence.
    pub fn japanese(&self) -> &str {
        &self.japanese
    }

    /// The sentence in one language.
    pub fn in_language(&self, language: Language) -> &str {
        match language {
            Language::English => &self.english,
            Language::Japanese => &self.japanese,
        }
    }

    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        self.english.is_empty() && self.japanese.is_empty()
    }
}

/// A sentence with no translation stands for both languages.
impl From<&str> for Text {
    fn from(sentence: &str) -> Self {
        Self::new(sentence, sentence)
    }
}

/// The system's own words, which are English, and their meaning in Japanese.
impl From<&io::Error> for Text {
    fn from(error: &io::Error) -> Self {
        use io::ErrorKind as Kind;
        let meaning = match error.kind() {
            Kind::NotFound => "ファイルまたはフォルダがありません",
            Kind::PermissionDenied => "アクセス権がありません",
            Kind::AlreadyExists => "同じ名前のファイルがすでにあります",
            Kind::NotADirectory => "フォルダではありません",
            Kind::IsADirectory => "ファイルではなくフォルダです",
            Kind::DirectoryNotEmpty => "フォルダが空ではありません",
            Kind::ReadOnlyFilesystem => "書き込み禁止の場所です",
            Kind::StorageFull | Kind::QuotaExceeded => "空き容量がありません",
            Kind::FileTooLarge => "ファイルが大きすぎます",
            Kind::InvalidFilename => "ファイル名が長すぎるか、使えない文字を含んでいます",
            Kind::UnexpectedEof => "データが途中で終わっています",
            Kind::TimedOut => "時間内に応答がありません",
            Kind::ConnectionRefused => "接続を拒否されました",
            Kind::BrokenPipe | Kind::ConnectionReset => "接続が切れました",
            _ => return Self::new(error.to_string(), format!("`{error}`")),
        };
        Self::new(error.to_string(), meaning)
    }
}

/// English, unless [`Language::write`] says otherwise.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.in_language(WRITING.get()))
    }
}

/// One string, as it is displayed.
impl Serialize for Text {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.in_language(WRITING.get()))
    }
}

/// Formats a [`Text`] from an English and a Japanese format string.
///
/// Named values may follow, and each string uses those that it needs. A value that is itself a
/// `Text`, or an error, takes the language of the sentence around it.
///
/// ```
/// use index_core::text;
///
/// let rank = 3;
/// let place = text!("ranks {rank}", "第{rank}位");
/// let text = text!("{place} of {count}", "{count}銘柄中{place}", count = 40 + 60);
/// assert_eq!(text.english(), "ranks 3 of 100");
/// assert_eq!(text.japanese(), "100銘柄中第3位");
/// ```
#[macro_export]
macro_rules! text {
    ($english:literal, $japanese:literal $(,)?) => {
        $crate::Text::new(
            $crate::Language::English.write(|| format!($english)),
            $crate::Language::Japanese.write(|| format!($japanese)),
        )
    };
    ($english:literal, $japanese:literal, $($name:ident = $value:expr),+ $(,)?) => {
        match ($(&$value,)+) {
            ($($name,)+) => $crate::text!($english, $japanese),
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_made_while_japanese_is_written_still_has_its_english() {
        let inner = text!("added", "追加");
        let outer = Language::Japanese.write(|| text!("7203 is {inner}", "7203は{inner}"));
        assert_eq!(outer, Text::fixed("7203 is added", "7203は追加"));
    }

    #[test]
    fn a_panic_does_not_leave_the_thread_in_japanese() {
        let outcome = std::panic::catch_unwind(|| Language::Japanese.write(|| panic!("halfway")));
        assert!(outcome.is_err());
        assert_eq!(text!("added", "追加").to_string(), "added");
    }

    #[test]
    fn a_list_takes_each_language_s_comma() {
        let list = Text::list([text!("one", "一"), text!("two", "二")]);
        assert_eq!(list, Text::fixed("one, two", "一、二"));
    }
}
