//! What the results rest on: editions, changed rules and caveats.

use index_core::Category;
use itertools::Itertools;
use serde_json::{Value, json};

use super::both;
use crate::caveats::Group;
use crate::{Caveats, Dataset, Index};

/// The cases of one kind that are listed. `run.json` and `--json` have them all.
const CASES: usize = 8;

pub(super) fn of(data: &Dataset, indices: &[&Index], caveats: &Caveats) -> Value {
    let indices = indices.iter().map(|index| {
        let profile = &index.profile;
        json!({ "name": both(&profile.name), "id": profile.id, "edition": profile.edition, "changes": index.changes() })
    });
    json!({
        "is_sample": data.is_sample(),
        "version": env!("CARGO_PKG_VERSION"),
        "indices": indices.collect_vec(),
        "caveats": caveats.groups().map(|group| kind(&group)).collect_vec(),
    })
}

fn kind(group: &Group) -> Value {
    let concern = group.concern;
    let (cases, more) = group.listed(CASES, group.indices().len() > 1);
    let is_source = concern.category() == Category::Source;
    json!({
        "name": concern.name(),
        "label": if group.is_accepted { "accepted" } else { concern.category().name() },
        // A source with a remedy is something missing, which a reader should see before any figure.
        "is_notice": !is_source || !concern.remedy().english().is_empty(),
        "message": both(&concern.message()),
        "remedy": both(&concern.remedy()),
        "indices": group.indices(),
        "cases": cases,
        "more": more,
    })
}
