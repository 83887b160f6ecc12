//! The `jpindex` binary, run as a user runs it. [`project`] is the harness.

mod arguments;
mod bad_input;
mod caveats;
mod check;
mod compatibility;
mod daily;
mod docs;
mod downloads;
mod evenings;
mod help;
mod import;
mod import_providers;
mod import_vendor_faults;
mod import_vendors;
mod limits;
mod live;
mod output;
mod project;
mod publishing;
mod questions;
mod refusals;
mod report;
mod results;
mod sample;
mod spellings;
mod stand_ins;
