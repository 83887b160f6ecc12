//! J-Quants' replies and bulk files, under their v2 and v1 names.

mod bars;
mod calendar;
mod dividend;
mod filings;
mod index_bars;
mod master;
mod summary;

use index_core::Text;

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
const LACKS: Text = Text::fixed(
    "J-Quants has no free float, index weights, Nikkei 225 members, designations, mergers or \
     share-count events. They must come from other files.",
    "J-Quants には、浮動株比率、指数のウエイト、日経平均の構成銘柄、整理銘柄などの指定、合併、\
     株式数の増減がありません。ほかのファイルで補ってください。",
);
