use std::fmt;

/// A sentence in English and in Japanese. [`text!`](crate::text!) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    english: String,
    japanese: String,
}

impl Text {
    /// The same sentence in both languages.
    pub fn new(english: impl Into<String>, japanese: impl Into<String>) -> Self {
        Self { english: english.into(), japanese: japanese.into() }
    }

    /// The English sentence.
    pub fn english(&self) -> &str {
        &self.english
    }

    /// The Japanese sentence.
    pub fn japanese(&self) -> &str {
        &self.japanese
    }
}

/// A sentence with no translation stands for both languages.
impl From<&str> for Text {
    fn from(sentence: &str) -> Self {
        Self::new(sentence, sentence)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.english)
    }
}

/// Formats a [`Text`] from an English and a Japanese format string.
///
/// ```
/// let rank = 3;
/// let text = index_core::text!("ranks {rank}", "第{rank}位");
/// assert_eq!(text.japanese(), "第3位");
/// ```
#[macro_export]
macro_rules! text {
    ($english:literal, $japanese:literal $(,)?) => {
        $crate::Text::new(format!($english), format!($japanese))
    };
}
