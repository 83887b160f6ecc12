//! What the results rest on: editions, changed rules and caveats.

use index_core::Category;
use serde::Serialize;

use super::Both;
use crate::caveats::Group;
use crate::{Caveats, Dataset, Index};

/// The cases of one kind that are listed. `run.json` and `--json` have them all.
const CASES: usize = 8;

#[derive(Serialize)]
pub(super) struct PageBasis {
    is_sample: bool,
    version: &'static str,
    indices: Vec<Rulebook>,
    caveats: Vec<CaveatKind>,
}

#[derive(Serialize)]
struct Rulebook {
    name: Both,
    id: &'static str,
    edition: &'static str,
    changes: String,
}

#[derive(Serialize)]
struct CaveatKind {
    name: &'static str,
    label: &'static str,
    /// Whether a reader should see it before any figure.
    is_notice: bool,
    message: Both,
    remedy: Both,
    indices: Vec<&'static str>,
    cases: Vec<String>,
    /// How many cases are not listed.
    more: usize,
}

impl PageBasis {
    pub(super) fn of(data: &Dataset, indices: &[&Index], caveats: &Caveats) -> Self {
        let rulebook = |index: &&Index| Rulebook {
            name: Both::of(&index.profile.name),
            id: index.id(),
            edition: index.profile.edition,
            changes: index.changes(),
        };
        Self {
            is_sample: data.is_sample(),
            version: env!("CARGO_PKG_VERSION"),
            indices: indices.iter().map(rulebook).collect(),
            caveats: caveats.groups().map(|group| CaveatKind::of(&group)).collect(),
        }
    }
}

impl CaveatKind {
    fn of(group: &Group) -> Self {
        let concern = group.concern;
        let (cases, more) = group.listed(CASES, group.indices().len() > 1);
        // A source has a remedy only if something is missing.
        let has_remedy = !concern.remedy().english().is_empty();
        Self {
            name: concern.name(),
            label: if group.is_accepted { "accepted" } else { concern.category().name() },
            is_notice: concern.category() != Category::Source || has_remedy,
            message: Both::of(&concern.message()),
            remedy: Both::of(&concern.remedy()),
            indices: group.indices(),
            cases,
            more,
        }
    }
}
