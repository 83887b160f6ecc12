//! Changes to single rules, and how they reach an index's set of rules.

mod reader;
mod setting;

pub(crate) use reader::{Note, Reader};
pub(crate) use setting::{Setting, read_text};
