//! `jpindex fetch jquants` and its client, against a mock of the service on loopback.
//!
//! Whatever has to wait runs on the library with a [`trial`]'s clock. The rest runs the binary.

mod command;
mod coverage;
mod faults;
mod key;
mod mock;
mod plans;
#[allow(dead_code, unused_imports, reason = "it is the harness of the command's suite")]
#[path = "../command/project.rs"]
mod project;
mod resuming;
mod sample;
mod server;
mod trial;
mod whole_way;
