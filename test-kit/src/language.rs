//! Finds English that was left in Japanese.

use index_core::{Error, Language, Review, RuleNote, RuleSet, Run, Warning};

/// Names that stay in Latin letters. So does any word in capitals, such as `CSV`.
const PROPER_NAMES: &[&str] =
    &["jpindex", "Parquet", "Excel", "LibreOffice", "Nikkei", "Python", "Shift", "Windows", "bp"];

/// Words that make a phrase with a figure alone, as in "3 of 40".
const WITH_A_FIGURE: &[&str] = &[
    "of", "to", "from", "on", "in", "at", "and", "or", "until", "since", "reading", "line", "days",
    "months", "years", "stocks", "rows",
];

/// The first English phrase in `text`: two or more words in a row, or one such as "of" by a figure.
///
/// What stands in backticks is passed over, and so are flags, paths, keys and proper names. Two
/// spaces end a phrase, as they part a table's columns.
pub fn english_in(text: &str) -> Option<String> {
    let outside_backticks = text.split('`').step_by(2);
    let stretches = outside_backticks.flat_map(|part| part.split(ends_a_phrase));
    let mut phrases = stretches.flat_map(|stretch| stretch.split("  "));
    phrases.find(|phrase| is_english(phrase)).map(|phrase| phrase.trim().to_owned())
}

fn ends_a_phrase(letter: char) -> bool {
    !letter.is_ascii() || letter.is_ascii_control()
}

fn is_english(phrase: &str) -> bool {
    let punctuation = |letter| ",.:;!?()[]\"'".contains(letter);
    let tokens: Vec<_> = phrase.split(' ').map(|token| token.trim_matches(punctuation)).collect();
    tokens.windows(2).any(|pair| {
        let has_figure = pair.iter().any(|token| token.starts_with(|c: char| c.is_ascii_digit()));
        let goes_with_it = pair.iter().any(|token| WITH_A_FIGURE.contains(token));
        pair.iter().all(|token| is_word(token)) || (has_figure && goes_with_it)
    })
}

fn is_word(token: &str) -> bool {
    token.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '\'')
        && token.contains(|letter: char| letter.is_ascii_lowercase())
        && !PROPER_NAMES.contains(&token)
}

/// Fails if `value` shows any English when it is displayed in Japanese.
#[track_caller]
pub fn assert_japanese(value: impl std::fmt::Display) {
    let japanese = Language::Japanese.write(|| value.to_string());
    assert_eq!(english_in(&japanese), None, "in {japanese}");
}

/// Fails if a warning has English in its Japanese.
pub fn assert_warnings_in_japanese(warnings: &[Warning]) {
    for warning in warnings {
        assert_japanese(warning.concern.message());
        assert_japanese(warning.concern.remedy());
        assert_japanese(warning.detail_text());
    }
}

/// Fails if any step of any stock has English in its Japanese.
pub fn assert_review_in_japanese(review: &Review) {
    review.verdicts.iter().flat_map(|verdict| verdict.steps()).for_each(assert_japanese);
}

/// Fails if a rule's meaning has English in its Japanese, or no Japanese.
pub fn assert_rules_in_japanese<R: RuleSet>() {
    R::NOTES.iter().map(RuleNote::meaning_text).for_each(assert_japanese);
}

/// Passes a run's outcome on, having checked the Japanese of its error, or its warnings and reviews.
pub fn bilingual(outcome: Result<Run, Error>) -> Result<Run, Error> {
    match &outcome {
        Ok(run) => {
            run.profile.provisional_text().iter().for_each(assert_japanese);
            assert_warnings_in_japanese(&run.warnings);
            run.reviews.iter().for_each(assert_review_in_japanese);
        }
        Err(error) => assert_japanese(error),
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn english_is_found_among_japanese() {
        for (text, english) in [
            ("株価: no prices。", ": no prices"),
            ("銘柄数は3 of 40です", "3 of 40"),
            ("`prices` doesn't exist", "doesn't exist"),
            ("除外 [reading 15]", "[reading 15]"),
        ] {
            assert_eq!(english_in(text).as_deref(), Some(english));
        }
    }

    #[test]
    fn names_and_typed_values_are_not_english() {
        for text in [
            "`jpindex check all` を実行してください。",
            "--from 2025-01-06 --to 2025-02-03 を指定",
            "market/prices.csv market/shares.csv",
            "J-Quants API と Parquet CSV",
            "code  name  listed_shares free_float",
        ] {
            assert_eq!(english_in(text), None);
        }
    }
}
