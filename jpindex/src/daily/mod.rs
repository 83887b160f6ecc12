//! The evening files of `daily`, and the state that they are made from.

mod files;
mod state;
mod store;

pub(crate) use state::{State, Terms};
pub(crate) use store::{Store, read};
