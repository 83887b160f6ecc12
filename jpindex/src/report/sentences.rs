//! A review's sentences, each stored once with its numbers taken out.
//!
//! "rank 12 of 50" becomes the pattern "rank 0 of 1" and the reference "7 12 50", where 7 is the
//! pattern's place. Every number is taken out, so the digits in a pattern can only be slots.

use index_core::{Language, Step};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::jargon::explained_in;

#[derive(Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Pattern {
    section: &'static str,
    en: String,
    ja: String,
}

/// Each pattern, with its place.
#[derive(Default)]
pub(super) struct Patterns(FxHashMap<Pattern, usize>);

impl Patterns {
    /// The steps as references, with `|` between them.
    pub(super) fn refer_to(&mut self, steps: &[Step]) -> String {
        let mut references = String::new();
        for step in steps {
            let english = explained_in(&step.text, Language::English);
            let japanese = explained_in(&step.text, Language::Japanese);
            let mut numbers = Vec::new();
            let en = pattern(&english, &mut numbers, false);
            let ja = pattern(&japanese, &mut numbers, true);
            let next = self.0.len();
            let place = *self.0.entry(Pattern { section: step.section, en, ja }).or_insert(next);
            if !references.is_empty() {
                references.push('|');
            }
            references += itoa::Buffer::new().format(place);
            for number in numbers {
                references.push(' ');
                references += number;
            }
        }
        references
    }

    pub(super) fn in_order(self) -> Vec<Pattern> {
        let patterns = self.0.into_iter().sorted_by_key(|(_, place)| *place);
        patterns.map(|(pattern, _)| pattern).collect()
    }
}

/// The sentence with each number replaced by its place in `numbers`. A translation reuses them.
fn pattern<'a>(mut rest: &'a str, numbers: &mut Vec<&'a str>, reuses: bool) -> String {
    let mut pattern = String::with_capacity(rest.len());
    while let Some(start) = rest.bytes().position(|byte| byte.is_ascii_digit()) {
        let length = rest[start..]
            .bytes()
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
            .count();
        let number = rest[start..start + length].trim_end_matches(['.', ',']);
        let known = numbers.iter().position(|&known| reuses && known == number);
        let slot = known.unwrap_or_else(|| {
            numbers.push(number);
            numbers.len() - 1
        });
        pattern += &rest[..start];
        pattern += itoa::Buffer::new().format(slot);
        rest = &rest[start + number.len()..];
    }
    pattern + rest
}

#[cfg(test)]
mod tests {
    use index_core::text;

    use super::*;

    #[test]
    fn sentences_that_differ_in_numbers_share_a_pattern() {
        let step = |rank, price| {
            Step::new("II.4", text!("rank {rank}, at ¥{price}.", "¥{price}で{rank}位、1回"))
        };
        let mut patterns = Patterns::default();
        let references = patterns.refer_to(&[step(12, "1,200.5"), step(3, "80")]);
        assert_eq!(references, "0 12 1,200.5 1|0 3 80 1");
        let en = "rank 0, at ¥1.".to_owned();
        let ja = "¥1で0位、2回".to_owned();
        assert_eq!(patterns.in_order(), [Pattern { section: "II.4", en, ja }]);
    }
}
