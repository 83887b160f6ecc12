//! The language of the package's sentences.

use std::sync::{Mutex, PoisonError};

use jpindex::Language;
use pyo3::prelude::*;
use serde::Serialize;

use crate::arguments::one_of;
use crate::error::{Failure, Outcome};

static CHOSEN: Mutex<Language> = Mutex::new(Language::English);

pub(crate) fn chosen() -> Language {
    *CHOSEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The language of a tag, or with none the chosen one.
pub(crate) fn named(tag: Option<&str>) -> Outcome<Language> {
    let Some(tag) = tag else { return Ok(chosen()) };
    one_of("lang", tag, &[Language::English, Language::Japanese], Language::tag)
}

/// A result as JSON, with its sentences in the chosen language.
pub(crate) fn json(result: &impl Serialize) -> Outcome<String> {
    chosen().write(|| serde_json::to_string(result)).map_err(Failure::internal)
}

#[pyfunction]
pub(crate) fn language() -> &'static str {
    chosen().tag()
}

#[pyfunction]
pub(crate) fn set_language(tag: &str) -> Outcome<()> {
    let language = named(Some(tag))?;
    *CHOSEN.lock().unwrap_or_else(PoisonError::into_inner) = language;
    Ok(())
}
