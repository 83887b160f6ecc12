//! Writes files so that no reader and no crash sees half of one: as a draft, which is then renamed.
//!
//! [`replace_file`] does that for one file, and [`Draft`] for several. An import adds a journal to
//! the same steps, so that its renames can be finished after a crash.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use itertools::Itertools;
use tempfile::TempDir;

use crate::flusher::Flusher;
use crate::scan::lock;

const PREFIX: &str = ".jpindex-draft-";
/// The file in a draft that its process keeps locked. A draft whose lock is free was abandoned.
const LOCK: &str = "lock";

/// Replaces `target` by way of `draft`, a name on the same disk that nobody else is writing to.
///
/// A crash leaves the old file or the new one. Only after [`sync_folder`] is it surely the new one.
#[doc(hidden)]
pub fn replace_file(target: &Path, draft: &Path, bytes: &[u8]) -> io::Result<()> {
    create_parent(target)?;
    let mut file = File::create(draft)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    drop(file);
    fs::rename(draft, target)
}

/// Waits until the renames in a folder are on the disk. Only Unix has a way to do that.
#[doc(hidden)]
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}

/// Opens or creates a file for the caller to lock.
#[doc(hidden)]
pub fn open_lock(path: &Path) -> io::Result<File> {
    // Windows locks only a file that is open for reading or writing, and may refuse to truncate one
    // that another process has locked.
    File::options().create(true).write(true).truncate(false).open(path)
}

/// Waits until a file's content is on the disk.
pub(crate) fn sync_file(path: &Path) -> io::Result<()> {
    // Windows syncs only a file that is open for writing.
    open_for_writing(path)?.sync_all()
}

/// On Windows this fails for a file that cannot be replaced: one that is read-only, or open in Excel.
pub(crate) fn open_for_writing(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

pub(crate) fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// A file or folder that could not be written. Each caller has its own remedy to add.
#[doc(hidden)]
#[derive(Debug)]
pub struct Unwritable {
    /// Where it was meant to end up, and not its draft.
    pub path: PathBuf,
    /// What the system said.
    pub cause: io::Error,
}

impl Unwritable {
    fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self { path: path.to_owned(), cause }
    }
}

/// Files that wait in a hidden folder until all of them are whole. Dropping it discards them.
#[doc(hidden)]
#[derive(Debug)]
pub struct Draft {
    destination: PathBuf,
    /// In the order that they were written. These and the lock are declared before the folder, so
    /// that they are closed before that is removed.
    files: Mutex<Vec<DraftedFile>>,
    _lock: File,
    folder: TempDir,
}

#[derive(Debug)]
struct DraftedFile {
    /// From the destination.
    path: String,
    /// Only a file that replaces another has one.
    flusher: Option<Flusher>,
}

impl Draft {
    /// Starts a draft inside `destination`, which is created if need be.
    pub fn new(destination: &Path) -> Result<Self, Unwritable> {
        Self::start(destination).map_err(Unwritable::at(destination))
    }

    fn start(destination: &Path) -> io::Result<Self> {
        fs::create_dir_all(destination)?;
        remove_abandoned_drafts(destination)?;
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(destination)?;
        // The lock gets its name only once it is held, so that nobody finds it free.
        let unnamed = folder.path().join("new");
        let lock = open_lock(&unnamed)?;
        if lock.lock().is_ok() {
            fs::rename(unnamed, folder.path().join(LOCK))?;
        }
        let destination = destination.to_owned();
        Ok(Self { destination, _lock: lock, folder, files: Mutex::default() })
    }

    /// Adds the file that will be at `path` in the destination.
    pub fn write(
        &self,
        path: &str,
        fill: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result<(), Unwritable> {
        let target = self.destination.join(path);
        let write = || {
            let file = File::create(self.drafted(path))?;
            let mut flusher = target.exists().then(|| Flusher::start(&file)).transpose()?;
            fill(&file)?;
            flusher.iter_mut().for_each(Flusher::stop);
            Ok(DraftedFile { path: path.to_owned(), flusher })
        };
        let file = write().map_err(Unwritable::at(&target))?;
        lock(&self.files).push(file);
        Ok(())
    }

    /// Moves the files into place, in the order that they were written. Everything that could stop
    /// that is tried before the first moves.
    pub fn publish(self) -> Result<(), Unwritable> {
        let mut files = lock(&self.files);
        let mut replaced = Vec::new();
        for DraftedFile { path, flusher } in files.iter_mut() {
            let target = self.destination.join(&path);
            let flushed = flusher.as_mut().map_or(Ok(()), Flusher::finish);
            let prepared = flushed.and_then(|()| prepare(&self.drafted(path), &target));
            replaced.push(prepared.map_err(Unwritable::at(&target))?);
        }
        for DraftedFile { path, .. } in files.iter() {
            let target = self.destination.join(path);
            fs::rename(self.drafted(path), &target).map_err(Unwritable::at(&target))?;
        }
        for old in replaced.into_iter().flatten() {
            // Freeing its space is a wait for the disk. If no thread can be had, that is done here.
            let _ = std::thread::Builder::new().spawn(|| drop(old));
        }
        Ok(())
    }

    /// Where the files will be, in order.
    pub fn paths(&self) -> Vec<PathBuf> {
        let files = lock(&self.files);
        files
            .iter()
            .map(|file| &file.path)
            .sorted()
            .map(|path| self.destination.join(path))
            .collect()
    }

    fn drafted(&self, path: &str) -> PathBuf {
        self.folder.path().join(path.replace('/', "."))
    }
}

/// Does the slow and fallible parts of a move, so that all the moves together take an instant.
/// Returns the file to be replaced: while that is open, its space is not freed, which is slow too.
fn prepare(drafted: &Path, target: &Path) -> io::Result<Option<File>> {
    create_parent(target)?;
    match open_for_writing(target) {
        Ok(old) => {
            open_for_writing(drafted)?.sync_data()?;
            Ok(cfg!(unix).then_some(old))
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(cause),
    }
}

fn remove_abandoned_drafts(destination: &Path) -> io::Result<()> {
    for entry in fs::read_dir(destination)?.flatten() {
        let is_draft = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if is_draft && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok())
        {
            // Another run may be removing it too, and a leftover does no harm.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    Ok(())
}
