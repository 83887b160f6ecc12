//! Turns the files that users have into a market folder. `docs/import.md` describes it.
//!
//! Layouts turn files into evidence, which is kept under `.jpindex/`. Every import derives the
//! tables afresh from all the evidence, so the order of the files cannot matter.

mod authority;
mod checks;
mod claim;
mod commit;
mod corrections;
mod derive;
mod disclosure;
mod edits;
mod evidence;
mod files;
mod gathered;
mod held;
mod hints;
mod holdings;
mod input;
mod json;
mod layouts;
mod merge;
mod names;
mod order;
mod plain;
mod prices;
mod receipt;
mod register;
mod series;
mod snapshots;
mod summary;

use std::path::{Path, PathBuf};

use self::commit::Commit;
use self::gathered::Gathered;
pub use self::hints::Closes;
use self::hints::Hints;
pub use self::holdings::ImportedFile;
pub use self::receipt::Receipt;
pub use self::summary::{ImportSummary, TableChange};
use crate::{Error, journal};

/// An import into a market folder: all of it, or none.
#[derive(Clone, Debug)]
pub struct Import {
    folder: PathBuf,
    hints: Hints,
    dry_run: bool,
}

impl Import {
    /// An import into `folder`, which is created if need be.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self { folder: folder.as_ref().to_owned(), hints: Hints::default(), dry_run: false }
    }

    /// Works out what would change, and changes nothing.
    #[must_use]
    pub fn dry_run(self, dry_run: bool) -> Self {
        Self { dry_run, ..self }
    }

    /// Imports files, zip archives and folders of them.
    ///
    /// # Errors
    ///
    /// Every unknown file and bad row at once. The folder is then as it was.
    pub fn files(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<ImportSummary, Error> {
        self.revisions(paths.into_iter().map(|path| (path, 0)))
    }

    /// Imports files that each have a revision, such as the second at which it was published.
    /// Where two files of one source disagree, the higher revision wins. A higher revision of the
    /// same path replaces the lower one whole, unless its prices are for other days.
    /// [`files`](Self::files) gives each the revision 0.
    ///
    /// # Errors
    ///
    /// As for [`files`](Self::files).
    pub fn revisions(
        &self,
        files: impl IntoIterator<Item = (impl AsRef<Path>, u64)>,
    ) -> Result<ImportSummary, Error> {
        journal::check_format(&self.folder)?;
        let mut gathered = Gathered::new(&self.folder)?;
        let mut summary = ImportSummary::default();
        let files = files.into_iter().map(|(path, revision)| (revision, path.as_ref().to_owned()));
        let given: Vec<_> = files.collect();
        files::read(given.clone(), &self.folder, &self.hints, &mut gathered, &mut summary)?;

        let commit = Commit::begin(&self.folder, self.dry_run)?;
        gathered.recall(&self.folder, &given, &mut summary)?;
        store(gathered, commit, summary)
    }
}

/// Joins what was gathered with the evidence of earlier imports, and writes the tables afresh.
fn store(
    mut gathered: Gathered,
    mut commit: Commit,
    mut summary: ImportSummary,
) -> Result<ImportSummary, Error> {
    gathered.keep(&mut commit, &mut summary)?;
    let Gathered { claims, snapshots, spool, mut register, .. } = gathered;
    let (splits, codes) = derive::tables(claims, &snapshots, &mut commit, &mut summary)?;
    prices::merge(spool, &splits, codes, &mut register, &mut commit, &mut summary)?;
    register.write(&mut commit)?;
    commit.finish()?;
    Ok(summary)
}
