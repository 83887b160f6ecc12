//! The lock and the journal that keep a reader from seeing half of an import.
//!
//! An import stages its new files, and then writes a journal: the list of renames that put them in
//! place. If it is cut short after that, whoever next opens the folder carries out the rest. So
//! both the loader and the importer use this module.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Component, Path, PathBuf};

use index_core::{Text, text};

use crate::{Error, publish};

/// The hidden folder in which imports keep what they know.
pub(crate) const STATE: &str = ".jpindex";
/// The version of what imports keep in [`STATE`].
pub(crate) const FORMAT: u32 = 2;
pub(crate) const FORMAT_FILE: &str = ".jpindex/format";
/// The files that have been imported.
pub(crate) const REGISTER: &str = ".jpindex/sources.json";
pub(crate) const LOCK: &str = ".jpindex/import.lock";
pub(crate) const JOURNAL: &str = ".jpindex/journal.json";
/// Where new files of [`STATE`] wait until the journal moves them into place.
pub(crate) const STAGE: &str = ".jpindex/stage";
/// The stage of the tables in any other folder. That may be a link to another disk, and no file can
/// be renamed from one disk to another.
pub(crate) const TABLE_STAGE: &str = ".jpindex-stage";

/// From where to where, within the folder.
pub(crate) type Rename = (PathBuf, PathBuf);

/// The English names of the layouts that were imported into a folder, if it says. Unlike
/// `Import::list`, this reads no evidence and needs no feature.
#[doc(hidden)]
pub fn imported_layouts(folder: &Path) -> BTreeSet<String> {
    let register = fs::read(folder.join(REGISTER)).unwrap_or_default();
    let files: BTreeMap<String, serde_json::Value> =
        serde_json::from_slice(&register).unwrap_or_default();
    let layouts = files.values().filter_map(|file| file["layouts"].as_array()).flatten();
    layouts.filter_map(|name| name.as_str()).map(str::to_owned).collect()
}

/// Finishes any import that was cut short, and keeps new ones waiting until the result is dropped.
pub(crate) fn lock_for_reading(folder: &Path) -> Result<Option<File>, Error> {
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
pub(crate) fn check_format(folder: &Path) -> Result<(), Error> {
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
            text!(
                "is in format {newer}, and this jpindex knows only format {FORMAT}",
                "形式{newer}のフォルダですが、この jpindex は形式{FORMAT}までしか読めません"
            ),
            Text::fixed(
                "Upgrade jpindex, or import into a new folder.",
                "jpindex を更新するか、新しいフォルダに取り込んでください。",
            ),
        )),
        Err(cause) => Err(Error::undecodable(file.display(), cause)),
    }
}

/// Carries out the journal, if there is one, and clears the stage. It may be cut short and rerun.
pub(crate) fn roll_forward(folder: &Path) -> Result<(), Error> {
    check_format(folder)?;
    let journal = folder.join(JOURNAL);
    if journal.exists() {
        let mut changed = BTreeSet::new();
        for (from, to) in read_journal(&journal)? {
            let replaces = is_staged(&from);
            let from = folder.join(from);
            let to = folder.join(to);
            if is_there(&from) && (replaces || !is_there(&to)) {
                publish::create_parent(&to).and_then(|()| fs::rename(&from, &to)).map_err(
                    |cause| {
                        let remedy = Text::fixed(
                            "Close any program that has it open, and check the free space. The \
                             next command on this folder finishes the import.",
                            "このファイルを開いているプログラムを閉じ、空き容量を確認してください。\
                             このフォルダで次にコマンドを実行すると、取り込みが完了します。",
                        );
                        Error::file(
                            to.display(),
                            text!(
                                "cannot be replaced: {cause}",
                                "置き換えられません（{cause}）",
                                cause = Text::from(&cause),
                            ),
                            remedy,
                        )
                    },
                )?;
                changed.insert(to.parent().unwrap_or(folder).to_owned());
            }
        }
        for folder in &changed {
            try_to_sync(folder);
        }
        fs::remove_file(&journal).map_err(|cause| Error::unwritable(journal.display(), cause))?;
    }
    clear_stages(folder)
}

pub(crate) fn clear_stages(folder: &Path) -> Result<(), Error> {
    let inner = crate::folder::entries(folder)?.into_iter().map(|entry| entry.join(TABLE_STAGE));
    for stage in inner.chain([folder.join(TABLE_STAGE), folder.join(STAGE)]) {
        if stage.is_dir() {
            fs::remove_dir_all(&stage)
                .map_err(|cause| Error::unwritable(stage.display(), cause))?;
        }
    }
    Ok(())
}

pub(crate) fn is_staged(path: &Path) -> bool {
    path.parent().is_some_and(|stage| stage == Path::new(STAGE) || stage.ends_with(TABLE_STAGE))
}

/// Unlike `exists`, this is true of a link that leads nowhere.
pub(crate) fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn read_journal(journal: &Path) -> Result<Vec<Rename>, Error> {
    let text = fs::read(journal).map_err(|cause| Error::unreadable(journal.display(), cause))?;
    let renames: Vec<Rename> = serde_json::from_slice(&text)
        .map_err(|cause| Error::undecodable(journal.display(), cause))?;
    let is_inside =
        |path: &Path| path.components().all(|part| matches!(part, Component::Normal(_)));
    if renames.iter().all(|(from, to)| is_inside(from) && is_inside(to)) {
        Ok(renames)
    } else {
        Err(Error::unreadable_because(
            journal.display(),
            Text::fixed(
                "it names a file outside the folder",
                "フォルダの外のファイルを指しています",
            ),
        ))
    }
}

/// Not every file system can sync a folder, and an import works on those too.
pub(crate) fn try_to_sync(folder: &Path) {
    let _ = publish::sync_folder(folder);
}
