//! Indices that a user declares in a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use index_core::Methodology;
use index_file::{EXAMPLES, IndexFile};
use itertools::Itertools;

use crate::error::{error, fail};
use crate::index::shared;
use crate::wording::suggestion;
use crate::{Index, Result, catalog, rules};

/// The id of a new file whose name has no letter or digit of ASCII.
const FALLBACK_ID: &str = "my-index";

impl Index {
    /// Reads an [index file](index_file). Every call takes it as it takes those that are built in.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or has a mistake. The error gives the line and the column.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = rules::read_text(path, "`jpindex new NAME.toml` writes an index file.")?;
        Self::declared(&path.display().to_string(), &text)
    }

    /// The same, from the text of such a file.
    ///
    /// ```
    /// use jpindex::{Dataset, Index, ReviewOptions};
    ///
    /// let index = Index::from_toml(r#"
    ///     id = "cheap-20"
    ///     schedule.base_months = [5]
    ///     universe.list = "topix100"
    ///     rank = { by = "pbr", order = "lowest", count = 20 }
    ///     weights.by = "equal"
    /// "#)?;
    /// let review = Dataset::sample().review(&index, &ReviewOptions::default())?;
    /// assert_eq!(review.additions.len() + review.staying.len(), 20);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it has a mistake.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::declared("the index's TOML", text)
    }

    fn declared(name: &str, text: &str) -> Result<Self> {
        let place = |position: Option<_>| match position {
            Some(position) => format!("{name}, {position}"),
            None => name.to_owned(),
        };
        let file = IndexFile::parse(text).map_err(|cause| {
            error!(Input, "{}: {}.\n  {}", place(cause.position), cause.problem, cause.remedy)
        })?;
        let id = file.profile().id;
        if catalog::ids().contains(&id) {
            let place = place(file.position("id"));
            fail!(
                Input,
                "{place}: `{id}` is the id of a built-in index.\n  Choose another, such as \"my-{id}\"."
            );
        }
        let index = Self::from_recipe(move |reader| shared(reader.of_file(&file)))?;
        Ok(Self { is_file: true, ..index })
    }

    /// Writes a commented index file that runs as it is, and returns its index. `like` is a built-in
    /// index or another of the [`EXAMPLES`]. The id comes from the file's name.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("My Yield.toml");
    /// assert_eq!(jpindex::Index::create_file(&path, Some("topix-hd40"))?.id(), "my-yield");
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such example, or the file is already there or cannot be written.
    pub fn create_file(path: impl AsRef<Path>, like: Option<&str>) -> Result<Self> {
        let path = path.as_ref();
        let wanted = like.map(|name| name.to_lowercase().replace('_', "-"));
        let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
        let Some(example) = EXAMPLES.iter().find(|example| is_wanted(example.name)) else {
            let names = || EXAMPLES.iter().map(|example| example.name);
            let nearest = suggestion(&wanted.unwrap_or_default(), names());
            fail!(Usage, "there is no such example. {nearest}They are: {}.", names().join(", "));
        };
        let text = example.with_id(&id_of(path)).to_string();
        let name = path.display().to_string();
        let index = Self::from_toml(&text)
            .or_else(|_| Self::from_toml(example.with_id(FALLBACK_ID).english()))?;
        match write_new(path, &example.with_id(index.id()).to_string()) {
            Ok(()) => Ok(index),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                fail!(
                    Output,
                    "{name} is already there.\n  Choose another name, or remove it first."
                )
            }
            Err(cause) => fail!(Output, "{name} cannot be written: {cause}.\n  Check its folder."),
        }
    }
}

/// A file's name as an id. It is empty if nothing of the name can be one.
fn id_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let id = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).join("-");
    let is_number = id.starts_with(|c: char| c.is_ascii_digit());
    if is_number || catalog::ids().any(|built_in| built_in == id) { format!("my-{id}") } else { id }
}

/// Writes the whole file or none of it, and never over another.
fn write_new(path: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    let written = File::create_new(path)?.write_all(text.as_bytes());
    if written.is_err() {
        let _ = std::fs::remove_file(path);
    }
    written
}
