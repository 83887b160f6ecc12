//! Every English sentence in the source has its Japanese beside it, and all Japanese follows the
//! glossary.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use test_kit::english_in;

/// A phrase with one of these is a sentence for a reader, and not a header or a cell of a file.
const SENTENCE_WORDS: [&str; 18] = [
    "a", "an", "and", "are", "cannot", "for", "from", "give", "has", "in", "is", "must", "no",
    "not", "of", "the", "to", "with",
];

/// Files whose English is matched in other people's text, and is never shown in Japanese.
const MATCHERS: [&str; 1] = ["jpindex/src/cli/japanese.rs"];

/// Files whose Japanese is other people's spelling, which is read and never written.
const SPELLINGS: [&str; 2] = ["market-data/src/holdings.rs", "market-data/src/import/names.rs"];

/// What follows one of these is for developers, is a decoder's own message, or has its Japanese in
/// a second argument of the same shape.
const PASSED_OVER: [&str; 5] = ["tests", "expect", "General", "concat", "set_provisional"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The `src` of each crate that has a changelog, and so has users.
fn sources() -> Vec<PathBuf> {
    let crates = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path());
    let crates = crates.filter(|folder| folder.join("CHANGELOG.md").exists());
    crates.flat_map(|folder| files_under(&folder.join("src"))).collect()
}

fn string(token: Option<&TokenTree>) -> Option<String> {
    let TokenTree::Literal(literal) = token? else { return None };
    syn::parse_str::<syn::LitStr>(&literal.to_string()).ok().map(|literal| literal.value())
}

fn has_japanese(text: &str) -> bool {
    text.contains(|letter| matches!(letter, '\u{3000}'..='\u{9fff}' | '\u{ff00}'..='\u{ffef}'))
}

fn is_sentence(text: &str) -> bool {
    let outside_backticks: String = text.split('`').step_by(2).collect();
    let lower_case = outside_backticks.to_lowercase();
    let words: Vec<_> = lower_case.split_whitespace().collect();
    let has_bare_comma = text.split(',').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    let is_list_of_headers = text.contains('|') || has_bare_comma;
    !is_list_of_headers && words.len() > 1 && words.iter().any(|word| SENTENCE_WORDS.contains(word))
}

/// The sentences with no Japanese after them, and the Japanese ones with English left in them.
fn untranslated(source: TokenStream) -> Vec<String> {
    let tokens: Vec<_> = source.into_iter().collect();
    let mut found = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let inner = group.stream().to_string();
            let is_attribute = group.delimiter() == Delimiter::Bracket;
            let mut earlier = tokens[..at].iter().rev().map(ToString::to_string);
            let name = earlier.find(|token| token != "!").unwrap_or_default();
            let is_for_developers =
                is_attribute && (inner.starts_with("doc") || inner.contains("reason ="));
            if !is_for_developers && !PASSED_OVER.contains(&name.as_str()) {
                found.extend(untranslated(group.stream()));
            }
        } else if let Some(text) = string(Some(token)).filter(|text| is_sentence(text)) {
            let twin = string(tokens.get(at + 2)).filter(|twin| has_japanese(twin));
            if english_in(twin.as_ref().unwrap_or(&text)).is_some()
                || twin.is_none() && !has_japanese(&text)
            {
                found.push(text);
            }
        }
    }
    found
}

#[test]
fn the_scan_finds_what_is_untranslated() {
    let source = r#"
        /// This is a comment.
        fn f() {
            text!("it is late", "遅れています");
            text!("it is early", "これは too early です");
            format!("{count} of the rows");
            header("adj close");
        }"#;
    assert_eq!(untranslated(source.parse().unwrap()), ["it is early", "{count} of the rows"]);
}

#[test]
fn every_english_sentence_has_its_japanese_beside_it() {
    let mut found = Vec::new();
    for path in sources() {
        let is_rust = path.extension().is_some_and(|extension| extension == "rs");
        if is_rust && !path.ends_with("tests.rs") && !MATCHERS.iter().any(|it| path.ends_with(it)) {
            let source = fs::read_to_string(&path).unwrap().parse().unwrap();
            found.extend(
                untranslated(source).iter().map(|text| format!("{}: {text}", path.display())),
            );
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_word_is_used_that_the_glossary_rules_out() {
    let glossary = root().join("docs/glossary.md");
    let text = fs::read_to_string(&glossary).unwrap();
    let last_cells = text.lines().filter_map(|row| row.strip_suffix('|')?.rsplit('|').next());
    let words =
        last_cells.flat_map(|cell| cell.trim().split('、')).filter(|word| has_japanese(word));
    let words: Vec<_> = words.collect();
    assert!(words.contains(&"代替データ"));

    let mut found = Vec::new();
    let files = [sources(), files_under(&root().join("docs")), vec![root().join("README.ja.md")]];
    for path in files.concat().into_iter().filter(|path| *path != glossary) {
        if SPELLINGS.iter().any(|it| path.ends_with(it)) {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap_or_default();
        // A header of someone else's file stands alone, between quotes, backticks or bars.
        let is_used = |word: &&&str| {
            text.split(['"', '`', '|']).any(|part| part.contains(**word) && part != **word)
        };
        found
            .extend(words.iter().filter(is_used).map(|word| format!("{}: {word}", path.display())));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
