//! Fetches raw replies and bulk files from J-Quants' API v2. See `docs/jquants.md`.
//!
//! A [`Client`] finds its [`Subscription`], and [`fetch`] fills an [`Archive`] with what that
//! lacks. Nothing here reads a market's figures: the importer does, from [`Archive::pending`].

mod address;
mod archive;
mod bulk;
mod client;
mod clock;
mod dataset;
mod error;
mod fetch;
mod key;
mod limiter;
mod plan;
mod progress;
mod proxy;
mod roots;
mod span;
mod transport;

pub use archive::Archive;
pub use client::Client;
pub use clock::{Clock, SystemClock};
pub use error::Error;
pub use fetch::fetch;
pub use plan::{Plan, Subscription};
pub use progress::{Progress, Status};
pub use span::Span;
