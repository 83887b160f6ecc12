//! `run.json`: what a set of results rests on, so that it can be checked and made again.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use index_core::{Decimal, Language, NaiveDate, Text};
use market_data::StandIn;
use serde::Serialize;
use serde_json::{Map, Value};
use twox_hash::XxHash3_128;

use crate::caveats::WarningFields;
use crate::error::error;
use crate::serialise::plain;
use crate::{Caveats, Dataset, IndexRun, Relative, Result, catalog};

/// The version of the result folder's layout. Columns and fields may be added within one.
const FORMAT_VERSION: u32 = 1;

/// One file of the market folder.
#[derive(Serialize)]
pub(crate) struct InputFile {
    /// Its path in the folder.
    file: String,
    bytes: usize,
    xxh128: String,
}

pub(crate) fn inputs<'a>(
    folder: &Path,
    files: impl Iterator<Item = &'a Path>,
) -> Result<Vec<InputFile>> {
    let mut inputs = Vec::new();
    for path in files {
        let (bytes, hash) = hash(path).map_err(|cause| {
            error!(
                Input,
                "{path} cannot be read: {cause}",
                "{path} を読み込めません: {cause}",
                path = path.display(),
                cause = Text::from(&cause)
            )
        })?;
        let file = path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
        inputs.push(InputFile { file, bytes, xxh128: format!("{hash:032x}") });
    }
    Ok(inputs)
}

fn hash(path: &Path) -> io::Result<(usize, u128)> {
    let mut file = BufReader::with_capacity(128 * 1024, File::open(path)?);
    let mut bytes = 0;
    let mut hasher = XxHash3_128::new();
    loop {
        let block = file.fill_buf()?;
        let length = block.len();
        if length == 0 {
            return Ok((bytes, hasher.finish_128()));
        }
        hasher.write(block);
        file.consume(length);
        bytes += length;
    }
}

/// One index's part of the record.
#[derive(Serialize)]
pub(crate) struct IndexRecord<'a> {
    index: &'static str,
    rulebook_edition: &'static str,
    from: NaiveDate,
    to: NaiveDate,
    changed_rules: &'a Map<String, Value>,
    rules: &'a Value,
    #[serde(serialize_with = "plain")]
    stand_ins: Vec<StandIn>,
    warnings: Vec<WarningFields>,
    files: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain")]
    cost_bp: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relative: Option<&'a Relative>,
}

impl<'a> IndexRecord<'a> {
    pub(crate) fn new(of: &'a IndexRun, files: Vec<String>) -> Self {
        let IndexRun { index, run, caveats, .. } = of;
        Self {
            index: index.id(),
            rulebook_edition: index.profile.edition,
            from: run.from(),
            to: run.to(),
            changed_rules: &index.changed,
            rules: &index.values,
            stand_ins: caveats.stand_ins(),
            warnings: caveats.warnings(),
            files,
            cost_bp: of.cost,
            relative: of.relative.as_ref(),
        }
    }
}

#[derive(Serialize)]
struct RunRecord<'a> {
    format_version: u32,
    /// Each crate's.
    versions: Map<String, Value>,
    made_up_sample: bool,
    caveats: &'a Caveats,
    inputs: &'a [InputFile],
    indices: &'a [IndexRecord<'a>],
}

/// The record of some indices. It has no time or path and is always in English, so the same input
/// gives the same bytes.
pub(crate) fn of(data: &Dataset, indices: &[IndexRecord], caveats: &Caveats) -> Result<String> {
    let versions =
        catalog::packages().into_iter().map(|it| (it.name.to_owned(), it.version.into()));
    let record = RunRecord {
        format_version: FORMAT_VERSION,
        versions: versions.collect(),
        made_up_sample: data.is_sample(),
        caveats,
        inputs: data.inputs()?,
        indices,
    };
    let text =
        Language::English.write(|| serde_json::to_string_pretty(&record)).map_err(|cause| {
            error!(
                Output,
                "run.json cannot be made: {cause}", "run.json を作成できません: `{cause}`"
            )
        })?;
    Ok(text + "\n")
}
