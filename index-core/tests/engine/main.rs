//! The engine's promises, through its public API.

mod one_pass;
mod views;
