//! Files in, a [`Market`](index_core::Market) out.
//!
//! [`load`] reads a market folder, whose tables `docs/tables.md` describes.

mod cell;
mod column;
mod error;
mod findings;
mod folder;
mod header;
mod limits;
mod load;
mod pipeline;
mod prices;
mod row;
mod sample;
mod scan;
mod sheet;
mod stand_ins;
mod tables;
mod write;

pub use error::Error;
pub use findings::{findings, findings_swaying, findings_touching};
pub use load::{Loader, from_text, load};
pub use sample::sample_facts;
pub use stand_ins::{StandIn, Substitution, with_stand_ins};
pub use write::write_folder;

/// A securities code, in any of the spellings that a table may use.
pub fn parse_code(text: &str) -> Option<index_core::Code> {
    cell::code(&cell::fold(text))
}

/// This crate's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
