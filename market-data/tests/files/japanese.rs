//! The check that every message which the other tests provoke is wholly Japanese too.

use std::fmt::Display;

use index_core::Language;
use market_data::ImportSummary;

/// Names of programs and formats. Others have a capital or a digit in them.
const NAMES: [&str; 6] = ["jpindex", "xlsx", "yfinance", "yahooquery", "zstd", "gzip"];
/// The letters of an imported file's id.
const ID_LENGTH: usize = 8;

pub(crate) fn in_japanese(message: impl Display) -> String {
    Language::Japanese.write(|| message.to_string())
}

/// The English words outside backticks, but for those of paths.
fn english_words(japanese: &str) -> Vec<&str> {
    let is_word = |word: &&str| {
        word.len() > 1
            && word.len() != ID_LENGTH
            && word.bytes().all(|byte| byte.is_ascii_lowercase())
            && !NAMES.contains(word)
    };
    let prose = japanese.split('`').step_by(2);
    let pieces = prose.flat_map(|text| text.split(|c: char| !c.is_ascii_graphic()));
    pieces.map(|piece| piece.trim_end_matches(['.', ',', ':'])).filter(is_word).collect()
}

#[track_caller]
pub(crate) fn assert_japanese(message: impl Display) {
    let japanese = in_japanese(message);
    let words = english_words(&japanese);
    assert!(words.is_empty(), "{words:?} in:\n{japanese}");
}

#[track_caller]
pub(crate) fn assert_japanese_summary(summary: &ImportSummary) {
    let concerns = summary.warnings_text.keys();
    assert!(concerns.clone().map(|it| it.english()).eq(summary.warnings.keys()));
    assert!(summary.assumed_text.iter().map(|it| it.english()).eq(&summary.assumed));
    let receipts = summary.receipts.iter();
    let labels = receipts.flat_map(|it| it.from_name.iter().chain([&it.layout]));
    for sentence in concerns.chain(&summary.assumed_text).chain(labels) {
        assert_ne!(sentence.english(), sentence.japanese());
        assert_japanese(sentence);
    }
    for case in summary.warnings_text.values().flatten() {
        assert_japanese(case);
    }
}

#[test]
fn the_check_tells_english_from_names() {
    assert_eq!(english_words("/tmp/my.csv: `is not` は CSV ではありません"), [""; 0]);
    assert_eq!(english_words("1301 on 2025-06-02: `x` は cut off."), ["on", "cut", "off"]);
}
