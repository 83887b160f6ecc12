//! Figures, names and lists as they stand in a sentence.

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

/// An amount of yen in few characters, as in ¥1.25tn, ¥310bn or ¥4.2m.
pub(crate) fn short_yen(yen: f64) -> String {
    let units = [(1e12, "tn"), (1e9, "bn"), (1e6, "m")];
    let Some((size, unit)) = units.into_iter().find(|(size, _)| yen.abs() >= size * 0.9995) else {
        return format!("¥{:.0}", yen.abs());
    };
    let count = yen.abs() / size;
    let places = usize::from(count < 99.95) + usize::from(count < 9.995);
    format!("¥{count:.places$}{unit}")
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
pub(crate) fn list(label: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut lines = vec![label.to_owned()];
    for (at, item) in items.into_iter().enumerate() {
        let item = item.replace('\n', " ");
        let Some(line) = lines.last_mut() else { break };
        line.push_str(if at > 0 { "," } else { "" });
        if at > 0 && line.width() + item.width() + 2 > WIDTH {
            lines.push(format!("{} {item}", " ".repeat(label.width())));
        } else {
            line.push_str(&format!(" {item}"));
        }
    }
    lines.join("\n")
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
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let closeness = |name: &str| {
        strsim::jaro_winkler(typed, name) + if name.contains(typed) { 0.5 } else { 0.0 }
    };
    let closest = known.into_iter().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    closest
        .filter(|name| closeness(name) > 0.8)
        .map(|name| format!("Did you mean `{name}`? "))
        .unwrap_or_default()
}
