//! What a result rests on: one list, which the terminal, JSON, `run.json` and the pages all show.
//!
//! `sources` says where a result came from and `refusal` when there must be no result.
//! `docs/caveats.md` describes every kind.

mod refusal;
pub(crate) mod sources;
#[cfg(test)]
mod tests;

use index_core::{Category, Code, Concern, Market, NaiveDate, Text, Warning, text};
use itertools::Itertools;
use market_data::{Acceptance, StandIn};
use serde::{Serialize, Serializer};

use crate::serialise::plain;

/// Something that a reader of a result should know, and the index that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caveat {
    /// Its kind, day, stock and figures.
    pub warning: Warning,
    /// The name of that stock's company, if `securities` has it.
    pub company: Option<Text>,
    /// `None` if it is about the market or the arguments.
    pub index: Option<&'static str>,
    /// Whether the user has checked it, and lets it pass.
    pub is_accepted: bool,
}

impl Caveat {
    /// How much it matters.
    pub fn category(&self) -> Category {
        self.warning.concern.category()
    }

    /// Its stock, its date and its figures, on one line.
    pub fn case(&self) -> Text {
        let Warning { code, date, .. } = &self.warning;
        let detail = self.warning.detail_text();
        if sources::is_undated(&self.warning) {
            return detail;
        }
        let place = match (code, &self.company) {
            (Some(code), Some(name)) => text!("{code} {name} on {date}", "{code} {name}（{date}）"),
            (Some(code), None) => text!("{code} on {date}", "{code}（{date}）"),
            (None, _) => Text::of(date),
        };
        if detail.is_empty() { place } else { Text::join([place, detail], ": ") }
    }

    /// Whether it is a fault in the data that the user has not accepted.
    pub(crate) fn is_open_fault(&self) -> bool {
        self.category().is_fault() && !self.is_accepted
    }
}

/// A caveat as JSON's `warnings` have it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct WarningFields {
    name: &'static str,
    message: Text,
    date: NaiveDate,
    #[serde(serialize_with = "plain")]
    code: Option<Code>,
    detail: Text,
    remedy: Text,
}

/// A caveat as JSON's `caveats` have it.
#[derive(Serialize)]
struct CaveatFields {
    #[serde(flatten)]
    warning: WarningFields,
    category: &'static str,
    index: Option<&'static str>,
    accepted: bool,
    company: Option<Text>,
}

impl WarningFields {
    fn of(warning: &Warning) -> Self {
        Self {
            name: warning.concern.name(),
            message: warning.concern.message(),
            date: warning.date,
            code: warning.code,
            detail: warning.detail_text(),
            remedy: warning.concern.remedy(),
        }
    }
}

/// A result's caveats, gravest first.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Caveats(Vec<Caveat>);

/// The cases of one concern that are all accepted, or all not.
pub(crate) struct Group<'a> {
    pub(crate) concern: &'static Concern,
    pub(crate) is_accepted: bool,
    cases: &'a [Caveat],
}

impl Caveats {
    pub(crate) fn new(
        market: &Market,
        index: Option<&'static str>,
        warnings: impl IntoIterator<Item = Warning>,
        accepted: &[Acceptance],
    ) -> Self {
        let caveat = |warning: Warning| {
            let security = warning.code.and_then(|code| market.security(code));
            let company = security.and_then(|security| security.company_name());
            Caveat { warning, company, index, is_accepted: false }
        };
        Self(warnings.into_iter().map(caveat).collect()).accepting(accepted)
    }

    /// This list, with the cases that `accepted` covers marked so.
    pub(crate) fn accepting(mut self, accepted: &[Acceptance]) -> Self {
        for caveat in &mut self.0 {
            caveat.is_accepted |= accepted.iter().any(|it| it.covers(&caveat.warning));
        }
        self.0.into_iter().collect()
    }

    /// Several lists as one.
    pub(crate) fn join<'a>(lists: impl IntoIterator<Item = &'a Self>) -> Self {
        lists.into_iter().flat_map(Self::iter).cloned().collect()
    }

    /// Each case, gravest first.
    pub fn iter(&self) -> impl Iterator<Item = &Caveat> {
        self.0.iter()
    }

    pub(crate) fn filtered(&self, keep: impl Fn(&Caveat) -> bool) -> Self {
        Self(self.iter().filter(|caveat| keep(caveat)).cloned().collect())
    }

    /// Those that are faults in the data.
    pub(crate) fn faults(&self) -> Self {
        self.filtered(|caveat| caveat.category().is_fault())
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let key = |caveat: &Caveat| (caveat.warning.concern, caveat.is_accepted);
        self.0.chunk_by(move |a, b| key(a) == key(b)).map(|cases| Group {
            concern: cases[0].warning.concern,
            is_accepted: cases[0].is_accepted,
            cases,
        })
    }

    /// The stand-ins that the result rests on.
    pub(crate) fn stand_ins(&self) -> Vec<StandIn> {
        self.iter().filter_map(|caveat| StandIn::of(&caveat.warning)).unique().collect()
    }

    /// The `warnings` of JSON: all but the sources, in order of name.
    pub(crate) fn warnings(&self) -> Vec<WarningFields> {
        let caveats = self.iter().filter(|caveat| caveat.category() != Category::Source);
        caveats.map(|caveat| &caveat.warning).sorted().map(WarningFields::of).collect()
    }
}

impl Serialize for Caveat {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let fields = CaveatFields {
            warning: WarningFields::of(&self.warning),
            category: self.category().name(),
            index: self.index,
            accepted: self.is_accepted,
            company: self.company.clone(),
        };
        fields.serialize(to)
    }
}

impl FromIterator<Caveat> for Caveats {
    fn from_iter<I: IntoIterator<Item = Caveat>>(caveats: I) -> Self {
        fn order(caveat: &Caveat) -> impl Ord {
            // Of the assumptions, an initial selection changes a result most.
            let is_minor = caveat.warning.concern != &sources::INITIAL;
            (caveat.category(), is_minor, caveat.is_accepted, &caveat.warning, caveat.index)
        }
        Self(caveats.into_iter().sorted_by(|a, b| order(a).cmp(&order(b))).dedup().collect())
    }
}

impl Group<'_> {
    /// The indices that any of its cases is about.
    pub(crate) fn indices(&self) -> Vec<&'static str> {
        self.cases.iter().filter_map(|caveat| caveat.index).sorted().dedup().collect()
    }

    /// Its first `count` cases and each further index's first, and how many cases are left.
    pub(crate) fn listed(&self, count: usize, names_indices: bool) -> (Vec<Text>, usize) {
        if self.concern == &sources::TABLES {
            let spans = self.cases().into_iter().map(|(caveat, _)| caveat.case());
            return (vec![Text::join(spans, text!("; ", "、"))], 0);
        }
        let mut lines = Vec::new();
        let mut named = Vec::new();
        let cases = self.cases();
        for (caveat, indices) in &cases {
            if lines.len() >= count && indices.iter().all(|index| named.contains(index)) {
                continue;
            }
            named.extend(indices);
            let case = caveat.case();
            if names_indices && !indices.is_empty() && self.concern != &sources::CANNOT_RUN {
                lines.push(text!("{case} ({ids})", "{case}（{ids}）", ids = Text::list(indices)));
            } else {
                lines.push(case);
            }
        }
        let more = cases.len() - lines.len();
        (lines, more)
    }

    /// Each distinct case, with the indices that it is about.
    pub(crate) fn cases(&self) -> Vec<(&Caveat, Vec<&'static str>)> {
        let alike = self.cases.chunk_by(|a, b| a.warning == b.warning);
        alike.map(|same| (&same[0], same.iter().filter_map(|it| it.index).collect())).collect()
    }
}
