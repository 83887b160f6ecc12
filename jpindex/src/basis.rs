//! The parts that results share.

use index_core::{Code, Market, Text};
use market_data::StandIn;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::serialise::plain;
use crate::{Caveats, Dataset, Index, wording};

/// The columns that a company's name may take in a sentence or a table.
const NAME_WIDTH: usize = 24;

/// What an answer about one index rests on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Basis {
    /// The index's id.
    pub index: &'static str,
    /// Whether the market is the made-up sample.
    pub made_up_sample: bool,
    /// The rules that differ from the rulebook, with their values.
    pub changed_rules: Map<String, Value>,
    /// The stand-ins whose estimates it uses.
    #[serde(serialize_with = "plain")]
    pub stand_ins: Vec<StandIn>,
    /// Everything that a reader should know first.
    pub caveats: Caveats,
}

impl Basis {
    pub(crate) fn new(data: &Dataset, index: &Index, caveats: Caveats) -> Self {
        Self {
            index: index.id(),
            made_up_sample: data.is_sample(),
            changed_rules: index.changed.clone(),
            stand_ins: caveats.stand_ins(),
            caveats,
        }
    }
}

/// A stock, with its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Company {
    /// Its securities code.
    #[serde(serialize_with = "plain")]
    pub code: Code,
    /// Its name, if `securities` has it.
    pub name: Option<String>,
    /// Its English name, if `securities` has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name_en: Option<String>,
}

impl Company {
    pub(crate) fn of(market: &Market, code: Code) -> Self {
        let row = market.security(code);
        Self {
            code,
            name: row.and_then(|row| row.name.clone()),
            name_en: row.and_then(|row| row.name_en.clone()),
        }
    }

    /// Its code, and as much of its name as fits a column.
    pub(crate) fn label(&self) -> Text {
        let label = |name: Option<&String>| match name {
            Some(name) => format!("{} {}", self.code, wording::clip(name, NAME_WIDTH)),
            None => self.code.to_string(),
        };
        let name = self.name.as_ref();
        let name_en = self.name_en.as_ref();
        Text::new(label(name_en.or(name)), label(name.or(name_en)))
    }
}
