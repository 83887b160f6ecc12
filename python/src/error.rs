//! Errors, on their way to the exceptions of `jpindex/_errors.py`.

use std::fmt::Display;

use jpindex::index_core::text;
use jpindex::{Caveats, ErrorKind, Text};
use pyo3::prelude::*;

use crate::language;

pub(crate) type Outcome<T> = Result<T, Failure>;

pub(crate) enum Failure {
    /// `exception` is the name of its class.
    Own {
        exception: &'static str,
        message: Text,
        caveats: Caveats,
    },
    Python(PyErr),
}

impl Failure {
    pub(crate) fn usage(message: Text) -> Self {
        Self::Own { exception: "UsageError", message, caveats: Caveats::default() }
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        let message = text!(
            "jpindex itself failed: {cause}.\n  Please report it, with the call that you made.",
            "jpindex の内部でエラーが起きました（`{cause}`）。\n  実行した内容を添えて報告してください。"
        );
        Self::Own { exception: "Error", message, caveats: Caveats::default() }
    }
}

impl From<jpindex::Error> for Failure {
    fn from(error: jpindex::Error) -> Self {
        let exception = match error.kind() {
            ErrorKind::Usage => "UsageError",
            ErrorKind::Input => "InputError",
            ErrorKind::CannotRun => "CannotRunError",
            ErrorKind::Refused => "RefusedError",
            ErrorKind::Output => "OutputError",
            _ => "Error",
        };
        Self::Own { exception, message: error.text().clone(), caveats: error.caveats().clone() }
    }
}

impl From<jpindex::market_data::Error> for Failure {
    fn from(error: jpindex::market_data::Error) -> Self {
        jpindex::Error::from(error).into()
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::Own { exception, message, caveats } => Python::attach(|py| {
                raised(py, exception, &message, &caveats).unwrap_or_else(|error| error)
            }),
        }
    }
}

fn raised(py: Python, exception: &str, message: &Text, caveats: &Caveats) -> PyResult<PyErr> {
    let arguments = (exception, message.in_language(language::chosen()), language::json(caveats)?);
    let error = py.import("jpindex._errors")?.call_method1("failure", arguments)?;
    Ok(PyErr::from_value(error))
}
