//! J-Quants' replies and bulk files, under their v2 and v1 names.

mod bars;
mod calendar;
mod dividend;
mod filings;
mod index_bars;
mod master;
mod summary;

use super::Layout;

pub(super) const LAYOUTS: &[Layout] = &[
    bars::LAYOUT,
    master::LAYOUT,
    summary::LAYOUT,
    dividend::LAYOUT,
    index_bars::LAYOUT,
    calendar::LAYOUT,
];

/// What it has no endpoint for.
const LACKS: &str = "J-Quants has no free float, index weights, Nikkei 225 members, designations, \
    mergers or share-count events. They must come from other files.";
