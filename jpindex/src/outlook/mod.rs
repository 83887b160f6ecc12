//! What a fund asks about a coming review, beyond who is in.

pub(crate) mod flips;
pub(crate) mod odds;
pub(crate) mod trades;
