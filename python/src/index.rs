//! An index under its rules.

use std::path::PathBuf;

use jpindex::{RuleChanges, index_file};
use pyo3::prelude::*;
use serde_json::json;

use crate::error::Outcome;
use crate::work::guarded;
use crate::{arguments, language};

#[pyclass(frozen, from_py_object, module = "jpindex._native")]
#[derive(Clone)]
pub(crate) struct Index(pub(crate) jpindex::Index);

pub(crate) fn unwrapped(indices: Vec<Index>) -> Vec<jpindex::Index> {
    indices.into_iter().map(|index| index.0).collect()
}

#[pymethods]
impl Index {
    #[staticmethod]
    fn all() -> Vec<Self> {
        jpindex::Index::all().into_iter().map(Self).collect()
    }

    #[staticmethod]
    fn named(name: &str) -> Outcome<Self> {
        guarded(|| Ok(Self(jpindex::Index::named(name)?)))
    }

    #[staticmethod]
    fn from_file(path: PathBuf) -> Outcome<Self> {
        guarded(|| Ok(Self(jpindex::Index::from_file(path)?)))
    }

    #[staticmethod]
    fn from_keys(keys: &str) -> Outcome<Self> {
        guarded(|| Ok(Self(jpindex::Index::from_keys(&arguments::json(keys)?)?)))
    }

    #[staticmethod]
    fn create_file(path: PathBuf, like: Option<&str>) -> Outcome<Self> {
        guarded(|| Ok(Self(jpindex::Index::create_file(path, like, language::chosen())?)))
    }

    /// The indices under the rules of a file, and then of `rules`, whose values are JSON.
    #[staticmethod]
    fn changed(
        indices: Vec<Self>,
        file: Option<PathBuf>,
        rules: Vec<(String, String)>,
    ) -> Outcome<Vec<Self>> {
        guarded(|| {
            let mut changes = RuleChanges::default();
            if let Some(file) = file {
                changes = changes.file(file)?;
            }
            for (rule, value) in rules {
                changes = changes.set_to(&rule, &arguments::json(&value)?)?;
            }
            Ok(changes.apply_to_all(&unwrapped(indices))?.into_iter().map(Self).collect())
        })
    }

    fn id(&self) -> &'static str {
        self.0.id()
    }

    fn name(&self) -> &str {
        self.0.profile().name.in_language(language::chosen())
    }

    fn rules(&self) -> Outcome<String> {
        language::json(&self.0.rules())
    }
}

#[pyfunction]
pub(crate) fn measures() -> Outcome<String> {
    language::chosen().write(|| {
        let notes = index_file::measures();
        let rows = notes
            .iter()
            .map(|it| json!({ "name": it.name, "label": it.label, "definition": it.definition }));
        language::json(&rows.collect::<Vec<_>>())
    })
}
