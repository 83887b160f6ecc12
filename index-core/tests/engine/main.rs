//! The engine's promises, through its public API.

mod language;
mod one_pass;
mod views;
