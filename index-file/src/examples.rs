//! Files to start from.

/// A commented index file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// What it is called. One that follows a built-in index has that index's id.
    pub name: &'static str,
    /// What it selects.
    pub purpose: &'static str,
    /// The file.
    pub text: &'static str,
}

macro_rules! example {
    ($name:literal, $purpose:literal) => {
        Example {
            name: $name,
            purpose: $purpose,
            text: include_str!(concat!("../examples/", $name, ".toml")),
        }
    };
}

/// The files in this crate's `examples/`. The first explains every key.
pub const EXAMPLES: &[Example] = &[
    example!("starter", "A file with every key explained, to edit."),
    example!("topix-hd40", "TOPIX High Dividend Yield 40. It selects and weights the same."),
    example!("topix-hd-growth", "In the manner of TOPIX High Dividend Growth."),
    example!("nikkei-hd50", "In the manner of Nikkei High Dividend Yield 50."),
    example!("topix", "In the manner of TOPIX."),
    example!("topix-listed-cap", "In the manner of TOPIX weighted by listed shares."),
    example!(
        "progressive-dividends",
        "High yields among companies that have not cut their dividend for years (累進配当)."
    ),
    example!(
        "low-volatility-yield",
        "High yields among the calmer stocks, with a cap on each sector."
    ),
    example!("own-scores", "A ranking on your own figures, from the table `scores`."),
];

impl Example {
    /// Its text, under another id. The id is then its name too, until the user gives it one.
    pub fn with_id(&self, id: &str) -> String {
        let mut text = String::new();
        for line in self.text.lines() {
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
}
