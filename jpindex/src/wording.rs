//! Figures, names and lists as they stand in a sentence.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::LazyLock;

use index_core::{Cause, Text, Variant, text};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

/// The columns that a line may take.
pub(crate) const WIDTH: usize = 100;

/// A fraction as a percentage, or a dash if there is none.
pub(crate) fn percent(fraction: impl Into<Option<f64>>, places: usize) -> String {
    let finite = fraction.into().filter(|fraction| fraction.is_finite());
    // Adding zero turns -0 into 0.
    let rounded = |fraction: f64| {
        (fraction * 10f64.powi(places as i32 + 2)).round() / 10f64.powi(places as i32) + 0.0
    };
    finite.map_or("-".to_owned(), |fraction| format!("{:.places$}%", rounded(fraction)))
}

/// A weight as a percentage. One under 0.1% is in basis points, so that it never shows as 0.00%.
pub(crate) fn weight(fraction: impl Into<Option<f64>>, places: usize) -> String {
    match fraction.into() {
        Some(small) if 0.0 < small && small < 0.001 => format!("{:.2} bp", (small * 1e4).max(0.01)),
        fraction => percent(fraction, places),
    }
}

/// An amount of yen in few characters, as in ¥1.25tn or 1.25兆円.
pub(crate) fn short_yen(yen: f64) -> Text {
    let english = in_units(yen.abs(), &[(1e12, "tn"), (1e9, "bn"), (1e6, "m")]);
    let japanese = in_units(yen.abs(), &[(1e12, "兆"), (1e8, "億"), (1e4, "万")]);
    text!("¥{english}", "{japanese}円")
}

/// A number to three digits or more, in the first of `units` that it fills.
fn in_units(number: f64, units: &[(f64, &str)]) -> String {
    let Some((size, unit)) = units.iter().find(|(size, _)| number >= size * 0.9995) else {
        return format!("{number:.0}");
    };
    let count = number / size;
    let places = usize::from(count < 99.95) + usize::from(count < 9.995);
    format!("{count:.places$}{unit}")
}

/// A word that results use, such as `add`, with the Japanese that the page has for it under
/// `kind.name`.
pub(crate) fn term(kind: &str, name: &str) -> Text {
    Text::new(name, word(kind, name).japanese())
}

/// The kind of return, as a heading.
pub(crate) fn variant(variant: Variant) -> Text {
    let japanese = match variant {
        Variant::Price => "配当なし",
        Variant::Total => "配当込み",
        _ => "税引後配当込み",
    };
    Text::fixed(variant.name(), japanese)
}

/// A fraction as a percentage, with a plus sign if it is positive.
pub(crate) fn signed_percent(fraction: impl Into<Option<f64>>, places: usize) -> String {
    fraction.into().map_or("-".to_owned(), |fraction| signed(fraction * 100.0, places) + "%")
}

/// A number with its sign, unless it shows as zero.
pub(crate) fn signed(number: f64, places: usize) -> String {
    let text = format!("{number:+.places$}");
    if text.contains(|c| matches!(c, '1'..='9')) { text } else { text[1..].to_owned() }
}

/// Items after a label, separated by commas and wrapped to the terminal's width.
pub(crate) fn list(label: Text, items: impl IntoIterator<Item = impl Display>) -> Text {
    let items = items.into_iter().collect_vec();
    Text::written(|| {
        let label = label.to_string();
        let comma = Text::fixed(", ", "、").to_string();
        let mut lines = Vec::new();
        let mut line = format!("{label} ");
        for (at, item) in items.iter().enumerate() {
            let item = item.to_string().replace('\n', " ");
            if at > 0 {
                line.push_str(&comma);
                if line.width() + item.width() + comma.trim_end().width() > WIDTH {
                    lines.push(line.trim_end().to_owned());
                    line = " ".repeat(label.width() + 1);
                }
            }
            line.push_str(&item);
        }
        lines.push(line.trim_end().to_owned());
        lines.join("\n")
    })
}

/// As much of the text as fits in `width` columns.
pub(crate) fn clip(text: &str, width: usize) -> String {
    let ends = text.char_indices().map(|(at, _)| at).take_while(|&at| text[..at].width() < width);
    if text.width() <= width {
        text.to_owned()
    } else {
        format!("{}…", &text[..ends.last().unwrap_or(0)])
    }
}

/// "Did you mean …? ", if one of `known` is close to `typed`.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Text {
    let closeness = |name: &str| {
        strsim::jaro_winkler(typed, name) + if name.contains(typed) { 0.5 } else { 0.0 }
    };
    let closest = known.into_iter().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    closest
        .filter(|name| closeness(name) > 0.8)
        .map(|name| text!("Did you mean `{name}`? ", "`{name}` のことですか？"))
        .unwrap_or_default()
}

/// What the page calls a cause, a sector or the like. A name that it does not know stays as it is.
pub(crate) fn word(kind: &str, name: &str) -> Text {
    static WORDS: LazyLock<[HashMap<String, String>; 2]> = LazyLock::new(|| {
        [include_str!("report/words/en.json"), include_str!("report/words/ja.json")]
            .map(|words| serde_json::from_str(words).unwrap_or_default())
    });
    let key = format!("{kind}.{name}");
    let [english, japanese] =
        WORDS.each_ref().map(|words| words.get(&key).map_or(name, String::as_str));
    Text::new(english, japanese)
}

/// A cause in a sentence. The engine has no Japanese for a family's own causes, and the page has.
pub(crate) fn cause(cause: Cause) -> Text {
    let known = term("cause", cause.name());
    if known.japanese() == cause.name() { cause.name_text() } else { known }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cause_has_the_same_japanese_on_the_page_and_in_the_engine() {
        let events = index_core::facts::EventKind::ALL.iter().copied().map(Cause::Event);
        let others =
            [Cause::Shares, Cause::Membership, Cause::Override, Cause::Review, Cause::FirstPrice];
        for cause in events.chain(others) {
            assert_eq!(word("cause", cause.name()).japanese(), cause.name_text().japanese());
        }
    }

    #[test]
    fn a_family_s_cause_has_the_page_s_japanese_and_any_other_keeps_its_name() {
        assert_eq!(cause(Cause::Rule("refill")), Text::new("refill", "臨時補充"));
        assert_eq!(cause(Cause::Rule("mine")), Text::new("mine", "`mine`"));
    }
}
