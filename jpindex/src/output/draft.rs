//! Results are written to a hidden draft and moved into place only once all of them are whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use market_data::publish::{self, Unwritable};

use crate::error::error;
use crate::{Error, Result, Text};

pub(crate) struct Draft {
    files: publish::Draft,
    folder: PathBuf,
    /// The files of an earlier run that go when these are published.
    retired: Mutex<Vec<PathBuf>>,
}

impl Draft {
    pub(crate) fn new(out: &Path) -> Result<Self> {
        let files = publish::Draft::new(out).map_err(unwritable)?;
        Ok(Self { files, folder: out.to_owned(), retired: Mutex::default() })
    }

    /// Adds the file that will be at `path` in the result folder.
    pub(super) fn write(
        &self,
        path: &str,
        fill: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result<()> {
        self.files.write(path, fill).map_err(unwritable)
    }

    pub(crate) fn write_text(&self, path: &str, text: &str) -> Result<()> {
        self.write(path, |mut file| file.write_all(text.as_bytes()))
    }

    /// Has any file at `path` removed, because it would seem to be one of these results.
    pub(super) fn retire(&self, path: &str) {
        self.retired.lock().unwrap_or_else(PoisonError::into_inner).push(self.folder.join(path));
    }

    /// Where the files will be, in order.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files.paths()
    }

    /// Moves the files into place, and removes the retired ones.
    pub(crate) fn publish(self) -> Result<()> {
        let mut retired = self.retired.into_inner().unwrap_or_else(PoisonError::into_inner);
        retired.retain(|path| path.is_file());
        retired.sort();
        // A file that is read-only, or open in Excel, stops the run before anything has changed.
        for path in &retired {
            File::options().write(true).open(path).map_err(|cause| irremovable(path, &cause))?;
        }
        self.files.publish().map_err(unwritable)?;
        for path in &retired {
            match fs::remove_file(path) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(irremovable(path, &cause));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn unwritable(Unwritable { path, cause }: Unwritable) -> Error {
    error!(
        Output,
        "{path} cannot be written: {cause}.\n  Close any program that has it open, check the free space, or choose another --out.",
        "{path} に書き込めません: {cause}。\n  開いているプログラムを閉じるか、空き容量を確認するか、別の --out を指定してください。",
        path = path.display(),
        cause = Text::from(&cause),
    )
}

fn irremovable(path: &Path, cause: &io::Error) -> Error {
    error!(
        Output,
        "{path} is an earlier run's, and cannot be removed: {cause}.\n  Close any program that has it open, move it, or choose another --out.",
        "以前の実行結果である {path} を削除できません: {cause}。\n  開いているプログラムを閉じるか、ファイルを移動するか、別の --out を指定してください。",
        path = path.display(),
        cause = Text::from(cause),
    )
}
