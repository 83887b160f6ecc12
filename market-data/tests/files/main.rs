//! Files in, tables and findings out, through the library. [`project`] is the harness.

mod findings;
mod import;
mod limits;
mod project;
mod spellings;
mod stand_ins;
