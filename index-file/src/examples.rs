//! Files to start from.

use index_core::Text;

/// A commented index file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// What it is called. One that follows a built-in index has that index's id.
    pub name: &'static str,
    /// What it selects.
    pub purpose: Text,
    /// The file. Only its comments differ between the languages.
    pub text: Text,
}

macro_rules! example {
    ($name:literal, $purpose:literal, $japanese:literal) => {
        Example {
            name: $name,
            purpose: Text::fixed($purpose, $japanese),
            text: Text::fixed(
                include_str!(concat!("../examples/", $name, ".toml")),
                include_str!(concat!("../examples/ja/", $name, ".toml")),
            ),
        }
    };
}

/// The files in this crate's `examples/`. The first explains every key.
pub const EXAMPLES: &[Example] = &[
    example!(
        "starter",
        "A file with every key explained, to edit.",
        "すべてのキーに説明を付けた、編集用のファイル。"
    ),
    example!(
        "topix-hd40",
        "TOPIX High Dividend Yield 40. It selects and weights the same.",
        "TOPIX高配当40指数。選定もウエイトも同じです。"
    ),
    example!(
        "topix-hd-growth",
        "In the manner of TOPIX High Dividend Growth.",
        "TOPIX高配当株グロース指数にならった指数。"
    ),
    example!(
        "nikkei-hd50",
        "In the manner of Nikkei High Dividend Yield 50.",
        "日経平均高配当株50指数にならった指数。"
    ),
    example!("topix", "In the manner of TOPIX.", "TOPIXにならった指数。"),
    example!(
        "topix-listed-cap",
        "In the manner of TOPIX weighted by listed shares.",
        "上場時価総額加重TOPIXにならった指数。"
    ),
    example!(
        "progressive-dividends",
        "High yields among companies that have not cut their dividend for years (累進配当).",
        "何年も減配していない（累進配当の）会社のうち、高配当利回りの銘柄。"
    ),
    example!(
        "low-volatility-yield",
        "High yields among the calmer stocks, with a cap on each sector.",
        "値動きの小さい銘柄のうち、高配当利回りの銘柄。業種ごとのウエイト上限付き。"
    ),
    example!(
        "own-scores",
        "A ranking on your own figures, from the table `scores`.",
        "`scores` テーブルの独自の数値による順位付け。"
    ),
];

impl Example {
    /// Its text, under another id. The id is then its name too, until the user gives it one.
    pub fn with_id(&self, id: &str) -> Text {
        Text::new(renamed(self.text.english(), id), renamed(self.text.japanese(), id))
    }
}

fn renamed(file: &str, id: &str) -> String {
    let mut text = String::new();
    for line in file.lines() {
        if line.starts_with("id = ") {
            text += &format!("id = \"{id}\"");
        } else if line.starts_with("name = ") || line.starts_with("name_ja = ") {
            text += &format!("# {line}");
        } else {
            text += line;
        }
        text.push('\n');
    }
    text
}
