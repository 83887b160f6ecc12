//! What has been fetched into a market folder, and what of that is still to be imported.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use index_core::{Text, text};
use serde::{Deserialize, Serialize};

use super::error::field;
use super::{Error, Span};
use crate::error::quoted;
use crate::publish;

const FOLDER: &str = ".jpindex/jquants";
/// Hidden, so that `jpindex import` can be given the whole archive.
const MANIFEST: &str = ".manifest.json";
const DRAFT: &str = ".draft";
const LOCK: &str = ".lock";
const VERSION: u64 = 1;

#[derive(Debug, Serialize, Deserialize)]
struct Manifest {
    version: u64,
    entries: Vec<Entry>,
}

/// One request's rows, or one bulk file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Entry {
    /// Its path in the archive.
    name: String,
    /// A bulk file's `LastModified`.
    pub(super) modified: Option<String>,
    /// The days that it spares from being asked for.
    pub(super) days: Option<Span>,
    /// A reply without rows has no checksum and no file.
    checksum: Option<String>,
    /// The second at which this content came. A later file's is always higher.
    revision: u64,
    pending: bool,
}

/// The raw files under `DIR/.jpindex/jquants`. Only one can be open on a folder at a time.
#[derive(Debug)]
pub struct Archive {
    folder: PathBuf,
    manifest: Manifest,
    _lock: File,
}

impl Archive {
    /// Opens the archive of a market folder, and creates either if need be.
    ///
    /// # Errors
    ///
    /// If it is open elsewhere, cannot be written, or has a manifest that this version cannot read.
    pub fn open(market: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = market.as_ref().join(FOLDER);
        fs::create_dir_all(&folder).map_err(Error::disk(&folder))?;
        let lock = publish::open_lock(&folder.join(LOCK)).map_err(Error::disk(&folder))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::Busy(market.as_ref().to_owned()),
            TryLockError::Error(cause) => Error::disk(&folder)(cause),
        })?;
        let mut manifest = Manifest::read(&folder.join(MANIFEST))?;
        // A file that was deleted before its import has to be fetched again.
        manifest.entries.retain(|entry| !entry.pending || folder.join(&entry.name).is_file());
        Ok(Self { folder, manifest, _lock: lock })
    }

    /// The files that are new or changed since [`mark_imported`](Self::mark_imported), each with
    /// its revision for `Import::revisions`.
    pub fn pending(&self) -> Vec<(PathBuf, u64)> {
        let pending = self.manifest.entries.iter().filter(|entry| entry.pending);
        pending.map(|entry| (self.folder.join(&entry.name), entry.revision)).collect()
    }

    /// Records that the pending files are in the tables.
    ///
    /// # Errors
    ///
    /// If the manifest cannot be written.
    pub fn mark_imported(&mut self) -> Result<(), Error> {
        for entry in &mut self.manifest.entries {
            entry.pending = false;
        }
        self.write_manifest()
    }

    pub(super) fn entry(&self, name: &str) -> Option<&Entry> {
        self.manifest.entries.iter().find(|entry| entry.name == name)
    }

    /// The days that replies in `folder` have settled. Bulk files count only while they are listed.
    pub(super) fn settled(&self, folder: &str) -> Vec<Span> {
        let is_reply =
            |entry: &&Entry| entry.modified.is_none() && Path::new(&entry.name).starts_with(folder);
        self.manifest.entries.iter().filter(is_reply).filter_map(|entry| entry.days).collect()
    }

    /// Writes the file and then the manifest, so that a run killed between them asks once more.
    pub(super) fn save(
        &mut self,
        name: String,
        bytes: Option<&[u8]>,
        days: Option<Span>,
        modified: Option<String>,
        now: Duration,
    ) -> Result<(), Error> {
        let new = bytes.map(checksum);
        let is_changed = self.entry(&name).is_none_or(|old| old.checksum != new);
        let mut entry = self.entry(&name).cloned().unwrap_or(Entry { name, ..Entry::default() });
        entry.days = days;
        entry.modified = modified;
        if let Some(bytes) = bytes.filter(|_| is_changed) {
            self.write(&entry.name, bytes)?;
            let later = self.manifest.entries.iter().map(|it| it.revision.saturating_add(1));
            entry.revision = later.fold(now.as_secs(), u64::max);
            entry.checksum = new;
            entry.pending = true;
        }
        self.manifest.entries.retain(|old| old.name != entry.name);
        self.manifest.entries.push(entry);
        self.write_manifest()
    }

    fn write_manifest(&self) -> Result<(), Error> {
        let json = serde_json::to_vec(&self.manifest).map_err(io::Error::other);
        self.write(MANIFEST, &json.map_err(Error::disk(&self.folder))?)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let path = self.folder.join(name);
        publish::replace_file(&path, &self.folder.join(DRAFT), bytes).map_err(Error::disk(&path))
    }
}

impl Manifest {
    fn read(path: &Path) -> Result<Self, Error> {
        let bytes = match fs::read(path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                return Ok(Self { version: VERSION, entries: Vec::new() });
            }
            read => read.map_err(Error::disk(path))?,
        };
        let unfit = |problem| Error::Manifest { path: path.to_owned(), problem: field(problem) };
        let damaged = |cause| {
            unfit(text!("is damaged: {cause}", "壊れています（{cause}）", cause = quoted(cause)))
        };
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if let Some(version) = json["version"].as_u64().filter(|version| *version != VERSION) {
            return Err(unfit(text!(
                "has version {version}, and this jpindex reads {VERSION}",
                "バージョン{version}ですが、この jpindex が読めるのはバージョン{VERSION}です"
            )));
        }
        let manifest: Self = serde_json::from_value(json).map_err(damaged)?;
        let mut parts = manifest.entries.iter().flat_map(|it| Path::new(&it.name).components());
        if parts.any(|part| !matches!(part, Component::Normal(_))) {
            return Err(unfit(Text::fixed(
                "names a file outside its folder",
                "フォルダの外のファイルを指しています",
            )));
        }
        Ok(manifest)
    }
}

pub(super) fn checksum(bytes: &[u8]) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    format!("{:08x}", crc.sum())
}
