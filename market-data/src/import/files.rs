//! From the paths that were given to sheets, each of which goes to its layout.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use index_core::{Code, Decimal, Text, text};

use super::evidence::Evidence;
use super::gathered::Gathered;
use super::hints::Hints;
use super::input::{Input, OFFER_MAP};
use super::layouts::{Layout, Recogniser, is_data};
use super::{ImportSummary, json};
use crate::header::{key, key_and_unit};
use crate::sheet::{self, Sheet, Source};
use crate::{Error, folder, limits};

/// An end to a link that loops.
const MAX_DEPTH: usize = 12;
/// The ends of the names of what comes with data in a folder or an archive, and is none: documents,
/// and what operating systems and browsers leave.
const LITTER: [&str; 17] = [
    ".md",
    ".pdf",
    ".html",
    ".py",
    ".ipynb",
    ".log",
    ".ini",
    ".png",
    ".jpg",
    ".lnk",
    ".url",
    ".webloc",
    ".crdownload",
    "thumbs.db",
    "zone.identifier",
    ":com.dropbox.attrs",
    "icon\r",
];

/// Reads the paths, which each come after their revision, and reports every problem at once.
pub(super) fn read(
    mut paths: Vec<(u64, PathBuf)>,
    market: &Path,
    hints: &Hints,
    gathered: &mut Gathered,
    summary: &mut ImportSummary,
) -> Result<(), Error> {
    let tables = folder::sources(market).unwrap_or_default().into_values().flatten();
    let tables =
        tables.filter_map(|source| Path::new(&source.name()).canonicalize().ok()).collect();
    let mut reader = Reader {
        hints,
        gathered,
        summary,
        tables,
        revision: 0,
        recogniser: Recogniser::default(),
        mapped: BTreeSet::new(),
        problems: Error::default(),
    };
    paths.sort();
    for (revision, path) in paths {
        reader.revision = revision;
        reader.path(&path, 0);
    }
    for (from, _) in hints.columns.iter().filter(|(from, _)| !reader.mapped.contains(from)) {
        let problem = Text::fixed(
            "names a column that no file has",
            "この名前の列は、どのファイルにもありません",
        );
        let error = Error::file(
            text!("--map {from}", "オプション `--map {from}`"),
            problem,
            Text::fixed(
                "Write it as the file's header does.",
                "ファイルの見出しと同じ表記で指定してください。",
            ),
        );
        reader.problems.merge(error);
    }
    reader.problems.or(())
}

struct Reader<'a> {
    hints: &'a Hints,
    gathered: &'a mut Gathered,
    summary: &'a mut ImportSummary,
    recogniser: Recogniser,
    /// The headers of `--map` that some file has had.
    mapped: BTreeSet<String>,
    revision: u64,
    /// The market folder's own files, which may lie under a folder that is imported.
    tables: BTreeSet<PathBuf>,
    problems: Error,
}

impl Reader<'_> {
    fn path(&mut self, path: &Path, depth: usize) {
        let outcome = if path.is_dir() {
            self.folder(path, depth)
        } else if path.canonicalize().is_ok_and(|path| self.tables.contains(&path))
            || depth > 0
                && self
                    .passes_over(&path.to_string_lossy(), path.metadata().map_or(1, |it| it.len()))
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
            let remedy = Text::fixed(
                "Check for a link that loops.",
                "リンクが循環していないか確認してください。",
            );
            return Err(Error::file(
                path.display(),
                Text::fixed("is too many folders deep", "フォルダの階層が深すぎます"),
                remedy,
            ));
        }
        let entries = folder::entries(path)?;
        if entries.is_empty() && depth == 0 {
            return Err(Error::file(
                path.display(),
                Text::fixed("holds no files", "ファイルが1つもありません"),
                Text::fixed("Check the path.", "パスを確認してください。"),
            ));
        }
        entries.iter().for_each(|entry| self.path(entry, depth + 1));
        Ok(())
    }

    /// Whether a file that was not asked for by name holds no data.
    fn passes_over(&mut self, name: &str, size: u64) -> bool {
        let lower = name.to_lowercase();
        if let Some(end) = LITTER.iter().find(|end| lower.ends_with(*end)) {
            self.summary.assume(text!(
                "Files that end in {end} hold no data.",
                "名前が `{end}` で終わるファイルは、データではないものとしました。",
                end = end.trim_end()
            ));
            return true;
        } else if size == 0 {
            self.summary.warn(
                Text::fixed("Empty files were passed over.", "空のファイルを読み飛ばしました。"),
                Text::of(name),
            );
        }
        size == 0
    }

    fn archive(&mut self, path: &Path, mut archive: zip::ZipArchive<File>) -> Result<(), Error> {
        let mut room = limits::unpacked(path.metadata().map_or(0, |metadata| metadata.len()));
        for at in 0..archive.len() {
            let member =
                archive.by_index(at).map_err(|cause| Error::undecodable(path.display(), cause))?;
            let inner = String::from_utf8_lossy(member.name_raw()).into_owned();
            let is_hidden =
                inner.split('/').any(|part| part.len() > 1 && part.starts_with(['.', '_']));
            if member.is_dir() || is_hidden || self.passes_over(&inner, member.size()) {
                continue;
            }
            let name = format!("{}/{inner}", path.display());
            let mut bytes = Vec::new();
            let limit = room.min(limits::WORKBOOK);
            let size = member.take(limit + 1).read_to_end(&mut bytes);
            if size.map_err(|cause| Error::unreadable(&name, cause))? as u64 > limit {
                let problem = Text::fixed(
                    "is past the limit on what an archive may unpack to",
                    "アーカイブの展開後のサイズが上限を超えています",
                );
                return Err(Error::file(
                    name,
                    problem,
                    Text::fixed(
                        "Unpack it, and import the files.",
                        "展開してから、ファイルを取り込んでください。",
                    ),
                ));
            }
            room -= bytes.len() as u64;
            let outcome = self.file(&Source::Memory { name, bytes: bytes.into() });
            self.problems.merge(outcome.err().unwrap_or_default());
        }
        Ok(())
    }

    /// A workbook may have other sheets beside those in a known layout.
    fn file(&mut self, source: &Source) -> Result<(), Error> {
        let sheets = match json::open(source, self.summary)? {
            Some(sheets) => sheets,
            None => sheet::open(source)?,
        };
        self.sheets(source, sheets)
    }

    fn sheets(&mut self, source: &Source, mut sheets: Vec<Sheet>) -> Result<(), Error> {
        sheets.iter_mut().for_each(|sheet| self.rename_columns(sheet));
        let known: Vec<_> = sheets.iter().map(|sheet| self.recogniser.layout(sheet)).collect();
        if let Some(Err(unknown)) = known.first().filter(|_| known.iter().all(Result::is_err)) {
            return Err(unknown.clone());
        }
        for (sheet, layout) in sheets.iter().zip(known) {
            match layout {
                Ok(layout) => self.sheet(source, sheet, layout)?,
                Err(_) if sheet.head.iter().any(is_data) => {
                    let concern = text!(
                        "Sheets are in no known layout, and were left out. {OFFER_MAP}",
                        "対応していないレイアウトのシートを除きました。{OFFER_MAP}"
                    );
                    self.summary.warn(concern, sheet.name.clone());
                }
                Err(_) => self.summary.assume(text!(
                    "{sheet} holds no data.",
                    "{sheet} にはデータがありません。",
                    sheet = sheet.name
                )),
            }
        }
        Ok(())
    }

    fn sheet(
        &mut self,
        source: &Source,
        sheet: &Sheet,
        layout: &'static Layout,
    ) -> Result<(), Error> {
        self.gathered.begin(source, layout.name.english(), layout.authority, self.revision);
        let input = Input::new(sheet, source, self.hints);
        let mut evidence = Evidence::new(&input, self.gathered, self.summary);
        (layout.read)(&input, &mut evidence)?;
        let has_list = evidence.has_list;
        let mut receipt = evidence.finish()?;

        if let Some(doubt) = sheet.doubt() {
            let sentences = [doubt.concern.message(), doubt.concern.remedy()];
            self.summary.warn(Text::join(sentences, Text::fixed(". ", "。")), doubt.detail_text());
        }
        let notes = input.into_notes();
        if let Some(file) = self.gathered.register.fresh.get_mut(&self.gathered.origin.file) {
            file.flags = self.hints.subject();
            file.has_skipped_rows |= !notes.skipped.is_empty();
        }
        if has_list && !notes.skipped.is_empty() {
            let concern = Text::fixed(
                "A stock whose row was left out of a list of members is taken to have left that \
                 day. If it did not, mend the row and import the file again.",
                "構成銘柄のリストで行を読み飛ばした銘柄は、その日に除外されたものとして扱います。\
                 そうでなければ、行を修正して取り込み直してください。",
            );
            self.summary.warn(concern, sheet.name.clone());
        }
        for row in notes.skipped.lines() {
            self.summary.warn(
                Text::fixed(
                    "Bad rows were left out, as --skip-bad-rows asks.",
                    "`--skip-bad-rows` の指定により、不正な行を読み飛ばしました。",
                ),
                row,
            );
        }
        receipt.absorb(notes.receipt);
        receipt.files.push(sheet.name.clone());
        let is_odd =
            |code: &Code| code.bytes().next().is_none_or(|it| !(b'1'..=b'9').contains(&it));
        // An index's name may stand in a column of codes.
        let has_levels = !receipt.variants.is_empty();
        receipt.codes.retain(|code| !(has_levels && is_odd(code)));
        for code in receipt.codes.iter().filter(|code| is_odd(code)) {
            let concern = Text::fixed(
                "Codes are not those of Tokyo stocks, which start with a digit from 1 to 9. They \
                 were taken as stocks.",
                "東証の銘柄コード（先頭が1〜9の数字）ではないコードがあります。\
                 そのまま銘柄として扱いました。",
            );
            self.summary.warn(concern, Text::of(format_args!("{}: {code}", sheet.name)));
        }
        self.summary.file(&layout.name, receipt);
        Ok(())
    }

    /// Applies `--map` to the first row that has any of its headers. A column that had the new name
    /// gives it up.
    fn rename_columns(&mut self, sheet: &mut Sheet) {
        let columns = &self.hints.columns;
        let mapping = |cell: &str| {
            let (bare, _) = key_and_unit(cell);
            columns.iter().find(|(from, _)| key(from) == key(cell) || key(from) == bare)
        };
        let mut rows = sheet.head.iter_mut().filter(|_| !columns.is_empty());
        let Some(header) = rows.find(|record| record.cells.iter().any(|it| mapping(it).is_some()))
        else {
            return;
        };
        let used: Vec<_> = header.cells.iter().filter_map(|cell| mapping(cell)).collect();
        for cell in &mut header.cells {
            match mapping(cell) {
                Some((_, to)) if !to.is_empty() => *cell = with_unit_of(cell, to),
                None if used.iter().all(|(_, to)| key(to) != key(cell)) => {}
                _ => cell.clear(),
            }
        }
        self.mapped.extend(used.into_iter().map(|(from, _)| from.clone()));
    }
}

/// A column's new name, with the unit of its old one unless it gives its own.
fn with_unit_of(old: &str, new: &str) -> String {
    let (bare, unit) = key_and_unit(old);
    if unit.is_none_or(|unit| unit == Decimal::ONE) || key_and_unit(new).1.is_some() {
        return new.to_owned();
    }
    format!("{new}{}", &key(old)[bare.len()..])
}

/// The file as a zip archive, if it is one and is no workbook.
fn archive(path: &Path) -> Option<zip::ZipArchive<File>> {
    let (mut file, mut magic) = (File::open(path).ok()?, [0; 2]);
    file.read_exact(&mut magic).ok().filter(|()| magic == *b"PK")?;
    let archive = zip::ZipArchive::new(file).ok()?;
    archive.index_for_name("[Content_Types].xml").is_none().then_some(archive)
}
