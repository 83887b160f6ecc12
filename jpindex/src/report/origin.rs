//! Where the data came from, in words that give away no path.

use std::path::Path;

use index_core::{Text, text};

use crate::Dataset;

/// Those whose name begins the name of a layout.
const PUBLISHERS: [(&str, Text); 7] = [
    ("J-Quants", Text::fixed("J-Quants", "J-Quants")),
    ("JPX", Text::fixed("JPX", "JPX")),
    ("Nikkei", Text::fixed("Nikkei", "日本経済新聞社")),
    ("KABU+", Text::fixed("KABU+", "KABU+")),
    ("Stooq", Text::fixed("Stooq", "Stooq")),
    ("Investing.com", Text::fixed("Investing.com", "Investing.com")),
    ("yfinance", Text::fixed("Yahoo Finance", "Yahoo!ファイナンス")),
];

pub(crate) fn of(data: &Dataset) -> Text {
    if data.is_sample() {
        return text!("jpindex's made-up sample", "jpindex の架空のサンプル");
    }
    let Some(folder) = data.folder() else {
        return text!("the author's own", "作成者のデータ");
    };
    let publishers = publishers(folder);
    // `.` and `..` have no name of their own.
    let resolved = folder.canonicalize().unwrap_or_default();
    let name = folder.file_name().or(resolved.file_name()).unwrap_or_default().to_string_lossy();
    if publishers.is_empty() {
        text!("the author's market folder “{name}”", "作成者の市場フォルダ「{name}」")
    } else {
        text!(
            "the author's market folder “{name}”, with files from {publishers}",
            "作成者の市場フォルダ「{name}」（{publishers}のファイルを含む）"
        )
    }
}

/// Empty for a folder that was not imported.
fn publishers(folder: &Path) -> Text {
    let layouts = market_data::imported_layouts(folder);
    let has_file = |name: &str| layouts.iter().any(|layout| layout.starts_with(name));
    Text::list(PUBLISHERS.iter().filter(|(name, _)| has_file(name)).map(|(_, label)| label))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_imported_folder_names_its_publishers_and_not_its_path() {
        let data = Dataset::open("tests/compatibility/v2-imported/market").unwrap();
        let origin = of(&data).to_string();
        let start = "the author's market folder “market”, with files from J-Quants, JPX";
        assert!(origin.starts_with(start), "{origin}");
    }
}
