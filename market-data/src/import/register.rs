//! The files that have been imported. Each piece of evidence names one of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use index_core::{NaiveDate, text};
use serde::{Deserialize, Serialize};

use super::ImportSummary;
use super::authority::Authority;
use super::commit::Commit;
use crate::Error;
use crate::journal::REGISTER;
use crate::sheet::Source;

/// What stands for the id of the rows that format 1 kept, which name no file.
pub(super) const EARLIER: &str = "earlier";

/// Eight letters that follow from a file's name and content, so that no spreadsheet respells them.
/// The default is no file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub(super) struct FileId(pub(super) [u8; 8]);

impl FileId {
    fn of(source: &Source, name: &str) -> Self {
        let mut content = flate2::CrcWriter::new(io::sink());
        // The layout reports a file that cannot be read.
        let size = source.open().and_then(|mut file| io::copy(&mut file, &mut content));
        let digest = format!("{} {} {name}", content.crc().sum(), size.unwrap_or(0));
        // FNV-1a, which is the same in every release.
        let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
        for byte in digest.bytes() {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
        let mut letters = [b'a'; 8];
        for letter in &mut letters {
            *letter += (hash % 26) as u8;
            hash /= 26;
        }
        Self(letters)
    }

    /// Anything but eight letters is no file.
    pub(super) fn parse(text: &str) -> Self {
        match <[u8; 8]>::try_from(text.trim().as_bytes()) {
            Ok(letters) if letters.iter().all(u8::is_ascii_lowercase) => Self(letters),
            _ => Self::default(),
        }
    }

    pub(super) fn is_none(self) -> bool {
        self == Self::default()
    }
}

impl fmt::Display for FileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_none() { Ok(()) } else { f.write_str(&String::from_utf8_lossy(&self.0)) }
    }
}

impl From<String> for FileId {
    fn from(text: String) -> Self {
        Self::parse(&text)
    }
}

impl From<FileId> for String {
    fn from(id: FileId) -> Self {
        id.to_string()
    }
}

/// The first and the last of some days.
pub(super) type DateRange = (NaiveDate, NaiveDate);

/// One file, with the content that it had when it was imported.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Imported {
    /// From the market folder if it lies in that, and else absolute.
    pub(super) path: String,
    pub(super) layouts: BTreeSet<String>,
    /// Whether it is in the layout of one of our own tables.
    pub(super) is_table: bool,
    pub(super) revision: u64,
    pub(super) prices: Option<DateRange>,
    /// The later file that took the place of some of its rows.
    pub(super) corrected_by: Option<FileId>,
    /// Whether it took the place of rows that were imported from the same path.
    pub(super) has_replaced: bool,
    /// The flags that said what it is about.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) flags: String,
    /// Whether this import left some of its rows out, so that a row may be absent by mistake.
    #[serde(skip)]
    pub(super) has_skipped_rows: bool,
}

impl Imported {
    pub(super) fn name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}

/// What a file of this import is to an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kinship {
    Itself,
    SamePath,
    /// One of our own tables, of the same name in another folder.
    SameName,
}

#[derive(Default)]
pub(super) struct Register {
    market: PathBuf,
    /// The files of earlier imports.
    pub(super) earlier: BTreeMap<FileId, Imported>,
    /// The files of this import.
    pub(super) fresh: BTreeMap<FileId, Imported>,
    /// The earlier files whose rows all go.
    pub(super) withdrawn: BTreeSet<FileId>,
    /// The files of this import that another has corrected since. Their rows are not taken again.
    pub(super) outdated: BTreeSet<FileId>,
    /// The files that some kept row names.
    pub(super) in_use: BTreeSet<FileId>,
    /// The file being read, since a workbook has several sheets.
    current: Option<(String, FileId)>,
}

impl Register {
    pub(super) fn new(market: &Path) -> Self {
        Self { market: resolve(market), ..Self::default() }
    }

    /// A path as the register has it.
    pub(super) fn locate(&self, path: &Path) -> String {
        let path = resolve(path);
        path.strip_prefix(&self.market).unwrap_or(&path).display().to_string()
    }

    /// Notes a sheet of a file of this import.
    pub(super) fn add(
        &mut self,
        source: &Source,
        layout: &str,
        authority: Authority,
        revision: u64,
    ) -> FileId {
        let name = source.name();
        let id = match &self.current {
            Some((current, id)) if *current == name => *id,
            _ => {
                let file = Imported { path: self.locate(Path::new(&name)), ..Imported::default() };
                let id = FileId::of(source, file.name());
                self.fresh.entry(id).or_insert(file);
                id
            }
        };
        self.current = Some((name, id));
        let file = self.fresh.entry(id).or_default();
        file.layouts.insert(layout.to_owned());
        file.is_table |= authority == Authority::Table;
        file.revision = file.revision.max(revision);
        id
    }

    /// Reads the files of earlier imports.
    pub(super) fn read(&mut self, market: &Path) -> Result<(), Error> {
        let file = market.join(REGISTER);
        if file.exists() {
            let text = fs::read(&file).map_err(|cause| Error::unreadable(file.display(), cause))?;
            self.earlier = serde_json::from_slice(&text)
                .map_err(|cause| Error::undecodable(file.display(), cause))?;
        }
        Ok(())
    }

    /// Withdraws each earlier file that has come again in a higher revision, even an empty one,
    /// and notes the files of this import that are outdated.
    pub(super) fn compare(&mut self, given: &[(u64, PathBuf)], summary: &mut ImportSummary) {
        let mut revisions = BTreeMap::new();
        for (revision, path) in given {
            if *revision > 0 {
                revisions.insert(self.locate(path), *revision);
            }
        }
        let mut priced_days = BTreeMap::new();
        for file in self.fresh.values() {
            if let Some(days) = file.prices {
                priced_days.insert(&file.path, days);
            }
        }
        for (&id, old) in &self.earlier {
            let is_revised = revisions.get(&old.path).is_some_and(|&new| new > old.revision);
            // A path such as `latest.csv` is reused for new days, which correct nothing.
            let is_other_days = match (old.prices, priced_days.get(&old.path)) {
                (Some(old), Some(&new)) => !overlap(old, new),
                _ => false,
            };
            if is_revised && !is_other_days {
                self.withdrawn.insert(id);
            } else if let Some(later) = old.corrected_by.and_then(|id| self.earlier.get(&id))
                && self.fresh.get(&id).is_some_and(|again| again.path != later.path)
            {
                self.outdated.insert(id);
                summary.assume(text!(
                    "{earlier} is as it was when {later} corrected it, so the correction stands.",
                    "{earlier} は {later} で訂正されたときのままのため、訂正後の内容を残しました。",
                    earlier = old.path,
                    later = later.path
                ));
            }
        }
        self.fresh.retain(|id, _| !self.outdated.contains(id));
    }

    /// How a file of this import is related to an earlier one, if it may take the place of its rows.
    /// Files that are imported together never correct each other.
    pub(super) fn kinship(&self, new_id: FileId, old_id: FileId) -> Option<Kinship> {
        let new = self.fresh.get(&new_id)?;
        let old = self.earlier.get(&old_id)?;
        if new.revision < old.revision {
            None
        } else if new_id == old_id {
            Some(Kinship::Itself)
        } else if self.fresh.contains_key(&old_id) || new.layouts.is_disjoint(&old.layouts) {
            None
        } else if new.path == old.path {
            Some(Kinship::SamePath)
        } else if new.is_table && new.name() == old.name() && !self.earlier.contains_key(&new_id) {
            Some(Kinship::SameName)
        } else {
            None
        }
    }

    /// Notes that rows of one file have gone, in favour of another's.
    pub(super) fn note_correction(&mut self, new: FileId, old: FileId, kinship: Kinship) {
        if kinship == Kinship::Itself {
            return;
        }
        if let Some(file) = self.earlier.get_mut(&old) {
            file.corrected_by = Some(new);
        }
        if let Some(file) = self.fresh.get_mut(&new) {
            file.has_replaced |= kinship == Kinship::SamePath;
        }
    }

    /// What a message calls a file.
    pub(super) fn path(&self, id: FileId) -> &str {
        self.fresh.get(&id).or(self.earlier.get(&id)).map_or(EARLIER, |file| &file.path)
    }

    /// Keeps the files of this import, and those of earlier ones that still matter.
    pub(super) fn write(self, commit: &mut Commit) -> Result<(), Error> {
        let paths: BTreeSet<_> = self.fresh.values().map(|file| file.path.clone()).collect();
        let mut files = self.earlier;
        files.retain(|id, file| {
            let is_wanted = self.in_use.contains(id) || self.fresh.contains_key(id);
            !self.withdrawn.contains(id) && (is_wanted || !paths.contains(&file.path))
        });
        for (id, mut file) in self.fresh {
            if let Some(before) = files.get(&id) {
                // Under other flags, the same file may have given other days.
                file.prices = file.prices.into_iter().chain(before.prices).reduce(hull);
                file.has_replaced |= before.has_replaced;
            }
            files.insert(id, file);
        }
        let text = serde_json::to_vec_pretty(&files);
        commit.write(REGISTER, &text.map_err(|cause| Error::unwritable(REGISTER, cause))?)
    }
}

fn overlap((first, last): DateRange, (other_first, other_last): DateRange) -> bool {
    first <= other_last && other_first <= last
}

/// The shortest range that holds both.
pub(super) fn hull(a: DateRange, b: DateRange) -> DateRange {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The one absolute spelling of a path, which need not exist. A link keeps its own name.
fn resolve(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for folder in path.ancestors().filter(|folder| folder.is_dir()) {
        if let (Ok(real), Ok(rest)) = (folder.canonicalize(), path.strip_prefix(folder)) {
            return real.components().chain(rest.components()).collect();
        }
    }
    path
}
