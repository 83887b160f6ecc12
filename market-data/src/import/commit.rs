//! Changes a market folder wholly or not at all.
//!
//! Under a lock, new files are staged. A journal of renames is then put in place, which is the
//! moment of commitment: if the renames are cut short, whoever next opens the folder finishes them.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use crate::Error;
use crate::column::Column;

/// The hidden folder in which imports keep what they know.
pub(super) const STATE: &str = ".jpindex";
const FORMAT: u32 = 1;
const FORMAT_FILE: &str = ".jpindex/format";
const LOCK: &str = ".jpindex/import.lock";
const JOURNAL: &str = ".jpindex/journal.json";
const STAGE: &str = ".jpindex/stage";

/// From where to where, within the folder.
type Rename = (PathBuf, PathBuf);

pub(super) struct Commit {
    folder: PathBuf,
    dry_run: bool,
    renames: Vec<Rename>,
    _lock: Option<File>,
}

impl Commit {
    /// Waits for any other import, and for any reader.
    pub(super) fn begin(folder: &Path, dry_run: bool) -> Result<Self, Error> {
        let unwritable = |cause| Error::unwritable(folder.display(), cause);
        let lock = if dry_run {
            hold_still(folder)?
        } else {
            fs::create_dir_all(folder.join(STATE)).map_err(unwritable)?;
            let lock = File::options().append(true).create(true).open(folder.join(LOCK));
            let lock = lock.and_then(|lock| lock.lock().map(|()| lock)).map_err(unwritable)?;
            roll_forward(folder)?;
            fs::create_dir(folder.join(STAGE)).map_err(unwritable)?;
            Some(lock)
        };
        let mut commit =
            Self { folder: folder.to_owned(), dry_run, renames: Vec::new(), _lock: lock };
        commit.write(FORMAT_FILE, format!("{FORMAT}\n").as_bytes())?;
        Ok(commit)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Stages a file, unless it would be as it is. Paths are from the folder.
    pub(super) fn write(&mut self, path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
        let (path, target) = (path.as_ref(), self.folder.join(&path));
        let stays = self.renames.iter().all(|(from, _)| from != path);
        if self.dry_run || stays && fs::read(&target).is_ok_and(|old| old == bytes) {
            return Ok(());
        }
        let staged = self.next_staged();
        write_durably(&self.folder.join(&staged), bytes)
            .map_err(|cause| Error::unwritable(target.display(), cause))?;
        self.renames.push((staged, path.to_owned()));
        Ok(())
    }

    pub(super) fn write_csv(
        &mut self,
        path: impl AsRef<Path>,
        columns: &[Column],
        mut rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
    ) -> Result<(), Error> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let written = (table.write_record(columns.iter().map(|column| column.name)))
            .and_then(|()| rows.try_for_each(|row| table.write_record(row)));
        let text = written
            .map_err(io::Error::from)
            .and_then(|()| table.into_inner().map_err(io::Error::other));
        let text = text.map_err(|cause| Error::unwritable(path.as_ref().display(), cause))?;
        // Without the mark, Japanese Excel takes UTF-8 for cp932.
        let mark = if text.is_ascii() { "" } else { "\u{feff}" };
        self.write(path, &[mark.as_bytes(), &text].concat())
    }

    pub(super) fn remove(&mut self, path: impl AsRef<Path>) {
        if self.folder.join(&path).exists() {
            self.renames.push((path.as_ref().to_owned(), self.next_staged()));
        }
    }

    /// Moves a user's file into a table's folder, under a name that imports never write to.
    pub(super) fn set_aside(&mut self, path: &Path, folder: &Path) -> PathBuf {
        let mut name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        while self.folder.join(folder).join(&name).exists() {
            name.insert_str(0, "own-");
        }
        self.renames.push((path.to_owned(), folder.join(&name)));
        folder.join(name)
    }

    fn next_staged(&self) -> PathBuf {
        Path::new(STAGE).join(self.renames.len().to_string())
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        if self.dry_run || self.renames.is_empty() {
            return Ok(());
        }
        let (draft, journal) = (self.folder.join(self.next_staged()), self.folder.join(JOURNAL));
        (serde_json::to_vec(&self.renames).map_err(io::Error::other))
            .and_then(|text| write_durably(&draft, &text))
            .inspect(|()| sync_folder(&self.folder.join(STAGE)))
            .and_then(|()| fs::rename(&draft, &journal))
            .map_err(|cause| Error::unwritable(journal.display(), cause))?;
        sync_folder(&self.folder.join(STATE));
        roll_forward(&self.folder)
    }
}

impl Drop for Commit {
    fn drop(&mut self) {
        if !self.dry_run && !self.folder.join(JOURNAL).exists() {
            // If this fails, the next import clears it.
            let _ = fs::remove_dir_all(self.folder.join(STAGE));
        }
    }
}

/// Keeps imports out of a folder for as long as the result lives, once any that was cut short has
/// been finished.
pub(crate) fn hold_still(folder: &Path) -> Result<Option<File>, Error> {
    let Ok(lock) = File::open(folder.join(LOCK)) else { return Ok(None) };
    // Where files cannot be locked, no import can be running.
    let _ = lock.lock_shared();
    if folder.join(JOURNAL).exists() {
        let locked = lock.unlock().and_then(|()| lock.lock());
        locked.map_err(|cause| Error::unwritable(folder.display(), cause))?;
        roll_forward(folder)?;
    }
    Ok(Some(lock))
}

/// Refuses a folder that a later version has imported into.
pub(super) fn check_format(folder: &Path) -> Result<(), Error> {
    let file = folder.join(FORMAT_FILE);
    if !file.exists() {
        return Ok(());
    }
    let text =
        fs::read_to_string(&file).map_err(|cause| Error::unreadable(file.display(), cause))?;
    match text.trim().parse::<u32>() {
        Ok(..=FORMAT) => Ok(()),
        Ok(newer) => Err(Error::file(
            folder.display(),
            format!("is in format {newer}, and this jpindex knows only format {FORMAT}"),
            "Upgrade jpindex, or import into a new folder.",
        )),
        Err(cause) => Err(Error::unreadable(file.display(), cause)),
    }
}

/// Carries out the journal, if there is one, and clears the stage. It may be cut short and rerun.
fn roll_forward(folder: &Path) -> Result<(), Error> {
    check_format(folder)?;
    let (journal, stage) = (folder.join(JOURNAL), folder.join(STAGE));
    if journal.exists() {
        for (from, to) in read_journal(&journal)? {
            let replaces = from.starts_with(STAGE);
            let (from, to) = (folder.join(from), folder.join(to));
            if from.exists() && (replaces || !to.exists()) {
                let parent = to.parent().unwrap_or(folder);
                fs::create_dir_all(parent).and_then(|()| fs::rename(&from, &to)).map_err(|cause| {
                    let remedy = "Close any program that has it open, and check the free space. \
                                  The next command on this folder finishes the import.";
                    Error::file(to.display(), format!("cannot be replaced: {cause}"), remedy)
                })?;
                sync_folder(parent);
            }
        }
        fs::remove_file(&journal).map_err(|cause| Error::unwritable(journal.display(), cause))?;
    }
    if stage.exists() {
        fs::remove_dir_all(&stage).map_err(|cause| Error::unwritable(stage.display(), cause))?;
    }
    Ok(())
}

fn read_journal(journal: &Path) -> Result<Vec<Rename>, Error> {
    let text = fs::read(journal).map_err(|cause| Error::unreadable(journal.display(), cause))?;
    let renames: Vec<Rename> = serde_json::from_slice(&text)
        .map_err(|cause| Error::unreadable(journal.display(), cause))?;
    let is_inside =
        |path: &Path| path.components().all(|part| matches!(part, Component::Normal(_)));
    if renames.iter().all(|(from, to)| is_inside(from) && is_inside(to)) {
        Ok(renames)
    } else {
        Err(Error::unreadable(journal.display(), "it names a file outside the folder"))
    }
}

fn write_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Not every system can sync a folder.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
