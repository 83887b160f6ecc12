//! The engine's promises, through its public API.

mod first_error;
mod language;
mod one_pass;
mod views;
