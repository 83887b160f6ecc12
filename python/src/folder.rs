//! What changes a market folder: import and fetch. Each answers in JSON.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use jpindex::Fetch;
use jpindex::index_core::Variant;
use jpindex::market_data::jquants::{Plan, Progress};
use jpindex::market_data::{Closes, Import, ImportSummary};
use pyo3::prelude::*;
use serde_json::json;

use crate::arguments::{self, one_of, optional_date};
use crate::error::Outcome;
use crate::{language, work};

#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "it takes the command's flags")]
pub(crate) fn import_files(
    py: Python,
    paths: Vec<PathBuf>,
    data: PathBuf,
    code: Option<&str>,
    index: Option<String>,
    date: Option<&str>,
    variant: Option<&str>,
    closes: Option<&str>,
    map: Vec<(String, String)>,
    skip_bad_rows: bool,
    dry_run: bool,
) -> Outcome<String> {
    let code = code.map(|code| arguments::code("code", code)).transpose()?;
    let variant =
        variant.map(|it| one_of("variant", it, &Variant::ALL, Variant::name)).transpose()?;
    let closes = closes.map(|it| one_of("closes", it, Closes::ALL, Closes::name)).transpose()?;
    let lists = jpindex::Index::all().into_iter().map(|index| index.id());
    let lists: Vec<_> = lists.chain(["topix100", "topix500", "nikkei225"]).collect();
    let index = index.map(|it| one_of("index", &it, &lists, |list| list)).transpose()?;
    let mut import = Import::new(data)
        .code(code)
        .index(index.map(str::to_owned))
        .date(optional_date("date", date)?)
        .variant(variant)
        .closes(closes)
        .skip_bad_rows(skip_bad_rows)
        .dry_run(dry_run);
    for (from, to) in map {
        import = import.map(from, to);
    }
    work::whole(py, || summary_json(&import.files(paths)?))
}

#[pyfunction]
pub(crate) fn forget(py: Python, source: &str, data: PathBuf, dry_run: bool) -> Outcome<String> {
    work::whole(py, || summary_json(&Import::new(data).dry_run(dry_run).forget(source)?))
}

#[pyfunction]
pub(crate) fn imported_files(py: Python, data: PathBuf) -> Outcome<String> {
    let files = work::whole(py, || Ok(Import::new(data).list()?))?;
    let mut rows = Vec::new();
    for file in files {
        rows.push(language::chosen().write(|| {
            json!({
                "id": file.id,
                "path": file.path,
                "layouts": file.layouts,
                "rows": file.rows.values().sum::<usize>(),
                "corrected_by": file.corrected_by,
            })
        }));
    }
    language::json(&rows)
}

#[pyfunction]
pub(crate) fn fetch(
    py: Python,
    data: PathBuf,
    start: Option<&str>,
    end: Option<&str>,
    plan: Option<&str>,
) -> Outcome<String> {
    arguments::span(start, end)?;
    let start = optional_date("start", start)?;
    let end = optional_date("end", end)?;
    let plan = plan.map(|plan| one_of("plan", plan, Plan::ALL, Plan::name)).transpose()?;
    let progress = Arc::new(OnceLock::<Arc<Progress>>::new());
    let shared = Arc::clone(&progress);
    let download = move || {
        let mut fetch = Fetch::open(data)?;
        shared.get_or_init(|| fetch.progress());
        let (_, days) = fetch.days(plan, start, end)?;
        let covered = fetch.download(days)?;
        let summary = summary_json(&fetch.import()?.unwrap_or_default())?;
        let mut fields = arguments::json(&summary)?;
        fields["days"] = json!([covered.first, covered.last]);
        language::json(&fields)
    };
    work::until_stopped(py, download, move || {
        if let Some(progress) = progress.get() {
            progress.stop();
        }
    })
}

fn summary_json(summary: &ImportSummary) -> Outcome<String> {
    language::json(&language::chosen().write(|| {
        let files = summary.receipts.iter().flat_map(|receipt| {
            receipt.files.iter().map(|file| json!({ "file": file, "layout": receipt.layout }))
        });
        let tables = summary.tables.iter().map(|(table, rows)| {
            json!({ "table": table.name(), "added": rows.added, "changed": rows.changed, "removed": rows.removed })
        });
        json!({
            "files": files.collect::<Vec<_>>(),
            "tables": tables.collect::<Vec<_>>(),
            "assumed": summary.assumed_text,
            "warnings": summary.warnings_text.iter().collect::<Vec<_>>(),
        })
    }))
}
