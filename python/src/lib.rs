//! The native part of the Python package. It turns arguments into the library's types, makes one
//! call, and hands the result back as JSON and Arrow tables. `jpindex/_native.pyi` has its types.

#![cfg(feature = "extension")]

mod answer;
mod arguments;
mod dataset;
mod error;
mod folder;
mod frames;
mod index;
mod language;
mod live;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and returns its exit code.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| jpindex::cli::run(&arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    // A decoder's panic on a damaged file becomes an error, and needs no message of its own.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !jpindex::market_data::panic_is_caught() {
            usual(panic);
        }
    }));
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Answer>()?;
    module.add_class::<dataset::Dataset>()?;
    module.add_class::<frames::ArrowTable>()?;
    module.add_class::<index::Index>()?;
    module.add_class::<live::Live>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(folder::fetch, module)?)?;
    module.add_function(wrap_pyfunction!(folder::forget, module)?)?;
    module.add_function(wrap_pyfunction!(folder::import_files, module)?)?;
    module.add_function(wrap_pyfunction!(folder::imported_files, module)?)?;
    module.add_function(wrap_pyfunction!(index::measures, module)?)?;
    module.add_function(wrap_pyfunction!(language::language, module)?)?;
    module.add_function(wrap_pyfunction!(language::set_language, module)?)?;
    Ok(())
}
