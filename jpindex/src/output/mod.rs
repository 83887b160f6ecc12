//! The result folder: its tables, their formats, and how they get there whole.

mod csv;
mod draft;
mod table;
pub(crate) mod tables;

pub(crate) use draft::Draft;
