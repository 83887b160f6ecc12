//! Results are written to a hidden draft and moved into place only once all of them are whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow};
use tempfile::TempDir;

use super::table::Table;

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

    pub(crate) fn write_table(&self, table: &Table) -> Result<()> {
        self.write(format!("{}.csv", table.path), |file| super::csv::write(table, file))
    }

    /// Adds a file at `path` in the result folder.
    pub(crate) fn write(
        &self,
        path: String,
        fill: impl FnOnce(File) -> io::Result<()>,
    ) -> Result<()> {
        File::create(self.drafted(&path))
            .and_then(fill)
            .map_err(|cause| unwritable(&self.out.join(&path), &cause))?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).push(path);
        Ok(())
    }

    /// Moves the files into place. Everything that could stop that is tried before the first moves.
    pub(crate) fn publish(self) -> Result<()> {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let each = |step: &dyn Fn(&Path, &Path) -> io::Result<()>| {
            files.iter().try_for_each(|path| {
                let target = self.out.join(path);
                step(&self.drafted(path), &target).map_err(|cause| unwritable(&target, &cause))
            })
        };
        each(&|_, target| {
            fs::create_dir_all(target.parent().unwrap_or(&self.out))?;
            // On Windows, a file that is open in Excel cannot be replaced.
            match File::options().append(true).open(target) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
                _ => Ok(()),
            }
        })?;
        each(&|drafted, target| fs::rename(drafted, target))
    }

    fn drafted(&self, path: &str) -> PathBuf {
        self.folder.path().join(path.replace('/', "."))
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

fn unwritable(path: &Path, cause: &io::Error) -> anyhow::Error {
    let remedy =
        "Close any program that has it open, check the free space, or choose another --out.";
    anyhow!("{} cannot be written: {cause}.\n  {remedy}", path.display())
}
