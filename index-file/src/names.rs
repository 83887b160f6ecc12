//! Names that a user has typed: keeping them, and guessing what a misspelt one meant.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use index_core::{Text, text};

/// The name, kept for the life of the process, as the engine wants its ids and column names. Each
/// is kept once, however often a file is read.
pub(crate) fn kept(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(name) = names.get(name) {
        return name;
    }
    let name = String::leak(name.to_owned());
    names.insert(name);
    name
}

/// The one of `known` that is closest to `typed`, if any is close.
pub(crate) fn nearest<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let closeness = |name: &str| {
        let is_part = typed.chars().count() > 1 && name.contains(&typed);
        let edits = strsim::normalized_damerau_levenshtein(&typed, name);
        strsim::jaro_winkler(&typed, name).max(edits + 0.15) + if is_part { 0.5 } else { 0.0 }
    };
    let closest = known.into_iter().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    closest.filter(|name| closeness(name) > 0.8)
}

/// "Did you mean …? ", or nothing.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Text {
    nearest(typed, known).map(did_you_mean).unwrap_or_default()
}

/// The question, for another sentence to follow.
pub(crate) fn did_you_mean(name: &str) -> Text {
    text!("Did you mean `{name}`? ", "`{name}` の誤りではありませんか。")
}
