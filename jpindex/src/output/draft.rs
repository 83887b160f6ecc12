//! Results are written to a hidden draft and moved into place only once all of them are whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use super::{Format, Table};
use crate::error::error;
use crate::{Error, Result};

const PREFIX: &str = ".jpindex-draft-";
/// The file in a draft that its process keeps locked. A draft whose lock is free was abandoned.
const LOCK: &str = "lock";

pub(crate) struct Draft {
    out: PathBuf,
    /// Declared before the folder, so that it is closed before that is removed.
    _lock: File,
    folder: TempDir,
    /// Each file's path in the result folder.
    files: Mutex<Vec<String>>,
}

impl Draft {
    pub(crate) fn new(out: &Path) -> Result<Self> {
        let start = || {
            fs::create_dir_all(out)?;
            remove_abandoned_drafts(out)?;
            let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(out)?;
            // The lock gets its name only once it is held, so that nobody finds it free.
            let lock = File::create(folder.path().join("new"))?;
            if lock.lock().is_ok() {
                fs::rename(folder.path().join("new"), folder.path().join(LOCK))?;
            }
            Ok(Self { out: out.to_owned(), _lock: lock, folder, files: Mutex::default() })
        };
        start().map_err(|cause| unwritable(out, &cause))
    }

    /// Adds a table, and returns its path in the result folder.
    pub(crate) fn write_table(&self, table: &Table, format: Format) -> Result<String> {
        let path = format!("{}.{}", table.path, format.extension());
        self.write(path.clone(), |file| format.write(table, file)).map(|()| path)
    }

    pub(crate) fn write_text(&self, path: &str, text: &str) -> Result<()> {
        self.write(path.to_owned(), |mut file| file.write_all(text.as_bytes()))
    }

    /// Adds a file at `path` in the result folder.
    fn write(&self, path: String, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
        File::create(self.drafted(&path))
            .and_then(|file| fill(&file))
            .map_err(|cause| unwritable(&self.out.join(&path), &cause))?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).push(path);
        Ok(())
    }

    /// Moves the files into place. Everything that could stop that is tried before the first moves.
    pub(crate) fn publish(self) -> Result<()> {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let paths = || files.iter().map(|path| (self.drafted(path), self.out.join(path)));
        let mut replaced = Vec::new();
        for (drafted, target) in paths() {
            replaced.push(prepare(&drafted, &target).map_err(|cause| unwritable(&target, &cause))?);
        }
        paths().try_for_each(|(drafted, target)| {
            fs::rename(drafted, &target).map_err(|cause| unwritable(&target, &cause))
        })
    }

    fn drafted(&self, path: &str) -> PathBuf {
        self.folder.path().join(path.replace('/', "."))
    }
}

/// Does the slow and fallible parts of a move, so that all the moves together take an instant.
/// Returns the file to be replaced: while that is open, its space is not freed, which is slow too.
fn prepare(drafted: &Path, target: &Path) -> io::Result<Option<File>> {
    fs::create_dir_all(target.parent().unwrap_or(target))?;
    // On Windows, a file that is open in Excel cannot be replaced.
    match File::options().write(true).open(target) {
        Ok(old) => {
            // Windows syncs only a file that is open for writing.
            File::options().write(true).open(drafted)?.sync_data()?;
            Ok(cfg!(unix).then_some(old))
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(cause),
    }
}

fn remove_abandoned_drafts(out: &Path) -> io::Result<()> {
    for entry in fs::read_dir(out)?.flatten() {
        let is_draft = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if is_draft && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok())
        {
            // Another run may be removing it too, and a leftover does no harm.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    Ok(())
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let remedy =
        "Close any program that has it open, check the free space, or choose another --out.";
    error!(Output, "{} cannot be written: {cause}.\n  {remedy}", path.display())
}
