//! The checks that hold for every layout. They stand between reading a sheet and merging it.
//!
//! Each looks at figures alone, and knows nothing of columns or vendors.

pub(super) mod days;
pub(super) mod splits;
pub(super) mod ticks;

use index_core::NaiveDate;

/// A day with a close. Vendors calculate in floats, so the checks do too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trade {
    pub(super) date: NaiveDate,
    pub(super) close: f64,
}

/// The larger of two positive figures over the smaller.
pub(super) fn factor(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}
