//! The state files in a result folder. Replacing one is the act that publishes a day.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use index_core::{Text, text};
use market_data::publish;
use serde::Deserialize;

use super::files::NAMES;
use super::state::{FORMAT_VERSION, State};
use crate::error::{error, fail};
use crate::output::Draft;
use crate::{Error, Result};

const STATE: &str = "state.json";
const LOCK: &str = ".jpindex-daily-lock";

/// A result folder that no other `daily` can read or write for now.
pub(crate) struct Store {
    out: PathBuf,
    _lock: File,
}

impl Store {
    /// Waits for any other run. The system frees the lock of one that is killed.
    pub(crate) fn lock(out: &Path, on_wait: fn()) -> Result<Self> {
        let lock = || {
            fs::create_dir_all(out)?;
            let file = publish::open_lock(&out.join(LOCK))?;
            if let Err(refusal) = file.try_lock() {
                if matches!(refusal, TryLockError::WouldBlock) {
                    on_wait();
                }
                file.lock()?;
            }
            Ok(Self { out: out.to_owned(), _lock: file })
        };
        lock().map_err(|cause| unwritable(out, &cause))
    }

    /// The id of each index that has a history here, in order.
    pub(crate) fn histories(&self) -> Vec<String> {
        let folders = fs::read_dir(&self.out).into_iter().flatten().flatten();
        let with_state = folders.filter(|folder| folder.path().join(STATE).exists());
        let mut ids: Vec<_> =
            with_state.map(|it| it.file_name().to_string_lossy().into_owned()).collect();
        ids.sort();
        ids
    }

    /// Replaces an index's state in one step, which a crash cannot leave half done.
    pub(crate) fn publish(&self, state: &State) -> Result<()> {
        let folder = self.out.join(&state.index);
        let draft = folder.join(".state.json.new");
        let path = folder.join(STATE);
        let replace = || {
            let mut text = serde_json::to_vec(state)?;
            text.push(b'\n');
            publish::replace_file(&path, &draft, &text)?;
            // The rename must reach the disk before any table that shows the new day.
            publish::sync_folder(&folder)
        };
        replace().map_err(|cause| unwritable(&path, &cause))
    }

    /// Makes each CSV file what the state says. One that is so already is left alone.
    pub(crate) fn write_files(&self, state: &State) -> Result<()> {
        let draft = Draft::new(&self.out)?;
        for name in NAMES.map(|name| format!("{name}.csv")) {
            let Some(text) = state.files.get(&name) else { continue };
            let path = format!("{}/{name}", state.index);
            if !fs::read(self.out.join(&path)).is_ok_and(|found| found == text.as_bytes()) {
                draft.write_text(&path, text)?;
            }
        }
        draft.publish()
    }
}

/// The state of an index, if it has been published in `out`.
pub(crate) fn read(out: &Path, index: &str) -> Result<Option<State>> {
    #[derive(Deserialize)]
    struct Version {
        format_version: u64,
    }

    let path = out.join(index).join(STATE);
    let name = path.display();
    let remedy = text!(
        "Restore it from a backup, or use another folder.",
        "バックアップから復元するか、別のフォルダを使ってください。"
    );
    let text = match fs::read(&path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            if path.with_file_name("history.csv").exists() {
                fail!(
                    Input,
                    "{name} is missing, so the history beside it cannot go on.\n  {remedy}",
                    "{name} がないため、同じフォルダの履歴を続けられません。\n  {remedy}"
                );
            }
            return Ok(None);
        }
        read => read.map_err(|cause| {
            error!(
                Input,
                "{name} cannot be read: {cause}",
                "{name} を読み込めません: {cause}",
                cause = Text::from(&cause)
            )
        })?,
    };
    let damaged = |cause| {
        error!(
            Input,
            "{name} is damaged: {cause}.\n  {remedy}",
            "{name} が壊れています（`{cause}`）。\n  {remedy}"
        )
    };
    let Version { format_version } = serde_json::from_slice(&text).map_err(damaged)?;
    if format_version > FORMAT_VERSION {
        fail!(
            Input,
            "{name} has format version {format_version}, and this jpindex reads up to \
             {FORMAT_VERSION}.\n  Upgrade jpindex.",
            "{name} の形式はバージョン {format_version} ですが、この jpindex が読めるのは {FORMAT_VERSION} までです。\n  jpindex を更新してください。"
        );
    }
    let state: State = serde_json::from_slice(&text).map_err(damaged)?;
    let in_order = state.history.is_sorted_by(|a, b| a.date < b.date);
    if state.index != index || !in_order || state.history.last() != Some(state.carry.close()) {
        fail!(
            Input,
            "{name} is damaged: it is not a whole history of {index}.\n  {remedy}",
            "{name} が壊れています。{index} の履歴がそろっていません。\n  {remedy}"
        );
    }
    Ok(Some(state))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let remedy = text!(
        "Check the folder's permissions and free space, or choose another --out.",
        "フォルダのアクセス権と空き容量を確認するか、別の --out を指定してください。"
    );
    let cause = Text::from(cause);
    error!(
        Output,
        "{path} cannot be written: {cause}.\n  {remedy}",
        "{path} に書き込めません: {cause}。\n  {remedy}",
        path = path.display()
    )
}
