//! What a market folder holds and from where, and how an import is taken back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use index_core::{NaiveDate, Text, text};
use itertools::Itertools;

use super::commit::Commit;
use super::gathered::{Claims, Gathered};
use super::layouts;
use super::register::{EARLIER, FileId, Register};
use super::snapshots::Snapshots;
use super::{Import, ImportSummary, prices};
use crate::{Error, folder, journal};

const NOT_RESTORED: Text = Text::fixed(
    "A forgotten file had taken the place of rows of an earlier one, which cannot be restored. To \
     have them back, import the earlier file again.",
    "取り消したファイルは以前のファイルの行を置き換えており、その行は復元できません。\
     元に戻すには、以前のファイルを取り込み直してください。",
);

/// A file whose rows a market folder holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportedFile {
    /// What [`Import::forget`] calls it. `earlier` is all that jpindex 0.1 imported.
    pub id: String,
    /// Where it was: from the market folder if it lay in that, and else absolute.
    pub path: String,
    /// What it was taken for.
    pub layouts: Vec<Text>,
    /// How many of its rows are kept, by their kind, whether or not they stand in the tables.
    pub rows: BTreeMap<&'static str, usize>,
    /// The first and the last day of its prices.
    pub prices: Option<(NaiveDate, NaiveDate)>,
    /// The id of the later file that replaced some of its rows.
    pub corrected_by: Option<String>,
}

impl Import {
    /// The files that have been imported, in order of path.
    ///
    /// # Errors
    ///
    /// If the market folder is not there or cannot be read.
    pub fn list(&self) -> Result<Vec<ImportedFile>, Error> {
        let _lock = journal::lock_for_reading(&self.folder)?;
        journal::check_format(&self.folder)?;
        folder::sources(&self.folder)?;
        let mut register = Register::new(&self.folder);
        register.read(&self.folder)?;
        let mut counts = Counts::new();
        let mut count = |file, kind| *counts.entry(file).or_default().entry(kind).or_default() += 1;
        Claims::count(&self.folder, &mut count)?;
        Snapshots::count(&self.folder, &mut count)?;
        prices::count(&self.folder, &mut count)?;

        let mut files = Vec::new();
        for (id, file) in &register.earlier {
            let later = file.corrected_by.filter(|id| register.earlier.contains_key(id));
            files.push(ImportedFile {
                id: id.to_string(),
                path: file.path.clone(),
                layouts: file.layouts.iter().map(|name| layouts::title(name)).collect(),
                rows: counts.remove(id).unwrap_or_default(),
                prices: file.prices,
                corrected_by: later.map(String::from),
            });
        }
        if let Some(rows) = counts.remove(&FileId::default()) {
            files.push(ImportedFile { id: EARLIER.to_owned(), rows, ..ImportedFile::default() });
        }
        files.sort_by(|a, b| (&a.path, a.prices).cmp(&(&b.path, b.prices)));
        Ok(files)
    }

    /// Takes back what was imported from `source`: an [id](ImportedFile::id), a file, or a folder
    /// or an archive of files. It need not exist any more. The rows that it outranked stand again,
    /// and the user's own rows stay.
    ///
    /// # Errors
    ///
    /// If nothing was imported from there. The folder is then as it was.
    pub fn forget(&self, source: &str) -> Result<ImportSummary, Error> {
        journal::check_format(&self.folder)?;
        folder::sources(&self.folder)?;
        let mut gathered = Gathered::new(&self.folder)?;
        let mut summary = ImportSummary::default();
        let commit = Commit::begin(&self.folder, self.dry_run)?;
        let register = &mut gathered.register;
        register.read(&self.folder)?;
        register.withdrawn = named(source, register)?;
        for id in &register.withdrawn {
            match register.earlier.get(id) {
                Some(file) => summary.assume(text!(
                    "{path} ({id}) is forgotten.",
                    "{path}（{id}）の取り込みを取り消しました。",
                    path = file.path
                )),
                None => summary.assume(Text::fixed(
                    "All that was imported in format 1 is forgotten.",
                    "形式1で取り込んだ内容をすべて取り消しました。",
                )),
            }
        }
        for (id, file) in &register.earlier {
            let is_withdrawn = |id| register.withdrawn.contains(&id);
            if file.corrected_by.is_some_and(is_withdrawn) && !is_withdrawn(*id) {
                summary.warn(NOT_RESTORED, Text::of(&file.path));
            }
        }
        for file in register.withdrawn.iter().filter_map(|id| register.earlier.get(id)) {
            if file.has_replaced {
                summary.warn(
                    NOT_RESTORED,
                    text!("{path}, as it was before", "{path} の以前の内容", path = file.path),
                );
            }
        }
        super::store(gathered, commit, summary)
    }
}

type Counts = BTreeMap<FileId, BTreeMap<&'static str, usize>>;

/// The files that a user means by `source`. A bare name will do, if only one path has it.
fn named(source: &str, register: &Register) -> Result<BTreeSet<FileId>, Error> {
    let id = FileId::parse(source);
    if source == EARLIER || register.earlier.contains_key(&id) {
        return Ok([id].into());
    }
    let files = || register.earlier.iter();
    let place = register.locate(Path::new(source));
    let is_under = |path: &str| !place.is_empty() && Path::new(path).starts_with(&place);
    let mut found = files().filter(|(_, it)| it.path == source || is_under(&it.path)).collect_vec();
    if found.is_empty() {
        found = files().filter(|(_, file)| file.name() == source).collect();
        let paths = found.iter().map(|(_, file)| &file.path).unique().collect_vec();
        if paths.len() > 1 {
            let problem = text!(
                "could be {paths}",
                "{paths} のどれを指すのか分かりません",
                paths = Text::join(paths.iter().take(5), Text::fixed(" or ", "、"))
            );
            return Err(Error::file(
                source,
                problem,
                Text::fixed(
                    "Give its whole path, or its id in --list.",
                    "パス全体か、`--list` に表示される ID を指定してください。",
                ),
            ));
        }
    }
    if found.is_empty() {
        let remedy = Text::fixed(
            "`jpindex import --list` shows each file's id and path.",
            "各ファイルの ID とパスは `jpindex import --list` で確認してください。",
        );
        return Err(Error::file(
            source,
            Text::fixed(
                "has not been imported into this folder",
                "このフォルダには取り込まれていません",
            ),
            remedy,
        ));
    }
    Ok(found.into_iter().map(|(id, _)| *id).collect())
}
