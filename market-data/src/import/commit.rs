//! Changes a market folder wholly or not at all.
//!
//! Under a lock, new files are staged. A journal of renames is then put in place, which is the
//! moment of commitment: if the renames are cut short, whoever next opens the folder finishes them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use index_core::{Text, text};
use rayon::prelude::*;

use crate::column::Column;
use crate::journal::{
    FORMAT, FORMAT_FILE, JOURNAL, LOCK, Rename, STAGE, STATE, TABLE_STAGE, clear_stages, is_staged,
    is_there, lock_for_reading, roll_forward, try_to_sync,
};
use crate::{Error, csv_text, publish};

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
            lock_for_reading(folder)?
        } else {
            fs::create_dir_all(folder.join(STATE)).map_err(unwritable)?;
            let lock = publish::open_lock(&folder.join(LOCK)).map_err(unwritable)?;
            lock.lock().map_err(unwritable)?;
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
        let path = path.as_ref();
        let target = self.folder.join(path);
        let stays = self.renames.iter().all(|(from, _)| from != path);
        if self.dry_run || stays && fs::read(&target).is_ok_and(|old| old == bytes) {
            return Ok(());
        }
        let staged = self.stage_for(path)?;
        fs::write(self.folder.join(&staged), bytes)
            .map_err(|cause| Error::unwritable(target.display(), cause))?;
        self.renames.push((staged, path.to_owned()));
        Ok(())
    }

    pub(super) fn write_csv(
        &mut self,
        path: impl AsRef<Path>,
        columns: &[Column],
        rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
    ) -> Result<(), Error> {
        self.write_noted_csv(path, columns, rows, "")
    }

    /// The `notes` go below the rows.
    pub(super) fn write_noted_csv(
        &mut self,
        path: impl AsRef<Path>,
        columns: &[Column],
        rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
        notes: &str,
    ) -> Result<(), Error> {
        self.write_table(path, csv_text::table(columns, rows), notes)
    }

    /// Stages the text of a table, with the `notes` below it.
    pub(super) fn write_table(
        &mut self,
        path: impl AsRef<Path>,
        mut text: Vec<u8>,
        notes: &str,
    ) -> Result<(), Error> {
        let has_rows = text.iter().filter(|&&byte| byte == b'\n').nth(1).is_some();
        if !notes.is_empty() && !has_rows {
            // With no data above them, notes would be read as bad rows.
            let file = path.as_ref().with_extension("notes.md");
            let earlier = fs::read(self.folder.join(&file)).unwrap_or_default();
            self.write(file, &[&earlier, notes.as_bytes()].concat())?;
        } else if !notes.is_empty() {
            text.push(b'\n');
            text.extend(notes.as_bytes());
        }
        csv_text::mark_as_utf8(&mut text);
        self.write(path, &text)
    }

    pub(super) fn remove(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        if !self.dry_run && self.folder.join(path).exists() {
            let staged = self.stage_for(path)?;
            self.renames.push((path.to_owned(), staged));
        }
        Ok(())
    }

    /// Moves a user's file into a table's folder, under a name that imports never write to.
    pub(super) fn set_aside(&mut self, path: &Path, folder: &Path) -> Result<PathBuf, Error> {
        let mut name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        while is_there(&self.folder.join(folder).join(&name)) {
            name.insert_str(0, "own-");
        }
        let moved = folder.join(name);
        if self.dry_run {
            return Ok(moved);
        }
        match fs::read_link(self.folder.join(path)) {
            // From one folder deeper, the link would lead nowhere.
            Ok(target) if target.is_relative() && path.parent() != Some(folder) => {
                let staged = self.stage_for(&moved)?;
                link(&Path::new("..").join(target), &self.folder.join(&staged)).map_err(
                    |cause| Error::unwritable(self.folder.join(&moved).display(), cause),
                )?;
                self.renames.push((staged, moved.clone()));
                self.remove(path)?;
            }
            _ => {
                self.check_replaceable(path)?;
                self.check_replaceable(&moved)?;
                self.renames.push((path.to_owned(), moved.clone()));
            }
        }
        Ok(moved)
    }

    /// A free name on the same disk as `path`.
    fn stage_for(&self, path: &Path) -> Result<PathBuf, Error> {
        self.check_replaceable(path)?;
        let stage = match path.iter().next().map(Path::new) {
            Some(top) if top == Path::new(STATE) => PathBuf::from(STAGE),
            Some(top) if self.folder.join(top).is_dir() => top.join(TABLE_STAGE),
            _ => PathBuf::from(TABLE_STAGE),
        };
        fs::create_dir_all(self.folder.join(&stage))
            .map_err(|cause| Error::unwritable(self.folder.join(path).display(), cause))?;
        Ok(stage.join(self.renames.len().to_string()))
    }

    /// Refuses, before anything has changed, a rename that is bound to fail.
    fn check_replaceable(&self, path: &Path) -> Result<(), Error> {
        let target = self.folder.join(path);
        let folders = path.ancestors().skip(1).map(|folder| self.folder.join(folder));
        let mut obstacles = folders.filter(|folder| is_there(folder) && !folder.is_dir());
        if let Some(obstacle) = obstacles.next().or(target.is_dir().then(|| target.clone())) {
            let problem = text!(
                "is in the way of {path}",
                "これがあるため、{path} を書き込めません",
                path = path.display()
            );
            return Err(Error::file(
                obstacle.display(),
                problem,
                Text::fixed("Move it out of the folder.", "フォルダの外へ移してください。"),
            ));
        }
        // Windows replaces no file that is read-only, or that Excel has open.
        if cfg!(windows) && target.is_file() && !target.is_symlink() {
            publish::open_for_writing(&target).map_err(|cause| {
                let remedy = Text::fixed(
                    "Close any program that has it open, and check that it is not read-only.",
                    "このファイルを開いているプログラムを閉じ、\
                     読み取り専用になっていないか確認してください。",
                );
                Error::file(
                    target.display(),
                    text!(
                        "cannot be replaced: {cause}",
                        "置き換えられません（{cause}）",
                        cause = Text::from(&cause),
                    ),
                    remedy,
                )
            })?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        if self.dry_run || self.renames.is_empty() {
            return Ok(());
        }
        let journal = self.folder.join(JOURNAL);
        self.write_journal(&journal)
            .map_err(|cause| Error::unwritable(journal.display(), cause))?;
        roll_forward(&self.folder)
    }

    /// The staged files reach the disk first, so that a journal never names a file that is not whole.
    fn write_journal(&self, journal: &Path) -> io::Result<()> {
        let staged = self.renames.iter().filter(|(from, _)| is_staged(from));
        let files: Vec<_> = staged.map(|(from, _)| self.folder.join(from)).collect();
        let without_links = files.par_iter().filter(|file| !file.is_symlink());
        without_links.try_for_each(|file| publish::sync_file(file))?;
        let stages: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
        for stage in stages {
            try_to_sync(stage);
        }
        let draft = self.folder.join(STAGE).join("journal");
        publish::replace_file(journal, &draft, &serde_json::to_vec(&self.renames)?)?;
        try_to_sync(&self.folder.join(STATE));
        Ok(())
    }
}

impl Drop for Commit {
    fn drop(&mut self) {
        if !self.dry_run && !self.folder.join(JOURNAL).exists() {
            // If this fails, the next import clears it.
            let _ = clear_stages(&self.folder);
        }
    }
}

fn link(target: &Path, path: &Path) -> io::Result<()> {
    #[cfg(windows)]
    return std::os::windows::fs::symlink_file(target, path);
    #[cfg(not(windows))]
    return std::os::unix::fs::symlink(target, path);
}
