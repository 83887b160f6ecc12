//! The findings that a user has checked and lets pass.

use std::fmt;
use std::str::FromStr;

use index_core::{Code, NaiveDate, Text, Warning};

use crate::column::{Column, Kind};
use crate::row::Row;

/// The name of a market folder's file of acceptances, without its extension.
pub(crate) const FILE: &str = "accepted";

pub(crate) const COLUMNS: &[Column] = &[
    Column::required("name", Kind::Word, "finding|caveat|名前|名称"),
    Column { required: false, ..crate::column::CODE },
    Column { required: false, ..crate::column::DATE },
];

const FORM: Text = Text::fixed(
    "write it as NAME, NAME:CODE, NAME:DATE or NAME:CODE:DATE, such as price-jump:7203:2025-06-30",
    "`NAME`、`NAME:CODE`、`NAME:DATE`、`NAME:CODE:DATE` のいずれかの形で、\
     `price-jump:7203:2025-06-30` のように書いてください",
);

/// A user's word that some cases of a warning are right as they are.
///
/// ```
/// let checked: market_data::Acceptance = "price-jump:7203".parse()?;
/// assert_eq!(checked.to_string(), "price-jump:7203");
/// # Ok::<(), index_core::Text>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Acceptance {
    name: String,
    /// Without one, it covers every stock.
    code: Option<Code>,
    /// Without one, it covers every day.
    date: Option<NaiveDate>,
}

impl Acceptance {
    /// The acceptance of this one case, and of no other.
    pub fn of(warning: &Warning) -> Self {
        Self {
            name: warning.concern.name().to_owned(),
            code: warning.code,
            date: Some(warning.date),
        }
    }

    /// Whether it lets this case pass.
    pub fn covers(&self, warning: &Warning) -> bool {
        self.name == warning.concern.name()
            && self.code.is_none_or(|code| warning.code == Some(code))
            && self.date.is_none_or(|date| warning.date == date)
    }

    pub(crate) fn parse(row: &mut Row) -> Option<Self> {
        let text: Option<String> = row.get(0);
        let code = row.get(1);
        let date = row.get(2);
        let Some(name) = name(&text?) else {
            let remedy = &[
                "Give the name in square brackets, such as price-jump, with any code and date in \
                 their own columns.",
                "角括弧の中に表示される名前（`price-jump` など）を書き、\
                 銘柄コードと日付はそれぞれの列に入れてください。",
            ];
            row.refuse(
                0,
                crate::complaint::Complaint::fixed(
                    &["is not the name of a caveat", "注意事項の名前ではありません"],
                    remedy,
                ),
            );
            return None;
        };
        Some(Self { name, code, date })
    }
}

fn name(text: &str) -> Option<String> {
    let name = text.trim().trim_matches(['[', ']']).to_ascii_lowercase().replace('_', "-");
    let is_name = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    is_name.then_some(name)
}

impl FromStr for Acceptance {
    type Err = Text;

    fn from_str(text: &str) -> Result<Self, Text> {
        let mut parts = text.split(':').map(str::trim);
        let name = parts.next().and_then(name).ok_or(FORM)?;
        let mut acceptance = Self { name, code: None, date: None };
        for part in parts.filter(|part| !part.is_empty()) {
            let formats =
                ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d"].into_iter().filter(|_| part.len() >= 8);
            let date = formats.filter_map(|it| NaiveDate::parse_from_str(part, it).ok()).next();
            let is_repeated = match date {
                Some(date) => acceptance.date.replace(date).is_some(),
                None => acceptance.code.replace(crate::parse_code(part).ok_or(FORM)?).is_some(),
            };
            if is_repeated {
                return Err(FORM);
            }
        }
        Ok(acceptance)
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        if let Some(code) = self.code {
            write!(f, ":{code}")?;
        }
        if let Some(date) = self.date {
            write!(f, ":{date}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use index_core::{Concern, date};

    use super::*;

    static JUMP: Concern = Concern::new("price-jump", ["", ""], ["", ""]);

    #[test]
    fn a_row_may_give_only_the_name() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("accepted.csv"), "name,code,date\nprice-jump,,\n")
            .unwrap();
        let accepted = crate::Loader::new(folder.path()).unwrap().acceptances().unwrap();
        assert_eq!(accepted, ["price-jump".parse().unwrap()]);
    }

    #[test]
    fn it_covers_the_cases_that_match_every_part() {
        let case = JUMP.on(date(2025, 6, 30)).about(Code::new("285A").unwrap());
        let covers = |text: &str| text.parse::<Acceptance>().unwrap().covers(&case);
        for text in
            ["price-jump", "price_jump:285A.T", "price-jump:20250630", "price-jump::2025/6/30"]
        {
            assert!(covers(text), "{text}");
        }
        for text in ["price-outlier", "price-jump:7203", "price-jump:285A:2025-07-01"] {
            assert!(!covers(text), "{text}");
        }
        assert!(covers(&Acceptance::of(&case).to_string()));
    }

    #[test]
    fn other_forms_are_refused() {
        for text in ["", ":7203", "price jump", "a:7203:6758", "a:2025-02-30", "a:2025-06"] {
            assert!(text.parse::<Acceptance>().is_err(), "{text}");
        }
    }
}
