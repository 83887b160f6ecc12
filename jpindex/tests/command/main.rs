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
mod every_table;
mod flows;
mod help;
mod import;
mod index_files;
mod live;
mod output;
mod project;
mod publishing;
mod questions;
mod rebalance;
mod refusals;
mod report;
mod research;
mod results;
mod sample;
mod stand_ins;
