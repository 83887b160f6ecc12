//! From the paths that were given to sheets, each of which goes to its layout.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::evidence::Evidence;
use super::gathered::Gathered;
use super::hints::Hints;
use super::input::Input;
use super::{ImportSummary, json, layouts};
use crate::sheet::{self, Source};
use crate::{Error, folder, limits};

/// An end to a link that loops.
const MAX_DEPTH: usize = 12;
/// What comes with data in a folder or an archive, and is none.
const DOCUMENTS: [&str; 8] = ["md", "pdf", "html", "py", "ipynb", "log", "ini", "png"];

/// Reads the paths, which each come after their revision, and reports every problem at once.
pub(super) fn read(
    mut paths: Vec<(u64, PathBuf)>,
    market: &Path,
    hints: &Hints,
    gathered: &mut Gathered,
    summary: &mut ImportSummary,
) -> Result<(), Error> {
    let evidence = &mut Evidence { gathered, summary };
    let tables = folder::sources(market).unwrap_or_default().into_values().flatten();
    let tables =
        tables.filter_map(|source| Path::new(&source.name()).canonicalize().ok()).collect();
    let mut reader = Reader { hints, evidence, tables, revision: 0, problems: Error::default() };
    paths.sort();
    for (revision, path) in paths {
        reader.revision = revision;
        reader.path(&path, 0);
    }
    reader.problems.or(())
}

struct Reader<'a, 'e> {
    hints: &'a Hints,
    evidence: &'a mut Evidence<'e>,
    revision: u64,
    /// The market folder's own files, which may lie under a folder that is imported.
    tables: BTreeSet<PathBuf>,
    problems: Error,
}

impl Reader<'_, '_> {
    fn path(&mut self, path: &Path, depth: usize) {
        let outcome = if path.is_dir() {
            self.folder(path, depth)
        } else if path.canonicalize().is_ok_and(|path| self.tables.contains(&path))
            || depth > 0 && self.passes_over(&path.to_string_lossy())
        {
            Ok(())
        } else if let Some(archive) = archive(path) {
            self.archive(path, archive)
        } else {
            self.file(&Source::File(path.to_owned()))
        };
        self.problems.merge(outcome.err().unwrap_or_default());
    }

    fn folder(&mut self, path: &Path, depth: usize) -> Result<(), Error> {
        if depth > MAX_DEPTH {
            let remedy = "Check for a link that loops.";
            return Err(Error::file(path.display(), "is too many folders deep", remedy));
        }
        let entries = folder::entries(path)?;
        if entries.is_empty() && depth == 0 {
            return Err(Error::file(path.display(), "holds no files", "Check the path."));
        }
        entries.iter().for_each(|entry| self.path(entry, depth + 1));
        Ok(())
    }

    fn passes_over(&mut self, name: &str) -> bool {
        let extension = name.rsplit('.').next().unwrap_or_default().to_lowercase();
        let is_document = DOCUMENTS.contains(&extension.as_str());
        if is_document {
            self.evidence.assume(format!("Files that end in .{extension} hold no data."));
        }
        is_document
    }

    fn archive(&mut self, path: &Path, mut archive: zip::ZipArchive<File>) -> Result<(), Error> {
        let mut room = limits::unpacked(path.metadata().map_or(0, |metadata| metadata.len()));
        for at in 0..archive.len() {
            let member =
                archive.by_index(at).map_err(|cause| Error::unreadable(path.display(), cause))?;
            let inner = String::from_utf8_lossy(member.name_raw()).into_owned();
            let is_hidden =
                inner.split('/').any(|part| part.len() > 1 && part.starts_with(['.', '_']));
            if member.is_dir() || is_hidden || self.passes_over(&inner) {
                continue;
            }
            let (name, mut bytes) = (format!("{}/{inner}", path.display()), Vec::new());
            let limit = room.min(limits::WORKBOOK);
            let size = member.take(limit + 1).read_to_end(&mut bytes);
            if size.map_err(|cause| Error::unreadable(&name, cause))? as u64 > limit {
                let problem = "is past the limit on what an archive may unpack to";
                return Err(Error::file(name, problem, "Unpack it, and import the files."));
            }
            room -= bytes.len() as u64;
            let outcome = self.file(&Source::Memory { name, bytes: bytes.into() });
            self.problems.merge(outcome.err().unwrap_or_default());
        }
        Ok(())
    }

    /// A workbook may have other sheets beside those in a known layout.
    fn file(&mut self, source: &Source) -> Result<(), Error> {
        let sheets = match json::open(source, self.evidence.summary)? {
            Some(sheets) => sheets,
            None => sheet::open(source)?,
        };
        let known: Vec<_> = sheets.iter().map(layouts::of).collect();
        if let Some(Err(unknown)) = known.first().filter(|_| known.iter().all(Result::is_err)) {
            return Err(unknown.clone());
        }
        for (sheet, layout) in sheets.iter().zip(known) {
            let Ok(layout) = layout else {
                self.evidence
                    .assume(format!("{} is in no known layout, and is left out.", sheet.name));
                continue;
            };
            self.evidence.gathered.begin(source, layout.name, layout.authority, self.revision);
            (layout.read)(&Input { sheet, source, hints: self.hints }, self.evidence)?;
            *self.evidence.summary.layouts.entry(layout.name).or_default() += 1;
        }
        Ok(())
    }
}

/// The file as a zip archive, if it is one and is no workbook.
fn archive(path: &Path) -> Option<zip::ZipArchive<File>> {
    let (mut file, mut magic) = (File::open(path).ok()?, [0; 2]);
    file.read_exact(&mut magic).ok().filter(|()| magic == *b"PK")?;
    let archive = zip::ZipArchive::new(file).ok()?;
    archive.index_for_name("[Content_Types].xml").is_none().then_some(archive)
}
