//! What a file's name says. A guess needs an exact match, so `TOPIXバリュー` is not TOPIX.

use std::ops::RangeInclusive;

use index_core::{Code, NaiveDate, Variant};

use crate::cell::{self, fold};
use crate::header::key;

/// Each index, and its names without their case, spaces and punctuation.
const INDICES: [(&str, &str); 8] = [
    ("topix", "topix|tpx|topx|東証株価指数|topix東証株価指数"),
    ("topix100", "topix100"),
    ("topix500", "topix500"),
    ("topix-listed-cap", "topixlistedcap|上場時価総額加重topix"),
    ("topix-hd40", "topixhd40|topixhighdividendyield40|topix高配当40"),
    ("topix-hd-growth", "topixhdgrowth|topixhighdividendgrowth|topix高配当株グロース"),
    ("nikkei225", "nikkei225|n225|nikkeistockaverage|日経平均|日経平均株価|日経225"),
    (
        "nikkei-hd50",
        "nikkeihd50|highdividendyield50|nikkeihighdividendyield50|nikkei225highdividendyieldstock50|日経平均高配当株50|日経高配当株50",
    ),
];

/// The phrases that name a return, each before any that is a part of it.
const RETURNS: [(Variant, &str); 3] = [
    (
        Variant::Net,
        "net total return|nettotalreturn|net return|ntr|net|税引後配当込み|ネット トータルリターン",
    ),
    (Variant::Total, "total return|totalreturn|tr|total|配当込み|配当込|トータルリターン"),
    (Variant::Price, "price return|配当なし"),
];

/// Words that say nothing of which index a file is for.
const FILLERS: &str = "index|indices|daily|weekly|monthly|historical|history|data|bars|price|prices|close|closes|\
    level|levels|weight|weights|resaved|copy|d|jp|ja|en|の過去データ|過去データ|時系列|日足|日次|のコピー|コピー|ウエイト|指数";
const EXTENSIONS: &str = "csv|tsv|txt|gz|json|jsonl|xls|xlsx|xlsm|parquet";

/// The name of a file or of an archive's member, without its folders.
pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The name's runs of letters and digits, in lower case, without its extensions and dates.
fn words(name: &str) -> Vec<String> {
    let name = fold(name).to_lowercase();
    // A browser numbers a second download.
    let name = (1..=20).fold(name, |name, copy| name.replace(&format!("({copy})"), ""));
    let mut words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    while words.last().is_some_and(|last| EXTENSIONS.split('|').any(|it| it == *last)) {
        words.pop();
    }
    let mut kept = Vec::new();
    let mut rest = &words[..];
    while let Some(word) = rest.first() {
        let is_month_or_day =
            |word: &&&str| word.len() <= 2 && word.parse().is_ok_and(|n: u8| n <= 31);
        let parts = rest[1..].iter().take(2).take_while(is_month_or_day).count();
        let is_date = word.get(..4).and_then(year).is_some()
            && (parts > 0 || word.len() > 5)
            && word.chars().all(|c| c.is_ascii_digit() || "年月日".contains(c));
        if !is_date {
            kept.push((*word).to_owned());
        }
        rest = &rest[if is_date { 1 + parts } else { 1 }..];
    }
    kept
}

fn year(word: &str) -> Option<i32> {
    word.trim_end_matches('年').parse().ok().filter(|year| (1949..=2099).contains(year))
}

/// The stock code that starts the file's name, or else is its folder's. `years` are those of its
/// first and last rows: a number that could be one of them is not taken for a code.
pub(super) fn code(path: &str, years: Option<RangeInclusive<i32>>) -> Option<Code> {
    let as_code = |word: &str| {
        let is_code = matches!(word.len(), 4 | 5) && word.starts_with(|c: char| c.is_ascii_digit());
        cell::code(word).filter(|_| is_code)
    };
    if has_foreign_suffix(file_name(path)) {
        return None;
    }
    let words = words(file_name(path));
    let numbers = words.iter().filter(|word| as_code(word).is_some()).count();
    let is_year = |word: &str| {
        let Some((year, years)) = year(word).zip(years.as_ref()) else { return false };
        let ends = [years.start(), years.end()].map(|end| (year - end).abs() <= 1);
        // Beside another number it may be one end of a span of years.
        if numbers > 1 { ends.contains(&true) } else { ends == [true; 2] }
    };
    let has_suffix = words.get(1).is_some_and(|next| ["t", "jp"].contains(&next.as_str()));
    match words.iter().find(|word| has_suffix || !is_year(word)) {
        Some(word) => as_code(word),
        None => {
            let folder = fold(path.rsplit(['/', '\\']).nth(1)?).to_uppercase();
            let bare = folder.strip_suffix(".T");
            bare.or(Some(&folder).filter(|it| year(it).is_none()).map(|it| &it[..]))
                .and_then(as_code)
        }
    }
}

/// Whether it is named by another market's ticker, as `2330.TW.csv` is.
fn has_foreign_suffix(name: &str) -> bool {
    let suffix = name.split('.').nth(1).and_then(|rest| rest.split(['_', ' ', '-']).next());
    suffix.map(str::to_lowercase).is_some_and(|suffix| {
        suffix.len() == 2
            && suffix.chars().all(char::is_alphabetic)
            && !["jp", "gz"].contains(&&*suffix)
    })
}

/// Whether a short label speaks of an index, known or not.
pub(super) fn is_of_an_index(label: &str) -> bool {
    let label = key(label);
    label.chars().count() <= 40
        && ["topix", "nikkei", "日経", "東証株価指数"].iter().any(|it| label.contains(it))
}

/// Whether the name says that a table of dates by stocks holds something else than closes.
pub(super) fn is_of_another_field(name: &str) -> bool {
    let fields = "open|opens|high|highs|low|lows|volume|volumes|dividend|dividends|splits|returns|weights|shares|\
        market cap|始値|高値|安値|出来高|売買代金|配当|時価総額|株式数";
    let mut text = format!(" {} ", words(name).join(" "));
    !remove_any(&mut text, "close|closes|price|prices|終値|株価|高配当|high dividend")
        && remove_any(&mut text, fields)
}

/// The index that the name is of, and its return if the name gives one.
pub(super) fn index(name: &str) -> Option<(&'static str, Option<Variant>)> {
    let mut words = words(name);
    words.retain(|word| year(word).is_none());
    let mut text = format!(" {} ", words.join(" "));
    let mut variant = None;
    for (named, phrases) in RETURNS {
        if remove_any(&mut text, phrases) {
            variant = variant.or(Some(named));
        }
    }
    let exact = |text: &str| {
        let text = key(text);
        INDICES.iter().find(|(_, names)| names.split('|').any(|name| name == text))
    };
    // A filler may be part of a name, as 指数 is of 東証株価指数.
    let mut found = exact(&text);
    for filler in FILLERS.split('|') {
        remove_any(&mut text, filler);
        found = found.or_else(|| exact(&text));
    }
    Some((found?.0, variant))
}

/// The return that the name gives, whatever index it is of.
pub(super) fn variant(name: &str) -> Option<Variant> {
    let mut text = format!(" {} ", words(name).join(" "));
    RETURNS
        .into_iter()
        .find(|(_, phrases)| remove_any(&mut text, phrases))
        .map(|(variant, _)| variant)
}

/// Removes each phrase: in English as whole words, and in Japanese, which has no spaces, anywhere.
fn remove_any(text: &mut String, phrases: &str) -> bool {
    let length = text.len();
    for phrase in phrases.split('|') {
        let phrase = if phrase.is_ascii() { format!(" {phrase} ") } else { phrase.to_owned() };
        *text = text.replace(&phrase, " ");
    }
    text.len() < length
}

/// The date in the name, as `20250324` or `2025-03-24`.
pub(super) fn date(name: &str) -> Option<NaiveDate> {
    let runs = name.split(|c: char| !c.is_ascii_digit() && c != '-');
    let mut dates = runs.map(|run| run.replace('-', "")).filter(|digits| digits.len() == 8);
    dates.find_map(|digits| NaiveDate::parse_from_str(&digits, "%Y%m%d").ok())
}

/// Whether the name says that its bars are not daily.
pub(super) fn is_of_longer_bars(name: &str) -> bool {
    remove_any(
        &mut format!(" {} ", words(name).join(" ")),
        "weekly|monthly|1wk|1mo|週足|月足|週次|月次",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_year_or_a_date_is_no_code() {
        let of = |path, years| code(path, Some(years)).map(|code| code.to_string());
        for path in [
            "7203.csv",
            "7203/2025.csv",
            "2025_7203.csv",
            "2025-03-03_7203.T.csv",
            "a/7203_2025.csv",
        ] {
            assert_eq!(of(path, 2025..=2025).as_deref(), Some("7203"), "{path}");
        }
        for path in [
            "2025.csv",
            "2025-03-03.csv",
            "202503.csv",
            "2025/2025.csv",
            "2025年.csv",
            "top_1000.csv",
        ] {
            assert_eq!(of(path, 2025..=2025), None, "{path}");
        }
        assert_eq!(of("2015-2025_7203.csv", 2015..=2025).as_deref(), Some("7203"));
        // These are codes of real stocks, and their rows are not of that year alone.
        assert_eq!(of("2002.csv", 2001..=2025).as_deref(), Some("2002"));
        assert_eq!(of("2002_2025.csv", 2025..=2025).as_deref(), Some("2002"));
        assert_eq!(of("2025.T.csv", 2025..=2025).as_deref(), Some("2025"));
    }

    #[test]
    fn an_index_needs_its_exact_name() {
        for (name, expected) in [
            ("TOPIX Historical Data (1).csv", ("topix", None)),
            ("ＴＯＰＩＸ 過去データ.csv", ("topix", None)),
            ("東証株価指数_2025.csv", ("topix", None)),
            ("topix_500_20250324.csv", ("topix500", None)),
            ("TOPIX配当込み.csv", ("topix", Some(Variant::Total))),
            ("topix_net_total_return.csv", ("topix", Some(Variant::Net))),
            ("nikkei_225_total_return_index_daily_jp.csv", ("nikkei225", Some(Variant::Total))),
            ("nikkei_high_dividend_yield_50_weight_en.csv", ("nikkei-hd50", None)),
        ] {
            assert_eq!(index(name), Some(expected), "{name}");
        }
        for name in [
            "TOPIXバリュー.csv",
            "topix_core30.csv",
            "TOPIX 1000.csv",
            "topix futures.csv",
            "topix-17.csv",
        ] {
            assert_eq!(index(name), None, "{name}");
        }
    }
}
