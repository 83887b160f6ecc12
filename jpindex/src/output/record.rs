//! `run.json`: what a set of results rests on, so that it can be checked and made again.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use index_core::Run;
use serde_json::{Map, Value, json};
use twox_hash::XxHash3_128;

use crate::caveats::Caveats;
use crate::settings::Index;

/// The version of the result folder's layout. Columns and fields may be added within one.
const FORMAT_VERSION: u32 = 1;

/// Each input file's path in the market folder, size and XXH128 hash.
pub(crate) fn inputs<'a>(
    folder: &Path,
    files: impl Iterator<Item = &'a Path>,
) -> Result<Vec<Value>> {
    let describe = |path: &Path| {
        let (bytes, hash) =
            hash(path).with_context(|| format!("{} cannot be read", path.display()))?;
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
        Ok(json!({ "file": name, "bytes": bytes, "xxh128": format!("{hash:032x}") }))
    };
    files.map(describe).collect()
}

fn hash(path: &Path) -> io::Result<(usize, u128)> {
    let mut file = BufReader::with_capacity(128 * 1024, File::open(path)?);
    let (mut bytes, mut hasher) = (0, XxHash3_128::new());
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
pub(crate) fn index(index: &Index, run: &Run, caveats: &Caveats, files: &[String]) -> Value {
    json!({
        "index": run.profile.id,
        "rulebook_edition": run.profile.edition,
        "from": run.from(),
        "to": run.to(),
        "changed_rules": index.changed,
        "rules": index.rules,
        "stand_ins": caveats.stand_ins(),
        "warnings": caveats.warnings_json(),
        "files": files,
    })
}

/// The record of some indices. It has no time or path, so the same input gives the same bytes.
pub(crate) fn of(indices: &[Value], caveats: &Caveats, inputs: Option<&[Value]>) -> Value {
    let versions = crate::catalog::crates()
        .into_iter()
        .map(|(name, version, _)| (name.to_owned(), version.into()));
    json!({
        "format_version": FORMAT_VERSION,
        "versions": versions.collect::<Map<_, _>>(),
        "made_up_sample": inputs.is_none(),
        "caveats": caveats.to_json(),
        "inputs": inputs.unwrap_or_default(),
        "indices": indices,
    })
}
