//! Files in, tables and findings out, through the library. [`project`] is the harness.

mod findings;
mod import;
mod japanese;
mod limits;
mod messages;
mod project;
mod spellings;
mod stand_ins;
