//! What the results rest on: editions, changed rules, stand-ins and warnings.

use index_core::Warning;
use itertools::Itertools;
use market_data::StandIn;
use serde_json::{Value, json};

use super::both;
use crate::input::Data;
use crate::settings::Index;

/// The cases of one kind of warning that are listed. `run.json` has them all.
const CASES: usize = 8;

pub(super) fn of(data: &Data, sources: &[(&Index, &[Warning])]) -> Value {
    let indices = sources.iter().map(|(index, _)| {
        let profile = &index.profile;
        json!({ "name": both(&profile.name), "id": profile.id, "edition": profile.edition, "changes": index.changes() })
    });
    let cases = sources
        .iter()
        .flat_map(|(index, warnings)| warnings.iter().map(|warning| (warning, index.profile.id)));
    let kinds = cases.sorted().chunk_by(|(warning, _)| warning.concern);
    let (stand_ins, warnings): (Vec<_>, Vec<_>) = kinds
        .into_iter()
        .map(|(_, cases)| cases.collect_vec())
        .partition(|cases| StandIn::of(cases[0].0).is_some());
    json!({
        "is_sample": data.is_sample(),
        "version": env!("CARGO_PKG_VERSION"),
        "indices": indices.collect_vec(),
        "stand_ins": stand_ins.iter().map(|cases| kind(cases)).collect_vec(),
        "warnings": warnings.iter().map(|cases| kind(cases)).collect_vec(),
    })
}

/// One kind of warning, from each of its cases and the index that it touches.
fn kind(cases: &[(&Warning, &str)]) -> Value {
    let concern = cases[0].0.concern;
    let distinct = cases.iter().map(|(warning, _)| warning).dedup().collect_vec();
    let listed = distinct.iter().take(CASES).map(|warning| {
        let code = warning.code.map(|code| format!(" {code}")).unwrap_or_default();
        format!("{}{code} {}", warning.date, warning.detail).trim_end().to_owned()
    });
    json!({
        "name": concern.name(),
        "message": both(&concern.message()),
        "remedy": both(&concern.remedy()),
        "indices": cases.iter().map(|(_, id)| id).unique().collect_vec(),
        "cases": listed.collect_vec(),
        "more": distinct.len().saturating_sub(CASES),
    })
}
