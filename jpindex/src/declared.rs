//! Indices that a user declares in a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use index_core::{Methodology, Text, text};
use index_file::{EXAMPLES, IndexFile, Position};
use itertools::Itertools;

use crate::error::{error, fail};
use crate::index::shared;
use crate::wording::suggestion;
use crate::{Index, Language, Result, catalog, rules};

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
        let text = rules::read_text(
            path,
            text!(
                "`jpindex new NAME.toml` writes an index file.",
                "指数ファイルは `jpindex new NAME.toml` で作成できます。"
            ),
        )?;
        Self::declared(&text, |position| at(Text::of(path.display()), position))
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
        Self::declared(text, |position| at(text!("the index's TOML", "指数の TOML"), position))
    }

    /// The index that a file with these keys and values would declare.
    ///
    /// ```
    /// let keys = serde_json::json!({
    ///     "id": "mine",
    ///     "schedule": { "base_months": [5] },
    ///     "universe": { "list": "topix500" },
    ///     "rank": { "by": "trailing_yield", "count": 30 },
    ///     "weights": { "by": "equal" },
    /// });
    /// assert_eq!(jpindex::Index::from_keys(&keys)?.id(), "mine");
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a key is unknown or missing, or a value is impossible.
    pub fn from_keys(keys: &serde_json::Value) -> Result<Self> {
        let Ok(text) = toml::to_string(keys) else {
            fail!(
                Input,
                "the index's keys must form a table, with no null in it.\n  Leave out a key that has no value.",
                "指数の定義は、空の値を含まないテーブルにしてください。\n  値のないキーは省いてください。"
            );
        };
        Self::declared(&text, |_| text!("the index's keys", "指数の定義"))
    }

    fn declared(text: &str, place: impl Fn(Option<Position>) -> Text) -> Result<Self> {
        let file = IndexFile::parse(text).map_err(|cause| {
            error!(
                Input,
                "{place}: {problem}.\n  {remedy}",
                "{place}: {problem}。\n  {remedy}",
                place = place(cause.position),
                problem = cause.problem,
                remedy = cause.remedy
            )
        })?;
        let id = file.profile().id;
        if catalog::ids().contains(&id) {
            let place = place(file.position("id"));
            fail!(
                Input,
                "{place}: `{id}` is the id of a built-in index.\n  Choose another, such as \"my-{id}\".",
                "{place}: `{id}` は組み込みの指数の id です。\n  \"my-{id}\" など、別の id にしてください。"
            );
        }
        let index = Self::from_recipe(move |reader| shared(reader.of_file(&file)))?;
        Ok(Self { is_file: true, ..index })
    }

    /// Writes a commented index file that runs as it is, and returns its index. `like` is a built-in
    /// index or another of the [`EXAMPLES`]. The id comes from the file's name, and the comments are in
    /// `language`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("My Yield.toml");
    /// let index = jpindex::Index::create_file(&path, Some("topix-hd40"), jpindex::Language::English)?;
    /// assert_eq!(index.id(), "my-yield");
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such example, or the file is already there or cannot be written.
    pub fn create_file(
        path: impl AsRef<Path>,
        like: Option<&str>,
        language: Language,
    ) -> Result<Self> {
        let path = path.as_ref();
        let wanted = like.map(|name| name.to_lowercase().replace('_', "-"));
        let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
        let Some(example) = EXAMPLES.iter().find(|example| is_wanted(example.name)) else {
            let names = || EXAMPLES.iter().map(|example| example.name);
            let nearest = suggestion(&wanted.unwrap_or_default(), names());
            fail!(
                Usage,
                "there is no such example. {nearest}They are: {names}.",
                "その名前のひな形はありません。{nearest}ひな形: {names}。",
                names = Text::list(names())
            );
        };
        let text = example.with_id(&id_of(path));
        let name = path.display().to_string();
        let index = Self::from_toml(text.english())
            .or_else(|_| Self::from_toml(example.with_id(FALLBACK_ID).english()))?;
        match write_new(path, example.with_id(index.id()).in_language(language)) {
            Ok(()) => Ok(index),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                fail!(
                    Output,
                    "{name} is already there.\n  Choose another name, or remove it first.",
                    "{name} はすでにあります。\n  別の名前にするか、先に削除してください。"
                )
            }
            Err(cause) => fail!(
                Output,
                "{name} cannot be written: {cause}.\n  Check its folder.",
                "{name} に書き込めません: {cause}。\n  保存先のフォルダを確認してください。",
                cause = Text::from(&cause)
            ),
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

/// A file's name, and the place in it.
fn at(name: Text, position: Option<Position>) -> Text {
    match position {
        Some(position) => text!("{name}, {position}", "{name}、{position}"),
        None => name,
    }
}
