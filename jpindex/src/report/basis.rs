//! What the results rest on: the data, editions, changed rules and caveats.

use index_core::{Category, NaiveDate, Text, text};
use itertools::Itertools;
use serde::Serialize;

use super::jargon::{explained, list_name, rule_meaning};
use super::{Both, origin};
use crate::caveats::{Group, sources};
use crate::{Caveats, Dataset, Index};

/// The cases of one kind that a page holds. `run.json` and `--json` have them all.
const CASES: usize = 200;

#[derive(Serialize)]
pub(super) struct PageBasis {
    as_of: NaiveDate,
    origin: Both,
    is_sample: bool,
    /// Whether any index is a provider's. If none is, the page speaks of no rulebook.
    has_rulebook: bool,
    version: &'static str,
    indices: Vec<RulesUsed>,
    caveats: Vec<CaveatKind>,
}

#[derive(Serialize)]
struct RulesUsed {
    name: Both,
    /// Empty for an index of the user's own.
    edition: &'static str,
    changes: Vec<Both>,
}

#[derive(Serialize)]
struct CaveatKind {
    name: &'static str,
    label: &'static str,
    /// Whether a reader should see it before any figure.
    is_notice: bool,
    message: Both,
    remedy: Both,
    /// The names of the indices that it is about. Empty if that is all of them.
    indices: Both,
    cases: Vec<Both>,
    /// How many cases are not listed.
    more: usize,
}

impl PageBasis {
    pub(super) fn of(
        data: &Dataset,
        as_of: NaiveDate,
        indices: &[&Index],
        caveats: &Caveats,
    ) -> Self {
        Self {
            as_of,
            origin: Both::of(origin::of(data)),
            is_sample: data.is_sample(),
            has_rulebook: indices.iter().any(|index| !index.profile.edition.is_empty()),
            version: env!("CARGO_PKG_VERSION"),
            indices: indices.iter().copied().map(RulesUsed::of).collect(),
            caveats: caveats.groups().map(|group| CaveatKind::of(&group, indices)).collect(),
        }
    }
}

impl RulesUsed {
    fn of(index: &Index) -> Self {
        let mut changes = Vec::new();
        for (rule, value) in &index.changed {
            let value = if value.is_null() { "none".to_owned() } else { value.to_string() };
            let setting = format!("{rule}={}", value.trim_matches('"'));
            let meaning = rule_meaning(index, rule);
            changes.push(if meaning.is_empty() {
                Both::of(setting)
            } else {
                Both::of(text!("{setting} ({meaning})", "{setting}（{meaning}）"))
            });
        }
        Self { name: Both::of(&index.profile.name), edition: index.profile.edition, changes }
    }
}

impl CaveatKind {
    fn of(group: &Group, indices: &[&Index]) -> Self {
        let concern = group.concern;
        let about = group.indices();
        let all_cases = group.cases();
        let mut cases = Vec::new();
        for (caveat, ids) in all_cases.iter().take(CASES) {
            let case = explained(&caveat.case());
            let is_named = concern == &sources::CANNOT_RUN;
            cases.push(if ids.is_empty() || ids.len() == about.len() || is_named {
                Both::of(case)
            } else {
                Both::of(text!(
                    "{case} ({names})",
                    "{case}（{names}）",
                    names = names(ids, indices)
                ))
            });
        }
        let is_about_all = about.iter().copied().eq(indices.iter().map(|it| it.id()).sorted());
        // A source has a remedy only if something is missing.
        let has_remedy = !concern.remedy().is_empty();
        Self {
            name: concern.name(),
            label: if group.is_accepted { "accepted" } else { concern.category().name() },
            is_notice: concern.category() != Category::Source || has_remedy,
            message: Both::of(explained(&concern.message())),
            remedy: Both::of(explained(&concern.remedy())),
            indices: Both::of(names(if is_about_all { &[] } else { &about }, indices)),
            more: all_cases.len() - cases.len(),
            cases,
        }
    }
}

/// A benchmark, or an index that could not run, is not among the page's own.
fn names(ids: &[&'static str], indices: &[&Index]) -> Text {
    Text::list(ids.iter().map(|&id| match indices.iter().find(|index| index.id() == id) {
        Some(index) => index.profile.name.clone(),
        None if crate::catalog::ids().contains(&id) => list_name(id),
        None => Text::of(id),
    }))
}
