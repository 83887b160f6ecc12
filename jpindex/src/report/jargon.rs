//! Plain meanings for the names that only a user of the command knows. A page goes to other readers.

use std::borrow::Cow;
use std::sync::LazyLock;

use index_core::{Language, Text, text};

use crate::Index;

/// The lists of `memberships` that are not indices of ours.
const LISTS: [(&str, Text); 3] = [
    ("topix100", Text::fixed("TOPIX 100", "TOPIX 100")),
    ("topix500", Text::fixed("TOPIX 500", "TOPIX 500")),
    ("nikkei225", Text::fixed("the Nikkei 225", "日経平均株価")),
];

/// Tables and columns. One that is plain English already has no English meaning.
static MEANINGS: [(&str, Text); 29] = [
    ("prices", Text::fixed("price data", "株価")),
    ("shares", Text::fixed("share counts", "株式数")),
    ("memberships", Text::fixed("lists of members", "構成銘柄の一覧")),
    ("dividends", Text::fixed("dividend data", "配当")),
    ("forecasts", Text::fixed("dividend forecasts", "予想配当")),
    ("financials", Text::fixed("company results", "決算")),
    ("events", Text::fixed("corporate actions", "コーポレートアクション")),
    ("overrides", Text::fixed("manual decisions", "個別指定")),
    ("securities", Text::fixed("names and sectors", "銘柄名と業種")),
    ("scores", Text::fixed("", "独自のスコア")),
    ("calendar", Text::fixed("", "営業日")),
    ("published_levels", Text::fixed("official levels", "指数の公表値")),
    ("published_weights", Text::fixed("official weights", "公表ウエイト")),
    ("tradable_caps", Text::fixed("market values of tradable shares", "流通株式時価総額")),
    ("listed_shares", Text::fixed("listed share counts", "上場株式数")),
    ("float_shares", Text::fixed("free-float share counts", "浮動株数")),
    ("free_float", Text::fixed("the share that can be traded", "浮動株比率")),
    ("traded_value", Text::fixed("yen traded a day", "売買代金")),
    ("total_dividends", Text::fixed("total dividends paid", "配当金総額")),
    ("net_income", Text::fixed("net profit", "当期純利益")),
    ("net_assets", Text::fixed("book value", "純資産")),
    ("total_assets", Text::fixed("balance-sheet total", "総資産")),
    ("equity", Text::fixed("", "自己資本")),
    ("sales", Text::fixed("", "売上高")),
    ("actual", Text::fixed("the amount paid", "実績")),
    ("split", Text::fixed("", "株式分割・併合")),
    ("spin_off", Text::fixed("a spin-off", "スピンオフ")),
    ("special_alert", Text::fixed("the exchange's warning", "特別注意銘柄")),
    ("bar", Text::fixed("an exclusion", "選定対象外")),
];

/// How the English case of a `bar` override ends. It has no backticks.
const BARRED: &str = ": bar";

/// Each list and built-in index, with its name.
static NAMES: LazyLock<Vec<(&str, Text)>> = LazyLock::new(|| {
    let indices = Index::all().into_iter().map(|index| (index.id(), index.profile.name));
    indices.chain(LISTS).collect()
});

fn name_of(id: &str) -> Option<&'static Text> {
    NAMES.iter().find(|(known, _)| *known == id).map(|(_, name)| name)
}

/// What to call a list of `memberships`.
pub(super) fn list_name(list: &str) -> Text {
    name_of(list).cloned().unwrap_or_else(|| text!("the list “{list}”", "銘柄リスト「{list}」"))
}

/// The sentence in both languages, as [`explained_in`] gives it.
pub(crate) fn explained(sentence: &Text) -> Text {
    Text::new(explained_in(sentence, Language::English), explained_in(sentence, Language::Japanese))
}

/// The sentence with names for ids, a meaning after each table or column, and no backticks.
pub(super) fn explained_in(sentence: &Text, language: Language) -> Cow<'_, str> {
    let sentence = sentence.in_language(language);
    if !["`", "_", "topix", "nikkei", BARRED].iter().any(|sign| sentence.contains(sign)) {
        return sentence.into();
    }
    let mut plain = String::new();
    let mut glossed = Vec::new();
    for (word, is_quoted) in words(sentence) {
        plain += name_of(word).map_or(word, |name| name.in_language(language));
        let meaning = MEANINGS.iter().find(|(name, _)| *name == word).map(|(_, meaning)| meaning);
        if let Some(meaning) = meaning.filter(|it| !it.in_language(language).is_empty())
            && (is_quoted || word.contains('_') || plain.ends_with(BARRED))
            && !glossed.contains(&word)
        {
            glossed.push(word);
            plain += text!(" ({meaning})", "（{meaning}）").in_language(language);
        }
    }
    plain.replace("） ", "）").into()
}

/// The sentence's words and what lies between them. All that is in backticks is one quoted word.
fn words(sentence: &str) -> Vec<(&str, bool)> {
    let ends_word = |letter: char| !letter.is_ascii_alphanumeric() && !"-_/=".contains(letter);
    let mut words = Vec::new();
    for (at, part) in sentence.split('`').enumerate() {
        if at % 2 == 1 {
            words.push((part, true));
            continue;
        }
        for piece in part.split_inclusive(ends_word) {
            let word = piece.trim_end_matches(ends_word);
            words.extend([(word, false), (&piece[word.len()..], false)]);
        }
    }
    words
}

/// What a rule decides, without the section or reading that ends its note. Empty if it is unknown.
pub(super) fn rule_meaning(index: &Index, rule: &str) -> Text {
    let rule = rule.strip_prefix(index.id()).and_then(|it| it.strip_prefix('.')).unwrap_or(rule);
    let Some(note) = index.notes.iter().find(|note| note.name == rule) else {
        return Text::default();
    };
    let meaning = Text::of(&note.meaning);
    let uncited = |sentence: &str, opening: &str| {
        let sentence = sentence.trim_end_matches(['.', '。']);
        let is_cited = !index.is_file && sentence.ends_with([')', '）']);
        let before = sentence.rsplit_once(opening).filter(|_| is_cited);
        before.map_or(sentence, |(before, _)| before).to_owned()
    };
    explained(&Text::new(uncited(meaning.english(), " ("), uncited(meaning.japanese(), "（")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_become_names_and_a_table_is_explained_once() {
        let sentence = text!(
            "topix-hd40: not in topix100 by `events`, `events` or `prices`. See `jpindex check topix`.",
            "topix100の銘柄が `events` にない"
        );
        let expected = Text::fixed(
            "TOPIX High Dividend Yield 40: not in TOPIX 100 by events (corporate actions), events or prices (price data). See jpindex check topix.",
            "TOPIX 100の銘柄が events（コーポレートアクション）にない",
        );
        assert_eq!(explained(&sentence), expected);
    }

    #[test]
    fn a_rule_s_meaning_drops_its_section() {
        let index = Index::named("topix-hd40").unwrap();
        let meaning = rule_meaning(&index, "topix-hd40.count");
        assert_eq!(meaning.english(), "How many stocks a review selects");
    }
}
