//! Files in, a [`Market`](index_core::Market) out.
//!
//! [`load`] reads a market folder, whose tables `docs/tables.md` describes.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("prices.csv"), "日付,銘柄コード,終値\n2025/6/30,1301,4500\n")?;
//! let market = market_data::load(folder.path())?;
//! assert!(market.facts().prices.is_priced(index_core::date(2025, 6, 30)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! All but `arrow` are on by default. With none, the crate still reads and writes CSV and makes the sample.
//!
//! | Feature | Adds |
//! |---|---|
//! | `parquet` | Reading Parquet files |
//! | `arrow` | `Frame`, a table of Arrow columns that is read like a file |
//! | `workbooks` | Reading `.xlsx` and `.xls` files |
//! | `import` | `Import`, which turns vendors' and providers' files into a market folder |
//! | `network` | `jquants`, the J-Quants client |

#![cfg_attr(
    not(all(feature = "import", feature = "parquet", feature = "workbooks")),
    allow(
        dead_code,
        unused_imports,
        reason = "the shared reader has parts that only these features call"
    )
)]

mod acceptance;
mod cell;
mod column;
mod complaint;
#[doc(hidden)]
pub mod csv_text;
mod error;
mod findings;
mod flusher;
mod folder;
mod formula;
mod header;
mod holdings;
#[cfg(feature = "import")]
mod import;
mod journal;
#[cfg(feature = "network")]
pub mod jquants;
mod limits;
mod load;
mod prices;
#[doc(hidden)]
pub mod publish;
mod row;
mod sample;
mod scan;
mod sheet;
mod stand_ins;
mod tables;
mod write;

pub use acceptance::Acceptance;
pub use error::Error;
pub use findings::{findings, findings_swaying, findings_touching};
#[cfg(feature = "arrow")]
pub use holdings::holdings_from_frame;
pub use holdings::read_holdings;
#[cfg(feature = "import")]
pub use import::{Closes, ImportedFile, Receipt};
#[cfg(feature = "import")]
pub use import::{Import, ImportSummary, TableChange};
pub use journal::imported_layouts;
#[cfg(feature = "arrow")]
pub use load::from_frames;
pub use load::{Loader, from_text, load};
pub use sample::sample_facts;
#[cfg(feature = "arrow")]
pub use sheet::Frame;
pub use sheet::panic_is_caught;
pub use stand_ins::{StandIn, Substitution, with_stand_ins};
pub use write::write_folder;

/// The made-up sample market, the same on every call.
///
/// # Panics
///
/// Never: its facts come from a fixed seed, and the tests check them.
pub fn sample() -> index_core::Market {
    index_core::Market::new(sample_facts()).expect("the sample's facts are sound")
}

/// A securities code, in any of the spellings that a table may use.
pub fn parse_code(text: &str) -> Option<index_core::Code> {
    cell::code(&cell::fold(text))
}

/// This crate's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
