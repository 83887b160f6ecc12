//! The `jpindex` binary, run as a user runs it. [`project`] is the harness.

mod arguments;
mod bad_input;
mod check;
mod output;
mod project;
mod publishing;
mod results;
mod sample;
mod stand_ins;
